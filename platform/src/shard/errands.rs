//! The agents that are set aside while they wait for the outside.

use std::collections::BTreeMap;
use std::sync::mpsc::Receiver;

use super::Shard;
use super::letter::Letter;
use crate::Time;
use crate::trace::Tracer;

pub(super) struct Errands {
    /// By the errand's number: what is left of the agent's turn, starting with its alarm.
    pub set_aside: BTreeMap<u64, Vec<Letter>>,
    pub returned: Receiver<u64>,
}

impl Shard {
    /// Finishes their turns as their calls come back. Agents cannot affect each other within a
    /// window, so that order reaches no result.
    #[cold]
    pub(super) fn await_errands(&mut self, window_end: Time) {
        while let Some((_, letters)) = self.errands.set_aside.first_key_value() {
            // So that a call that hangs is blamed on an agent that waits for one.
            self.residents.slots[letters[0].slot as usize]
                .iter()
                .for_each(|waiter| self.commons.activity.begin_turn(waiter.cx.id()));
            let number = self.errands.returned.recv().expect("the commons hold a sender");
            // An agent that ended without waiting for its call was never set aside.
            let Some(mut letters) = self.errands.set_aside.remove(&number) else { continue };
            let slot = letters[0].slot;
            self.residents.slots[slot as usize]
                .iter()
                .for_each(|resident| resident.cx.return_from_outside());
            self.commons.trace(Tracer::end_turn);
            self.take_turn(slot, &mut letters, window_end);
        }
    }
}
