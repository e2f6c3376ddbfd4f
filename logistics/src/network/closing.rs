//! Which pieces of road a closure takes in.

use super::Network;
use super::atlas::{Leg, Piece};
use super::path::Path;
use super::routing::{self, Closed, Measure, Start};
use super::spot::Node;

impl Network {
    /// The link between two nodes if there is one, and else the shortest path.
    pub(crate) fn road_between(&self, from: Node, to: Node, is_one_way: bool) -> Vec<Piece> {
        let atlas = self.atlas();
        let graph = &self.graphs[0];
        let link = |from: Node, to: Node| {
            let is_a_junction = (from.0 as usize) < atlas.junctions;
            let mut legs =
                is_a_junction.then(|| self.links_between(from.0, to.0)).into_iter().flatten();
            legs.find(|&leg| graph.is_open(leg)).map(|leg| vec![leg.whole()])
        };
        let shortest = |from: Node, to: Node| {
            let [start, goal] = [from, to].map(|node| atlas.position(node.into()));
            routing::best_way(graph, Measure::Length, Closed::NOTHING, Start::At(start), goal)
        };
        let is_one_link = |pieces: &Vec<Piece>| {
            Path::new(graph, to.into(), pieces.clone(), from.into()).nodes().len() == 2
        };
        let backward = || link(to, from).or_else(|| shortest(to, from).filter(is_one_link));
        let pieces = link(from, to).or_else(|| (!is_one_way).then(backward).flatten());
        self.with_parallels(&pieces.or_else(|| shortest(from, to)).unwrap_or_default(), is_one_way)
    }

    /// The pieces with all other links between the same nodes, and unless `is_one_way` those back.
    pub(crate) fn with_parallels(&self, pieces: &[Piece], is_one_way: bool) -> Vec<Piece> {
        let atlas = self.atlas();
        let mut all = Vec::new();
        for &piece in pieces {
            if self.is_one_link(piece.leg) {
                let parallels = self.links_between(atlas.tail(piece.leg), atlas.head(piece.leg));
                all.extend(parallels.map(Leg::whole));
            } else {
                all.push(piece);
            }
        }
        let back: Vec<_> = all.iter().map(|piece| piece.reversed()).collect();
        all.extend(back.into_iter().filter(|_| !is_one_way));
        all
    }

    fn links_between(&self, tail: u32, head: u32) -> impl Iterator<Item = Leg> {
        let exits = self.atlas().exits.of(tail).iter().copied();
        exits.filter(move |&leg| self.atlas().head(leg) == head && self.is_one_link(leg))
    }

    /// Whether no node lies within a leg.
    fn is_one_link(&self, leg: Leg) -> bool {
        let first_bend = self.atlas().bends_of(leg.stretch()).next();
        first_bend.and_then(|bend| self.atlas().node_at_bend(bend)).is_none()
    }
}
