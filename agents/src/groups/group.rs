//! What a group does in a step, and what it may use in each part of it.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use weser_platform::{AgentId, Context, Random, Result, Time};

use super::Members;

/// A group's own state and behaviour. Its members are kept beside it, and handed to each function.
///
/// Only Setup and Cleanup get an [`Exchange`], so only they can talk to anybody.
#[allow(unused_variables, reason = "the names are for those who implement it")]
pub trait SemanticGroup: 'static {
    /// How it holds its members.
    type Members: Members;
    /// What other groups send it, such as members that move here.
    type Mail: DeserializeOwned;
    /// Set it to false where the order in which members act cannot matter, which is much faster.
    const SHUFFLES: bool = true;

    /// The first part of a step. What it sends is received before any group's Action.
    fn setup(&mut self, members: &mut Self::Members, exchange: &Exchange<'_>) -> Result<()> {
        Ok(())
    }

    /// One member's part of the Action.
    fn act(
        &mut self,
        member: &mut <Self::Members as Members>::Member,
        near: <Self::Members as Members>::Near<'_>,
        action: &mut Action<'_>,
    ) {
    }

    /// The last part of a step, and all of step 0. What it sends is received before any group is observed.
    fn cleanup(&mut self, members: &mut Self::Members, exchange: &Exchange<'_>) -> Result<()> {
        Ok(())
    }

    /// Takes mail. That of one Setup or Cleanup comes in the order of an inbox.
    fn receive(
        &mut self,
        members: &mut Self::Members,
        sender: AgentId,
        mail: Self::Mail,
    ) -> Result<()> {
        Ok(())
    }

    /// Records measures of its own, after a step that is observed.
    fn observe(&self, members: &Self::Members, observer: &Observer<'_>) -> Result<()> {
        Ok(())
    }
}

/// What passes between groups.
#[derive(Serialize, Deserialize)]
pub(super) enum Letter<M> {
    Mail(M),
    /// To its environment: its population and interactions, with those of all within it.
    Tally(u64, u64),
}

/// A group's way to others, in Setup and Cleanup.
pub struct Exchange<'a> {
    pub(super) cx: &'a Context,
    pub(super) step: u64,
    pub(super) last_step: u64,
}

/// All that a member has beside its group and its neighbours.
pub struct Action<'a> {
    pub(super) random: &'a Random,
    pub(super) now: Time,
    pub(super) interactions: u64,
}

/// Takes a group's measures.
pub struct Observer<'a>(pub(super) Exchange<'a>);

#[derive(Serialize)]
struct Measure<'a> {
    measure: &'a str,
    value: f64,
}

impl<'a> Exchange<'a> {
    /// Sends a value of the other's [`Mail`](SemanticGroup::Mail) to a group of the same society. It
    /// takes no time and is never lost.
    pub fn send(&self, group: AgentId, mail: &impl Serialize) {
        self.cx.tell(group, &Letter::Mail(mail));
    }

    /// The group's context, for randomness, rows and KPIs, and for messages to and from ordinary agents.
    pub fn cx(&self) -> &'a Context {
        self.cx
    }

    /// The step's number.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// Whether no step follows.
    pub fn is_last_step(&self) -> bool {
        self.step == self.last_step
    }
}

impl<'a> Action<'a> {
    /// The group's random stream.
    #[inline]
    pub fn random(&self) -> &'a Random {
        self.random
    }

    /// The step's time.
    #[inline]
    pub fn now(&self) -> Time {
        self.now
    }

    /// Adds to the interactions that the group's observer counts.
    #[inline]
    pub fn count_interactions(&mut self, count: u64) {
        self.interactions = self.interactions.wrapping_add(count);
    }
}

impl Observer<'_> {
    /// Adds a row to the table `measures`.
    pub fn measure(&self, name: &str, value: impl Into<f64>) -> Result<()> {
        self.record("measures", &Measure { measure: name, value: value.into() })
    }

    /// Adds a row to a table, as [`Context::record`] does.
    pub fn record(&self, table: &str, row: &impl Serialize) -> Result<()> {
        self.0.cx.record(table, row)
    }

    /// Adds to a KPI that is a sum.
    pub fn kpi_add(&self, name: &str, amount: impl Into<f64>) {
        self.0.cx.kpi_add(name, amount);
    }

    /// The step's number.
    pub fn step(&self) -> u64 {
        self.0.step
    }

    /// Whether no step follows. The last is always observed.
    pub fn is_last_step(&self) -> bool {
        self.0.is_last_step()
    }
}
