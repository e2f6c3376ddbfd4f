//! Ways and distances on a prepared graph.

use std::sync::Arc;

use super::climb::{self, Climb};
use super::ends::{End, Ends};
use super::frontier::Frontier;
use super::hierarchy::{Patch, Patched, Side};
use super::{Closed, Graph, Label, Measure, Start, Weight, repair};
use crate::network::atlas::Piece;
use crate::network::spot::Position;

pub(crate) struct Router {
    graph: Arc<Graph>,
    measure: Measure,
    closed: Closed,
    patch: Patch,
}

impl Router {
    /// It prepares the graph, unless that has been done.
    pub fn new(graph: Arc<Graph>, measure: Measure, closed: Closed) -> Router {
        let patch = repair::repair(&graph, measure, &closed);
        Router { graph, measure, closed, patch }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn way(&self, start: Start, goal: Position) -> Option<Vec<Piece>> {
        let cross = |from: &[End], to: &[End]| climb::cross(self.hierarchy(), from, to);
        self.ends().way(start, goal, cross)
    }

    pub fn label_from(&self, start: Start) -> Label {
        self.label(Side::Start, &self.ends().departures(start))
    }

    pub fn label_to(&self, goal: Position) -> Label {
        self.label(Side::Goal, &self.ends().arrivals(goal))
    }

    /// What the pieces of [`way`](Router::way) cost together, given how the labels of its ends meet.
    pub fn cost(&self, start: Start, goal: Position, meeting: Option<[u64; 2]>) -> Option<Weight> {
        if start == Start::At(goal) {
            return Some(Weight::default());
        }
        let direct = self.ends().direct(start, goal).map(|(it, _)| [it.first, it.second]);
        let [first, second] = meeting.into_iter().chain(direct).min()?;
        Some(Weight { first: self.graph.without_penalties(first), second, lot: 0 })
    }

    fn label(&self, side: Side, ends: &[End]) -> Label {
        Frontier::with_spares(|[frontier, _]| {
            let found = Climb::new(self.hierarchy(), side, ends, frontier).collect();
            Label::new(found, self.hierarchy(), side, frontier)
        })
    }

    fn ends(&self) -> Ends<'_> {
        Ends { graph: &self.graph, measure: self.measure, closed: &self.closed }
    }

    fn hierarchy(&self) -> Patched<'_> {
        Patched { hierarchy: self.graph.hierarchy(self.measure), patch: &self.patch }
    }
}
