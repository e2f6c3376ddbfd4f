//! Semantic groups: agents that each own many light members. This follows CASL, by Birdsey, Szabo and
//! Falkner (2017).
//!
//! A member is a plain value, with no future and no inbox. A [`SemanticGroup`] says how its members
//! act, and a [`Society`] has its groups take steps together. Each step is Setup, Action and Cleanup.

mod grid;
mod group;
mod members;
mod society;

pub use grid::{Direction, Grid, Surroundings};
pub use group::{Action, Exchange, Observer, SemanticGroup};
pub use members::{Members, Neighbours, Network, Others};
pub use society::{Environment, Society};
