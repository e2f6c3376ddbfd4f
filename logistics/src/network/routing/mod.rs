//! The best way from one place to another, for one road user.
//!
//! A [`Graph`] has what the road user may drive. A few searches run on it as it is. For many, it is
//! prepared as a contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008). No two ways
//! have the same [`Weight`], so both give the same.

mod cache;
mod climb;
mod closed;
mod contraction;
mod dijkstra;
mod ends;
mod frontier;
mod graph;
mod hierarchy;
mod label;
mod parts;
mod remainder;
mod repair;
mod router;
#[cfg(test)]
mod tests;
mod turns;
mod weight;
mod witness;

pub(crate) use closed::Closed;
pub(crate) use ends::Start;
pub(crate) use graph::Graph;
pub(crate) use label::{Goals, Label, Starts};
pub(crate) use parts::Standing;
pub(crate) use router::Router;
pub(crate) use weight::{Measure, Weight};

/// The best way on a graph that is not prepared.
pub(crate) use dijkstra::best_way;
