//! What a cluster's launcher tells a process through its environment.

/// A process's place in a launched job.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub rank: u32,
    /// Kubernetes does not say.
    pub size: Option<u32>,
    /// Whether the whole job is known to be on this machine.
    pub is_all_local: bool,
    /// What tells this job from any other.
    pub job: Option<String>,
}

/// MPI comes before Slurm, because `mpirun` within an allocation leaves Slurm's variables set too.
pub(super) fn place(variable: impl Fn(&str) -> Option<String>) -> Result<Option<Place>, String> {
    let number = |name: &str| {
        let parse = |text: String| {
            text.trim().parse().map_err(|_| format!("{name} is `{text}`, which is no whole number"))
        };
        variable(name).map(parse).transpose()
    };
    let mpi = |rank, size, local_size, job: Option<String>| -> Result<Option<Place>, String> {
        let (size, local_size) = (number(size)?, number(local_size)?);
        Ok(number(rank)?.map(|rank| Place {
            rank,
            size,
            is_all_local: size.is_some() && size == local_size,
            job,
        }))
    };
    // A batch script has a SLURM_PROCID too, but no step.
    let slurm_step = variable("SLURM_JOB_ID")
        .zip(variable("SLURM_STEP_ID"))
        .map(|(job, step)| format!("slurm-{job}.{step}"));

    let open_mpi_job = variable("PMIX_NAMESPACE")
        .or_else(|| variable("OMPI_MCA_ess_base_jobid"))
        .map(|job| format!("mpi-{job}"));
    if let Some(place) = mpi(
        "OMPI_COMM_WORLD_RANK",
        "OMPI_COMM_WORLD_SIZE",
        "OMPI_COMM_WORLD_LOCAL_SIZE",
        open_mpi_job,
    )? {
        return Ok(Some(place));
    }
    // Only MPICH's own launcher sets MPI_LOCALNRANKS; `srun --mpi=pmi2` sets the PMI variables alone.
    if slurm_step.is_none() || variable("MPI_LOCALNRANKS").is_some() {
        let job = || variable("SLURM_JOB_ID").map(|job| format!("slurm-{job}"));
        for rank in ["PMI_RANK", "PMI_ID"] {
            if let Some(place) = mpi(rank, "PMI_SIZE", "MPI_LOCALNRANKS", job())? {
                return Ok(Some(place));
            }
        }
    }
    if let (Some(job), Some(rank)) = (slurm_step, number("SLURM_PROCID")?) {
        let size = number("SLURM_STEP_NUM_TASKS")?.or(number("SLURM_NTASKS")?);
        return Ok(Some(Place {
            rank,
            size,
            is_all_local: number("SLURM_STEP_NUM_NODES")? == Some(1),
            job: Some(job),
        }));
    }
    Ok(number("JOB_COMPLETION_INDEX")?.map(|rank| Place {
        rank,
        size: None,
        is_all_local: false,
        job: None,
    }))
}

pub(super) fn place_from_environment() -> Result<Option<Place>, String> {
    place(|name| std::env::var(name).ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(environment: &str) -> Result<Option<Place>, String> {
        let pairs = || environment.split_whitespace().filter_map(|pair| pair.split_once('='));
        place(|name| pairs().find(|(key, _)| *key == name).map(|(_, value)| value.to_owned()))
    }

    #[test]
    fn each_launcher_is_understood_also_within_another() {
        let batch = "SLURM_JOB_ID=7 SLURM_PROCID=0 SLURM_NTASKS=8";
        let step =
            "SLURM_JOB_ID=7 SLURM_STEP_ID=2 SLURM_PROCID=5 SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=6";
        let open_mpi = "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=3 OMPI_COMM_WORLD_LOCAL_SIZE=2 PMIX_NAMESPACE=99";
        let mpich = "PMI_RANK=2 PMI_SIZE=4 MPI_LOCALNRANKS=4";
        for (environment, rank, size, is_all_local, job) in [
            (format!("{step} SLURM_STEP_NUM_NODES=1"), 5, Some(6), true, Some("slurm-7.2")),
            (format!("{step} PMI_RANK=5 PMI_SIZE=6"), 5, Some(6), false, Some("slurm-7.2")),
            (format!("{step} {open_mpi}"), 1, Some(3), false, Some("mpi-99")),
            (format!("{step} {mpich}"), 2, Some(4), true, Some("slurm-7")),
            (mpich.to_owned(), 2, Some(4), true, None),
            ("PMI_ID=3".to_owned(), 3, None, false, None),
            ("JOB_COMPLETION_INDEX=4".to_owned(), 4, None, false, None),
        ] {
            let expected = Place { rank, size, is_all_local, job: job.map(str::to_owned) };
            assert_eq!(read(&environment), Ok(Some(expected)), "{environment}");
        }
        assert_eq!(read(batch), Ok(None));
        assert_eq!(read("PMI_RANK=x"), Err("PMI_RANK is `x`, which is no whole number".to_owned()));
    }
}
