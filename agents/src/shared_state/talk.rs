//! What modules and resolvers say to each other.

use serde::{Deserialize, Serialize};
use weser_platform::{AgentId, Time};

use super::{Action, Outcome, SharedState, VariableId};
use crate::Value;

/// An action's place in the one order that all resolvers keep: its round, its place among its party's
/// in that round, the party's lot, and for uniqueness its caller and the caller's count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Turn(pub u32, pub u32, pub u32, pub AgentId, pub u64);

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// It goes to each resolver that it concerns, and the first of them answers with its `Outcome`.
    Act(Turn, Action),
    /// What a resolver makes of its own part of an action.
    Vote(Turn, Outcome),
    Get(VariableId),
    /// It is answered with `Changes` once any of them has been written at this time or later.
    Watch(Vec<VariableId>, Time),
}

/// The time up to which it covers, and the new values.
pub(super) type Changes = (Time, Vec<(VariableId, Value)>);

impl SharedState {
    /// Each resolver that owns any of these variables, once.
    pub(super) fn resolvers_of(
        &self,
        variables: impl Iterator<Item = VariableId> + Clone,
    ) -> impl Iterator<Item = AgentId> {
        let all = variables.map(|var| self.resolver_of(var));
        let earlier = all.clone();
        all.enumerate()
            .filter(move |&(place, id)| !earlier.clone().take(place).any(|it| it == id))
            .map(|(_, id)| id)
    }
}
