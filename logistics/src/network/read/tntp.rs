//! The format of the Transportation Networks for Research collection.

use serde_json::Value;
use weser_platform::{InputFile, Result};

use super::checks::{self, Pace, Units};
use super::{Draft, NewLink, System};
use crate::lines::{Field, Line, ReadError, at_end, excerpt, lines};
use crate::network::NetworkOptions;
use crate::network::atlas::Atlas;
use crate::network::rules::{Profile, Road};
use crate::network::units::{LengthUnit, TimeUnit};

/// The unit of time is judged by this many rows.
const ROWS_MEASURED: usize = 5000;
const END_OF_METADATA: &str = "<END OF METADATA>";

pub(super) fn is_tntp(text: &str) -> bool {
    let first = lines(text).find(|line| !line.text.starts_with('~'));
    let key = first.map(|line| excerpt(line.text).to_uppercase()).unwrap_or_default();
    ["<NUMBER OF", "<FIRST THRU", "<ORIGINAL HEADER", END_OF_METADATA]
        .iter()
        .any(|k| key.starts_with(k))
}

pub(super) fn read(
    file: &InputFile,
    text: &str,
    nodes: Option<&InputFile>,
    options: &NetworkOptions,
) -> Result<Atlas> {
    let length_unit = options.length_unit.or_else(|| stated(text, "length")).unwrap_or_else(|| {
        tracing::warn!(
            "{}: it states no unit of length, so miles are assumed; give `length_unit` or \
             --length-unit",
            file.name()
        );
        LengthUnit::Mile
    });
    let time_unit =
        options.time_unit.unwrap_or_else(|| time_unit(file, text, length_unit, options));
    let mut draft = Draft::default();
    let read = read_links(text, length_unit, time_unit, &mut draft);
    let endless = read.map_err(|fault| fault.in_file(file))?;
    if endless > 0 {
        tracing::warn!("{}: {endless} links take infinitely long, and are left out", file.name());
    }
    if let Some(nodes) = nodes {
        let text = nodes.text()?;
        let read = if text.trim_start().starts_with('{') { read_geojson } else { read_nodes };
        read(&text, &mut draft).map_err(|fault| fault.in_file(nodes))?;
    }
    let atlas = draft.finish(file.name(), &System::choose(options, System::Unstated))?;
    let pace = Pace::Time(time_unit);
    checks::check(&atlas, &Units { length: length_unit, is_length_trusted: true, pace })?;
    Ok(atlas)
}

/// Minutes, unless they give impossible speeds and the header or the column of speeds names a unit
/// that does not.
fn time_unit(
    file: &InputFile,
    text: &str,
    length: LengthUnit,
    options: &NetworkOptions,
) -> TimeUnit {
    let numbers = |line: Line<'_>| {
        let fields = line.text.split([' ', '\t', ';']).filter(|field| !field.is_empty()).skip(3);
        Vec::from_iter(fields.map_while(|field| field.parse::<f64>().ok()).take(5))
    };
    let rows = lines(text).filter(|line| !line.text.starts_with(['<', '~'])).take(ROWS_MEASURED);
    // Each has the length and the time, and perhaps two constants and the speed.
    let rows: Vec<_> = rows.map(numbers).filter(|row| row.len() > 1).collect();
    let typical = |ratio: fn(&Vec<f64>) -> Option<f64>| {
        checks::median(rows.iter().filter_map(ratio).filter(|it| it.is_finite() && *it > 0.0))
    };
    let is_possible = |unit: TimeUnit| {
        let pace = typical(|row| Some(row[0] / row[1]));
        pace.is_none_or(|it| checks::is_a_possible_speed(3.6 * it * length.size() / unit.size()))
    };
    let in_header = stated(text, "time").filter(|&unit| unit != TimeUnit::Minute);
    let agreement = typical(|row| Some(row[0] / row[1] / row.get(4)?));
    let by_speeds = agreement.filter(|it| (0.8..1.25).contains(it)).map(|_| TimeUnit::Hour);
    let name = file.name();
    match in_header.or(by_speeds) {
        Some(unit)
            if is_possible(unit)
                && !is_possible(TimeUnit::Minute)
                && options.profile != Profile::Plain =>
        {
            tracing::warn!(
                "{name}: its times are read in the unit {unit}, since minutes would give impossible \
                 speeds; give `time_unit` or --time-unit"
            );
            return unit;
        }
        Some(unit) if in_header.is_some() => tracing::warn!(
            "{name}: its times are read as minutes, though its header says {unit}; give `time_unit` \
             or --time-unit"
        ),
        _ => {}
    }
    TimeUnit::Minute
}

/// The unit in a column's title, as in `Length (ft)`.
fn stated<U: std::str::FromStr>(text: &str, title: &str) -> Option<U> {
    lines(text).take_while(|line| line.text.starts_with(['<', '~'])).find_map(|line| {
        let line = line.text.to_lowercase();
        line.split_once(title)?.1.trim_start().strip_prefix('(')?.split_once(')')?.0.parse().ok()
    })
}

/// Says how many links it has left out.
fn read_links(
    text: &str,
    length_unit: LengthUnit,
    time_unit: TimeUnit,
    draft: &mut Draft,
) -> Result<usize, ReadError> {
    let is_end = |line: &Line<'_>| line.text.to_uppercase().starts_with(END_OF_METADATA);
    let Some(end) = lines(text).find(is_end) else {
        return Err(at_end(text, format!("the file has no line {END_OF_METADATA}")));
    };
    let declared = |key: &'static str| {
        let mut metadata = lines(text).take_while(|line| line.number < end.number);
        metadata.find_map(|line| {
            let (name, value) = line.text.strip_prefix('<')?.split_once('>')?;
            let value = value.split('~').next()?.trim();
            name.eq_ignore_ascii_case(key).then(|| line.field(key, value))
        })
    };
    let first_through = declared("FIRST THRU NODE").map_or(Ok(String::new()), Field::id)?;

    check_last_row(text)?;
    let road = draft.road(Road::open(false));
    let mut links = 0;
    let mut endless = 0;
    for line in lines(text).filter(|line| line.number > end.number) {
        let names = ["first node", "second node", "capacity", "length", "free-flow time"];
        let Some([from, to, _, length, time]) = leading_fields(line, names)? else { continue };
        let ends = [from.id()?, to.id()?].map(|id| {
            let node = draft.node_or_new(&id);
            if (id.len(), &id) < (first_through.len(), &first_through) {
                draft.forbid_passing(node);
            }
            node
        });
        links += 1;
        if time.is_infinite() || length.is_infinite() {
            endless += 1;
            continue;
        }
        let metres = length.non_negative()? * length_unit.size();
        let seconds = time.non_negative()? * time_unit.size();
        let added = draft.add_link(NewLink { ends, road, metres, seconds, shape: &[] });
        added.map_err(|cause| line.error(cause))?;
    }
    match declared("NUMBER OF LINKS") {
        Some(count) if count.whole()? != links => {
            Err(count.error(&format!("differs from the {links} in the file; is it cut off?")))
        }
        _ => Ok(endless),
    }
}

/// A file that is cut within its last row would otherwise be read with a shorter number.
fn check_last_row(text: &str) -> Result<(), ReadError> {
    let mut rows = text.rsplit('\n').map(str::trim);
    let is_open = |row: &str| row.starts_with(|c: char| c.is_ascii_digit()) && !row.contains(';');
    if rows.next().is_some_and(is_open) && rows.next().is_some_and(|row| row.ends_with(';')) {
        return Err(at_end(text, "the last row does not end with `;`; is the file cut off?"));
    }
    Ok(())
}

/// The first fields of a row, or nothing for a comment.
fn leading_fields<'a, const N: usize>(
    line: Line<'a>,
    names: [&'static str; N],
) -> Result<Option<[Field<'a>; N]>, ReadError> {
    let row = line.text.split(['~', ';']).next().unwrap_or_default();
    let texts: Vec<_> = row.split_whitespace().take(N).collect();
    match texts.len() {
        0 => Ok(None),
        found if found < N => Err(line.error(format!(
            "expected {N} values ({}) but found {found} in `{}`",
            names.join(", "),
            excerpt(line.text)
        ))),
        _ => Ok(Some(std::array::from_fn(|index| line.field(names[index], texts[index])))),
    }
}

fn read_nodes(text: &str, draft: &mut Draft) -> Result<(), ReadError> {
    check_last_row(text)?;
    for line in lines(text).skip_while(|line| !line.text.starts_with(|c: char| c.is_ascii_digit()))
    {
        if let Some([id, x, y]) = leading_fields(line, ["node", "x", "y"])? {
            let node = draft.node_or_new(&id.id()?);
            draft.place(node, (x.number()?, y.number()?));
        }
    }
    Ok(())
}

fn read_geojson(text: &str, draft: &mut Draft) -> Result<(), ReadError> {
    let collection: Value = serde_json::from_str(text)
        .map_err(|error| ReadError { line: error.line(), cause: error.to_string() })?;
    for (index, feature) in collection["features"].as_array().into_iter().flatten().enumerate() {
        let (id, point) = (&feature["properties"]["id"], &feature["geometry"]["coordinates"]);
        let number = id.as_u64().map(|id| id.to_string()).or(id.as_f64().map(|id| id.to_string()));
        let id = id.as_str().map(str::to_owned).or(number);
        let (Some(id), Some(x), Some(y)) = (id, point[0].as_f64(), point[1].as_f64()) else {
            let cause = format!("feature {} is not a point with the property `id`", index + 1);
            return Err(ReadError { line: 1, cause });
        };
        let node = draft.node_or_new(&id);
        draft.place(node, (x, y));
    }
    Ok(())
}
