//! Conway's Game of Life on a torus. Each cell is a member, and each tile of the board a group.

mod rle;
mod tile;

use serde::{Deserialize, Serialize};
use weser::groups::{Observer, SemanticGroup, Society};
use weser::prelude::*;
use weser::{bad_parameter, ensure};

use rle::Pattern;
use tile::Tile;

const LONGEST_SIDE: usize = 32_768;
const MOST_GROUPS: usize = 100_000;

#[derive(Deserialize)]
struct Params {
    width: usize,
    height: usize,
    groups: usize,
    generations: u64,
    pattern: Option<InputFile>,
    density: f64,
    pictures: u64,
}

/// What all tiles know.
struct Board {
    size: (usize, usize),
    /// How many tiles lie side by side, and one above the other.
    tiles: (usize, usize),
    start: Start,
    rule: Rule,
    /// Of the generations, each this many is drawn.
    drawn_every: Option<u64>,
}

enum Start {
    /// With its seed and its share of living cells.
    Soup(u64, f64),
    Pattern(Pattern),
}

/// Bit n says that a cell with n living neighbours is born, or survives.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Rule {
    birth: u16,
    survival: u16,
}

const CONWAY: Rule = Rule { birth: 1 << 3, survival: 1 << 2 | 1 << 3 };

/// The living cells of a part of the board: their number, and their least and greatest column and row.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Census {
    population: u64,
    bounds: Option<[usize; 4]>,
}

impl Census {
    fn add(&mut self, other: Census) {
        let widest = |a: [usize; 4], b: [usize; 4]| {
            [a[0].min(b[0]), a[1].max(b[1]), a[2].min(b[2]), a[3].max(b[3])]
        };
        self.population += other.population;
        self.bounds = self.bounds.into_iter().chain(other.bounds).reduce(widest);
    }
}

/// The tiles' environment, which adds up their last censuses.
impl SemanticGroup for Census {
    type Members = Vec<()>;
    type Mail = Census;

    fn receive(&mut self, _: &mut Vec<()>, _: AgentId, part: Census) -> Result<()> {
        self.add(part);
        Ok(())
    }

    fn observe(&self, _: &Vec<()>, observer: &Observer) -> Result<()> {
        if observer.is_last_step() {
            let span = |axis: usize| {
                self.bounds.map_or(0, |bounds| bounds[2 * axis + 1] - bounds[2 * axis] + 1)
            };
            observer.kpi_add("population", self.population as f64);
            observer.kpi_add("bbox_width", span(0) as f64);
            observer.kpi_add("bbox_height", span(1) as f64);
        }
        Ok(())
    }
}

fn life(world: &mut World, params: Params) -> Result<()> {
    let Params { width, height, groups, generations, density, pictures, .. } = params;
    for (key, count, most) in [
        ("width", width, LONGEST_SIDE),
        ("height", height, LONGEST_SIDE),
        ("groups", groups, MOST_GROUPS),
    ] {
        ensure!(
            (1..=most).contains(&count),
            bad_parameter(key, format!("must be from 1 to {most}"))
        );
    }
    ensure!((0.0..=1.0).contains(&density), bad_parameter("density", "must be from 0 to 1"));
    ensure!(
        generations <= 1_000_000_000,
        bad_parameter("generations", "must be at most 1000000000")
    );
    let tiles = split(groups, (width, height)).ok_or_else(|| {
        bad_parameter(
            "groups",
            format!(
                "{width} x {height} cells cannot be cut into {groups} tiles in rows and columns"
            ),
        )
    })?;
    let pattern = params.pattern.map(|file| Pattern::read(&file, (width, height))).transpose()?;
    let rule = pattern.as_ref().map_or(CONWAY, |pattern| pattern.rule);
    let start =
        pattern.map_or_else(|| Start::Soup(world.random("soup").bits(), density), Start::Pattern);
    let drawn_every = (pictures > 0).then(|| generations.div_ceil(pictures).max(1));
    world.share(Board { size: (width, height), tiles, start, rule, drawn_every });

    let society =
        Society::new(seconds(1), generations).observed_every(drawn_every.unwrap_or(u64::MAX));
    let board = society.add(world, "board", |_| Ok((Census::default(), Vec::new())));
    society.within(&board).add_many(world, "tile", groups, Tile::new);
    world.unit("population", "cells");
    Ok(())
}

/// The columns and rows of tiles whose borders are shortest. Tiles may differ in size by one cell.
fn split(groups: usize, (width, height): (usize, usize)) -> Option<(usize, usize)> {
    let splits = (1..=groups)
        .filter(|across| groups.is_multiple_of(*across))
        .map(|across| (across, groups / across));
    splits
        .filter(|&(across, down)| across <= width && down <= height)
        .min_by_key(|(across, down)| across * height + down * width)
}

pub fn model() -> Model {
    Model::new("life", life)
        .about("Conway's Game of Life, with each cell a member of a semantic group")
        .scenario(include_str!("scenario.toml"))
}
