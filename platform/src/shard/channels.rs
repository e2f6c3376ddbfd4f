//! Keeps a varying latency from reordering one sender's messages to one receiver.

use rustc_hash::FxHashMap;

use crate::{AgentId, Time};

/// When the last message on each pair's channel arrives, before any extra delay.
#[derive(Default)]
pub(crate) struct Channels {
    last_arrivals: FxHashMap<(AgentId, AgentId), Time>,
    sweep_at: usize,
}

impl Channels {
    /// Holds a message back until the one before it has arrived.
    pub fn keep_order(&mut self, sender: AgentId, receiver: AgentId, arrival: Time) -> Time {
        let last = self.last_arrivals.entry((sender, receiver)).or_insert(arrival);
        *last = arrival.max(*last);
        *last
    }

    /// Arrivals in the past hold nothing back, so when they are forgotten changes no result.
    #[inline]
    pub fn forget_before(&mut self, time: Time) {
        if self.last_arrivals.len() > self.sweep_at {
            self.last_arrivals.retain(|_, arrival| *arrival > time);
            self.sweep_at = (2 * self.last_arrivals.len()).max(1024);
            self.last_arrivals.shrink_to(self.sweep_at);
        }
    }
}
