//! Planning within what an agent senses.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::{Cell, Kind};

pub const DIRECTIONS: [Cell; 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];
/// How many pairs of a tile and a hole are tried, from the most promising.
const PAIRS: usize = 4;

/// A rectangle of the world, with the name of what is in each cell.
pub struct View {
    pub low: Cell,
    pub high: Cell,
    pub objects: BTreeMap<Cell, String>,
}

pub fn ahead((x, y): Cell, (east, north): Cell) -> Cell {
    (x + east, y + north)
}

fn behind((x, y): Cell, (east, north): Cell) -> Cell {
    (x - east, y - north)
}

fn steps_between(one: Cell, other: Cell) -> u32 {
    one.0.abs_diff(other.0) + one.1.abs_diff(other.1)
}

impl View {
    pub fn kind_at(&self, cell: Cell) -> Option<Kind> {
        self.objects.get(&cell).map(|object| Kind::of(object))
    }

    pub fn is_free(&self, cell @ (x, y): Cell) -> bool {
        (self.low.0..=self.high.0).contains(&x)
            && (self.low.1..=self.high.1).contains(&y)
            && !self.objects.contains_key(&cell)
    }

    /// The direction of the next move toward getting a tile into a hole, if any can be.
    pub fn plan(&self, here: Cell) -> Option<Cell> {
        let all = |kind| {
            self.objects.keys().copied().filter(move |&cell| self.kind_at(cell) == Some(kind))
        };
        let mut pairs: Vec<_> = all(Kind::Tile)
            .flat_map(|tile| all(Kind::Hole).map(move |hole| (tile, hole)))
            .collect();
        // A push weighs more than a walk, so that an agent stays with the tile that it has begun on.
        pairs
            .sort_by_key(|&(tile, hole)| steps_between(here, tile) + 3 * steps_between(tile, hole));
        pairs.into_iter().take(PAIRS).find_map(|(tile, hole)| {
            let can_push = |from: Cell, direction: Cell| {
                let (to, stand) = (ahead(from, direction), behind(from, direction));
                (to == hole || self.is_free(to)) && (stand == tile || self.is_free(stand))
            };
            let push = first_move(tile, hole, can_push)?;
            match behind(tile, push) {
                stand if stand == here => Some(push),
                stand => {
                    first_move(here, stand, |from, direction| self.is_free(ahead(from, direction)))
                }
            }
        })
    }
}

/// The first move of a shortest way, by A*.
fn first_move(start: Cell, goal: Cell, may_move: impl Fn(Cell, Cell) -> bool) -> Option<Cell> {
    let mut open = BinaryHeap::from([Reverse((0, Reverse(0), start, None))]);
    let mut closed = std::collections::BTreeSet::new();
    while let Some(Reverse((_, Reverse(steps), cell, first))) = open.pop() {
        if cell == goal {
            return first;
        }
        if closed.insert(cell) {
            for direction in DIRECTIONS.into_iter().filter(|&direction| may_move(cell, direction)) {
                let next = ahead(cell, direction);
                open.push(Reverse((
                    steps + 1 + steps_between(next, goal),
                    Reverse(steps + 1),
                    next,
                    first.or(Some(direction)),
                )));
            }
        }
    }
    None
}
