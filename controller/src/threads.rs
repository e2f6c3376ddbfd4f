//! A run within this process.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use weser_platform::kernel::Blueprint;

use crate::conduct::{Arrival, conduct};
use crate::machine::{Frame, Peer, Topology};
use crate::meeting::{Crew, Links};
use crate::{Halt, Observer, Outcome};

/// Runs a model on this many worker threads, and waits for its end. An agent that computes for
/// longer than `patience` is named in a warning.
pub fn run_on_threads(
    blueprint: Arc<Blueprint>,
    threads: u32,
    patience: Duration,
    observer: &mut dyn Observer,
) -> Outcome {
    let end = blueprint.settings().end;
    let (link, arrivals) = mpsc::channel();
    let mut crew = Crew::start(blueprint, Topology::new(&[threads], 1), 0, Arc::new(link));
    let meeting = Arc::clone(crew.meeting());
    let send = |frame| meeting.handle_frame(Peer::Controller, frame);
    let tick = |_| crew.tick(patience, |warning| tracing::warn!("{warning}"));
    let outcome = conduct(end, &arrivals, send, tick, observer);
    if outcome.account.is_ok() {
        crew.join();
    }
    outcome
}

/// A lone host's only link goes to the controller. If that has stopped listening, the run is over.
impl Links for mpsc::Sender<Arrival> {
    fn send(&self, _: Peer, frame: Frame) {
        drop(mpsc::Sender::send(self, Ok(frame)));
    }

    fn abort(&self, reason: String) {
        drop(mpsc::Sender::send(self, Err(Halt::Broken(reason))));
    }
}
