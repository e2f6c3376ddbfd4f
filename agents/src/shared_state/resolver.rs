//! The service that owns a level's variables.
//!
//! All resolvers decide actions in one order, that of their turns. On an action that spans levels, each
//! votes when its turn comes, and waits for the other votes before it goes on. The first undecided
//! action is first for all whom it concerns, so they cannot deadlock. And nothing is ever reserved for an
//! action that may yet fail, so none is refused that could have been approved.

use std::collections::{BTreeMap, BTreeSet};
use std::pin::Pin;

use futures::future::{Either, select};
use serde::Serialize;
use weser_platform::{Agent, Call, Context, Result, Time};

use super::ledger::Ledger;
use super::talk::{Changes, Request, Turn};
use super::{Action, Level, Outcome, SharedState, VariableId};

pub(super) struct Resolver(pub Level);

struct Desk<'a> {
    cx: &'a Context,
    state: &'a SharedState,
    ledger: Ledger<'a>,
    /// The time step that the ledger is in.
    step: Time,
    queue: BTreeMap<Turn, (Action, Call<'a>)>,
    /// What this level has made of the queue's first action, while it waits for votes.
    own_vote: Option<Outcome>,
    votes: BTreeMap<Turn, Vec<Outcome>>,
    /// Each under all of its variables, by its number.
    watchers: BTreeSet<(VariableId, u64)>,
    watches: BTreeMap<u64, (Vec<VariableId>, Time, Call<'a>)>,
    watches_made: u64,
}

#[derive(Serialize)]
struct Row<'a> {
    id: &'a str,
    value: Option<f64>,
    text: Option<String>,
}

impl Agent for Resolver {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let state = cx.shared::<SharedState>()?;
        let (step, queue, own_vote, votes, watchers, watches, watches_made) = Default::default();
        let ledger = Ledger::new(state, self.0);
        let mut desk = Desk {
            cx,
            state,
            ledger,
            step,
            queue,
            own_vote,
            votes,
            watchers,
            watches,
            watches_made,
        };
        state.levels[self.0.0].variables.iter().try_for_each(|&var| desk.record(var))?;
        let mut settling: Option<Pin<Box<dyn Future<Output = ()>>>> = None;
        loop {
            let call = if desk.queue.is_empty() {
                let next_time = cx
                    .now()
                    .checked_add(cx.resolution())
                    .filter(|_| desk.ledger.has_approved_any());
                cx.timeout_at(next_time.unwrap_or(Time::NEVER), cx.next_call()).await
            } else if desk.own_vote.is_some() {
                Some(cx.next_call().await)
            } else {
                match select(cx.next_call(), settling.get_or_insert_with(|| Box::pin(cx.settle())))
                    .await
                {
                    Either::Left((call, _)) => Some(call),
                    Either::Right(_) => settling.take().and(None),
                }
            };
            desk.commit_past_step()?;
            call.into_iter()
                .chain(std::iter::from_fn(|| cx.try_next_call()))
                .try_for_each(|it| desk.take(it))?;
            desk.decide();
        }
    }
}

impl<'a> Desk<'a> {
    fn take(&mut self, call: Call<'a>) -> Result<()> {
        match call.request()? {
            Request::Act(turn, action) => {
                let is_new = self.queue.insert(turn, (action, call)).is_none();
                anyhow::ensure!(
                    is_new,
                    "{} acts as two modules at once; join once",
                    self.cx.name_of(turn.3)
                );
            }
            Request::Vote(turn, vote) => self.votes.entry(turn).or_default().push(vote),
            Request::Get(var) => call.answer(&self.ledger.account(var).shown),
            Request::Watch(variables, since) => match self.changes(&variables, since) {
                changes if !changes.1.is_empty() => call.answer(&changes),
                _ => {
                    self.watches_made += 1;
                    self.watchers.extend(variables.iter().map(|&var| (var, self.watches_made)));
                    self.watches.insert(self.watches_made, (variables, since, call));
                }
            },
        }
        Ok(())
    }

    /// Goes through the rounds that are over, as far as the votes allow.
    fn decide(&mut self) {
        let (cx, state) = (self.cx, self.state);
        while let Some(entry) = self.queue.first_entry().filter(|entry| entry.key().0 < cx.stage())
        {
            let (turn, (action, _)) = (*entry.key(), entry.get());
            let others = || {
                state.resolvers_of(action.0.iter().map(|&(var, _)| var)).filter(|&id| id != cx.id())
            };
            let own = self.own_vote.take().unwrap_or_else(|| {
                let vote = self.ledger.try_out(action);
                others().for_each(|other| cx.tell(other, &Request::Vote(turn, vote.clone())));
                vote
            });
            if self.votes.get(&turn).map_or(0, Vec::len) < others().count() {
                return self.own_vote = Some(own);
            }
            let (action, call) = entry.remove();
            let outcome = self.votes.remove(&turn).into_iter().flatten().fold(own, Outcome::and);
            if outcome.is_approved() {
                self.ledger.approve(action);
            }
            call.answer(&outcome);
        }
    }

    fn commit_past_step(&mut self) -> Result<()> {
        let step = std::mem::replace(&mut self.step, self.cx.now());
        if step == self.step {
            return Ok(());
        }
        for var in self.ledger.commit(step) {
            self.record(var)?;
            while let Some(&(_, number)) = self.watchers.range((var, 0)..=(var, u64::MAX)).next() {
                let (variables, since, call) =
                    self.watches.remove(&number).expect("a watcher has a watch");
                variables.iter().for_each(|&var| _ = self.watchers.remove(&(var, number)));
                call.answer(&self.changes(&variables, since));
            }
        }
        Ok(())
    }

    fn changes(&self, variables: &[VariableId], since: Time) -> Changes {
        let accounts = variables.iter().map(|&var| (var, self.ledger.account(var)));
        let written = accounts.filter(|(_, account)| account.written_at >= Some(since));
        (self.cx.now(), written.map(|(var, account)| (var, account.shown.clone())).collect())
    }

    fn record(&self, var: VariableId) -> Result<()> {
        let (id, shown) =
            (&self.state.variables[var.0].variable.name, &self.ledger.account(var).shown);
        let value = shown.real().or(shown.flag().map(f64::from));
        let text =
            value.is_none().then(|| shown.text().map_or_else(|| shown.to_string(), str::to_owned));
        self.cx.record("shared", &Row { id, value, text })
    }
}

impl Outcome {
    /// Of two parts of one action.
    fn and(self, other: Outcome) -> Outcome {
        Outcome(match (self.0, other.0) {
            (Ok(grants), Ok(more)) => Ok([grants, more].concat()),
            (Err(one), Err(other)) => Err(one.min(other)),
            (Err(refusal), _) | (_, Err(refusal)) => Err(refusal),
        })
    }
}
