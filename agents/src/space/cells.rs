//! A store's spatial index, which is also its table of the ranges beyond its ports.
//!
//! Values fall into the cells of a grid, and only occupied cells are kept, in order. A cell lists the
//! objects that the store has in it, and says beyond which ports there are others.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::geometry::Rectangle;
use super::{Attribute, Space};
use crate::Value;

/// To the parent, and to the two children.
pub(super) const PORTS: usize = 3;
pub(super) const UP: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct CellId(Attribute, i64, i64);

#[derive(Default)]
pub(super) struct Cell {
    pub objects: BTreeSet<String>,
    pub beyond: [bool; PORTS],
}

#[derive(Default)]
pub(super) struct Cells {
    cells: BTreeMap<CellId, Cell>,
    /// For each port, what its neighbour has still to be told.
    news: [BTreeMap<CellId, bool>; PORTS],
}

impl CellId {
    /// Text and flags lie in none.
    pub fn of(space: &Space, attribute: Attribute, value: &Value) -> Option<CellId> {
        let point = value.point().or(value.real().map(|number| (number, 0.0)))?;
        Some(CellId::at(space, attribute, point.into()))
    }

    fn at(space: &Space, attribute: Attribute, point: [f64; 2]) -> CellId {
        let [x, y] = point.map(|it| (it / space.attributes[attribute.0].grain).floor() as i64);
        CellId(attribute, x, y)
    }
}

impl Cell {
    /// For each port, whether its neighbour has anything of this cell beyond that link.
    fn as_seen(&self) -> [bool; PORTS] {
        let is_elsewhere = |port| (0..PORTS).any(|other| other != port && self.beyond[other]);
        std::array::from_fn(|port| !self.objects.is_empty() || is_elsewhere(port))
    }
}

impl Cells {
    pub fn change(&mut self, id: CellId, change: impl FnOnce(&mut Cell)) {
        let cell = self.cells.entry(id).or_default();
        let before = cell.as_seen();
        change(cell);
        let after = cell.as_seen();
        for port in (0..PORTS).filter(|&port| before[port] != after[port]) {
            // A change that is undone before it is told is no news.
            if self.news[port].remove(&id).is_none() {
                self.news[port].insert(id, after[port]);
            }
        }
        if after == [false; PORTS] {
            self.cells.remove(&id);
        }
    }

    pub fn take_news(&mut self, port: usize) -> Vec<(CellId, bool)> {
        std::mem::take(&mut self.news[port]).into_iter().collect()
    }

    /// Each occupied cell that any of the rectangles touches, once.
    pub fn touching(
        &self,
        space: &Space,
        attribute: Attribute,
        rectangles: &[Rectangle],
    ) -> Vec<&Cell> {
        let mut found = Vec::new();
        for &[low, high] in rectangles {
            let (CellId(_, mut x, bottom), last) =
                (CellId::at(space, attribute, low), CellId::at(space, attribute, high));
            // One search for each column that has anything, however wide the rectangle is.
            'columns: while CellId(attribute, x, bottom) <= last {
                for (&id @ CellId(_, column, row), cell) in
                    self.cells.range(CellId(attribute, x, bottom)..=last)
                {
                    if row < bottom || row > last.2 {
                        x = if row < bottom { column } else { column + 1 };
                        continue 'columns;
                    }
                    found.push((id, cell));
                }
                break;
            }
        }
        if rectangles.len() > 1 {
            found.sort_by_key(|&(id, _)| id);
            found.dedup_by_key(|&mut (id, _)| id);
        }
        found.into_iter().map(|(_, cell)| cell).collect()
    }

    /// A distance within which there are at least `count` points, in this store or any other. It is
    /// endless if there may be fewer in all.
    pub fn reach_for(
        &self,
        space: &Space,
        attribute: Attribute,
        centre: [f64; 2],
        count: usize,
    ) -> f64 {
        let grain = space.attributes[attribute.0].grain;
        let least =
            |cell: &&Cell| cell.objects.len() + cell.beyond.iter().filter(|&&it| it).count();
        let holds_enough = |&half: &f64| {
            let cells = self.touching(space, attribute, &space.geometry.around(centre, half));
            cells.iter().map(least).sum::<usize>() >= count
        };
        // Farther out, the numbers of cells are no longer exact.
        let is_exact = |half: &f64| (half + centre[0].abs() + centre[1].abs()) / grain < 1e12;
        let halves = std::iter::successors(Some(grain), |half| Some(half * 2.0));
        halves
            .take_while(is_exact)
            .find(holds_enough)
            .map_or(f64::INFINITY, |half| (half + grain) * 1.5)
    }
}
