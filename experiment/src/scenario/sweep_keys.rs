//! A scenario's `[sweep]` section.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::keys::{Node, Value};
use super::record::to_json;
use super::{Inputs, Parameters, Scenario, key_path};

#[derive(Default)]
pub(crate) struct SweepKeys {
    pub replications: Option<u64>,
    /// Each key with its values, as a table shows them.
    pub vary: Vec<(String, Vec<String>)>,
    pub baseline: Vec<(String, String)>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Section {
    replications: Option<u64>,
    vary: BTreeMap<String, IgnoredAny>,
    baseline: BTreeMap<String, IgnoredAny>,
}

impl Scenario {
    pub(crate) fn sweep_keys(&self) -> Result<SweepKeys, String> {
        let keys = self.keys()?;
        let Some(sweep) = keys.get("sweep") else { return Ok(SweepKeys::default()) };
        let section = Parameters::new(sweep, "sweep", &Inputs::from_disk()).read::<Section>();
        let replications = section.map_err(|fault| fault.to_string())?.replications;
        let axis = |(key, node): (String, &Node)| match &node.value {
            Value::List(values) if !values.is_empty() => {
                Ok((key, values.iter().map(label).collect()))
            }
            _ => Err(format!(
                "{}: `sweep.vary.{key}`: expected a list of values in square brackets",
                node.origin
            )),
        };
        let vary = leaves(sweep.get("vary")).into_iter().map(axis).collect::<Result<_, _>>()?;
        let baseline =
            leaves(sweep.get("baseline")).into_iter().map(|(key, node)| (key, label(node)));
        Ok(SweepKeys { replications, vary, baseline: baseline.collect() })
    }

    /// Sets a key to the value at this place in its list under `[sweep.vary]`.
    pub(crate) fn pick(mut self, key: &str, place: usize) -> Result<Scenario, String> {
        let keys = self.keys()?;
        let lists = leaves(keys.get("sweep").and_then(|sweep| sweep.get("vary")));
        let list = lists.into_iter().find(|(name, _)| name == key);
        let value = list.and_then(|(_, list)| list.get(&place.to_string()));
        let value =
            value.ok_or_else(|| format!("the scenario no longer varies `{key}` as it did"))?;
        self.overrides.push((key_path(key), value.clone()));
        Ok(self)
    }

    /// Its keys as they are written, without its `[sweep]` section.
    pub(crate) fn written(&self) -> Result<serde_json::Value, String> {
        let keys = self.keys()?;
        let sections = keys.entries().filter(|&(name, _)| name != "sweep");
        Ok(sections.map(|(name, node)| (name, to_json(&node.value, "", &|_, _| None))).collect())
    }
}

/// TOML makes a table of `time.end = [..]`, which is one dotted key here.
fn leaves(table: Option<&Node>) -> Vec<(String, &Node)> {
    let mut found = Vec::new();
    for (name, node) in table.into_iter().flat_map(Node::entries) {
        match node.value {
            Value::Table(_) => {
                found.extend(
                    leaves(Some(node)).into_iter().map(|(key, it)| (format!("{name}.{key}"), it)),
                );
            }
            _ => found.push((name.to_owned(), node)),
        }
    }
    found
}

/// As `--set` would take it.
fn label(node: &Node) -> String {
    fn toml(node: &Node) -> String {
        match &node.value {
            Value::List(items) => {
                format!("[{}]", items.iter().map(toml).collect::<Vec<_>>().join(","))
            }
            Value::Table(table) => {
                let entries: Vec<_> =
                    table.iter().map(|(key, it)| format!("{key:?}={}", toml(it))).collect();
                format!("{{{}}}", entries.join(","))
            }
            plain => to_json(plain, "", &|_, _| None).to_string(),
        }
    }
    match &node.value {
        Value::Text(text) | Value::Untyped { text, .. } => text.clone(),
        _ => toml(node),
    }
}
