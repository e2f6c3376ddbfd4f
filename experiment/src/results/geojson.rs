//! Rows with a geographic `geometry`, as GeoJSON features.

use serde_json::{Map, Value, json};
use weser_platform::kernel::{Blueprint, Cell, GEOGRAPHIC};

use crate::{AgentId, Time};

pub(super) const OPENING: &str = "{\"type\":\"FeatureCollection\",\"features\":[\n";
pub(super) const CLOSING: &str = "\n]}\n";

/// The place of the column that goes to GeoJSON, if a table's first row has one.
pub(super) fn geometry_column(columns: &[(&str, Cell<'_>)]) -> Option<usize> {
    columns.iter().position(
        |column| matches!(column, ("geometry", Cell::Text(text)) if text.starts_with(GEOGRAPHIC)),
    )
}

pub(super) fn feature(
    blueprint: &Blueprint,
    (time, agent): (Time, AgentId),
    columns: &[(&str, Cell<'_>)],
    geometry_column: usize,
) -> String {
    let mut properties = Map::new();
    let mut geometry = Value::Null;
    let first = [("time", Cell::Float(time.as_secs_f64())), ("agent", Cell::Agent(agent))];
    for (index, &(name, cell)) in first.iter().chain(columns).enumerate() {
        let value = match cell {
            Cell::Text(text) if index == first.len() + geometry_column => {
                geometry = geometry_of(text).unwrap_or_default();
                continue;
            }
            Cell::Empty => Value::Null,
            Cell::Bool(truth) => json!(truth),
            Cell::Integer(number) => json!(number),
            Cell::Float(number) => json!(number),
            Cell::Text(text) => json!(text),
            Cell::Agent(id) => json!(blueprint.name_of(id)),
        };
        properties.insert(name.to_owned(), value);
    }
    json!({ "type": "Feature", "properties": properties, "geometry": geometry }).to_string()
}

fn geometry_of(text: &str) -> Option<Value> {
    Some(match &points_of(text)?[..] {
        [point] => json!({ "type": "Point", "coordinates": point }),
        points => json!({ "type": "LineString", "coordinates": points }),
    })
}

/// The points of a shape that is written as WKT.
pub(crate) fn points_of(text: &str) -> Option<Vec<[f64; 2]>> {
    let point = |pair: &str| {
        let (x, y) = pair.trim().split_once(' ')?;
        Some([x.parse().ok()?, y.parse().ok()?]).filter(|xy| xy.iter().all(|n: &f64| n.is_finite()))
    };
    text.split_once('(')?.1.strip_suffix(')')?.split(',').map(point).collect()
}
