//! Places on a network.

/// A node of one [`Network`](super::Network).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(crate) u32);

/// A place on the roads of one [`Network`](super::Network): a node, or a point between two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Spot(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    Node(Node),
    /// The share is kept as its bits, which can be compared and hashed.
    Along {
        stretch: u32,
        share: u64,
    },
}

/// Where a spot lies among the junctions and the stretches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Position {
    Junction(u32),
    Along { stretch: u32, share: f64 },
}

impl Spot {
    /// The node that it lies at, unless it lies between two.
    pub fn node(self) -> Option<Node> {
        match self.0 {
            Kind::Node(node) => Some(node),
            Kind::Along { .. } => None,
        }
    }

    pub(crate) fn along(stretch: usize, share: f64) -> Spot {
        Spot(Kind::Along { stretch: stretch as u32, share: share.to_bits() })
    }

    /// It takes every node for a junction. Only the atlas knows which of them are bends.
    pub(super) fn position(self) -> Position {
        match self.0 {
            Kind::Node(node) => Position::Junction(node.0),
            Kind::Along { stretch, share } => {
                Position::Along { stretch, share: f64::from_bits(share) }
            }
        }
    }
}

impl From<Node> for Spot {
    fn from(node: Node) -> Spot {
        Spot(Kind::Node(node))
    }
}
