//! GraphML as OSMnx writes it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use weser_platform::Result;

use super::checks::{self, Pace, Units};
use super::xml::{Document, Element};
use super::{Draft, NewLink, System, wkt};
use crate::network::NetworkOptions;
use crate::network::atlas::Atlas;
use crate::network::rules::{Road, Tags, Timing, USUAL_SPEED, metres_a_second};
use crate::network::units::{LengthUnit, TimeUnit};

/// Those that matter beside OpenStreetMap's tags.
const ATTRIBUTES: [&str; 10] =
    ["x", "y", "lon", "lat", "length", "travel_time", "speed_kph", "geometry", "from", "reversed"];

/// A node or an edge with those of its values that matter.
struct Item<'a> {
    element: Element<'a>,
    values: Vec<(String, Cow<'a, str>)>,
}

/// What holds for all edges.
struct Edges {
    are_directed: bool,
    length: LengthUnit,
    time: TimeUnit,
}

pub(super) fn read(mut document: Document<'_>, options: &NetworkOptions) -> Result<Atlas> {
    // A key's id differs from file to file.
    let mut keys = BTreeMap::<String, String>::new();
    let mut items = Vec::<Item<'_>>::new();
    let mut are_directed = true;
    let mut system = System::Unstated;
    while let Some(element) = document.next()? {
        match element.name.as_str() {
            "key" => {
                let name = element.attribute("attr.name").unwrap_or_default();
                keys.insert(element.required("id")?.to_owned(), name.to_owned());
            }
            "graph" => are_directed = element.attribute("edgedefault") != Some("undirected"),
            "node" | "edge" => items.push(Item { element, values: Vec::new() }),
            "data" => {
                let name = keys.get(element.required("key")?).map_or("", String::as_str);
                match items.last_mut().filter(|item| item.element.depth + 1 == element.depth) {
                    Some(item) if ATTRIBUTES.contains(&name) || Tags::matters(name) => {
                        item.values.push((name.to_owned(), element.text()?));
                    }
                    None if name == "crs" => system = System::called(&element.text()?),
                    _ => {}
                }
            }
            _ => {}
        }
    }

    let (nodes, edges): (Vec<_>, Vec<_>) =
        items.iter().partition(|item| item.element.name == "node");
    // Before version 2, a projected graph kept the degrees that it was made from.
    let has_degrees = nodes.iter().all(|node| node.value("lon").and(node.value("lat")).is_some());
    let ([x, y], system) = match has_degrees {
        true => (["lon", "lat"], System::Degrees),
        false => (["x", "y"], System::choose(options, system)),
    };
    let mut draft = Draft::default();
    for node in nodes {
        let point = node.number(x)?.zip(node.number(y)?);
        let added = draft.add_node(node.element.required("id")?, point);
        draft.tag(added.map_err(|cause| node.element.error(cause))?, node.tags(&[]));
    }
    let length = options.length_unit.unwrap_or(LengthUnit::Metre);
    let time = options.time_unit.unwrap_or(TimeUnit::Second);
    for edge in edges {
        edge.add_to(&mut draft, &Edges { are_directed, length, time })?;
    }
    let atlas = draft.finish(document.file.name(), &system)?;
    let is_length_trusted = options.length_unit.is_some();
    checks::check(&atlas, &Units { length, is_length_trusted, pace: Pace::Time(time) })?;
    Ok(atlas)
}

impl Item<'_> {
    fn value(&self, name: &str) -> Option<&str> {
        let value = self.values.iter().find(|(key, _)| key == name).map(|(_, text)| &**text);
        value.filter(|text| !matches!(*text, "" | "nan"))
    }

    fn number(&self, name: &str) -> Result<Option<f64>> {
        self.value(name).map(|text| self.element.number(name, text)).transpose()
    }

    /// `overruling` come before its own. Those for one direction are turned to the edge's.
    fn tags(&self, overruling: &[(&str, &str)]) -> Tags {
        let is_reversed = self.value("reversed") == Some("True");
        let turned = |key: &str| match key.rsplit_once(':') {
            Some((stem, "forward")) if is_reversed => format!("{stem}:backward"),
            Some((stem, "backward")) if is_reversed => format!("{stem}:forward"),
            _ => key.to_owned(),
        };
        // OSMnx has already given each edge a direction that may be driven.
        let keys = self.values.iter().map(|(key, _)| key).filter(|key| !key.starts_with("oneway:"));
        let own: Vec<_> =
            keys.filter_map(|key| Some((turned(key), unlisted(self.value(key)?)))).collect();
        let own = own.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        overruling.iter().copied().chain(own).collect()
    }

    fn add_to(&self, draft: &mut Draft, edges: &Edges) -> Result<()> {
        let edge = &self.element;
        let end = |name| draft.node(edge.required(name)?).map_err(|cause| edge.error(cause));
        let ends = [end("source")?, end("target")?];
        let length =
            self.number("length")?.ok_or_else(|| edge.error("the edge has no `length`"))?;
        let metres = length * edges.length.size();
        let (seconds, timing) = match (self.number("travel_time")?, self.number("speed_kph")?) {
            (Some(time), _) => (time * edges.time.size(), Timing::OfCars),
            (None, Some(speed)) => (metres / metres_a_second(speed), Timing::OfCars),
            (None, None) => {
                let limit = self.value("maxspeed").and_then(plain_speed_limit);
                (metres / metres_a_second(limit.unwrap_or(USUAL_SPEED)), Timing::FromTags)
            }
        };
        let is_directed = edge.attribute("directed").map_or(edges.are_directed, |is| is == "true");
        // A graph that was made undirected still knows its one-way streets, and where they start.
        let oneway = match (self.value("oneway"), self.value("from")) {
            (Some("reversible"), _) => "reversible",
            _ if is_directed => "yes",
            (Some("True"), Some(start)) if start == edge.required("source")? => "yes",
            (Some("True"), Some(start)) if start == edge.required("target")? => "-1",
            _ => "no",
        };
        let tags = self.tags(&[("oneway", oneway)]);
        let road = draft.road(Road { tags, plain: [true, !is_directed], timing });
        let shape = &self.value("geometry").map(wkt::line).unwrap_or_default();
        let added = draft.add_link(NewLink { ends, road, metres, seconds, shape });
        added.map_err(|cause| edge.error(cause))
    }
}

/// A merged edge has the values of its parts as a list in Python's spelling, such as `['a', 'b']`.
fn unlisted(value: &str) -> String {
    let Some(inner) = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        return value.to_owned();
    };
    let parts =
        inner.split(", ").map(|part| part.trim().trim_matches(['\'', '"']).replace('\\', ""));
    Tags::merge(&parts.filter(|part| part != "nan").collect::<Vec<_>>())
}

/// In km/h, from `50`, `25 mph`, or the mean of a merged edge's `['25 mph', '5 mph']`.
fn plain_speed_limit(text: &str) -> Option<f64> {
    let limit = |part: &str| {
        let part = part.trim_matches(|c: char| !c.is_alphanumeric());
        let digits = part.trim_end_matches(|c: char| !c.is_ascii_digit());
        let number = digits.parse().ok().filter(|&number: &f64| number > 0.0)?;
        Some(if part.ends_with("mph") { number * 1.609_344 } else { number })
    };
    let limits: Vec<_> = text.split([',', ';', '|']).filter_map(limit).collect();
    (!limits.is_empty()).then(|| limits.iter().sum::<f64>() / limits.len() as f64)
}
