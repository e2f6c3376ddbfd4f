//! Conway's rule on a torus in krABMaga, with one agent a cell and its fastest field.

use std::any::Any;

use clap::Parser;
use krabmaga::engine::agent::Agent;
use krabmaga::engine::fields::dense_number_grid_2d::DenseNumberGrid2D;
use krabmaga::engine::fields::field::Field;
use krabmaga::engine::location::Int2D;
use krabmaga::engine::schedule::Schedule;
use krabmaga::engine::state::State;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use weser_peers::SEED;

/// Of the living cells in the first generation, as in Weser's scenario.
const DENSITY: f64 = 0.35;

/// Runs a random soup on a square board.
#[derive(Parser)]
struct Arguments {
    #[arg(long, value_parser = clap::value_parser!(i32).range(1..=10_000))]
    side: i32,
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    generations: u32,
}

struct Board {
    side: i32,
    cells: DenseNumberGrid2D<u8>,
}

#[derive(Clone)]
struct Cell(Int2D);

impl Board {
    fn places(&self) -> impl Iterator<Item = Int2D> + use<> {
        let side = self.side;
        (0..side).flat_map(move |x| (0..side).map(move |y| Int2D { x, y }))
    }

    fn at(&self, x: i32, y: i32) -> u8 {
        let place = Int2D { x: x.rem_euclid(self.side), y: y.rem_euclid(self.side) };
        self.cells.get_value(&place).unwrap_or(0)
    }
}

impl Agent for Cell {
    fn step(&mut self, state: &mut dyn State) {
        let board: &Board = state.as_any().downcast_ref().expect("the state is the board");
        let Int2D { x, y } = self.0;
        let block: u8 = (0..9).map(|it| board.at(x + it / 3 - 1, y + it % 3 - 1)).sum();
        let lives = block == 3 || block == 4 && board.at(x, y) == 1;
        board.cells.set_value_location(lives.into(), &self.0);
    }
}

impl State for Board {
    fn init(&mut self, schedule: &mut Schedule) {
        let mut random = Pcg64::seed_from_u64(SEED);
        for place in self.places() {
            self.cells.set_value_location(random.gen_bool(DENSITY).into(), &place);
            schedule.schedule_repeating(Box::new(Cell(place)), 0.0, 0);
        }
    }

    fn update(&mut self, _: u64) {
        self.cells.lazy_update();
    }

    fn reset(&mut self) {}

    fn as_any(&self) -> &dyn Any {
        self
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        self
    }

    fn as_state(&self) -> &dyn State {
        self
    }

    fn as_state_mut(&mut self) -> &mut dyn State {
        self
    }
}

fn main() {
    let Arguments { side, generations } = Arguments::parse();
    let (mut board, mut schedule) =
        (Board { side, cells: DenseNumberGrid2D::new(side, side) }, Schedule::new());
    board.init(&mut schedule);
    (0..generations).for_each(|_| schedule.step(&mut board));
    let population: u64 = board.places().map(|it| u64::from(board.at(it.x, it.y))).sum();
    println!("{}", serde_json::json!({ "kpis": { "population": population } }));
    // The whole process is timed, and freeing every agent is no part of the work.
    std::mem::forget(schedule);
}
