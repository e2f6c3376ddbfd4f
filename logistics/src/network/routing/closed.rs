//! The pieces of road that are closed for a time.

use crate::network::atlas::{Leg, Piece};

/// Sorted by their legs.
#[derive(Clone, Default)]
pub(crate) struct Closed(Vec<Piece>);

impl Closed {
    pub const NOTHING: &'static Closed = &Closed(Vec::new());

    pub fn new(mut pieces: Vec<Piece>) -> Closed {
        pieces.sort_by_key(|piece| piece.leg);
        Closed(pieces)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn legs(&self) -> impl Iterator<Item = Leg> {
        self.0.iter().map(|piece| piece.leg)
    }

    /// Whether a piece overlaps a closed one by more than a point.
    pub(super) fn blocks(&self, piece: Piece) -> bool {
        let first = self.0.partition_point(|closed| closed.leg < piece.leg);
        let mut on_its_leg = self.0[first..].iter().take_while(|closed| closed.leg == piece.leg);
        on_its_leg.any(|closed| {
            closed.from.min(closed.to) < piece.from.max(piece.to)
                && piece.from.min(piece.to) < closed.from.max(closed.to)
        })
    }
}
