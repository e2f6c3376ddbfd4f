//! The top of the tree: it lets the hosts run, takes their rows, and ends the run.
//!
//! Its one child is host 0, whose subtree is everybody and so needs no leave from here to hold
//! round after round. The controller hears from it only at pauses, and may be far away.

use weser_platform::Time;
use weser_platform::kernel::{Failure, Moment, Rows};

use super::rows::RowMerger;
use super::{Account, Frame, Grant, Report, Violation};
use crate::{Halt, Observer, Outcome, Progress, with_last_time};

/// Talks with host 0.
pub struct TopController {
    end: Time,
    progress: Progress,
    failure: Option<Failure>,
    /// The pieces of rows that the next report completes.
    unreported_rows: Vec<u8>,
    rows: RowMerger,
    /// The hosts' commitment, while they wait for a grant.
    waiting_at: Option<Time>,
    finishing: bool,
}

impl TopController {
    /// The controller of a run that ends at `end` at the latest. [`resume`](Self::resume) starts it.
    pub fn new(end: Time) -> TopController {
        TopController {
            end,
            progress: Progress::default(),
            failure: None,
            unreported_rows: Vec::new(),
            rows: RowMerger::default(),
            waiting_at: Some(Time::ZERO),
            finishing: false,
        }
    }

    /// Whether the hosts wait for leave to go on.
    pub fn is_holding(&self) -> bool {
        self.waiting_at.is_some()
    }

    /// The grant for hosts that wait, if the observer lets them go on.
    pub fn resume(&mut self, observer: &mut dyn Observer) -> Option<Frame> {
        let next = self.waiting_at?;
        let through = Some(observer.leave(next)).filter(|&leave| leave >= next)?;
        self.waiting_at = None;
        let through = Moment::ending(through);
        Some(Frame::Grant(Grant { through, end: self.end, expect: Vec::new() }))
    }

    /// Takes a frame from host 0, and gives the run's totals if it was the last.
    ///
    /// The hosts get their next grant before the observer gets the rows, so that they run while it
    /// writes; but they get no other until it is done.
    pub fn handle(
        &mut self,
        frame: Frame,
        send: impl FnOnce(Frame),
        observer: &mut dyn Observer,
    ) -> Result<Option<Account>, Halt> {
        match (frame, self.finishing) {
            (Frame::Rows(piece), false) if self.unreported_rows.is_empty() => {
                self.unreported_rows = piece
            }
            (Frame::Rows(piece), false) => self.unreported_rows.extend(piece),
            (Frame::Report(report), false) if !self.is_holding() => {
                let (next, next_moment) = (report.next.start(), report.next);
                let complete_until = self.handle_report(report);
                self.waiting_at = Some(next).filter(|_| !self.finishing);
                let reply =
                    if self.finishing { Some(Frame::Finish) } else { self.resume(observer) };
                if let Some(reply) = reply {
                    send(reply);
                }
                let rows = Rows(std::mem::take(&mut self.unreported_rows));
                self.rows.release(rows, (complete_until, next_moment), observer)?;
                self.progress.complete_until = complete_until;
            }
            (Frame::Account(account), true) => return Ok(Some(*account)),
            _ => return Err(Halt::Broken(Violation("a frame came out of turn").to_string())),
        }
        Ok(None)
    }

    /// How far the run has come.
    pub fn progress(&self) -> Progress {
        self.progress
    }

    /// Sums the run up. A fault is told with the time up to which the rows are whole.
    pub fn conclude(self, account: Result<Account, Halt>) -> Outcome {
        let account = account.map_err(|halt| match halt {
            Halt::Broken(reason) => {
                Halt::Broken(with_last_time(reason, self.progress.complete_until))
            }
            halt => halt,
        });
        Outcome { progress: self.progress, end: self.end, failure: self.failure, account }
    }

    /// Gives the time before which all rows are final.
    fn handle_report(&mut self, report: Report) -> Time {
        self.end = self.end.min(report.end);
        self.failure = self.failure.take().into_iter().chain(report.failure.map(|new| *new)).min();
        self.progress.delivered = self.progress.delivered.saturating_add(report.delivered);
        self.progress.rounds = self.progress.rounds.saturating_add(report.rounds);
        self.finishing = report.next.start() >= self.end;
        // After a failure the others go on for a lookahead, but the tables would lack a party.
        let just_after =
            |failure: &Failure| Time::from_nanos(failure.time.as_nanos().saturating_add(1));
        let whole_until = self.failure.as_ref().map_or(self.end, just_after);
        report.next.start().min(whole_until)
    }
}
