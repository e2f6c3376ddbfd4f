//! Variables that several agents draw on at one time, by atomic actions that a resolver approves
//! beforehand. This follows Scerri, Drogoul, Hickmott and Padgham (2010).
//!
//! A model declares the variables in a [`SharedState`]. An agent joins as a [`Module`], and learns
//! within the same simulated time whether each [`Action`] is approved. Nobody sees a change before the
//! next time.

mod action;
mod declare;
mod exclusion;
mod ledger;
mod module;
mod resolver;
mod talk;

pub use action::{Action, Comparison, Outcome, Refusal, Term};
pub use declare::{Fairness, Level, SharedState, Variable, VariableId};
pub use exclusion::{Clobbering, Exclusion, Trial};
pub use module::{Interest, Module};
