//! The manual's rules for one whole number, with no code of the resolvers'.

use weser::shared_state::{Comparison, Refusal};

pub const MOST: i64 = 12;

#[derive(Clone, Copy, Debug)]
pub enum Effect {
    Add(i64),
    AddUpTo(i64),
    Set(i64),
}

/// What an action asks of one variable.
#[derive(Clone, Copy, Debug)]
pub struct Ask {
    pub variable: usize,
    pub condition: Option<(Comparison, i64)>,
    pub effect: Option<Effect>,
}

/// A variable from 0 to [`MOST`], within one time step.
#[derive(Clone)]
pub struct Oracle {
    pub start: i64,
    pub is_exclusive: bool,
    /// A value that a constraint rules out.
    pub taboo: i64,
    /// Each with the change that it makes.
    pub approved: Vec<(Ask, i64)>,
}

impl Ask {
    fn is_met_by(&self, value: i64) -> bool {
        self.condition.is_none_or(|(comparison, limit)| match comparison {
            Comparison::Below => value < limit,
            Comparison::AtMost => value <= limit,
            Comparison::Equal => value == limit,
            Comparison::NotEqual => value != limit,
            Comparison::AtLeast => value >= limit,
            Comparison::Above => value > limit,
        })
    }
}

impl Oracle {
    pub fn allows(&self, value: i64) -> bool {
        (0..=MOST).contains(&value) && value != self.taboo
    }

    pub fn planned(&self) -> i64 {
        self.start + self.approved.iter().map(|(_, change)| change).sum::<i64>()
    }

    /// The change that it would make.
    pub fn judge(&self, ask: &Ask) -> Result<i64, Refusal> {
        let before = self.planned();
        let after = match ask.effect {
            None => before,
            Some(Effect::Add(amount)) => before + amount,
            Some(Effect::AddUpTo(amount)) => (before + amount).clamp(0, MOST),
            Some(Effect::Set(value)) => value,
        };
        let gets_nothing = matches!(ask.effect, Some(Effect::AddUpTo(_))) && after == before;
        let clashes = |(other, change): &(Ask, i64)| {
            !other.is_met_by(after - change)
                || match (ask.effect, other.effect) {
                    (None, _) | (_, None) => false,
                    _ if self.is_exclusive => true,
                    (Some(Effect::Set(one)), Some(Effect::Set(other))) => one != other,
                    (Some(Effect::Set(_)), _) | (_, Some(Effect::Set(_))) => true,
                    _ => false,
                }
        };
        if !ask.is_met_by(self.start) {
            Err(Refusal::Precondition)
        } else if gets_nothing || !self.allows(after) {
            Err(Refusal::Constraint)
        } else if !ask.is_met_by(before) || self.approved.iter().any(clashes) {
            Err(Refusal::Exclusion)
        } else {
            Ok(after - before)
        }
    }

    pub fn end_step(&mut self) {
        self.start = self.planned();
        self.approved.clear();
    }
}
