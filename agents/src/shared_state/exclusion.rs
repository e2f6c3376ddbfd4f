//! When two actions of one time step cannot both happen.

use super::{Action, Comparison, Term, VariableId};
use crate::Value;

/// The rule for mutual exclusion. A function of a [`Trial`] is one.
pub trait Exclusion: Send + Sync + 'static {
    /// Whether the action must fail because of those that are approved already. It is asked for each
    /// variable of an action that breaks no constraint.
    fn excludes(&self, trial: &Trial<'_>) -> bool;
}

/// An action as one of its variables sees it.
#[non_exhaustive]
pub struct Trial<'a> {
    /// The variable.
    pub variable: VariableId,
    /// The whole action.
    pub action: &'a Action,
    /// The actions that this variable's resolver has approved in this time step, in order.
    pub approved: &'a [Action],
    /// The value with their effects.
    pub before: &'a Value,
    /// The value with this action's too.
    pub after: &'a Value,
    pub(super) uses: &'a Uses,
}

/// What the approved actions have asked of one variable, summed up so that a trial need not read them.
#[derive(Default)]
pub(super) struct Uses {
    pub is_written: bool,
    is_set: bool,
    /// Each is shifted by its own action's effect, so that it says what the others must leave.
    conditions: Vec<(Comparison, Value)>,
}

impl Uses {
    pub fn note<'a>(
        &mut self,
        terms: impl Iterator<Item = &'a Term>,
        before: &Value,
        after: &Value,
    ) {
        for term in terms {
            if let Term::Require(comparison, limit) = term {
                let shifted = after.plus(-1, before).and_then(|change| limit.plus(1, &change));
                let condition = (*comparison, shifted.unwrap_or_else(|| limit.clone()));
                if !self.conditions.contains(&condition) {
                    self.conditions.push(condition);
                }
            } else {
                self.is_written = true;
                self.is_set |= matches!(term, Term::Set(_));
            }
        }
    }
}

/// The rule of AI planning, and the usual one here. Two actions exclude each other if one's effects
/// make a precondition of the other false, or if one sets a variable that the other changes to another
/// value.
#[derive(Clone, Copy, Debug)]
pub struct Clobbering;

impl Exclusion for Clobbering {
    fn excludes(&self, trial: &Trial<'_>) -> bool {
        let Trial { before, after, uses, .. } = *trial;
        let is_clobbered = |term: &Term| match term {
            Term::Require(comparison, limit) => !comparison.holds(before, limit),
            Term::Set(_) => uses.is_written && !(uses.is_set && after == before),
            Term::Add(_) | Term::AddUpTo(_) => uses.is_set,
        };
        let clobbers = |(comparison, limit): &(Comparison, Value)| !comparison.holds(after, limit);
        trial.action.terms_on(trial.variable).any(is_clobbered)
            || after != before && uses.conditions.iter().any(clobbers)
    }
}

impl<F: Fn(&Trial<'_>) -> bool + Send + Sync + 'static> Exclusion for F {
    fn excludes(&self, trial: &Trial<'_>) -> bool {
        self(trial)
    }
}
