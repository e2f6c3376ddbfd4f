//! A made-up region of 80 km by 80 km: country roads, two motorways, and towns with streets.

use weser_platform::{Error, Random, Result};

use crate::Node;
use crate::network::{Atlas, Draft, NewLink, Point, Road, System};

/// The country roads are a crooked grid with this many junctions a side, this many metres apart.
const SIDE: usize = 11;
const SPACING: f64 = 8000.0;
const TOWNS: usize = 12;
const TOWN_SIDE: usize = 5;
const BLOCK: f64 = 1100.0;
/// In km/h.
const MOTORWAY: f64 = 85.0;
const COUNTRY_ROAD: f64 = 60.0;
const STREET: f64 = 35.0;

struct Builder<'a> {
    draft: Draft,
    random: &'a Random,
}

pub(super) fn generate(random: &Random) -> Result<Atlas> {
    let mut builder = Builder { draft: Draft::default(), random };
    let middle = SIDE / 2;
    let country =
        builder.grid("j", (0.0, 0.0), SIDE, SPACING, |line, is_east_west| match line {
            _ if line == middle => Some(MOTORWAY),
            // Every road from east to west meets a motorway, so nothing is cut off.
            _ if is_east_west || random.chance(0.6) => Some(COUNTRY_ROAD),
            _ => None,
        })?;
    let mut junctions = country;
    random.shuffle(&mut junctions);
    for (town, &junction) in junctions.iter().take(TOWNS).enumerate() {
        let (x, y) = junction.1;
        let centre = (x + BLOCK / 2.0, y + BLOCK / 2.0);
        let streets =
            builder.grid(&format!("t{town}"), centre, TOWN_SIDE, BLOCK, |_, _| Some(STREET))?;
        builder.road(junction, streets[streets.len() / 2], STREET)?;
    }
    builder.draft.finish("the generated region", &System::Plane)
}

impl Builder<'_> {
    /// `speed` is asked about each road, with the row or column that it lies in.
    fn grid(
        &mut self,
        name: &str,
        (x, y): Point,
        side: usize,
        spacing: f64,
        speed: impl Fn(usize, bool) -> Option<f64>,
    ) -> Result<Vec<(Node, Point)>> {
        let mut nodes = Vec::new();
        for (row, column) in (0..side * side).map(|index| (index / side, index % side)) {
            let offset = |line: usize| {
                ((line as f64 - (side / 2) as f64 + self.random.uniform(-0.25, 0.25)) * spacing)
                    .round()
            };
            let point = (x + offset(column), y + offset(row));
            let node = self.draft.add_node(&format!("{name}-{row}-{column}"), Some(point));
            let here = (node.map_err(Error::msg)?, point);
            let west = column.checked_sub(1).map(|_| (nodes[nodes.len() - 1], speed(row, true)));
            let south =
                row.checked_sub(1).map(|_| (nodes[nodes.len() - side], speed(column, false)));
            for (neighbour, speed) in west.into_iter().chain(south) {
                speed.map_or(Ok(()), |speed| self.road(here, neighbour, speed))?;
            }
            nodes.push(here);
        }
        Ok(nodes)
    }

    fn road(
        &mut self,
        (one, from): (Node, Point),
        (other, to): (Node, Point),
        speed: f64,
    ) -> Result<()> {
        let (east, north) = (to.0 - from.0, to.1 - from.1);
        let metres = (east * east + north * north).sqrt().round();
        let road = self.draft.road(Road::open(true));
        let seconds = metres / speed * 3.6;
        let link = NewLink { ends: [one, other], road, metres, seconds, shape: &[] };
        self.draft.add_link(link).map_err(Error::msg)
    }
}
