//! FleetPy's networks: `edges.csv`, `nodes.csv` and maybe `crs.info`.

use weser_agents::sheet::{Cell, Column, Reader, Vocabulary};
use weser_platform::{InputFile, Result};

use super::checks::{self, Pace, Units};
use super::{Draft, NewLink, System};
use crate::network::NetworkOptions;
use crate::network::atlas::Atlas;
use crate::network::rules::Road;
use crate::network::units::{LengthUnit, TimeUnit};

const NODES: Vocabulary = Vocabulary::new(&[
    Column::text("node_index", &[]).required(),
    Column::text("is_stop_only", &["is stop on"]),
    Column::number("pos_x", &[]),
    Column::number("pos_y", &[]),
]);
const EDGES: Vocabulary = Vocabulary::new(&[
    Column::text("from_node", &[]).required(),
    Column::text("to_node", &[]).required(),
    Column::number("distance", &[]).required(),
    Column::number("travel_time", &["travel tim"]).required(),
    Column::text("shortcut_def", &["shortcut d"]),
]);

/// Tables by FleetPy's names may still have GMNS's titles.
pub(super) fn is_fleetpy(edges: &InputFile, nodes: &InputFile) -> bool {
    let start = String::from_utf8_lossy(&nodes.bytes()[..nodes.bytes().len().min(1000)]);
    edges.name().to_lowercase().contains("edges.csv") && !start.contains("node_id")
}

pub(super) fn read(
    edges: &InputFile,
    nodes: &InputFile,
    crs: Option<&InputFile>,
    options: &NetworkOptions,
) -> Result<Atlas> {
    let length = options.length_unit.unwrap_or(LengthUnit::Metre);
    let time = options.time_unit.unwrap_or(TimeUnit::Second);
    let mut draft = read_nodes(nodes)?;
    let road = draft.road(Road::open(false));
    for row in Reader::new(&EDGES).read(edges)?.rows() {
        // FleetPy's own routing may have added edges that stand for several others.
        if row.cell("shortcut_def").is_some() {
            continue;
        }
        let end = |column| {
            let cell = row.required(column)?;
            draft.node(cell.text()).map_err(|cause| cell.error(cause))
        };
        let link = NewLink {
            ends: [end("from_node")?, end("to_node")?],
            road,
            metres: row.required("distance")?.amount()? * length.size(),
            seconds: row.required("travel_time")?.amount()? * time.size(),
            shape: &[],
        };
        draft.add_link(link).map_err(|cause| row.error("distance", cause))?;
    }
    let system = System::called(&crs.map(InputFile::text).transpose()?.unwrap_or_default());
    let atlas = draft.finish(edges.name(), &System::choose(options, system))?;
    let is_length_trusted = options.length_unit.is_some();
    checks::check(&atlas, &Units { length, is_length_trusted, pace: Pace::Time(time) })?;
    Ok(atlas)
}

fn read_nodes(file: &InputFile) -> Result<Draft> {
    let mut draft = Draft::default();
    for row in Reader::new(&NODES).read(file)?.rows() {
        let coordinate = |column| row.cell(column).map(Cell::number).transpose();
        let id = row.required("node_index")?;
        let point = coordinate("pos_x")?.zip(coordinate("pos_y")?);
        let node = draft.add_node(id.text(), point).map_err(|cause| id.error(cause))?;
        if row.cell("is_stop_only").map_or(Ok(false), Cell::truth)? {
            draft.forbid_passing(node);
        }
    }
    Ok(draft)
}
