//! Running one agent alone, against recorded mail.

use std::sync::Arc;

use super::Shard;
use crate::kernel::{Blueprint, Moment, OutsideTask, Placement};
use crate::trace::{Entry, read_window};
use crate::{AgentId, Message, Time};

/// A shard that holds one agent, and its forebears for the sake of spawning it. What they send goes
/// nowhere, and their other children never start.
pub struct Solo {
    shard: Shard,
    agent: AgentId,
}

impl Solo {
    /// `line` runs from a declared agent down to the one to be replayed.
    pub fn new(blueprint: Blueprint, line: Vec<AgentId>, spawn_outside: fn(OutsideTask)) -> Solo {
        let (founder, agent) = (line[0].declared, line[line.len() - 1]);
        let placement = Placement::by(&blueprint, 2, |number| u32::from(number != founder));
        let blueprint = Arc::new(blueprint.traced(true));
        let mut shard = Shard::new(blueprint, Arc::new(placement), 0, |_| true, spawn_outside);
        shard.commons.post.borrow_mut().withheld = Some(Vec::new());
        shard.admitted = Some(line);
        Solo { shard, agent }
    }

    /// Files a message that one of them got, which must not be due before [`next`](Solo::next) has been.
    pub fn feed(&mut self, message: Message) {
        self.shard.commons.post.borrow_mut().accept(message);
    }

    /// The next window in which any of them has something to do.
    pub fn next(&self) -> Moment {
        self.shard.next()
    }

    /// Runs that window, in a run that ends at `end`. Gives what the agent perceived and did, and
    /// the messages that were sent.
    pub fn step(&mut self, end: Time) -> (Vec<Entry>, Vec<Message>) {
        // Unlike the agent, the recorded run went on for a lookahead after a forebear's stop.
        self.shard.commons.end.set(end);
        self.shard.run(self.next(), end, || true);
        let (rows, mut entries) = (self.shard.take_rows(), Vec::new());
        for (window, turns) in rows.iter().flatten().filter_map(|(row, _)| row.as_trace()) {
            let read = read_window(window, turns, |agent| agent == self.agent, &mut entries);
            read.expect("a shard can read its own trace");
        }
        let sent = self.shard.commons.post.borrow_mut().withheld.replace(Vec::new());
        (entries, sent.unwrap_or_default())
    }
}
