//! `launch` under real launchers, and the files in `deploy/`.

use super::enclave::Enclave;
use super::network::{Network, ip};
use crate::hosts::site::{FREIGHT, Site, complete, shipped};
use crate::support::read;

#[track_caller]
fn assert_launched(enclave: &Enclave, scenario: &str, hosts: usize) {
    enclave.site.assert_one_thread_result(scenario);
    assert_eq!(enclave.site.results().summary["hosts"], hosts);
    assert!(!enclave.run("ls -A").contains("rendezvous"));
}

/// The launcher has to start three processes, which get no token from outside.
#[track_caller]
fn launch_with(enclave: &Enclave, launcher: &str) {
    enclave.run(&format!("unset WESER_TOKEN; {launcher} weser launch freight --out=out"));
    assert_launched(enclave, "freight", 3);
}

#[test]
#[ignore = "needs root and openmpi-bin"]
fn freight_runs_under_open_mpi() {
    let mpirun = "mpirun.openmpi --allow-run-as-root --oversubscribe -np 3";
    launch_with(&Enclave::new(Site::weser()), mpirun);
}

#[test]
#[ignore = "needs root and mpich"]
fn freight_runs_under_mpich() {
    launch_with(&Enclave::new(Site::weser()), "mpirun.mpich -np 3");
}

/// One node, with a munged of its own. All their state is in the enclave's `/run`.
fn slurm() -> Enclave {
    let enclave = Enclave::new(Site::weser());
    enclave.site.sandbox.write("slurm/slurm.conf", include_str!("../../../fixtures/slurm.conf"));
    // Slurm resolves names only on a machine that has some address beside 127.0.0.1.
    enclave.run(
        "ip address add 127.0.0.2/8 dev lo
        mount --bind slurm /etc/slurm
        mkdir /run/munge /run/slurmctld /run/slurmd
        mungekey --create --keyfile=/run/munge/key
        munged --force --key-file=/run/munge/key --log-file=/run/munge/log \
            --seed-file=/run/munge/seed
        slurmctld
        slurmd
        for _ in $(seq 300); do
            if [ \"$(sinfo --noheader --format=%t)\" = idle ]; then exit; fi
            sleep 0.2
        done
        tail /run/slurmctld/log /run/slurmd/log
        exit 1",
    );
    enclave
}

#[test]
#[ignore = "needs root, slurm-wlm and munge"]
fn freight_runs_under_srun() {
    launch_with(&slurm(), "srun --ntasks=3");
}

#[test]
#[ignore = "needs root, slurm-wlm and munge"]
fn the_shipped_batch_script_runs() {
    let enclave = slurm();
    enclave.site.sandbox.write("slurm.sbatch", read(&shipped("slurm.sbatch")));
    enclave.run(
        "unset WESER_TOKEN
        sbatch --wait slurm.sbatch freight --out=out || { cat slurm-*.out; exit 1; }",
    );
    assert_launched(&enclave, "freight", 4);
}

#[test]
#[ignore = "needs root, slurm-wlm and munge"]
fn the_shipped_job_array_makes_a_sweep() {
    let (enclave, sweep) = (slurm(), "pingpong --vary=hops=10,20 --replications=4");
    enclave.site.sandbox.write("sweep.sbatch", read(&shipped("sweep.sbatch")));
    let said = enclave.run(&format!(
        "sbatch --wait --array=1-3 sweep.sbatch {sweep} --out=array || {{ cat slurm-*.out; exit 1; }}
        weser sweep {sweep} --out=whole >/dev/null
        cmp array/runs.csv whole/runs.csv
        cmp array/summary.csv whole/summary.csv
        ls -A array"
    ));
    assert!((1..=3).all(|part| said.contains(&format!("part-{part}-of-3"))), "{said}");
}

/// Each pod is a machine without IPv6, as is usual, and the Service is a line in `/etc/hosts`.
#[test]
#[ignore = "needs root"]
fn the_shipped_manifests_arguments_run() {
    let manifest = read(&shipped("kubernetes.yaml"));
    let values = |key: &'static str| {
        manifest.lines().filter_map(move |line| line.trim().strip_prefix(key)).map(str::trim)
    };
    let value = |key| values(key).next().expect(key);
    let pods: usize = value("completions:").parse().unwrap();
    assert_eq!(value("parallelism:"), value("completions:"));
    let names: Vec<_> = values("name:").collect();
    let (service, job) = (names[0], names[1]);
    assert_eq!([value("subdomain:"), value("job-name:")], [service, job]);
    let list = |key| serde_json::from_str::<Vec<String>>(value(key)).unwrap().join(" ");
    let line = format!("{} {}", list("command:"), list("args:"));
    let line = line.replace(value("mountPath:"), ".").replace("$(JOB_UID)", "a-jobs-uid");
    // A failure should show sooner than an image is pulled.
    let line = line.replace("--join-timeout=5m", "--join-timeout=30s");

    let network = Network::new(Site::weser());
    network.enclave.run(&format!("echo '{} {job}-0.{service}' >>hosts", ip(0)));
    let start = |index| {
        network.run(index, "sh -c 'echo 1 >/proc/sys/net/ipv6/conf/all/disable_ipv6'");
        network.start(index, &format!("env JOB_COMPLETION_INDEX={index} {line}"))
    };
    complete((0..pods).map(start).collect::<Vec<_>>());
    network.enclave.run("mv a-jobs-uid out");
    assert_launched(&network.enclave, "freight", pods);
}

/// Launchers on one node stay on loopback, so this is what shows a file at work between machines.
#[test]
#[ignore = "needs root"]
fn a_rendezvous_file_leads_other_machines_to_rank_0() {
    let network = Network::new(Site::weser());
    network.enclave.run(&format!("echo '{} first' >>hosts; hostname first", ip(0)));
    let line = format!("env -u WESER_TOKEN weser launch {FREIGHT} --hosts=3 --out=out");
    complete([2, 1, 0].map(|rank| network.start(rank, &format!("{line} --rank={rank}"))));
    assert_launched(&network.enclave, FREIGHT, 3);
}
