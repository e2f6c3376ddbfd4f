//! One level's variables: what everybody sees, and what the approved actions make of it.

use weser_platform::Time;

use super::exclusion::Uses;
use super::{Action, Level, Outcome, Refusal, SharedState, Term, Trial, Variable, VariableId};
use crate::Value;

pub(super) struct Ledger<'a> {
    state: &'a SharedState,
    level: Level,
    accounts: Vec<Account>,
    /// In this time step.
    approved: Vec<Action>,
    /// The last trial's variables, each with the value that it would get.
    tried: Vec<(VariableId, Value)>,
}

pub(super) struct Account {
    /// When the time step began.
    pub shown: Value,
    /// The last time step that is over in which it was written.
    pub written_at: Option<Time>,
    planned: Value,
    uses: Uses,
}

impl<'a> Ledger<'a> {
    pub fn new(state: &'a SharedState, level: Level) -> Ledger<'a> {
        let account = |var: &VariableId| {
            let start = &state.variables[var.0].variable.start;
            Account {
                shown: start.clone(),
                written_at: None,
                planned: start.clone(),
                uses: Uses::default(),
            }
        };
        let accounts = state.levels[level.0].variables.iter().map(account).collect();
        Ledger { state, level, accounts, approved: Vec::new(), tried: Vec::new() }
    }

    pub fn account(&self, var: VariableId) -> &Account {
        &self.accounts[self.state.variables[var.0].slot]
    }

    /// Judges this level's part of an action, and changes nothing yet.
    pub fn try_out(&mut self, action: &Action) -> Outcome {
        let (mut grants, mut refusal) = (Vec::new(), None);
        self.tried.clear();
        for (place, &(var, _)) in action.0.iter().enumerate() {
            let is_first_mention = action.0[..place].iter().all(|&(other, _)| other != var);
            if is_first_mention && self.state.variables[var.0].level == self.level {
                match self.judge(action, var, &mut grants) {
                    Ok(after) => self.tried.push((var, after)),
                    Err(reason) => refusal = refusal.into_iter().chain([(var, reason)]).min(),
                }
            }
        }
        Outcome(refusal.map_or(Ok(grants), Err))
    }

    fn judge(
        &self,
        action: &Action,
        var: VariableId,
        grants: &mut Vec<(VariableId, Value)>,
    ) -> Result<Value, Refusal> {
        let (variable, account) = (&self.state.variables[var.0].variable, self.account(var));
        let is_unmet = |term: &Term| matches!(term, Term::Require(how, limit) if !how.holds(&account.shown, limit));
        if action.terms_on(var).any(is_unmet) {
            return Err(Refusal::Precondition);
        }
        let (mut after, mut writes) = (account.planned.clone(), false);
        for term in action.terms_on(var) {
            after = match term {
                Term::Require(..) => continue,
                Term::Set(value) => value.clone(),
                Term::Add(amount) => after.plus(1, amount).ok_or(Refusal::Constraint)?,
                Term::AddUpTo(amount) => {
                    let (sum, granted) =
                        add_up_to(variable, &after, amount).ok_or(Refusal::Constraint)?;
                    grants.push((var, granted));
                    sum
                }
            };
            writes = true;
        }
        let (approved, before, uses) = (&self.approved[..], &account.planned, &account.uses);
        if !variable.allows(&after) {
            Err(Refusal::Constraint)
        } else if variable.is_exclusive && writes && uses.is_written
            || self.state.exclusion.excludes(&Trial {
                variable: var,
                action,
                approved,
                before,
                after: &after,
                uses,
            })
        {
            Err(Refusal::Exclusion)
        } else {
            Ok(after)
        }
    }

    /// Approves the action that was tried last.
    pub fn approve(&mut self, action: Action) {
        for (var, after) in self.tried.drain(..) {
            let account = &mut self.accounts[self.state.variables[var.0].slot];
            account.uses.note(action.terms_on(var), &account.planned, &after);
            account.planned = after;
        }
        self.approved.push(action);
    }

    pub fn has_approved_any(&self) -> bool {
        !self.approved.is_empty()
    }

    /// Ends the time step, and gives the variables that were written in it, in order.
    pub fn commit(&mut self, step: Time) -> Vec<VariableId> {
        let mut written = Vec::new();
        for (var, _) in self.approved.drain(..).flat_map(|action| action.0) {
            let declared = &self.state.variables[var.0];
            if declared.level == self.level {
                let account = &mut self.accounts[declared.slot];
                if std::mem::take(&mut account.uses).is_written {
                    (account.shown, account.written_at) = (account.planned.clone(), Some(step));
                    written.push(var);
                }
            }
        }
        written.sort_unstable();
        written
    }
}

/// The sum and what it has gained, unless the bound leaves no room at all.
fn add_up_to(variable: &Variable, value: &Value, amount: &Value) -> Option<(Value, Value)> {
    let is_taking = amount.real()? < 0.0;
    let (bound, sum) =
        (if is_taking { &variable.least } else { &variable.most }, value.plus(1, amount));
    let is_past = |bound: &&Value| {
        sum.as_ref()
            .and_then(|sum| sum.compare(bound))
            .is_none_or(|it| it.is_lt() == is_taking && it.is_ne())
    };
    match bound.as_ref().filter(is_past) {
        None => Some((sum?, amount.clone())),
        Some(bound) => Some((
            bound.clone(),
            bound.plus(-1, value).filter(|room| {
                room.real().is_some_and(|it| it != 0.0 && (it < 0.0) == is_taking)
            })?,
        )),
    }
}
