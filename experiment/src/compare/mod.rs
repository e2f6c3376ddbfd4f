//! Whether two runs are the same, and where they part.

mod tables;
mod traces;
mod verify;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

pub(crate) use traces::{describe_recorded, first_difference};
pub(crate) use verify::{USUAL_CAUSES, compare_layouts, usual_layouts};

use crate::Time;
use crate::results::StoredRun;
use crate::trace::TRACE_FILE;

/// How many differing keys or KPIs are listed.
const MOST_LISTED: usize = 12;

/// The first thing that one agent does differently in two runs.
pub(crate) struct Parting {
    pub time: Time,
    pub agent: String,
    /// What it did in each, if anything.
    pub sides: [Option<String>; 2],
}

impl Parting {
    /// A line for each side.
    pub fn sides(&self, labels: [&str; 2]) -> String {
        let width = labels.map(|label| label.chars().count()).into_iter().max().unwrap_or(0) + 1;
        let line = |(label, side): (&str, &Option<String>)| {
            let deed = side.as_deref().unwrap_or("did nothing more at that time");
            format!("  {:width$}  {} {deed}\n", format!("{label}:"), self.agent)
        };
        labels.into_iter().zip(&self.sides).map(line).collect()
    }
}

/// Nothing if the runs are the same, and otherwise how they differ, in paragraphs.
pub(crate) fn diff(runs: [&StoredRun; 2], labels: [&str; 2]) -> Result<Option<String>, String> {
    let are_traced = runs.iter().all(|run| run.has(TRACE_FILE));
    let has_one_digest = runs[0].is_finished() && runs[0].digest == runs[1].digest;
    let mut notes = Vec::new();
    let mut parting = None;
    if are_traced && !have_same_file(runs, TRACE_FILE)? {
        parting = traces::parting(runs, &mut notes)?;
    }
    if parting.is_none() {
        parting = tables::parting(runs)?;
        let shapes = if has_one_digest { differing_shapes(runs)? } else { None };
        notes.extend(shapes.map(|name| format!("{name} differs.")));
        if has_one_digest && parting.is_none() && shapes.is_none() && runs[0].kpis == runs[1].kpis {
            notes.iter().for_each(|note| tracing::warn!("{note}"));
            return Ok(None);
        } else if has_one_digest {
            notes.push("The digests are the same, so a file was changed after its run.".to_owned());
        } else if !are_traced {
            notes.push(
                "Only the tables were compared. With --trace on both runs, the cause shows."
                    .to_owned(),
            );
        }
    } else if has_one_digest {
        notes.push(
            "The results are the same so far, but under a random latency they would not be."
                .to_owned(),
        );
    }
    for (run, label) in runs.iter().zip(labels).filter(|(run, _)| run.error.is_some()) {
        notes.push(format!(
            "{label} did not complete: {}",
            run.error.as_deref().unwrap_or_default()
        ));
    }

    let are_finished = runs.iter().all(|run| run.is_finished());
    let mut text = match &parting {
        Some(it) => format!(
            "The runs part at {}, at the agent {}:\n{}",
            it.time,
            it.agent,
            it.sides(labels)
        ),
        None if are_finished => "The runs are not the same.\n".to_owned(),
        None => "The runs agree as far as both go.\n".to_owned(),
    };
    let settings = differing(runs.map(settings));
    let results = if are_finished { differing(runs.map(results)) } else { Vec::new() };
    for (heading, lines) in [("What was run", settings), ("What came out", results)] {
        if !lines.is_empty() {
            text +=
                &format!("\n{heading}, in {} and in {}:\n{}", labels[0], labels[1], lines.concat());
        }
    }
    Ok(Some(notes.iter().fold(text, |text, note| format!("{text}\n{note}\n"))))
}

/// The first GeoJSON file that both have, and that is not the same.
fn differing_shapes(runs: [&StoredRun; 2]) -> Result<Option<&str>, String> {
    for name in runs[0].files.iter().filter(|it| it.ends_with(".geojson") && runs[1].has(it)) {
        if !have_same_file(runs, name)? {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

fn settings(run: &StoredRun) -> BTreeMap<String, String> {
    let mut values = BTreeMap::from([("version".to_owned(), run.version.clone())]);
    for (name, section) in run.provenance.scenario.as_object().into_iter().flatten() {
        match section.as_object() {
            Some(keys) => values
                .extend(keys.iter().map(|(key, it)| (format!("{name}.{key}"), it.to_string()))),
            None => drop(values.insert(name.clone(), section.to_string())),
        }
    }
    // What a file holds matters, and not where it lies.
    run.provenance.inputs.iter().for_each(|input| drop(values.remove(&input.key)));
    for input in &run.provenance.inputs {
        let start: String = input.sha256.chars().take(12).collect();
        *values.entry(input.key.clone()).or_insert_with(|| "SHA-256".to_owned()) +=
            &format!(" {start}");
    }
    values
}

fn results(run: &StoredRun) -> BTreeMap<String, String> {
    let kpis = run.kpis.iter().map(|(name, value)| (name.clone(), value.to_string()));
    kpis.chain(run.digest.clone().map(|digest| ("(digest)".to_owned(), digest))).collect()
}

fn differing(sides: [BTreeMap<String, String>; 2]) -> Vec<String> {
    let keys: BTreeSet<_> = sides.iter().flat_map(BTreeMap::keys).collect();
    let line = |key: &String| {
        let [one, other] =
            sides.each_ref().map(|side| side.get(key).map_or("none", String::as_str));
        (one != other).then(|| format!("  {key}: {one} and {other}\n"))
    };
    let mut lines: Vec<_> = keys.into_iter().filter_map(line).collect();
    if lines.len() > MOST_LISTED {
        let more = lines.drain(MOST_LISTED..).count();
        lines.push(format!("  and {more} more\n"));
    }
    lines
}

fn have_same_file(runs: [&StoredRun; 2], name: &str) -> Result<bool, String> {
    let [one, other] = runs.map(|run| run.folder.join(name));
    let compare = || {
        let open =
            |path: &Path| File::open(path).map(|file| BufReader::with_capacity(1 << 20, file));
        let (mut one, mut other) = (open(&one)?, open(&other)?);
        loop {
            let (these, those) = (one.fill_buf()?, other.fill_buf()?);
            let len = these.len().min(those.len());
            if len == 0 || these[..len] != those[..len] {
                return std::io::Result::Ok(these.is_empty() && those.is_empty());
            }
            one.consume(len);
            other.consume(len);
        }
    };
    compare()
        .map_err(|error| format!("cannot read {} or {}: {error}", one.display(), other.display()))
}
