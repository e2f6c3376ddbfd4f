//! The hops on one graph while the same roads are closed.
//!
//! All of it is worked out when it is first needed, by whichever of a host's threads, and is the same
//! by all. A hop comes from the labels of its two places, so memory grows with their number and not
//! with its square.

use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::hop::{Hop, Place};
use super::rows::{Rounded, Rows};
use crate::network::{Label, Position, Router, Start};

pub(crate) struct Table {
    pub(super) router: Router,
    pub(super) rows: Rows,
    /// From each site, and to each.
    starts: Vec<OnceLock<Label>>,
    goals: Vec<OnceLock<Label>>,
    /// From the other places at which trucks have had to think again.
    waysides: DashMap<Place, Arc<Label>, FxBuildHasher>,
}

impl Table {
    pub(super) fn new(router: Router, sites: usize) -> Table {
        let blanks = || (0..sites).map(|_| OnceLock::new()).collect();
        let waysides = DashMap::default();
        Table { router, rows: Rows::new(sites), starts: blanks(), goals: blanks(), waysides }
    }

    /// `ends` says where the two places lie, unless one is off the roads.
    pub(super) fn work_out(&self, from: Place, to: Place, ends: Option<(Start, Position)>) -> Hop {
        let Some((start, goal)) = ends else { return Hop::NO_WAY };
        let wayside;
        let from_label = if (from.0 as usize) < self.starts.len() {
            self.label_from(from, start)
        } else {
            let label = || self.router.label_from(start).into();
            wayside = Arc::clone(&self.waysides.entry(from).or_insert_with(label));
            &wayside
        };
        let weight = self.router.cost((start, from_label), (goal, self.label_to(to, goal)));
        let rounded = weight.map_or(Rounded::NO_WAY, Rounded::new);
        self.rows.keep(from, to, rounded);
        rounded.hop()
    }

    pub(super) fn label_from(&self, site: Place, start: Start) -> &Label {
        self.starts[site.0 as usize].get_or_init(|| self.router.label_from(start))
    }

    pub(super) fn label_to(&self, site: Place, goal: Position) -> &Label {
        self.goals[site.0 as usize].get_or_init(|| self.router.label_to(goal))
    }
}
