//! The `run` and `controller` commands.

use std::sync::Arc;
use std::time::Instant;

use tracing::level_filters::LevelFilter;
use weser_controller::net::{Controller, ControllerOptions, Membership, Token};
use weser_controller::{Halt, Outcome, Progress, run_on_threads};
use weser_platform::kernel::Blueprint;

use super::Exit;
use super::arguments::{ControllerArguments, JobArguments, RunArguments};
use super::local_hosts::LocalHosts;
use super::membership::{membership, token_from_environment};
use super::process::{catch_interrupts, note, print};
use super::progress::ProgressDisplay;
use crate::job::{Job, Prepared};
use crate::results::{Recorder, RunFolder, Status, Summary};
use crate::scenario::find_model;
use crate::{Layout, Model, Scenario};

pub(super) fn run(
    models: &[Model],
    arguments: &RunArguments,
    log: LevelFilter,
) -> Result<(), Exit> {
    let session = Session::prepare(models, &arguments.job, arguments.hosts)?;
    let Some(hosts) = arguments.hosts else { return session.conduct(Venue::Threads, || None) };
    let membership = membership(Token::generate(), arguments.job.joining.join_timeout)?;
    let (controller, job) = session.listen("127.0.0.1:0", hosts, membership.clone())?;
    let mut hosts = LocalHosts::start(hosts, controller.address(), &membership, log)?;
    session.conduct(Venue::Hosts(Box::new(controller), job), || hosts.casualty())?;
    hosts.await_exits();
    Ok(())
}

pub(super) fn control(models: &[Model], arguments: &ControllerArguments) -> Result<(), Exit> {
    let membership = membership(token_from_environment()?, arguments.job.joining.join_timeout)?;
    let session = Session::prepare(models, &arguments.job, Some(arguments.hosts))?;
    let (controller, job) = session.listen(&arguments.listen, arguments.hosts, membership)?;
    note(format_args!("listening on {} for {} hosts", controller.address(), arguments.hosts));
    session.conduct(Venue::Hosts(Box::new(controller), job), || None)
}

enum Venue {
    Threads,
    /// With the encoded job.
    Hosts(Box<Controller>, Vec<u8>),
}

/// A run whose input has been checked.
struct Session<'a> {
    arguments: &'a JobArguments,
    layout: Layout,
    blueprint: Arc<Blueprint>,
    job: Job,
    began: Instant,
}

impl<'a> Session<'a> {
    fn prepare(
        models: &[Model],
        arguments: &'a JobArguments,
        hosts: Option<u32>,
    ) -> Result<Session<'a>, Exit> {
        let began = Instant::now();
        let scenario = scenario(models, arguments).map_err(Exit::BadInput)?;
        let Prepared { blueprint, job } = Prepared::new(&scenario).map_err(Exit::BadInput)?;
        let layout = Layout { hosts, threads: arguments.threads, fanout: arguments.fanout };
        Ok(Session { arguments, layout, blueprint: Arc::new(blueprint), job, began })
    }

    fn listen(
        &self,
        address: &str,
        hosts: u32,
        membership: Membership,
    ) -> Result<(Controller, Vec<u8>), Exit> {
        let JobArguments { threads, fanout, timeout, .. } = *self.arguments;
        let options = ControllerOptions { membership, hosts, threads, fanout, timeout };
        Ok((Controller::listen(address, options)?, self.job.encode().map_err(Exit::BadInput)?))
    }

    fn conduct(
        self,
        venue: Venue,
        mut casualty: impl FnMut() -> Option<String>,
    ) -> Result<(), Exit> {
        let Session { arguments, layout, blueprint, job, began } = self;
        let interrupted = catch_interrupts();
        let provisional = Summary::before_run(&job.model, &blueprint, layout);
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
        let summary = match venue {
            Venue::Threads => {
                let outcome = run_on_threads(Arc::clone(&blueprint), layout.threads, &mut recorder);
                conclude(&mut recorder, outcome)
            }
            Venue::Hosts(controller, job) => {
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
