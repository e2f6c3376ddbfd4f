//! Drives the top-level controller on the calling thread, over any link to host 0.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use weser_platform::Time;

use crate::machine::{Account, Frame, TopController};
use crate::{Halt, Observer, Outcome, Progress};

/// How often hosts pause to report, and observers are called.
pub(crate) const TICK: Duration = Duration::from_millis(100);

/// How often an observer that holds the run up is asked again.
const HOLD: Duration = Duration::from_millis(5);

/// What the link brings: a frame from host 0, or the end of the run.
pub(crate) type Arrival = Result<Frame, Halt>;

pub(crate) fn conduct(
    end: Time,
    arrivals: &Receiver<Arrival>,
    send: impl Fn(Frame),
    mut tick: impl FnMut(Progress),
    observer: &mut dyn Observer,
) -> Outcome {
    let mut controller = TopController::new(end);
    let mut next_tick = Instant::now() + TICK;
    let mut step = || -> Result<Option<Account>, Halt> {
        controller.resume(observer).into_iter().for_each(&send);
        let Some(patience) = next_tick.checked_duration_since(Instant::now()) else {
            tick(controller.progress());
            observer.watch(controller.progress())?;
            next_tick = Instant::now() + TICK;
            return Ok(None);
        };
        match arrivals.recv_timeout(if controller.is_holding() {
            patience.min(HOLD)
        } else {
            patience
        }) {
            Ok(arrival) => controller.handle(arrival?, &send, observer),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                Err(Halt::Broken("the link to the hosts is gone".into()))
            }
        }
    };
    let account = loop {
        if let Some(account) = step().transpose() {
            break account;
        }
    };
    controller.conclude(account)
}
