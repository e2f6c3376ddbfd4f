//! The hops that have been worked out, in one word each, which any thread may read or write.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::hop::{Hop, Place};
use crate::network::Weight;

/// Between up to this many sites every hop is kept. Between more, no more cells are used in all.
const MOST_SITES_IN_FULL: usize = 5000;
/// A site is set against some hundred others in a day, however many there are.
const FEWEST_CELLS: usize = 64;
const MOST_CELLS: usize = 1024;
/// The bits of a shared cell for the milliseconds, and again for the decimetres.
const BITS: u32 = 24;
const EMPTY: u64 = u64::MAX;

/// A row for each site, with a cell for each other site. If the sites are many, several share a cell,
/// which then has the last of their hops and says whose that is.
pub(super) struct Rows {
    rows: Vec<OnceLock<Box<[AtomicU64]>>>,
    /// A row has two to the power of this many cells, if they are shared.
    shared_bits: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rounded {
    milliseconds: u32,
    decimetres: u32,
}

impl Rows {
    pub fn new(sites: usize) -> Rows {
        let cells = (MOST_SITES_IN_FULL.pow(2) / sites.max(1)).clamp(FEWEST_CELLS, MOST_CELLS);
        Rows {
            rows: (0..sites).map(|_| OnceLock::new()).collect(),
            shared_bits: (sites > MOST_SITES_IN_FULL).then_some(cells.ilog2()),
        }
    }

    #[inline(always)]
    pub fn get(&self, from: Place, to: Place) -> Option<Rounded> {
        let word = self.cell(from, to)?.load(Ordering::Relaxed);
        let Some(shared_bits) = self.shared_bits else {
            let hop = Rounded { milliseconds: (word >> 32) as u32, decimetres: word as u32 };
            return (word != EMPTY).then_some(hop);
        };
        let field = |number: u32| (word >> (number * BITS)) as u32 % (1 << BITS);
        let is_its_own = word >> (2 * BITS) == u64::from(to.0 >> shared_bits) && word != EMPTY;
        is_its_own.then(|| Rounded { milliseconds: field(1), decimetres: field(0) })
    }

    /// It keeps nothing from a place that is no site, nor in a shared cell a hop of over four hours.
    pub fn keep(&self, from: Place, to: Place, hop: Rounded) {
        let Some(row) = self.rows.get(from.0 as usize) else { return };
        let milliseconds = u64::from(hop.milliseconds);
        let decimetres = u64::from(hop.decimetres);
        let word = match self.shared_bits {
            None => milliseconds << 32 | decimetres,
            Some(shared_bits) => {
                let whose = u64::from(to.0 >> shared_bits);
                if milliseconds.max(decimetres) >> BITS != 0 || whose >> (64 - 2 * BITS) != 0 {
                    return;
                }
                (whose << BITS | milliseconds) << BITS | decimetres
            }
        };
        let cells = self.shared_bits.map_or(self.rows.len(), |bits| 1 << bits);
        let row = row.get_or_init(|| (0..cells).map(|_| AtomicU64::new(EMPTY)).collect());
        row[self.column(to)].store(word, Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn preload(&self, from: Place, to: Place) {
        std::hint::black_box(self.cell(from, to).map(|cell| cell.load(Ordering::Relaxed)));
    }

    #[inline(always)]
    fn cell(&self, from: Place, to: Place) -> Option<&AtomicU64> {
        self.rows.get(from.0 as usize)?.get()?.get(self.column(to))
    }

    #[inline(always)]
    fn column(&self, to: Place) -> usize {
        self.shared_bits.map_or(to.0, |bits| to.0 % (1 << bits)) as usize
    }
}

impl Rounded {
    pub const NO_WAY: Rounded = Rounded { milliseconds: u32::MAX, decimetres: 0 };

    /// A way of over 49 days counts as none.
    pub fn new(weight: Weight) -> Rounded {
        let rounded = |value: u64, unit: u64| u32::try_from(value.saturating_add(unit / 2) / unit);
        match (rounded(weight.first, 1_000_000), rounded(weight.second, 100_000)) {
            (Ok(milliseconds), Ok(decimetres)) => Rounded { milliseconds, decimetres },
            _ => Rounded::NO_WAY,
        }
    }

    #[inline(always)]
    pub fn hop(self) -> Hop {
        if self.milliseconds == u32::MAX {
            return Hop::NO_WAY;
        }
        let minutes = f64::from(self.milliseconds) / 60_000.0;
        Hop { minutes, distance: f64::from(self.decimetres) / 10_000.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::{Place, Rounded, Rows};

    #[test]
    fn a_shared_cell_gives_a_hop_only_to_the_site_that_it_is_of() {
        let rows = Rows::new(30_000);
        let hop = |milliseconds| Rounded { milliseconds, decimetres: 7 };
        let found =
            |to| rows.get(Place(9), Place(to)).map(|hop| (hop.milliseconds, hop.decimetres));
        rows.keep(Place(9), Place(3), hop(1));
        assert_eq!([found(3), found(4), found(3 + 4096)], [Some((1, 7)), None, None]);
        rows.keep(Place(9), Place(3 + 4096), hop(2));
        assert_eq!([found(3), found(3 + 4096)], [None, Some((2, 7))]);
        rows.keep(Place(9), Place(5), hop(20_000_000));
        assert_eq!(found(5), None);
    }
}
