//! An agent's side of the shared state.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::pin::Pin;
use std::task::{self, Poll, ready};

use anyhow::{anyhow, bail};
use futures::future::poll_fn;
use weser_platform::{AgentId, Answer, Context, Result, Time};

use super::talk::{Changes, Request, Turn};
use super::{Action, Fairness, Level, Outcome, SharedState, Term, VariableId};
use crate::Value;
use crate::value::lot;

/// An agent as a user of the shared state. It joins once, since its turns are counted here.
pub struct Module<'a> {
    cx: &'a Context,
    state: &'a SharedState,
    level: Level,
    /// Tells its lots from other modules'.
    seed: u64,
    turns: RefCell<Turns>,
}

#[derive(Default)]
struct Turns {
    time: Time,
    made: u64,
    /// For each party, the round that its next action would have if it were allowed no lead.
    next_rounds: BTreeMap<usize, u32>,
}

/// A wish to hear when some variables are written.
pub struct Interest<'a> {
    cx: &'a Context,
    watches: Vec<Watch<'a>>,
}

struct Watch<'a> {
    resolver: AgentId,
    variables: Vec<VariableId>,
    since: Time,
    answer: Option<Answer<'a, Changes>>,
}

impl<'a> Module<'a> {
    /// Joins at a level, from which it finds [variables by name](Module::variable).
    pub fn join(cx: &'a Context, level: Level) -> Result<Module<'a>> {
        let state = cx.shared::<SharedState>()?;
        let seed = xxhash_rust::xxh3::xxh3_64_with_seed(cx.name_of(cx.id()).as_bytes(), state.seed);
        Ok(Module { cx, state, level, seed, turns: RefCell::default() })
    }

    /// The variable with this name at its own level, or else at the nearest one above.
    pub fn variable(&self, name: &str) -> Result<VariableId> {
        self.state.find(name, self.level)
    }

    /// The value as it stood when the time step began.
    pub async fn read(&self, variable: VariableId) -> Result<Value> {
        self.state.get(variable)?;
        self.cx.call(self.state.resolver_of(variable), &Request::Get(variable)).await
    }

    /// Asks for an action, and learns the outcome with no time passing. It is an error if a value is
    /// not of its variable's kind, and nothing changes then.
    pub async fn act(&self, action: Action) -> Result<Outcome> {
        self.act_for(0, action).await
    }

    /// As [`act`](Module::act), for the member with this number. Under [`Fairness::ByAgent`] each member
    /// has turns of its own, so join the actions of all that want one.
    pub async fn act_for(&self, member: usize, action: Action) -> Result<Outcome> {
        let action = self.checked(action)?;
        if action.0.is_empty() {
            return Ok(Outcome(Ok(Vec::new())));
        }
        let request = Request::Act(self.next_turn(member), action);
        let Request::Act(_, action) = &request else { unreachable!("it was just made") };
        let mut resolvers = self.state.resolvers_of(action.0.iter().map(|&(var, _)| var));
        let outcome = self.cx.call(resolvers.next().expect("it has a variable"), &request);
        resolvers.for_each(|other| self.cx.tell(other, &request));
        outcome.await
    }

    /// Registers an interest in what is written to these variables in this time step or later.
    pub fn interest_in(
        &self,
        variables: impl IntoIterator<Item = VariableId>,
    ) -> Result<Interest<'a>> {
        let mut by_resolver = BTreeMap::<_, Vec<_>>::new();
        for variable in BTreeSet::from_iter(variables) {
            self.state.get(variable)?;
            by_resolver.entry(self.state.resolver_of(variable)).or_default().push(variable);
        }
        let watch = |(resolver, variables)| Watch {
            resolver,
            variables,
            since: self.cx.now(),
            answer: None,
        };
        Ok(Interest { cx: self.cx, watches: by_resolver.into_iter().map(watch).collect() })
    }

    fn checked(&self, mut action: Action) -> Result<Action> {
        for (var, term) in &mut action.0 {
            let variable = &self.state.get(*var)?.variable;
            let is_a_sum = matches!(term, Term::Add(_) | Term::AddUpTo(_));
            let (Term::Require(_, value)
            | Term::Add(value)
            | Term::AddUpTo(value)
            | Term::Set(value)) = term;
            let given = std::mem::replace(value, Value::Flag(false));
            *value = given
                .like(&variable.start)
                .map_err(|cause| anyhow!("the shared variable `{}`: {cause}", variable.name))?;
            if is_a_sum && value.real().is_none() {
                bail!(
                    "the shared variable `{}` is no number, so it can only be set",
                    variable.name
                );
            }
        }
        Ok(action)
    }

    /// A party gets one action a round, and may be `lead` ahead of that. A round is a stage of phases:
    /// the resolvers wait it out, so a party that thinks between its actions is not left behind.
    fn next_turn(&self, member: usize) -> Turn {
        let (mut turns, now, stage) = (self.turns.borrow_mut(), self.cx.now(), self.cx.stage());
        if std::mem::replace(&mut turns.time, now) != now {
            turns.next_rounds.clear();
        }
        turns.made += 1;
        let (made, party) =
            (turns.made, if self.state.fairness == Fairness::ByAgent { member } else { 0 });
        let next = turns.next_rounds.entry(party).or_default();
        let unhurried = std::mem::replace(next, stage.max(*next) + 1).max(stage);
        let round = unhurried.saturating_sub(self.state.lead - 1).max(stage);
        let lot = lot(self.seed, [now.as_nanos(), round.into(), party as u64]) as u32;
        Turn(round, unhurried - round, lot, self.cx.id(), made)
    }
}

impl Interest<'_> {
    /// Waits until a time step in which any of them was written is over, and gives each such variable
    /// with its present value, in the order of declaration. Writes that came while nobody waited are told
    /// together, and dropping the wait loses nothing.
    pub async fn next(&mut self) -> Result<Vec<(VariableId, Value)>> {
        let cx = self.cx;
        if self.watches.is_empty() {
            cx.sleep_until(Time::NEVER).await;
        }
        poll_fn(|task| {
            let mut changes = Vec::new();
            for watch in &mut self.watches {
                if let Poll::Ready(values) = watch.poll(cx, task) {
                    changes.append(&mut values?);
                }
            }
            changes.sort_by_key(|&(variable, _)| variable);
            if changes.is_empty() { Poll::Pending } else { Poll::Ready(Ok(changes)) }
        })
        .await
    }
}

impl<'a> Watch<'a> {
    fn poll(
        &mut self,
        cx: &'a Context,
        task: &mut task::Context<'_>,
    ) -> Poll<Result<Vec<(VariableId, Value)>>> {
        loop {
            let ask =
                || cx.call(self.resolver, &Request::Watch(self.variables.clone(), self.since));
            let answer = ready!(Pin::new(self.answer.get_or_insert_with(ask)).poll(task));
            self.answer = None;
            let (until, values) = answer?;
            // An answer that came while nobody waited may be out of date, so it is asked for again.
            if until == cx.now() {
                self.since = until;
                return Poll::Ready(Ok(values));
            }
        }
    }
}
