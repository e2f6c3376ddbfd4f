//! Tileworld, the benchmark of PDES-MAS: agents push tiles into holes and go round obstacles, all of
//! which come and go. Everything's position is a variable of a shared space.

mod nature;
mod plan;
mod pusher;

use serde::{Deserialize, Serialize};
use weser::prelude::*;
use weser::space::{Access, Attribute, Migration, Space};
use weser::{Value, bad_parameter, ensure};

use nature::{Nature, PATCH};
use pusher::Pusher;

const STEP: Duration = seconds(1);

type Cell = (i32, i32);

#[derive(Clone, Copy, Deserialize)]
struct Params {
    size: i32,
    agents: usize,
    steps: u32,
    sensor_range: i32,
    creation_probability: f64,
    stores: usize,
    migration: bool,
    roaming: bool,
}

/// What all agents know.
#[derive(Clone, Copy)]
struct Rules {
    params: Params,
    position: Attribute,
}

/// An object's name starts with its kind.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Tile,
    Hole,
    Obstacle,
    Agent,
}

/// Without a cell, it is gone.
#[derive(Serialize)]
struct Move<'a> {
    id: &'a str,
    kind: &'static str,
    x: Option<i32>,
    y: Option<i32>,
}

impl Kind {
    const ALL: [Kind; 4] = [Kind::Tile, Kind::Hole, Kind::Obstacle, Kind::Agent];

    fn name(self) -> &'static str {
        ["tile", "hole", "obstacle", "agent"][self as usize]
    }

    fn of(object: &str) -> Kind {
        Kind::ALL.into_iter().find(|kind| object.starts_with(kind.name())).unwrap_or(Kind::Obstacle)
    }
}

fn point((x, y): Cell) -> (f64, f64) {
    (x.into(), y.into())
}

fn at(cell: Cell) -> Option<Value> {
    Some(point(cell).into())
}

fn record(cx: &Context, id: &str, cell: Option<Cell>) -> Result<()> {
    let (x, y) = cell.unzip();
    cx.record("moves", &Move { id, kind: Kind::of(id).name(), x, y })
}

impl Rules {
    /// Each level of the tree halves the world, across and up in turn, and each leaf serves those who
    /// act in its part. Without roaming, an agent stays at the leaf that it was dealt.
    fn go_to_leaf(&self, access: &Access, (x, y): Cell) {
        if !self.params.roaming {
            return;
        }
        let (mut shares, mut leaf) =
            ([x, y].map(|it| f64::from(it) / f64::from(self.params.size)), 0);
        for level in 0..access.leaves().ilog2() as usize {
            let share = &mut shares[level % 2];
            (leaf, *share) = (2 * leaf + usize::from(*share >= 0.5), (*share * 2.0).fract());
        }
        access.use_leaf(leaf);
    }
}

fn tileworld(world: &mut World, params: Params) -> Result<()> {
    let Params { size, agents, sensor_range, creation_probability, .. } = params;
    ensure!((2..=5000).contains(&size), bad_parameter("size", "must be from 2 to 5000"));
    let most = (size * size / 4) as usize;
    ensure!(
        (1..=most).contains(&agents),
        bad_parameter("agents", format!("must be from 1 to {most} at this size"))
    );
    ensure!(
        (1..=50).contains(&sensor_range),
        bad_parameter("sensor_range", "must be from 1 to 50")
    );
    ensure!(
        (0.0..=1.0).contains(&creation_probability),
        bad_parameter("creation_probability", "must be from 0 to 1")
    );

    let mut space = Space::plane();
    let rules = Rules { params, position: space.attribute("position", (0.0, 0.0), 1.0)? };
    space.stores(params.stores).map_err(|error| bad_parameter("stores", error))?;
    if params.migration {
        space.migration(Migration::default());
    }
    let (random, mut taken) = (world.random("start"), std::collections::BTreeSet::new());
    let mut starts = Vec::new();
    while starts.len() < agents {
        let cell = (random.below(size as usize) as i32, random.below(size as usize) as i32);
        if taken.insert(cell) {
            space.put(&format!("agent-{}", starts.len()), rules.position, point(cell))?;
            starts.push(cell);
        }
    }
    let patches = (size as usize).div_ceil(PATCH as usize).pow(2);
    let natures =
        (0..patches).map(|patch| Nature::new(rules, patch, &random, &mut taken, &mut space));
    let natures = natures.collect::<Result<Vec<_>>>()?;

    world.add_many("agent", agents, move |index| Pusher {
        rules,
        index,
        here: starts[index],
        heading: (1, 0),
    });
    world.add_many("nature", patches, move |patch| natures[patch].clone());
    world.kpi_add("score", 0);
    ["score", "mean_hops"].iter().for_each(|kpi| world.unit(kpi, ""));
    space.add(world);
    Ok(())
}

pub fn model() -> Model {
    Model::new("tileworld", tileworld)
        .about("Agents sense a shared world by range queries, and push tiles into holes")
        .scenario(include_str!("scenario.toml"))
}
