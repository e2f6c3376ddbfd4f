//! How far the points of the sheets were moved to get them onto the roads.

use std::collections::BTreeMap;

use weser_agents::sheet::Cell;
use weser_platform::Result;

use super::notes::Notes;
use crate::network::{Network, Point, Snap, SnapDoubt};

/// If this many points or more are all too far from the roads, the network is of another region.
const TELLING_STRAYS: usize = 3;

/// Each point counts once, however many rows have it.
#[derive(Default)]
pub(super) struct Moves<'a> {
    snaps: BTreeMap<[u64; 2], Option<Snap>>,
    moved: Vec<(Snap, Cell<'a>)>,
    strays: Vec<(Point, Cell<'a>)>,
}

impl<'a> Moves<'a> {
    /// Gives nothing for a point that is too far from the roads.
    pub fn snap(
        &mut self,
        network: &Network,
        point: Point,
        cell: Cell<'a>,
    ) -> Result<Option<Snap>> {
        let key = [point.0.to_bits(), point.1.to_bits()];
        if let Some(&known) = self.snaps.get(&key) {
            return Ok(known);
        }
        let snap = network.try_snap(point).map_err(|error| cell.error(error))?;
        match snap {
            Some(snap) => self.moved.push((snap, cell)),
            None => self.strays.push((point, cell)),
        }
        self.snaps.insert(key, snap);
        Ok(snap)
    }

    /// A few stray points cost only their own orders. It is an error if they show that the whole
    /// sheet is wrong, which `has_an_order_on_roads` rules out.
    pub fn account(
        &self,
        network: &Network,
        has_an_order_on_roads: bool,
        notes: &mut Notes,
    ) -> Result<()> {
        if let Some(&(point, cell)) = self.strays.first() {
            let fault = cell.error(network.too_far(point));
            let is_systematic = self.strays.len() >= TELLING_STRAYS || network.is_swapped(point);
            if is_systematic && !has_an_order_on_roads {
                return Err(fault);
            }
            let points = points(self.strays.len());
            notes.warn(format!(
                "The orders at {points} too far from the roads are rejected: {fault}."
            ));
        }
        let mut moved = self.moved.clone();
        moved.sort_by(|one, other| one.0.metres.total_cmp(&other.0.metres));
        let Some(&(farthest, cell)) = moved.last() else { return Ok(()) };
        notes.say(format!(
            "To get onto the roads, {} moved by a median of {:.0} m and at most {:.0} m ({}).",
            points(moved.len()),
            moved[(moved.len() - 1) / 2].0.metres,
            farthest.metres,
            cell.origin()
        ));
        let mut doubts = BTreeMap::<SnapDoubt, Vec<_>>::new();
        for (snap, cell) in &self.moved {
            if let Some(doubt) = snap.doubt {
                doubts.entry(doubt).or_default().push((snap.metres, cell));
            }
        }
        for (doubt, all) in doubts {
            let (metres, cell) = all[0];
            let count = points(all.len());
            notes.warn(format!(
                "{count} moved {doubt}, the first by {metres:.0} m ({}).",
                cell.origin()
            ));
        }
        Ok(())
    }
}

fn points(count: usize) -> String {
    if count == 1 { "1 point".to_owned() } else { format!("{count} points") }
}
