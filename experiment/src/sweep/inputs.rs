//! Whether all runs of a sweep have read the same input files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Plan;
use crate::results::StoredRun;
use crate::scenario::{InputRecord, key_path};

/// A point that the model has accepted just now, and what it read for that.
pub(crate) struct Probe {
    pub point: u64,
    pub seed: u64,
    pub inputs: Vec<InputRecord>,
}

/// What makes two runs' files the same input. Their paths do not, since a sweep may be taken up in
/// another folder, or merged from several machines.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Role {
    key: String,
    /// The places of the varied values that name the file.
    choices: Vec<usize>,
    /// Among the key's files.
    place: usize,
}

/// Each input with the folder of the first run that read it.
#[derive(Default)]
pub(super) struct SeenInputs(BTreeMap<Role, (InputRecord, PathBuf)>);

impl SeenInputs {
    pub fn add(&mut self, plan: &Plan, point: u64, run: &StoredRun) -> Result<(), String> {
        for (role, input) in roles(plan, point, &run.provenance.inputs) {
            let (first, folder) =
                self.0.entry(role).or_insert_with(|| (input.clone(), run.folder.clone()));
            if first.sha256 != input.sha256 {
                let [one, other] = [folder, &run.folder].map(|folder| folder.display());
                return Err(format!(
                    "{} changed between the runs {one} and {other}; sweep again with --overwrite",
                    input.path
                ));
            }
        }
        Ok(())
    }

    /// Says so if further runs would not read what those so far have.
    pub fn change(mut self, plan: &Plan, probe: &Probe) -> Option<String> {
        for (role, now) in roles(plan, probe.point, &probe.inputs) {
            if self.0.remove(&role).is_some_and(|(first, _)| first.sha256 != now.sha256) {
                let key = now.key.trim_start_matches("params.");
                return Some(format!("the input `{key}`, {}, has changed", now.path));
            }
        }
        self.0.values().find_map(|(input, folder)| input.change(folder))
    }
}

fn roles<'a>(plan: &Plan, point: u64, inputs: &'a [InputRecord]) -> Vec<(Role, &'a InputRecord)> {
    let role = |(index, input): (usize, &'a InputRecord)| {
        let axes = plan.vary.iter().zip(plan.places(point));
        let naming =
            axes.filter(|(axis, _)| key_path(&input.key).starts_with(&key_path(&axis.key)));
        let choices = naming.map(|(_, place)| place).collect();
        let place = inputs[..index].iter().filter(|it| it.key == input.key).count();
        (Role { key: input.key.clone(), choices, place }, input)
    };
    inputs.iter().enumerate().map(role).collect()
}
