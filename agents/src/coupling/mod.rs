//! Existing step-based models, coupled through the resources that they share. Conflicts are found
//! after a step, and resolved by rolling back. This follows OpenSim, by Singh and Padgham (2014).
//!
//! Each model is wrapped as a [`Component`]. A [`Coupling`] links the components' own variables to
//! shared [`Resource`]s, and declares the agents.

mod component;
mod declare;
mod manager;
mod policy;
mod settlement;
mod talk;
mod wrapper;

pub use component::{Component, Rollback};
pub use declare::{Coupled, Coupling, Link, Part, Resource};
pub use policy::{Claim, Equal, Policy, Priority, Proportional};
