//! One run from the command line: its scenario, its folder, its progress and its summary.

use std::sync::Arc;
use std::time::Instant;

use weser_controller::net::{Controller, ControllerOptions, Membership, Token};
use weser_controller::{Halt, Outcome, run_on_threads};
use weser_platform::kernel::Blueprint;

use super::Exit;
use super::arguments::JobArguments;
use super::onlooker::{Onlooker, Viewer};
use super::process::{catch_interrupts, note, print};
use super::progress::ProgressDisplay;
use crate::job::Prepared;
use crate::results::{Keeping, Recorder, RunFolder, Status, Summary};
use crate::scenario::Provenance;
use crate::view::{Control, LiveView};
use crate::{Layout, Model};

/// A run whose input has been checked.
pub(super) struct Session<'a> {
    arguments: &'a JobArguments,
    layout: Layout,
    blueprint: Arc<Blueprint>,
    provenance: Provenance,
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
        if arguments.trace && arguments.out.is_none() && arguments.watch.is_none() {
            tracing::warn!("the trace is not kept; add --out DIR");
        }
        let scenario = arguments.source.scenario(models).map_err(Exit::BadInput)?;
        let Prepared { blueprint, job } =
            Prepared::new(&scenario, arguments.trace).map_err(Exit::BadInput)?;
        let layout = Layout { hosts, threads: arguments.threads, fanout: arguments.fanout };
        let encoded = hosts.map_or(Ok(Vec::new()), |_| job.encode()).map_err(Exit::BadInput)?;
        Ok(Session {
            arguments,
            layout,
            blueprint: Arc::new(blueprint),
            provenance: job.provenance(),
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
        let Session { arguments, layout, blueprint, provenance, job, began } = self;
        let interrupted = catch_interrupts();
        let mut provisional = Summary::before_run(&blueprint, provenance, layout);
        let control = Control::new(arguments.pace, arguments.paused);
        let viewer = match arguments.watch {
            None => Viewer::Nobody(control),
            Some(port) => {
                let served = LiveView::serve(Arc::clone(&blueprint), &provisional, control, port);
                let (view, url) = served.map_err(Exit::BadInput)?;
                note(format_args!("watch the run at {url}"));
                Viewer::Live(view)
            }
        };
        let view = if let Viewer::Live(view) = &viewer { Some(view.clone()) } else { None };
        let JobArguments { overwrite, no_tables, parquet, .. } = *arguments;
        let create = |path| {
            RunFolder::create(path, Keeping { overwrite, no_tables, parquet }, &mut provisional)
        };
        let folder = arguments.out.as_deref().map(create).transpose().map_err(Exit::BadInput)?;

        let display = ProgressDisplay::new(blueprint.settings().end);
        let obstacle =
            || interrupted().then_some(Halt::Interrupted).or_else(|| casualty().map(Halt::Broken));
        let mut recorder =
            Recorder::new(&blueprint, folder, Onlooker { display, obstacle, viewer });
        let conclude = |recorder: &mut Recorder<'_, Option<RunFolder>, _>, outcome: Outcome| {
            let mut summary = recorder.conclude(provisional, outcome, began.elapsed());
            recorder.store.iter_mut().for_each(|folder| folder.close(&mut summary));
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
        let reported = report(&summary, arguments);
        view.inspect(|view| view.finish(&summary));
        reported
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
    // A run that is held up has its threads wait on purpose.
    let is_free = arguments.pace.is_none() && arguments.watch.is_none();
    summary.layout_warning().filter(|_| is_free).inspect(|warning| tracing::warn!("{warning}"));
    let error = summary.error.clone().unwrap_or_default();
    match summary.status {
        Status::Complete => Ok(()),
        Status::Failed => Err(Exit::Failed(error)),
        Status::Interrupted => Err(Exit::Interrupted(error)),
    }
}
