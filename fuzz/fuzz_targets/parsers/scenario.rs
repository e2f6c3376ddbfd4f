//! Scenario files, and values on the command line.

use std::collections::BTreeMap;

use serde::Deserialize;
use weser::prelude::*;
use weser::{fuzzing, logistics};

use crate::folder_with;

/// A field of each kind that the reader tells apart.
#[derive(Default, Deserialize)]
#[serde(default)]
struct EveryKind {
    agents: u8,
    seed: i64,
    density: f32,
    map: bool,
    letter: char,
    policy: Option<Policy>,
    dispatch: String,
    mean_delay: Duration,
    pattern: Option<InputFile>,
    pair: (u16, String),
    table: BTreeMap<String, Vec<EveryKind>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
#[expect(dead_code, reason = "they are only read into")]
enum Policy {
    Equal,
    Share(f64),
    Within { from: Duration, to: Duration },
}

/// They declare no agents, since a valid scenario may ask for a billion.
pub fn models() -> [Model; 2] {
    [
        Model::new("phold", |_: &mut World, _: EveryKind| Ok(())),
        Model::new("freight", |_: &mut World, _: logistics::Params| Ok(())),
    ]
}

pub fn file(bytes: &[u8]) {
    let folder = folder_with("scenario.toml", bytes);
    if let Ok(scenario) = Scenario::from_file(folder.path().join("scenario.toml"), &models()) {
        drop(fuzzing::build(&scenario, &[("pattern", "pattern", b"")]));
    }
}

/// Each line is a `KEY=VALUE`.
pub fn flags(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let flags = || text.lines().filter_map(|line| line.split_once('='));
    for (model, (key, value)) in flags().flat_map(|flag| models().map(|model| (model, flag))) {
        drop(fuzzing::build(&Scenario::new(model).set(key.trim(), value.trim()), &[]));
    }
    // A range may stand for a million values, which would take all of the fuzzer's time.
    flags().take(1).for_each(|(_, values)| drop(fuzzing::vary(values)));
}
