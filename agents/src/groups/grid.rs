//! Members in the cells of a grid, with a border for what the neighbouring groups have.

use anyhow::ensure;
use serde::{Deserialize, Serialize};
use weser_platform::{Random, Result};

use super::Members;
use super::members::order;

/// One member in each cell. Row 0 is the northernmost, and column 0 the westernmost.
#[derive(Clone, Debug)]
pub struct Grid<M> {
    width: usize,
    height: usize,
    /// Row by row, within a border of one cell.
    cells: Vec<M>,
    /// Room for the same as the Action began.
    before: Vec<M>,
}

/// A member's cell and the eight around it, as they were when the Action began.
#[non_exhaustive]
pub struct Surroundings<'a, M> {
    /// From north to south, each from west to east.
    pub rows: [&'a [M; 3]; 3],
    /// The member's column and row.
    pub place: (usize, usize),
}

/// A side or a corner of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Direction(i8, i8);

impl Direction {
    /// The eight, row by row from the north-west.
    pub const ALL: [Direction; 8] = [
        Direction(-1, -1),
        Direction(0, -1),
        Direction(1, -1),
        Direction(-1, 0),
        Direction(1, 0),
        Direction(-1, 1),
        Direction(0, 1),
        Direction(1, 1),
    ];

    /// How many columns and rows it leads on: -1, 0 or 1 each.
    pub fn offset(self) -> (isize, isize) {
        (self.0.signum().into(), self.1.signum().into())
    }

    /// The one that leads back.
    #[must_use]
    pub fn opposite(self) -> Direction {
        Direction(-self.0.signum(), -self.1.signum())
    }
}

impl<M: Copy> Grid<M> {
    /// `member` is given each column and row. The border is `outside` until it is set.
    pub fn new(
        width: usize,
        height: usize,
        outside: M,
        mut member: impl FnMut(usize, usize) -> M,
    ) -> Grid<M> {
        let cells = vec![outside; (width + 2) * (height + 2)];
        let mut grid = Grid { width, height, before: cells.clone(), cells };
        for y in 0..height {
            grid.row_mut(y).iter_mut().enumerate().for_each(|(x, cell)| *cell = member(x, y));
        }
        grid
    }

    /// Its columns and rows.
    pub fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    /// From north to south.
    pub fn rows(&self) -> impl Iterator<Item = &[M]> {
        self.cells
            .chunks_exact(self.width + 2)
            .skip(1)
            .take(self.height)
            .map(|row| &row[1..=self.width])
    }

    /// # Panics
    /// If there is no such row.
    #[track_caller]
    pub fn row_mut(&mut self, y: usize) -> &mut [M] {
        assert!(y < self.height, "the grid has no row {y}");
        &mut self.cells[(y + 1) * (self.width + 2) + 1..][..self.width]
    }

    /// The members along a side or in a corner, for the group that lies that way.
    pub fn edge(&self, direction: Direction) -> Vec<M> {
        self.strip(direction, 1).map(|place| self.cells[place]).collect()
    }

    /// Sets what the members see in a direction, to the opposite [`edge`](Grid::edge) of the group there.
    pub fn set_border(&mut self, direction: Direction, members: &[M]) -> Result<()> {
        let cells = self.strip(direction, 0).count();
        ensure!(
            cells == members.len(),
            "a border of {cells} cells was given {} members",
            members.len()
        );
        for (place, &member) in self.strip(direction, 0).zip(members) {
            (self.cells[place], self.before[place]) = (member, member);
        }
        Ok(())
    }

    /// The places of the border in a direction, or with an `inset` of 1 those of the edge.
    fn strip(&self, direction: Direction, inset: usize) -> impl Iterator<Item = usize> + use<M> {
        let span = |offset: isize, len: usize| match offset {
            -1 => inset..inset + 1,
            0 => 1..len + 1,
            _ => len + 1 - inset..len + 2 - inset,
        };
        let ((east, south), stride) = (direction.offset(), self.width + 2);
        let columns = span(east, self.width);
        span(south, self.height).flat_map(move |y| columns.clone().map(move |x| y * stride + x))
    }
}

impl<M: Copy + 'static> Members for Grid<M> {
    type Member = M;
    type Near<'a> = Surroundings<'a, M>;

    fn population(&self) -> usize {
        self.width * self.height
    }

    #[inline]
    fn each(&mut self, shuffle: Option<&Random>, mut act: impl FnMut(&mut M, Surroundings<'_, M>)) {
        std::mem::swap(&mut self.cells, &mut self.before);
        let Grid { width, height, cells, before } = self;
        let (width, stride) = (*width, *width + 2);
        let mut act_in = |y: usize, columns: std::ops::Range<usize>| {
            // Slices of known lengths leave no check in the loop, so that a simple rule is vectorised.
            let [north, middle, south] = [y, y + 1, y + 2]
                .map(|y| before[y * stride..][columns.start..columns.end + 2].array_windows());
            let members = cells[(y + 1) * stride + 1..][columns.clone()].iter_mut();
            for ((x, member), ((north, middle), south)) in
                columns.zip(members).zip(north.zip(middle).zip(south))
            {
                *member = middle[1];
                act(member, Surroundings { rows: [north, middle, south], place: (x, y) });
            }
        };
        match shuffle {
            Some(_) => order(width * *height, shuffle)
                .into_iter()
                .for_each(|at| act_in(at / width, at % width..at % width + 1)),
            None => (0..*height).for_each(|y| act_in(y, 0..width)),
        }
    }
}
