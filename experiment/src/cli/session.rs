//! One run from the command line: its scenario, its folder, its progress and its summary.

use std::sync::Arc;
use std::time::Instant;

use weser_controller::net::{Controller, ControllerOptions, Membership, Token};
use weser_controller::{Halt, Outcome, Progress, run_on_threads};
use weser_platform::kernel::Blueprint;

use super::Exit;
use super::arguments::JobArguments;
use super::process::{catch_interrupts, print};
use super::progress::ProgressDisplay;
use crate::job::Prepared;
use crate::results::{Recorder, RunFolder, Status, Summary};
use crate::scenario::find_model;
use crate::{Layout, Model, Scenario};

/// A run whose input has been checked.
pub(super) struct Session<'a> {
    arguments: &'a JobArguments,
    layout: Layout,
    blueprint: Arc<Blueprint>,
    model: String,
    /// What goes to the hosts, if there are any.
    job: Vec<u8>,
    began: Instant,
}

impl<'a> Session<'a> {
    pub fn prepare(
        models: &[Model],
        arguments: &'a JobArguments,
        hosts: Option<u32>,
    ) -> Result<Session<'a>, Exit> {
        let began = Instant::now();
        let scenario = scenario(models, arguments).map_err(Exit::BadInput)?;
        let Prepared { blueprint, job } = Prepared::new(&scenario).map_err(Exit::BadInput)?;
        let layout = Layout { hosts, threads: arguments.threads, fanout: arguments.fanout };
        let encoded = hosts.map_or(Ok(Vec::new()), |_| job.encode()).map_err(Exit::BadInput)?;
        Ok(Session {
            arguments,
            layout,
            blueprint: Arc::new(blueprint),
            model: job.model,
            job: encoded,
            began,
        })
    }

    pub fn listen(
        &self,
        address: &str,
        membership: Membership,
        token: Token,
    ) -> Result<Controller, Exit> {
        let (JobArguments { threads, fanout, timeout, .. }, hosts) =
            (self.arguments, self.layout.hosts.unwrap_or(1));
        let (threads, fanout, timeout) = (*threads, *fanout, *timeout);
        Ok(Controller::listen(
            address,
            ControllerOptions { membership, token, hosts, threads, fanout, timeout },
        )?)
    }

    /// Runs on the controller's hosts, or without one on threads. `casualty` is asked now and then
    /// whether a host is known to be gone.
    pub fn conduct(
        self,
        controller: Option<Controller>,
        mut casualty: impl FnMut() -> Option<String>,
    ) -> Result<(), Exit> {
        let Session { arguments, layout, blueprint, model, job, began } = self;
        let interrupted = catch_interrupts();
        let provisional = Summary::before_run(&model, &blueprint, layout);
        let create = |path: &std::path::Path| {
            RunFolder::create(path, arguments.overwrite, provisional.clone())
        };
        let folder = arguments.out.as_deref().map(create).transpose().map_err(Exit::BadInput)?;

        let mut display = ProgressDisplay::new(blueprint.settings().end);
        let watch = move |progress: Progress| {
            display.show(progress);
            if interrupted() {
                Err(Halt::Interrupted)
            } else {
                casualty().map(Halt::Broken).map_or(Ok(()), Err)
            }
        };
        let mut recorder = Recorder::new(&blueprint, folder, watch);
        let conclude = |recorder: &mut Recorder<'_, Option<RunFolder>, _>, outcome: Outcome| {
            let mut summary = recorder.conclude(provisional, outcome, began.elapsed());
            recorder.store_mut().iter_mut().for_each(|folder| folder.close(&mut summary));
            summary
        };
        let summary = match controller {
            None => {
                let outcome = run_on_threads(
                    Arc::clone(&blueprint),
                    layout.threads,
                    arguments.timeout,
                    &mut recorder,
                );
                conclude(&mut recorder, outcome)
            }
            Some(controller) => {
                controller.run(&blueprint, &job, &mut recorder, |recorder, outcome| {
                    let summary = conclude(recorder, outcome);
                    let verdict = summary.verdict();
                    (summary, verdict)
                })
            }
        };
        drop(recorder);
        report(&summary, arguments)
    }
}

fn report(summary: &Summary, arguments: &JobArguments) -> Result<(), Exit> {
    print(&if arguments.json { summary.to_json() } else { summary.to_string() })?;
    match (&arguments.out, arguments.json) {
        (Some(folder), false) => print(&format!("\nThe results are in {}\n", folder.display()))?,
        (None, false) if !summary.tables.is_empty() => {
            print("\nAdd --out DIR to keep the tables.\n")?
        }
        _ => {}
    }
    summary.layout_warning().inspect(|warning| tracing::warn!("{warning}"));
    let error = summary.error.clone().unwrap_or_default();
    match summary.status {
        Status::Complete => Ok(()),
        Status::Failed => Err(Exit::Failed(error)),
        Status::Interrupted => Err(Exit::Interrupted(error)),
    }
}

/// A model's name wins over a file of that name, so that it means the same in every folder.
fn scenario(models: &[Model], arguments: &JobArguments) -> Result<Scenario, String> {
    let path = &arguments.scenario;
    let looks_like_path =
        path.extension().is_some() || path.components().count() > 1 || path.is_file();
    let mut scenario = match find_model(models, &path.to_string_lossy()) {
        Ok(model) => Scenario::new(model.clone()),
        Err(_) if looks_like_path => Scenario::read(path, models)?,
        Err(unknown) => return Err(unknown),
    };
    for (key, value) in &arguments.set {
        scenario = scenario.set(key, value);
    }
    Ok(arguments.seed.into_iter().fold(scenario, Scenario::seed))
}
