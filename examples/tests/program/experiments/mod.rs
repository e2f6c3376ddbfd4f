//! From one run to a finding: sweeps, traces, proofs that a run reproduces, and the live view.

mod calls;
mod diff;
mod formats;
mod new;
mod promises;
mod replay;
mod resuming;
mod sweeps;
mod traces;
mod verify;
mod watching;

use std::fs;

use serde_json::Value;

use crate::hosts::site::Site;
use crate::support::{Exit, Results, read};

type Row = std::collections::BTreeMap<String, String>;

/// The model `family`, ending in each way, with the exit status.
const FAMILIES: [(&str, i32); 5] = [
    ("family", 0),
    ("family --set=time.end=43800ms", 0),
    ("family --set=ending=stop", 0),
    ("family --set=ending=both", 1),
    ("family --set=ending=failure", 1),
];

impl Site {
    /// Runs the program, which has to exit with this status.
    #[track_caller]
    fn exits(&self, status: i32, arguments: &str) -> Exit {
        self.start(arguments).finish().expect(status)
    }

    fn text(&self, file: &str) -> String {
        read(&self.sandbox.path(file))
    }

    fn bytes(&self, file: &str) -> Vec<u8> {
        fs::read(self.sandbox.path(file)).unwrap()
    }

    fn has(&self, file: &str) -> bool {
        self.sandbox.path(file).exists()
    }

    fn rows(&self, file: &str) -> Vec<Row> {
        csv::Reader::from_reader(&self.bytes(file)[..]).deserialize().map(Result::unwrap).collect()
    }

    fn column(&self, file: &str, name: &str) -> Vec<String> {
        self.rows(file).iter().map(|row| row[name].clone()).collect()
    }

    fn run_in(&self, folder: &str) -> Results {
        Results::read(&self.sandbox.path(folder))
    }

    #[track_caller]
    fn edit(&self, file: &str, old: &str, new: &str) {
        let text = self.text(file);
        assert!(text.contains(old), "there is no `{old}` in: {text}");
        self.sandbox.write(file, text.replacen(old, new, 1));
    }

    fn sweep_tables(&self, folder: &str) -> [String; 2] {
        ["runs", "summary"].map(|table| self.text(&format!("{folder}/{table}.csv")))
    }

    /// What `trace --json` prints.
    #[track_caller]
    fn events(&self, arguments: &str) -> Vec<Value> {
        json_lines(&self.exits(0, &format!("trace --json {arguments}")).stdout)
    }
}

impl Exit {
    #[track_caller]
    fn printing(self, text: &str) -> Exit {
        assert!(self.stdout.contains(text), "expected `{text}` in: {}", self.stdout);
        self
    }
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each bundled model, with arguments that leave it few agents and few messages.
fn tiny_scenarios(site: &Site) -> Vec<String> {
    let tiny = |model: String| match model.as_str() {
        "freight" => "freight --set=orders=8 --set=trucks=3 --set=offers=2".to_owned(),
        "market" => "market --set=hours=1 --set=buyers=6 --set=loss=0.05".to_owned(),
        "phold" => "phold --set=agents=8 --set=time.end=40ms".to_owned(),
        _ => format!("{model} {}", crate::support::small(&model).join(" ")),
    };
    site.sandbox.models().into_iter().map(tiny).collect()
}
