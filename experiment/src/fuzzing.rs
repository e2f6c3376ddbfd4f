//! Ways into the private readers, for the targets in `fuzz/`. Test builds have this module too, so
//! that it cannot fall behind unnoticed.

use std::collections::BTreeMap;
use std::path::Path;

use weser_platform::kernel::Event;

use crate::results::StoredRun;
use crate::scenario::{Contents, Inputs, Provenance, build_blueprint};
use crate::sweep::{Findings, SweepFolder, split_values};
use crate::trace::{TraceReader, acl_line, describe, json_line};
use crate::view::{Focus, run_page, sweep_page};
use crate::{Model, Scenario};

/// Does all that comes before a run. Each file is its parameter's key, its name and its bytes. They
/// arrive as they do at a host, so no path that the fuzzer makes up is opened.
pub fn build(scenario: &Scenario, files: &[(&str, &str, &[u8])]) -> Result<(), String> {
    let mut by_key = BTreeMap::<_, Vec<_>>::new();
    for &(key, name, bytes) in files {
        let contents = Contents { name: name.to_owned(), bytes: bytes.to_vec() };
        by_key.entry(format!("params.{key}")).or_default().push(contents);
    }
    let sent = rmp_serde::to_vec(&(by_key,)).expect("names and bytes always encode");
    let inputs: Inputs = rmp_serde::from_slice(&sent).expect("inputs are a map of files");
    let keys = scenario.keys()?;
    build_blueprint(&scenario.model, &keys, &inputs)?;
    Provenance::new(&scenario.model.name, &keys, &inputs);
    scenario.sweep_keys().map(drop)
}

/// Reads what follows `--vary KEY=`.
pub fn vary(values: &str) -> Result<(), String> {
    split_values(values).map(drop)
}

/// Shows each event of a trace in every form.
pub fn trace(path: &Path) -> Result<(), String> {
    let mut trace = TraceReader::open(path)?;
    while let Some(entry) = trace.next_entry()? {
        describe(&entry.event, None, &trace.roster);
        json_line(&entry, &trace.roster);
        if let Event::Delivery(message) = &entry.event {
            acl_line(message, &trace.roster);
        }
    }
    Ok(())
}

/// Makes the report of a run's folder, and reads its scenario back.
pub fn run(folder: &Path, models: &[Model]) -> Result<(), String> {
    let run = StoredRun::read(folder)?;
    run_page(&run, Focus::default())?;
    run.provenance.scenario(folder, models)?.keys().map(drop)
}

/// Makes the report of a sweep's folder.
pub fn sweep(folder: &Path) -> Result<(), String> {
    sweep_page(&Findings::read(&SweepFolder::open(folder)?)?);
    Ok(())
}
