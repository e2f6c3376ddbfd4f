//! How a way begins and ends, since a place may lie between two vertices.

use super::{Closed, Graph, Measure, Weight};
use crate::network::atlas::{Leg, Piece};
use crate::network::rules::Direction;
use crate::network::spot::Position;

/// Where a way begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Start {
    /// A vehicle that has stood there may set out in any direction.
    At(Position),
    /// One that has just come along this leg is bound by the turn restrictions at its end.
    After(Leg),
}

/// A vertex at which a way may join the graph or leave it.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub vertex: u32,
    /// What lies between the place and the vertex.
    pub piece: Option<Piece>,
    pub weight: Weight,
}

/// The ends of ways on one graph, by one measure, with some roads closed.
#[derive(Clone, Copy)]
pub(super) struct Ends<'a> {
    pub graph: &'a Graph,
    pub measure: Measure,
    pub closed: &'a Closed,
}

/// The best way through the graph, from one of the departures to one of the arrivals.
pub(super) struct Crossing {
    pub weight: Weight,
    pub departure: usize,
    pub arcs: Vec<u32>,
    pub arrival: usize,
}

impl Graph {
    /// Whether it matters at the end of a leg that one has come along it.
    pub fn binds_after(&self, leg: Leg) -> bool {
        self.fresh_arc(leg).is_some_and(|arc| arc.to != self.atlas.head(leg))
    }
}

impl Ends<'_> {
    pub fn departures(&self, start: Start) -> Vec<End> {
        let graph = self.graph;
        let (stretch, share) = match start {
            Start::At(Position::Junction(junction)) => return vec![End::at(junction)],
            Start::After(leg) => {
                return Vec::from_iter(graph.fresh_arc(leg).map(|it| End::at(it.to)));
            }
            Start::At(Position::Along { stretch, share }) => (stretch, share),
        };
        let departure = |(leg, share): (Leg, f64)| {
            let arc = graph.fresh_arc(leg)?;
            let piece = Piece { from: share, ..leg.whole() };
            // Whoever starts on a leg has not entered it, and pays no penalty for that.
            let cost = graph.cost(piece, self.measure);
            let weight = Weight { lot: graph.weight(arc, piece, self.measure).lot, ..cost };
            let end = End { vertex: arc.to, piece: Some(piece), weight };
            (!self.closed.blocks(piece)).then_some(end)
        };
        self.legs_through(stretch, share).filter_map(departure).collect()
    }

    pub fn arrivals(&self, goal: Position) -> Vec<End> {
        let graph = self.graph;
        let (stretch, share) = match goal {
            Position::Junction(at) => return graph.vertices_at(at).map(End::at).collect(),
            Position::Along { stretch, share } => (stretch, share),
        };
        let mut arrivals = Vec::new();
        for (leg, share) in self.legs_through(stretch, share) {
            let piece = Piece { to: share, ..leg.whole() };
            for vertex in graph.vertices_at(graph.atlas.tail(leg)) {
                let arc = graph.arcs.of(vertex).iter().find(|arc| arc.leg == leg);
                if let Some(arc) = arc.filter(|_| !self.closed.blocks(piece)) {
                    let weight = graph.weight(arc, piece, self.measure);
                    arrivals.push(End { vertex, piece: Some(piece), weight });
                }
            }
        }
        arrivals
    }

    /// The way that passes no junction, if both places lie on one stretch.
    pub fn direct(&self, start: Start, goal: Position) -> Option<(Weight, Piece)> {
        let Start::At(Position::Along { stretch, share: from }) = start else { return None };
        let Position::Along { stretch: goal_stretch, share: to } = goal else { return None };
        let ends_of = |stretch: u32| self.graph.atlas.stretches[stretch as usize].ends;
        if !ends_of(stretch).contains(&ends_of(goal_stretch)[0]) {
            return None;
        }
        let direct = |(leg, from): (Leg, f64)| {
            let (_, to) = self.legs_through(goal_stretch, to).find(|&(other, _)| other == leg)?;
            let piece = Piece { leg, from, to };
            let is_ahead =
                if leg.direction() == Direction::Forward { from <= to } else { to <= from };
            let is_drivable = is_ahead && self.graph.is_open(leg) && !self.closed.blocks(piece);
            is_drivable.then(|| (self.graph.cost(piece, self.measure), piece))
        };
        self.legs_through(stretch, from).filter_map(direct).min_by_key(|&(weight, _)| weight)
    }

    /// The pieces of the best way, given a search through the graph.
    pub fn way(
        &self,
        start: Start,
        goal: Position,
        cross: impl FnOnce(&[End], &[End]) -> Option<Crossing>,
    ) -> Option<Vec<Piece>> {
        if start == Start::At(goal) {
            return Some(Vec::new());
        }
        let departures = self.departures(start);
        let arrivals = self.arrivals(goal);
        let direct = self.direct(start, goal);
        let is_better = |it: &Crossing| direct.is_none_or(|(weight, _)| it.weight < weight);
        let Some(crossing) = cross(&departures, &arrivals).filter(is_better) else {
            return direct.map(|(_, piece)| vec![piece]);
        };
        let legs = crossing.arcs.iter().map(|&arc| self.graph.arcs.items[arc as usize].leg.whole());
        let first = departures[crossing.departure].piece.into_iter();
        Some(first.chain(legs).chain(arrivals[crossing.arrival].piece).collect())
    }

    /// Each leg that runs through a point of a stretch, with the point's share of its own stretch.
    fn legs_through(&self, stretch: u32, share: f64) -> impl Iterator<Item = (Leg, f64)> {
        let forward = Leg::new(stretch as usize, Direction::Forward);
        self.graph.atlas.alongside(forward).flat_map(move |leg| {
            let own = if leg.direction() == Direction::Forward { share } else { 1.0 - share };
            [(leg, own), (leg.reversed(), own)]
        })
    }
}

impl End {
    fn at(vertex: u32) -> End {
        End { vertex, piece: None, weight: Weight::default() }
    }
}
