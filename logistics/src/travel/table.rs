//! The hops on one graph while the same roads are closed.
//!
//! What is not filled in beforehand is worked out when it is first needed, by whichever of a host's threads, and is the same
//! by all. A hop comes from the labels of its two places, so memory grows with their number and not
//! with its square.

use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::hop::{Hop, Place};
use super::rows::{Rounded, Rows};
use crate::network::{Goals, Label, Position, Router, Start};
use crate::parallel::Workers;

const SITES_A_THREAD: usize = 200;
/// Of the hops between more sites, a day asks for too small a share to work out all of them.
const MOST_SITES_FILLED: usize = 2000;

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
        let weight = self.router.cost(start, goal, from_label.meet(self.label_to(to, goal)));
        let rounded = weight.map_or(Rounded::NO_WAY, Rounded::new);
        self.rows.keep(from, to, rounded);
        rounded.hop()
    }

    /// Makes the labels of all sites on all threads, and if the sites are few the hops between them.
    /// `sites` has the position of each that lies on the roads.
    pub(super) fn fill(&self, sites: &[Option<Position>]) {
        let places: Vec<_> = (0..).map(Place).zip(sites.iter().copied()).collect();
        let mut workers = Workers::<()>::new();
        let labels = workers.map(&places, SITES_A_THREAD, |(), &(site, position)| {
            self.label_from(site, Start::At(position?));
            Some(self.label_to(site, position?))
        });
        if sites.len() > MOST_SITES_FILLED {
            return;
        }
        let goals = Goals::new(&labels);
        workers.map(&places, SITES_A_THREAD, |(), &(from, position)| {
            let Some(start) = position.map(Start::At) else { return };
            for (&(to, goal), meeting) in
                places.iter().zip(goals.meet(self.label_from(from, start)))
            {
                let weight = goal.and_then(|goal| self.router.cost(start, goal, meeting));
                self.rows.keep(from, to, weight.map_or(Rounded::NO_WAY, Rounded::new));
            }
        });
    }

    pub(super) fn label_from(&self, site: Place, start: Start) -> &Label {
        self.starts[site.0 as usize].get_or_init(|| self.router.label_from(start))
    }

    pub(super) fn label_to(&self, site: Place, goal: Position) -> &Label {
        self.goals[site.0 as usize].get_or_init(|| self.router.label_to(goal))
    }
}
