//! A scenario as `run.json` keeps it: every key with its final value, and a hash of every input.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::json;
use weser_platform::kernel::Settings;

use super::input::{Contents, INPUT_LIMIT};
use super::keys::{Node, Origin, Value};
use super::{Inputs, Scenario, find_model};
use crate::Model;

/// All that it takes to run the same again.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub scenario: serde_json::Value,
    pub inputs: Vec<InputRecord>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct InputRecord {
    /// Of the parameter that names it. A network's files share one, with the main file first.
    pub key: String,
    pub path: String,
    /// The same from the run's folder, which still holds when both have been moved together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative_path: Option<String>,
    pub bytes: u64,
    pub sha256: String,
}

impl Provenance {
    pub fn new(model: &str, keys: &Node, inputs: &Inputs) -> Provenance {
        let mut records = Vec::new();
        inputs.for_each(|key, file| {
            let path = full_path(Path::new(&file.name)).unwrap_or_else(|| file.name.clone().into());
            let (key, path, bytes) =
                (key.to_owned(), path.display().to_string(), file.bytes.len() as u64);
            records.push(InputRecord {
                key,
                path,
                relative_path: None,
                bytes,
                sha256: sha256(&file.bytes),
            });
        });
        let as_text = |key: &str, text: &str| {
            let file = records.iter().find(|record| record.key == key).map(|record| &*record.path);
            file.or(inputs.was_read_as_text(key).then_some(text)).map(str::to_owned)
        };
        let usual = Settings::default();
        let span = |span| humantime::format_duration(span).to_string();
        let mut scenario = json!({
            "model": model,
            "seed": usual.seed,
            "time": {
                "resolution": span(usual.resolution),
                "latency": span(usual.latency.min()),
                "end": "never",
                "tie_break": "sender",
            },
            "limits": { "inbox": usual.inbox_limit, "phases": usual.phase_limit },
            "params": {},
        });
        for (name, section) in keys.entries().filter(|&(name, _)| name != "sweep") {
            match (to_json(&section.value, name, &as_text), &mut scenario[name]) {
                (serde_json::Value::Object(given), serde_json::Value::Object(all)) => {
                    all.extend(given)
                }
                (given, all) => *all = given,
            }
        }
        Provenance { scenario, inputs: records }
    }

    pub fn relate_to(&mut self, folder: &Path) {
        let Ok(folder) = std::fs::canonicalize(folder) else { return };
        for input in &mut self.inputs {
            let relative = pathdiff::diff_paths(&input.path, &folder);
            input.relative_path = relative.map(|path| path.display().to_string());
        }
    }

    /// The scenario of the run in `folder`.
    pub fn scenario(&self, folder: &Path, models: &[Model]) -> Result<Scenario, String> {
        let name = folder.join("run.json").display().to_string();
        let model = find_model(models, self.scenario["model"].as_str().unwrap_or_default());
        let model = model.map_err(|cause| format!("{name}: {cause}"))?;
        // Backwards, so that a key's first file is the one that stays.
        let paths =
            self.inputs.iter().rev().map(|input| (&*input.key, input.locate(folder))).collect();
        let origin = Origin::Flag(name);
        Ok(Scenario {
            file: Some(from_json(&self.scenario, "", &origin, &paths)),
            ..Scenario::new(model.clone())
        })
    }

    /// A sentence for each input that is not as it was.
    pub fn changed_inputs(&self, folder: &Path) -> Vec<String> {
        self.inputs.iter().filter_map(|input| input.change(folder)).collect()
    }
}

impl InputRecord {
    fn locate(&self, folder: &Path) -> PathBuf {
        let beside = self.relative_path.as_ref().and_then(|path| full_path(&folder.join(path)));
        beside.unwrap_or_else(|| self.path.clone().into())
    }

    pub fn change(&self, folder: &Path) -> Option<String> {
        let (path, key) = (self.locate(folder), self.key.trim_start_matches("params."));
        let how = match Contents::read(&path, INPUT_LIMIT) {
            Ok(now) if sha256(&now.bytes) == self.sha256 => return None,
            Ok(now) => {
                format!("has changed: it had {} bytes, and has {}", self.bytes, now.bytes.len())
            }
            Err(cause) => format!("is gone: {cause}"),
        };
        Some(format!("the input `{key}`, {}, {how}", path.display()))
    }
}

/// Of a file that exists. A link keeps its own name, since a file's format may be told from that.
fn full_path(file: &Path) -> Option<PathBuf> {
    let folder = Path::new(".").join(file.parent()?).canonicalize().ok()?;
    Some(folder.join(file.file_name()?)).filter(|path| path.exists())
}

fn sha256(bytes: &[u8]) -> String {
    let digest = ring::digest::digest(&ring::digest::SHA256, bytes);
    digest.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn child_key(key: &str, name: impl std::fmt::Display) -> String {
    if key.is_empty() { name.to_string() } else { format!("{key}.{name}") }
}

/// `as_text` is given a key and its text, and may say what stands for it.
pub(super) fn to_json(
    value: &Value,
    key: &str,
    as_text: &dyn Fn(&str, &str) -> Option<String>,
) -> serde_json::Value {
    let child = |name: &dyn std::fmt::Display, node: &Node| {
        to_json(&node.value, &child_key(key, name), as_text)
    };
    match value {
        Value::Text(text) => json!(as_text(key, text).as_ref().unwrap_or(text)),
        Value::Untyped { text, as_toml } => {
            as_text(key, text).map_or_else(|| to_json(as_toml, key, as_text), |text| json!(text))
        }
        Value::Integer(number) => {
            serde_json::to_value(number).unwrap_or_else(|_| json!(number.to_string()))
        }
        // JSON has no infinity.
        Value::Float(number) if !number.is_finite() => json!(number.to_string()),
        Value::Float(number) => json!(number),
        Value::Bool(truth) => json!(truth),
        Value::List(items) => items.iter().enumerate().map(|(at, node)| child(&at, node)).collect(),
        Value::Table(table) => {
            table.iter().map(|(name, node)| (name.clone(), child(name, node))).collect()
        }
    }
}

fn from_json(
    json: &serde_json::Value,
    key: &str,
    origin: &Origin,
    paths: &BTreeMap<&str, PathBuf>,
) -> Node {
    use serde_json::Value as Json;
    let child =
        |name: &dyn std::fmt::Display, json| from_json(json, &child_key(key, name), origin, paths);
    let value = match json {
        _ if let Some(path) = paths.get(key) => Value::Text(path.display().to_string()),
        Json::String(text) if text.trim_start_matches('-') == "inf" => {
            return Node::untyped(text.clone(), origin.clone());
        }
        Json::String(text) => Value::Text(text.clone()),
        Json::Number(number) => {
            let float = || Value::Float(number.as_f64().unwrap_or(f64::NAN));
            number.as_i128().map_or_else(float, Value::Integer)
        }
        Json::Bool(truth) => Value::Bool(*truth),
        Json::Array(items) => {
            Value::List(items.iter().enumerate().map(|(at, it)| child(&at, it)).collect())
        }
        Json::Object(table) => {
            Value::Table(table.iter().map(|(name, it)| (name.clone(), child(name, it))).collect())
        }
        Json::Null => Value::Table(BTreeMap::new()),
    };
    Node { value, origin: origin.clone() }
}
