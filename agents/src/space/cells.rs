//! A store's spatial index, which is also its table of the ranges beyond its ports.
//!
//! Values fall into the cells of a grid. A cell lists the variables that the store has in it, and says
//! beyond which ports there are others. Cells are kept as bits, in blocks of 8 x 8, so that the index of
//! a large world stays in the processor's cache. Only occupied blocks are kept, in order.

use std::collections::btree_map::Entry;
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

/// A block's side, in cells. Each column is a byte of a mask.
const SIDE: i64 = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct BlockId(Attribute, i64, i64);

#[derive(Default)]
struct Block {
    /// The store's own variables, by the bit of their cell and their place in its holdings.
    places: BTreeSet<(u32, usize)>,
    /// The cells that have any of those.
    own: u64,
    beyond: [u64; PORTS],
}

/// Some cells of one block.
pub(super) struct Touched<'a> {
    id: BlockId,
    block: &'a Block,
    mask: u64,
}

#[derive(Default)]
pub(super) struct Cells {
    blocks: BTreeMap<BlockId, Block>,
    /// For each port, the changes that its neighbour has still to be told, in their order.
    news: [Vec<(CellId, bool)>; PORTS],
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

    fn block(self) -> BlockId {
        BlockId(self.0, self.1.div_euclid(SIDE), self.2.div_euclid(SIDE))
    }

    fn bit(self) -> u32 {
        (self.1.rem_euclid(SIDE) * SIDE + self.2.rem_euclid(SIDE)) as u32
    }
}

impl BlockId {
    /// Those of its cells that lie between two corners. The block must reach into that rectangle.
    fn mask(self, low: CellId, high: CellId) -> u64 {
        let (left, bottom, last) = (self.1 * SIDE, self.2 * SIDE, SIDE - 1);
        let first_column = low.1.max(left) - left;
        let last_column = high.1.min(left + last) - left;
        let first_row = low.2.max(bottom) - bottom;
        let last_row = high.2.min(bottom + last) - bottom;
        let rows = u8::MAX << first_row & u8::MAX >> (last - last_row);
        let columns = u64::MAX << (first_column * SIDE) & u64::MAX >> ((last - last_column) * SIDE);
        u64::from_le_bytes([rows; 8]) & columns
    }
}

impl Block {
    /// For each port, the cells of which its neighbour has anything beyond that link.
    fn as_seen(&self) -> [u64; PORTS] {
        std::array::from_fn(|port| {
            let others = (0..PORTS).filter(|&other| other != port);
            others.fold(self.own, |seen, other| seen | self.beyond[other])
        })
    }

    fn places_in(&self, bit: u32) -> impl Iterator<Item = usize> {
        self.places.range((bit, 0)..=(bit, usize::MAX)).map(|&(_, place)| place)
    }
}

impl Touched<'_> {
    /// Of the store's own variables in these cells.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        let mut cells = self.block.own & self.mask;
        let bits = std::iter::from_fn(move || {
            let bit = (cells != 0).then(|| cells.trailing_zeros())?;
            cells &= cells - 1;
            Some(bit)
        });
        bits.flat_map(|bit| self.block.places_in(bit))
    }

    /// How many of these cells are occupied beyond a port.
    pub fn occupied_beyond(&self, port: usize) -> usize {
        (self.block.beyond[port] & self.mask).count_ones() as usize
    }
}

impl Cells {
    pub fn enter(&mut self, id: CellId, place: usize) {
        self.change(id, |block| {
            block.places.insert((id.bit(), place));
            block.own |= 1 << id.bit();
        });
    }

    pub fn leave(&mut self, id: CellId, place: usize) {
        self.change(id, |block| {
            block.places.remove(&(id.bit(), place));
            if block.places_in(id.bit()).next().is_none() {
                block.own &= !(1 << id.bit());
            }
        });
    }

    pub fn set_beyond(&mut self, id: CellId, port: usize, is_occupied: bool) {
        self.change(id, |block| {
            let others = block.beyond[port] & !(1 << id.bit());
            block.beyond[port] = others | u64::from(is_occupied) << id.bit();
        });
    }

    /// The change must be to that one cell.
    fn change(&mut self, id: CellId, change: impl FnOnce(&mut Block)) {
        let mut entry = match self.blocks.entry(id.block()) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => entry.insert_entry(Block::default()),
        };
        let before = entry.get().as_seen();
        change(entry.get_mut());
        let after = entry.get().as_seen();
        for port in (0..PORTS).filter(|&port| before[port] != after[port]) {
            self.news[port].push((id, after[port] >> id.bit() & 1 == 1));
        }
        if after == [0; PORTS] {
            entry.remove();
        }
    }

    pub fn take_news(&mut self, port: usize) -> Vec<(CellId, bool)> {
        let mut news = std::mem::take(&mut self.news[port]);
        news.sort_by_key(|&(id, _)| id);
        // A cell's changes alternate, so an even number of them is no news.
        let by_cell = news.chunk_by(|one, other| one.0 == other.0);
        by_cell.filter(|changes| changes.len() % 2 == 1).map(|changes| changes[0]).collect()
    }

    /// Each occupied cell that any of the rectangles touches, once.
    pub fn touching(
        &self,
        space: &Space,
        attribute: Attribute,
        rectangles: &[Rectangle],
    ) -> Vec<Touched<'_>> {
        let mut found = Vec::new();
        for rectangle in rectangles {
            let [low, high] = rectangle.map(|corner| CellId::at(space, attribute, corner));
            let (BlockId(_, mut x, bottom), last) = (low.block(), high.block());
            // One search for each column that has anything, however wide the rectangle is.
            'columns: while BlockId(attribute, x, bottom) <= last {
                for (&id @ BlockId(_, column, row), block) in
                    self.blocks.range(BlockId(attribute, x, bottom)..=last)
                {
                    if row < bottom || row > last.2 {
                        x = if row < bottom { column } else { column + 1 };
                        continue 'columns;
                    }
                    found.push(Touched { id, block, mask: id.mask(low, high) });
                }
                break;
            }
        }
        if rectangles.len() > 1 {
            found.sort_by_key(|touched| touched.id);
            found.dedup_by(|again, kept| {
                let is_same = again.id == kept.id;
                kept.mask |= if is_same { again.mask } else { 0 };
                is_same
            });
        }
        found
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
        let least = |cells: &Touched| {
            let beyond: usize = (0..PORTS).map(|port| cells.occupied_beyond(port)).sum();
            cells.places().take(count).count() + beyond
        };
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
