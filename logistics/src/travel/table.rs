//! The hops on one graph while the same roads are closed.
//!
//! All of it is worked out when it is first needed, by whichever of a host's threads, and is the same
//! by all. A hop comes from the labels of its two places, so memory grows with their number and not
//! with its square.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::hop::{Hop, Place};
use crate::network::{Label, Position, Router, Start, Weight};

/// Between up to this many sites each hop is kept too, in 8 bytes.
const MOST_SITES_IN_ROWS: usize = 5000;
/// More hops are asked for again, but no longer lie in the processor's cache.
const MOST_RECENT: u64 = 100_000;

pub(crate) struct Table {
    pub(super) router: Router,
    /// From each site, and to each.
    starts: Vec<OnceLock<Label>>,
    goals: Vec<OnceLock<Label>>,
    /// From the other places at which trucks have had to think again.
    waysides: DashMap<Place, Arc<Label>, FxBuildHasher>,
    /// From each site to each, as [`Packed`] hops. There are none if the sites are too many.
    rows: Vec<OnceLock<Box<[AtomicU64]>>>,
    /// The last of the hops that have no row. A negotiation asks for the same ones many times.
    recent: DashMap<(Place, Place), Packed, FxBuildHasher>,
    worked_out: AtomicU64,
}

/// A hop's milliseconds and decimetres in one word.
#[derive(Clone, Copy, PartialEq)]
struct Packed(u64);

impl Table {
    pub(super) fn new(router: Router, sites: usize) -> Table {
        fn blanks<T>(count: usize) -> Vec<OnceLock<T>> {
            (0..count).map(|_| OnceLock::new()).collect()
        }
        Table {
            router,
            starts: blanks(sites),
            goals: blanks(sites),
            waysides: DashMap::default(),
            recent: DashMap::default(),
            worked_out: AtomicU64::new(0),
            rows: blanks(if sites <= MOST_SITES_IN_ROWS { sites } else { 0 }),
        }
    }

    #[inline(always)]
    pub(super) fn in_rows(&self, from: Place, to: Place) -> Option<Hop> {
        let packed = Packed(self.cell(from, to)?.load(Ordering::Relaxed));
        (packed != Packed::UNKNOWN).then(|| packed.hop())
    }

    /// A hop that is not [in the rows](Table::in_rows). `ends` says where the two places lie, unless
    /// one is off the roads.
    pub(super) fn recall_or(
        &self,
        from: Place,
        to: Place,
        ends: impl FnOnce() -> Option<(Start, Position)>,
    ) -> Hop {
        if let Some(row) = self.rows.get(from.0 as usize) {
            let unknown = |_| AtomicU64::new(Packed::UNKNOWN.0);
            let row = row.get_or_init(|| self.goals.iter().map(unknown).collect());
            let packed = self.work_out(from, to, ends());
            row[to.0 as usize].store(packed.0, Ordering::Relaxed);
            return packed.hop();
        }
        if let Some(packed) = self.recent.get(&(from, to)) {
            return packed.hop();
        }
        let packed = self.work_out(from, to, ends());
        if self.worked_out.fetch_add(1, Ordering::Relaxed).is_multiple_of(MOST_RECENT) {
            self.recent.clear();
        }
        self.recent.insert((from, to), packed);
        packed.hop()
    }

    pub(super) fn passing_hop(
        &self,
        from: Place,
        to: Place,
        ends: Option<(Start, Position)>,
    ) -> Hop {
        self.work_out(from, to, ends).hop()
    }

    #[inline]
    pub(super) fn preload(&self, from: Place, to: Place) {
        std::hint::black_box(self.cell(from, to).map(|cell| cell.load(Ordering::Relaxed)));
    }

    #[inline]
    fn cell(&self, from: Place, to: Place) -> Option<&AtomicU64> {
        self.rows.get(from.0 as usize)?.get()?.get(to.0 as usize)
    }

    fn work_out(&self, from: Place, to: Place, ends: Option<(Start, Position)>) -> Packed {
        let Some((start, goal)) = ends else { return Packed::NO_WAY };
        let label_from = || self.router.label_from(start);
        let wayside;
        let from_label = match self.starts.get(from.0 as usize) {
            Some(label) => label.get_or_init(label_from),
            None => {
                wayside =
                    Arc::clone(&self.waysides.entry(from).or_insert_with(|| label_from().into()));
                &wayside
            }
        };
        let to_label = self.goals[to.0 as usize].get_or_init(|| self.router.label_to(goal));
        let weight = self.router.cost((start, from_label), (goal, to_label));
        weight.map_or(Packed::NO_WAY, Packed::new)
    }
}

/// It is rounded as the hops of a table are.
pub(super) fn hop_of(weight: Weight) -> Hop {
    Packed::new(weight).hop()
}

impl Packed {
    const UNKNOWN: Packed = Packed(u64::MAX);
    const NO_WAY: Packed = Packed(u64::MAX - 1);

    /// A way of over 49 days counts as none.
    fn new(weight: Weight) -> Packed {
        let rounded = |value: u64, unit: u64| value.saturating_add(unit / 2) / unit;
        let milliseconds = rounded(weight.first, 1_000_000);
        let decimetres = rounded(weight.second, 100_000);
        let fits = milliseconds.max(decimetres) < u64::from(u32::MAX);
        if fits { Packed(milliseconds << 32 | decimetres) } else { Packed::NO_WAY }
    }

    #[inline]
    fn hop(self) -> Hop {
        if self == Packed::NO_WAY {
            return Hop::NO_WAY;
        }
        let milliseconds = f64::from((self.0 >> 32) as u32);
        let decimetres = f64::from(self.0 as u32);
        Hop { minutes: milliseconds / 60_000.0, distance: decimetres / 10_000.0 }
    }
}
