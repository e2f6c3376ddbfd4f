//! The units of lengths and speeds. A cell's own comes first, then the user's, a title's, and that
//! of `config.csv`.

use std::str::FromStr;

use weser_agents::sheet::{Cell, Row, Sheet};
use weser_platform::Result;

use crate::network::NetworkOptions;
use crate::network::read::checks::Ruler;
use crate::network::read::{Draft, System};
use crate::network::units::{LengthUnit, SpeedUnit};

/// Lengths are set against the coordinates in about this many rows.
const ROWS_MEASURED: usize = 2000;

pub(super) struct Stated {
    length: Option<LengthUnit>,
    speed: Option<SpeedUnit>,
}

pub(super) struct LinkUnits {
    pub length: LengthUnit,
    pub speed: SpeedUnit,
}

impl Stated {
    pub fn of(links: &Sheet, config: Option<Row<'_>>, options: &NetworkOptions) -> Result<Stated> {
        let in_config = |column| config.and_then(|row| row.cell(column));
        Ok(Stated {
            length: stated(options.length_unit, links, "length", in_config("long_length"))?,
            speed: stated(options.speed_unit, links, "free_speed", in_config("speed"))?,
        })
    }

    /// Chooses the units that nothing states, and says so.
    pub fn complete(
        self,
        source: &str,
        links: &Sheet,
        nodes: &Draft,
        system: &System,
    ) -> LinkUnits {
        let length = self.length.unwrap_or_else(|| {
            let is_metric = self.speed.is_some_and(|unit| unit != SpeedUnit::MilesAnHour);
            let usual = if is_metric { LengthUnit::Kilometre } else { LengthUnit::Mile };
            by_coordinates(usual, links, nodes, system).unwrap_or(usual)
        });
        let speed = self.speed.unwrap_or(match length {
            LengthUnit::Mile | LengthUnit::Foot => SpeedUnit::MilesAnHour,
            _ => SpeedUnit::KilometresAnHour,
        });
        if self.length.is_none() || self.speed.is_none() {
            tracing::warn!(
                "{source}: no config.csv states both units, so they are taken to be {length} and \
                 {speed}; give `length_unit` and `speed_unit`, or --length-unit and --speed-unit"
            );
        }
        LinkUnits { length, speed }
    }
}

impl LinkUnits {
    pub fn metres(&self, link: Row<'_>) -> Result<Option<f64>> {
        let Some(cell) = link.cell("length") else { return Ok(None) };
        let (amount, unit) = amount_and_unit::<LengthUnit>(cell)?;
        Ok(Some(amount * unit.unwrap_or(self.length).size()))
    }

    /// A speed of 0 is none.
    pub fn metres_a_second(&self, link: Row<'_>) -> Result<Option<f64>> {
        let Some(cell) = link.cell("free_speed") else { return Ok(None) };
        let (amount, unit) = amount_and_unit::<SpeedUnit>(cell)?;
        Ok((amount > 0.0).then(|| amount * unit.unwrap_or(self.speed).size()))
    }
}

fn stated<U: FromStr<Err = String>>(
    chosen: Option<U>,
    links: &Sheet,
    column: &str,
    in_config: Option<Cell<'_>>,
) -> Result<Option<U>> {
    if chosen.is_some() {
        return Ok(chosen);
    }
    let title = links.title(column).unwrap_or_default();
    if let Some((_, bracketed)) = title.split_once(['(', '[']) {
        let unit = bracketed.trim_end_matches([')', ']', ' ']).parse();
        return unit.map(Some).map_err(|cause| links.column_error(column, cause).into());
    }
    let mut endings =
        title.match_indices(['_', ' ']).map(|(at, _)| title[at + 1..].replace('_', "/"));
    if let Some(unit) = endings.find_map(|ending| ending.parse().ok()) {
        return Ok(Some(unit));
    }
    match in_config {
        Some(cell) => cell.text().parse().map(Some).map_err(|cause| cell.error(cause)),
        // If the first cell has a unit of its own, it stands for any that have none.
        None => Ok(links.texts(column).next().and_then(|text| split(text).1.parse().ok())),
    }
}

fn amount_and_unit<U: FromStr<Err = String>>(cell: Cell<'_>) -> Result<(f64, Option<U>)> {
    match split(cell.text()) {
        (number, unit) if !number.is_empty() && !unit.is_empty() => {
            let unit =
                unit.parse().map_err(|cause| cell.error(format_args!("the unit {cause}")))?;
            Ok((cell.part(number).amount()?, Some(unit)))
        }
        _ => Ok((cell.amount()?, None)),
    }
}

/// Up to the last digit, and the rest.
fn split(text: &str) -> (&str, &str) {
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    (number.trim_end(), &text[number.len()..])
}

/// The unit that the coordinates show the lengths to have, if it cannot be the usual one.
fn by_coordinates(
    usual: LengthUnit,
    links: &Sheet,
    nodes: &Draft,
    system: &System,
) -> Option<LengthUnit> {
    let points = nodes.points()?;
    let ruler = Ruler { points: &points, are_degrees: system.has_degrees(&points) };
    let measured = |row: Row<'_>| {
        let end = |column| nodes.node(row.peek(column)?).ok().map(|node| node.0);
        Some(([end("from_node_id")?, end("to_node_id")?], row.cell("length")?.amount().ok()?))
    };
    let sample = links.rows().step_by(1 + links.rows().len() / ROWS_MEASURED);
    ruler.overrule(usual, sample.filter_map(measured))
}
