//! One variable in a store: its values over time, and who uses it.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use weser_platform::Time;

use super::Migration;
use crate::Value;

#[derive(Serialize, Deserialize)]
pub(super) struct Variable {
    /// With the time from which it can be read. `None` is a removal.
    present: (Time, Option<Value>),
    /// The same for the values before it, oldest first.
    past: VecDeque<(Time, Option<Value>)>,
    /// The leaf that has used it most of late, and by how many accesses: Boyer and Moore's vote.
    pub favourite: usize,
    lead: u32,
    moved_at: Option<Time>,
}

impl Variable {
    pub fn new(value: Option<Value>) -> Variable {
        let (present, past) = ((Time::ZERO, value), VecDeque::new());
        Variable { present, past, favourite: 0, lead: 0, moved_at: None }
    }

    pub fn value(&self) -> Option<&Value> {
        self.present.1.as_ref()
    }

    pub fn value_at(&self, time: Time) -> Option<&Value> {
        if self.present.0 <= time {
            return self.value();
        }
        let known = self.past.partition_point(|&(since, _)| since <= time);
        self.past[known.checked_sub(1)?].1.as_ref()
    }

    pub fn set(&mut self, since: Time, value: Option<Value>) {
        self.past.push_back(std::mem::replace(&mut self.present, (since, value)));
    }

    /// Frees the values that nobody can see from this time on.
    pub fn forget_before(&mut self, time: Time) {
        if self.present.0 <= time {
            self.past = VecDeque::new();
        }
        while self.past.get(1).is_some_and(|&(since, _)| since <= time) {
            self.past.pop_front();
        }
    }

    pub fn has_past(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn note_access(&mut self, leaf: usize, rule: &Migration) {
        match self.lead {
            _ if leaf == self.favourite => {
                self.lead = self.lead.saturating_add(1).min(rule.margin.saturating_mul(2))
            }
            0 => (self.favourite, self.lead) = (leaf, 1),
            _ => self.lead -= 1,
        }
    }

    /// Notes that it sets out now, if it is time to.
    pub fn departs_from(&mut self, store: usize, now: Time, rule: &Migration) -> bool {
        let has_rested = self.moved_at.is_none_or(|then| now - then >= rule.least_stay);
        let departs = has_rested
            && self.favourite != store
            && self.lead >= rule.margin.max(1)
            && self.value().is_some();
        self.moved_at = departs.then_some(now).or(self.moved_at);
        departs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_values_that_can_still_be_read_are_kept() {
        let mut variable = Variable::new(Some(0.into()));
        (1..100).for_each(|it| variable.set(Time::from_nanos(10 * it), Some((it as i64).into())));
        variable.forget_before(Time::from_nanos(975));
        assert_eq!(variable.past.len(), 2);
        assert_eq!(variable.value_at(Time::from_nanos(975)), Some(&97.into()));
        variable.forget_before(Time::from_nanos(990));
        assert!(!variable.has_past());
        assert_eq!(variable.value_at(Time::from_nanos(990)), Some(&99.into()));
    }
}
