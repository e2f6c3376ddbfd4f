//! One tile of the board, as a group whose members are its cells.

use std::ops::Range;

use serde::Serialize;
use weser::groups::{Action, Direction, Exchange, Grid, Observer, SemanticGroup, Surroundings};
use weser::prelude::*;

use super::{Board, CONWAY, Census, Rule, Start};

/// A picture of the whole board has about this many points a side.
const PICTURE_SIDE: usize = 320;

/// 1 if it lives, and otherwise 0.
type Cell = u8;

pub struct Tile {
    rule: Rule,
    /// Its own part of the board.
    columns: Range<usize>,
    rows: Range<usize>,
    board_height: usize,
    neighbours: [AgentId; 8],
    /// How many cells a side one point of a picture stands for, if there are pictures.
    point: Option<usize>,
}

#[derive(Serialize)]
struct Picture {
    x: usize,
    y: usize,
    width: usize,
    height: usize,
    picture: String,
}

impl Tile {
    pub fn new(cx: &Context, index: usize) -> Result<(Tile, Grid<Cell>)> {
        let (board @ Board { size: (width, height), tiles: (across, down), .. }, tiles) =
            (cx.shared::<Board>()?, cx.group("tile")?);
        let (column, row) = (index % across, index / across);
        let (columns, rows) = (
            column * width / across..(column + 1) * width / across,
            row * height / down..(row + 1) * height / down,
        );
        let neighbours = Direction::ALL.map(|direction| {
            let round =
                |at: usize, by: isize, count: usize| (at + count).wrapping_add_signed(by) % count;
            let (east, south) = direction.offset();
            tiles.id(round(row, south, *down) * across + round(column, east, *across))
        });
        let point = board.drawn_every.map(|_| width.max(height).div_ceil(PICTURE_SIDE));
        let tile =
            Tile { rule: board.rule, columns, rows, board_height: *height, neighbours, point };
        let cells = tile.first_cells(board);
        Ok((tile, cells))
    }

    /// They do not depend on how the board is cut.
    fn first_cells(&self, board: &Board) -> Grid<Cell> {
        let (Tile { columns, rows, .. }, (width, height)) = (self, board.size);
        let lives = |x: usize, y: usize| match board.start {
            Start::Soup(seed, density) => {
                (mix(seed, (y * width + x) as u64) as f64) < density * u64::MAX as f64
            }
            Start::Pattern(_) => false,
        };
        let mut cells = Grid::new(columns.len(), rows.len(), 0, |x, y| {
            lives(columns.start + x, rows.start + y).into()
        });
        if let Start::Pattern(pattern) = &board.start {
            let (left, top) = ((width - pattern.size.0) / 2, (height - pattern.size.1) / 2);
            for (y, run) in pattern.runs.iter().filter(|(y, _)| rows.contains(&(top + y))) {
                let [start, end] = [run.start, run.end]
                    .map(|x| (left + x).clamp(columns.start, columns.end) - columns.start);
                cells.row_mut(top + y - rows.start)[start..end].fill(1);
            }
        }
        cells
    }

    fn census(&self, cells: &Grid<Cell>) -> Census {
        let mut census = Census::default();
        for (y, row) in self.rows.clone().zip(cells.rows()) {
            let ends =
                row.iter().position(|&cell| cell == 1).zip(row.iter().rposition(|&cell| cell == 1));
            let bounds = ends
                .map(|(first, last)| [self.columns.start + first, self.columns.start + last, y, y]);
            census.add(Census { population: living(row).into(), bounds });
        }
        census
    }

    /// A digit for each point, which is at least 3 where anything lives.
    fn draw(&self, cells: &Grid<Cell>, point: usize) -> Picture {
        let (rows, mut lines) = (cells.rows().collect::<Vec<_>>(), Vec::new());
        for band in rows.chunks(point) {
            let mut columns = vec![0u16; self.columns.len()];
            band.iter().for_each(|row| {
                columns.iter_mut().zip(*row).for_each(|(sum, &cell)| *sum += u16::from(cell))
            });
            let shade =
                |block: &[u16]| match block.iter().map(|&sum| usize::from(sum)).sum::<usize>() {
                    0 => '0',
                    alive => char::from(
                        b'0' + (3 + 18 * alive / (block.len() * band.len())).min(9) as u8,
                    ),
                };
            lines.push(columns.chunks(point).map(shade).collect::<String>());
        }
        let (x, y) = (self.columns.start, self.board_height - self.rows.end);
        Picture {
            x,
            y,
            width: self.columns.len(),
            height: self.rows.len(),
            picture: lines.join("/"),
        }
    }
}

impl SemanticGroup for Tile {
    type Members = Grid<Cell>;
    /// A neighbour's edge, and where that neighbour lies.
    type Mail = (Direction, Vec<Cell>);
    /// Each cell sees only what was there before.
    const SHUFFLES: bool = false;

    fn setup(&mut self, cells: &mut Grid<Cell>, exchange: &Exchange) -> Result<()> {
        for (direction, neighbour) in Direction::ALL.into_iter().zip(self.neighbours) {
            exchange.send(neighbour, &(direction.opposite(), cells.edge(direction)));
        }
        Ok(())
    }

    fn receive(
        &mut self,
        cells: &mut Grid<Cell>,
        _: AgentId,
        (direction, edge): Self::Mail,
    ) -> Result<()> {
        cells.set_border(direction, &edge)
    }

    #[inline]
    fn act(&mut self, cell: &mut Cell, near: Surroundings<Cell>, action: &mut Action) {
        let sum = |row: &[Cell; 3]| row[0] + row[1] + row[2];
        let neighbours = sum(near.rows[0]) + sum(near.rows[1]) + sum(near.rows[2]) - *cell;
        *cell = match self.rule {
            CONWAY => Cell::from(neighbours | *cell == 3),
            Rule { birth, survival } => {
                (if *cell == 1 { survival } else { birth } >> neighbours & 1) as Cell
            }
        };
        action.count_interactions(8);
    }

    fn cleanup(&mut self, cells: &mut Grid<Cell>, exchange: &Exchange) -> Result<()> {
        if exchange.is_last_step() {
            exchange.send(exchange.cx().agent("board")?, &self.census(cells));
        }
        Ok(())
    }

    fn observe(&self, cells: &Grid<Cell>, observer: &Observer) -> Result<()> {
        observer.measure("alive", cells.rows().map(living).sum::<u32>())?;
        self.point.map_or(Ok(()), |point| observer.record("board", &self.draw(cells, point)))
    }
}

fn living(row: &[Cell]) -> u32 {
    row.iter().map(|&cell| u32::from(cell)).sum()
}

/// SplitMix64's output for one place of its sequence.
fn mix(seed: u64, place: u64) -> u64 {
    let bits = seed.wrapping_add(place.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
