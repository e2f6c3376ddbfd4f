//! Actions, and what becomes of them.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::VariableId;
use crate::Value;

/// Preconditions and effects over any variables. It is applied whole, or not at all.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Action(pub(super) Vec<(VariableId, Term)>);

/// What an action asks of one variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Term {
    /// See [`Action::require`].
    Require(Comparison, Value),
    /// See [`Action::add`].
    Add(Value),
    /// See [`Action::add_up_to`].
    AddUpTo(Value),
    /// See [`Action::set`].
    Set(Value),
}

/// How a variable must stand to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Comparison {
    Below,
    AtMost,
    Equal,
    NotEqual,
    AtLeast,
    Above,
}

/// Whether an action was approved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Outcome(pub(super) Result<Vec<(VariableId, Value)>, (VariableId, Refusal)>);

/// Why an action was not approved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Refusal {
    /// A precondition did not hold when the time step began.
    Precondition,
    /// With the actions that were approved before it, it would break a constraint.
    Constraint,
    /// It is mutually exclusive with one of those.
    Exclusion,
}

impl Action {
    /// One that asks nothing yet.
    pub fn new() -> Action {
        Action::default()
    }

    /// A precondition, on the value that the variable had when the time step began.
    pub fn require(
        self,
        variable: VariableId,
        comparison: Comparison,
        value: impl Into<Value>,
    ) -> Action {
        self.with(variable, Term::Require(comparison, value.into()))
    }

    /// Adds to a number, or with a negative amount takes from it.
    pub fn add(self, variable: VariableId, amount: impl Into<Value>) -> Action {
        self.with(variable, Term::Add(amount.into()))
    }

    /// As [`add`](Action::add), with as much of the amount as the variable's bounds leave room for.
    /// The action fails if that is nothing. [`Outcome::granted`] says how much it was.
    pub fn add_up_to(self, variable: VariableId, amount: impl Into<Value>) -> Action {
        self.with(variable, Term::AddUpTo(amount.into()))
    }

    /// Replaces the value.
    pub fn set(self, variable: VariableId, value: impl Into<Value>) -> Action {
        self.with(variable, Term::Set(value.into()))
    }

    /// All that it asks, in order.
    pub fn terms(&self) -> impl Iterator<Item = (VariableId, &Term)> {
        self.0.iter().map(|(variable, term)| (*variable, term))
    }

    pub(super) fn terms_on(&self, variable: VariableId) -> impl Iterator<Item = &Term> + Clone {
        self.0.iter().filter(move |(other, _)| *other == variable).map(|(_, term)| term)
    }

    fn with(mut self, variable: VariableId, term: Term) -> Action {
        self.0.push((variable, term));
        self
    }
}

impl Comparison {
    /// Whether `value` stands so to `limit`.
    pub fn holds(self, value: &Value, limit: &Value) -> bool {
        let order = value.compare(limit);
        match self {
            Comparison::Below => order.is_some_and(Ordering::is_lt),
            Comparison::AtMost => order.is_some_and(Ordering::is_le),
            Comparison::Equal => order.is_some_and(Ordering::is_eq),
            Comparison::NotEqual => !order.is_some_and(Ordering::is_eq),
            Comparison::AtLeast => order.is_some_and(Ordering::is_ge),
            Comparison::Above => order.is_some_and(Ordering::is_gt),
        }
    }
}

impl Outcome {
    /// Whether the action takes effect.
    pub fn is_approved(&self) -> bool {
        self.0.is_ok()
    }

    /// What an approved action's first [`add_up_to`](Action::add_up_to) of this variable adds, with its sign.
    pub fn granted(&self, variable: VariableId) -> Option<&Value> {
        self.0.as_ref().ok()?.iter().find(|(other, _)| *other == variable).map(|(_, amount)| amount)
    }

    /// The variable that stood in the way, and how. Of several, the one that was declared first.
    pub fn refusal(&self) -> Option<(VariableId, Refusal)> {
        self.0.as_ref().err().copied()
    }
}
