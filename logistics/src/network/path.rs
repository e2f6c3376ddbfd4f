//! Ways through a network.

use super::atlas::{Atlas, Piece};
use super::earth::Point;
use super::routing::Graph;
use super::spot::{Node, Spot};

/// A way through a [`Network`](super::Network).
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    start: Spot,
    pub(crate) pieces: Vec<Piece>,
    nodes: Vec<Node>,
    seconds: f64,
    metres: f64,
}

/// The road from one node to the next, in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// Where it starts.
    pub from: Node,
    /// Where it ends.
    pub to: Node,
    /// Its length.
    pub metres: f64,
    /// How long it takes when it is empty.
    pub seconds: f64,
}

impl Path {
    pub(super) fn new(graph: &Graph, start: Spot, pieces: Vec<Piece>, goal: Spot) -> Path {
        let atlas = &graph.atlas;
        let mut nodes = Vec::from_iter(start.node());
        let mut seconds = 0.0;
        let mut metres = 0.0;
        for &piece in &pieces {
            nodes.extend(nodes_along(atlas, piece).map(|(node, _)| node));
            seconds += graph.seconds(piece);
            metres += graph.metres(piece);
        }
        nodes.extend(goal.node());
        nodes.dedup();
        Path { start, pieces, nodes, seconds, metres }
    }

    /// From the first to the last. An end that lies between two nodes is not among them.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// How long it takes on empty roads.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// Its length.
    pub fn metres(&self) -> f64 {
        self.metres
    }

    /// It has none if the network has no coordinates.
    pub(super) fn points(&self, atlas: &Atlas) -> Vec<Point> {
        let mut points = Vec::from_iter(atlas.point(self.start));
        for &piece in &self.pieces {
            points.extend(atlas.bends_within(piece).map(|bend| atlas.bends[bend].point));
            points.extend(atlas.point_along(piece.leg.stretch(), piece.to));
        }
        points
    }
}

/// The links that a road user may drive, in the order of the file.
pub(super) fn links(graph: &Graph) -> impl Iterator<Item = Link> {
    let atlas = &graph.atlas;
    atlas.legs().filter(|&leg| graph.is_open(leg)).flat_map(move |leg| {
        let mut last = (Node(atlas.tail(leg)), leg.whole().from);
        nodes_along(atlas, leg.whole()).map(move |(to, share)| {
            let (from, start) = std::mem::replace(&mut last, (to, share));
            let piece = Piece { leg, from: start, to: share };
            Link { from, to, metres: graph.metres(piece), seconds: graph.seconds(piece) }
        })
    })
}

/// The nodes within a piece and the junction that it may end at, each with its share of the stretch.
fn nodes_along(atlas: &Atlas, piece: Piece) -> impl Iterator<Item = (Node, f64)> {
    let named = |bend| Some((atlas.node_at_bend(bend)?, atlas.bends[bend].share));
    let head = (piece.to == piece.leg.whole().to).then(|| (Node(atlas.head(piece.leg)), piece.to));
    atlas.bends_within(piece).map_while(named).chain(head)
}
