//! The `sweep` and `merge` commands.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use super::arguments::{ScenarioArguments, count, key_and_value};
use super::child_run::{self, ChildRun};
use super::membership::build_name;
use super::process::{catch_interrupts, note, print};
use crate::job::Prepared;
use crate::results::{grouped, plural};
use crate::scenario::key_path;
use crate::sweep::{Axis, Findings, Plan, Probe, RunId, SweepFolder, Task, split_values};
use crate::{Layout, Model, Scenario};

const MOST_JOBS: u32 = 4096;
const USUAL_REPLICATIONS: u64 = 10;
/// If the model refuses this many points, spread over the grid, the fault is not one value's.
const PROBES: u64 = 16;

#[derive(Args)]
pub(super) struct SweepArguments {
    #[command(flatten)]
    source: ScenarioArguments,
    /// Run with each of these values, as in trucks=10,20 or trucks=10..15; several make a grid
    #[arg(long, value_name = "KEY=A,B,C", value_parser = key_and_values)]
    vary: Vec<(String, Vec<String>)>,
    /// How many seeds to run each point with [default: the scenario's, or 10]
    #[arg(long, value_name = "N")]
    replications: Option<u64>,
    /// Compare each point with the one that has this value [default: with the first point]
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    baseline: Vec<(String, String)>,
    /// How many runs to make at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(MOST_JOBS))]
    jobs: Option<u32>,
    /// Worker threads of each run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count(weser_controller::net::THREAD_LIMIT))]
    threads: u32,
    /// The sweep's folder; the runs that it holds already are not made again
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Make only part I of N, counted from 1, as a task of a job array does
    #[arg(long, value_name = "I/N", value_parser = part)]
    part: Option<(usize, usize)>,
    /// Start afresh, in place of the sweep that the folder holds
    #[arg(long, conflicts_with = "part")]
    overwrite: bool,
    /// Keep each run's KPIs, but not its tables
    #[arg(long)]
    no_tables: bool,
}

struct Sweep<'a> {
    models: &'a [Model],
    arguments: &'a SweepArguments,
    folder: SweepFolder,
}

pub(super) fn sweep(models: &[Model], arguments: &SweepArguments) -> Result<(), Exit> {
    let scenario = arguments.source.scenario(models).map_err(Exit::BadInput)?;
    let mut plan = arguments.plan(&scenario, build_name()?).map_err(Exit::BadInput)?;
    let probe = arguments.probe(&scenario, &plan).map_err(Exit::BadInput)?;
    plan.seed = probe.seed;
    let (part, parts) = arguments.part.unwrap_or((1, 1));
    let task = Task { part: (part, parts), overwrite: arguments.overwrite, probe: &probe };
    let folder = SweepFolder::start(&arguments.out, plan, Some(task)).map_err(Exit::BadInput)?;

    let mut runs: Vec<_> = folder.plan.part(part, parts).collect();
    let all = runs.len() as u64;
    runs.retain(|&run| !folder.run_path(run).exists());
    if runs.len() as u64 != all {
        note(format_args!(
            "{} of {} are there already",
            grouped(all - runs.len() as u64),
            plural(all, "run")
        ));
    }
    let sweep = Sweep { models, arguments, folder };
    sweep.make(&runs)?;
    conclude(&sweep.folder, arguments.part.is_some())
}

pub(super) fn merge(parts: &[PathBuf], out: Option<&Path>) -> Result<(), Exit> {
    let open = |path: &PathBuf| SweepFolder::open(path).map_err(Exit::BadInput);
    let parts = parts.iter().map(open).collect::<Result<Vec<_>, _>>()?;
    let plans = || parts.iter().map(|part| &part.plan);
    if let Some((part, how)) =
        parts.iter().find_map(|it| Some((it, it.plan.difference_from(&parts[0].plan)?)))
    {
        let [part, first] = [part, &parts[0]].map(|it| it.path.display());
        return Err(Exit::BadInput(format!(
            "{part} does not go with {first}: it holds a sweep {how}"
        )));
    }
    let plan = plans().max_by_key(|plan| plan.replications).expect("clap asks for one").clone();
    let folder =
        SweepFolder::start(out.unwrap_or(&parts[0].path), plan, None).map_err(Exit::BadInput)?;
    parts.iter().try_for_each(|part| folder.take_runs_of(part)).map_err(Exit::Failed)?;
    conclude(&folder, false)
}

/// Writes the tables if every run has been made.
fn conclude(folder: &SweepFolder, is_a_part: bool) -> Result<(), Exit> {
    let (findings, name) = (Findings::read(folder).map_err(Exit::BadInput)?, folder.path.display());
    let mut missing = folder.plan.runs().filter(|run| !findings.runs.contains_key(run));
    if let Some(first) = missing.next() {
        let lack = format!(
            "{name} still lacks {}, the first being {first}",
            plural(1 + missing.count() as u64, "run")
        );
        return if is_a_part {
            print(&format!("This part is done. {lack}.\n"))
        } else {
            Err(Exit::Failed(lack))
        };
    }
    findings.write(folder).map_err(Exit::Failed)?;
    let Plan { model, replications, .. } = &folder.plan;
    let (points, replications) =
        (plural(folder.plan.points(), "point"), plural(*replications, "replication"));
    print(&format!(
        "{model} at {points} with {replications}: means, with their 95% confidence intervals\n\n\
         {findings}\nAll KPIs are in runs.csv and summary.csv, and `report {name}` draws them.\n"
    ))?;
    match findings.runs.values().filter(|row| row.error.is_some()).count() {
        0 => Ok(()),
        failed => Err(Exit::Failed(format!(
            "{failed} of {} failed; runs.csv says why",
            plural(findings.runs.len() as u64, "run")
        ))),
    }
}

impl SweepArguments {
    fn plan(&self, scenario: &Scenario, build: String) -> Result<Plan, String> {
        let mut keys = scenario.sweep_keys()?;
        // A flag replaces the file's list, and a key that is set is no longer varied.
        let flagged =
            self.vary.iter().map(|(key, _)| key).chain(self.source.set.iter().map(|(key, _)| key));
        let flagged: Vec<_> = flagged.map(|key| key_path(key)).collect();
        let is_kept = |key: &str| !flagged.contains(&key_path(key));
        keys.vary.retain(|(key, _)| is_kept(key));
        keys.baseline.retain(|(key, value)| {
            let mut lists = self.vary.iter().filter(|(it, _)| key_path(it) == key_path(key));
            is_kept(key) || lists.any(|(_, values)| values.contains(value))
        });
        let axes = keys.vary.into_iter().chain(self.vary.iter().cloned());
        let mut plan = Plan {
            format: Plan::FORMAT,
            build,
            model: scenario.model.name.clone(),
            scenario: scenario.written()?,
            seed: 0,
            replications: self.replications.or(keys.replications).unwrap_or(USUAL_REPLICATIONS),
            vary: axes.map(|(key, values)| Axis { key, values, baseline: None }).collect(),
        };
        plan.check()?;
        plan.choose_baseline(if self.baseline.is_empty() {
            &keys.baseline
        } else {
            &self.baseline
        })?;
        Ok(plan)
    }

    /// The scenario's arguments at one point.
    fn at(&self, plan: &Plan, point: u64) -> ScenarioArguments {
        let mut source = self.source.clone();
        for (axis, place) in plan.vary.iter().zip(plan.places(point)) {
            if self.vary.iter().any(|(key, _)| *key == axis.key) {
                source.set.push((axis.key.clone(), axis.values[place].clone()));
            } else {
                source.pick.push((axis.key.clone(), place.to_string()));
            }
        }
        source
    }

    /// Finds a point that the model accepts.
    fn probe(&self, scenario: &Scenario, plan: &Plan) -> Result<Probe, String> {
        let (last, probes) = (plan.points() - 1, plan.points().min(PROBES));
        let models = [scenario.model.clone()];
        let try_one = |probe: u64| {
            let point = last * probe / (probes - 1).max(1);
            let Prepared { blueprint, job } =
                Prepared::new(&self.at(plan, point).scenario(&models)?, false)?;
            Ok(Probe { point, seed: blueprint.settings().seed, inputs: job.provenance().inputs })
        };
        try_one(0).or_else(|fault| (1..probes).find_map(|probe| try_one(probe).ok()).ok_or(fault))
    }
}

impl Sweep<'_> {
    fn make(&self, runs: &[RunId]) -> Result<(), Exit> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let jobs = self
            .arguments
            .jobs
            .map_or((cores / self.arguments.threads as usize).max(1), |jobs| jobs as usize);
        let (next, interrupted) = (AtomicUsize::new(0), catch_interrupts());
        let style = ProgressStyle::with_template("{bar:24} {pos} of {len} runs  {eta} left");
        let bar =
            ProgressBar::new(runs.len() as u64).with_style(style.expect("the template is valid"));
        let work = || {
            while let Some(&run) = runs.get(next.fetch_add(1, Ordering::Relaxed)) {
                // A fault of the sweep itself leaves the other jobs nothing more to take.
                let error = self
                    .make_one(run, &interrupted)
                    .inspect_err(|_| next.store(runs.len(), Ordering::Relaxed))?;
                error.inspect(|error| {
                    bar.suspend(|| tracing::warn!("the run {run} failed: {error}"))
                });
                bar.inc(1);
                tracing::info!("{} of {} runs are made", bar.position(), runs.len());
            }
            Ok(())
        };
        let made = std::thread::scope(|scope| {
            let workers: Vec<_> = (0..jobs.min(runs.len())).map(|_| scope.spawn(work)).collect();
            workers
                .into_iter()
                .map(|worker| worker.join().unwrap_or(Err(Exit::Quietly)))
                .fold(Ok(()), Result::and)
        });
        bar.finish_and_clear();
        made
    }

    /// Each run is a process, so that not even a crash ends the rest. Gives its error, if it fails.
    fn make_one(
        &self,
        run: RunId,
        interrupted: &(impl Fn() -> bool + Sync),
    ) -> Result<Option<String>, Exit> {
        let Sweep { arguments, folder: folder @ SweepFolder { plan, .. }, .. } = self;
        let now = arguments
            .source
            .scenario(self.models)
            .and_then(|it| arguments.plan(&it, plan.build.clone()));
        if now.map_or(true, |now| now.difference_from(plan).is_some()) {
            let name = arguments.source.scenario.display();
            return Err(Exit::Failed(format!(
                "{name} has changed since the sweep began; put it back, and sweep again"
            )));
        }
        let source = ScenarioArguments {
            seed: Some(plan.seed_of(run.replication)),
            ..arguments.at(plan, run.point)
        };
        let (draft, layout) = (folder.draft_path(run), Layout::threads(arguments.threads));
        let command = child_run::command(
            &source,
            layout,
            &draft,
            arguments.no_tables.then_some("--no-tables"),
        )?;
        let ended = child_run::run(command, interrupted);
        let is_finished = folder.adopt(run, &draft);
        let ChildRun { error, .. } = ended.map_err(|exit| match exit {
            Exit::Interrupted(_) => Exit::Interrupted(
                "the sweep was interrupted; the same command takes it up again".into(),
            ),
            other => other,
        })?;
        if !is_finished {
            folder
                .note_error(run, error.as_deref().unwrap_or("it left no result"))
                .map_err(Exit::Failed)?;
        }
        Ok(error)
    }
}

fn key_and_values(text: &str) -> Result<(String, Vec<String>), String> {
    key_and_value(text).and_then(|(key, values)| Ok((key, split_values(&values)?)))
}

fn part(text: &str) -> Result<(usize, usize), String> {
    let numbers =
        text.split_once('/').and_then(|(part, all)| part.parse().ok().zip(all.parse().ok()));
    numbers
        .filter(|&(part, all)| (1..=all).contains(&part))
        .ok_or_else(|| "write it like 3/10, counting from 1".to_owned())
}
