//! Scenarios: a model, a seed, the settings of time, and the model's parameters.

mod input;
mod keys;
mod reader;
mod record;
mod settings;
mod suggest;
mod sweep_keys;

use std::path::Path;

pub(crate) use input::{Contents, Inputs, Wanted};
pub(crate) use keys::Node;
pub use reader::Parameters;
pub(crate) use reader::parse_span;
pub(crate) use record::{InputRecord, Provenance};
pub(crate) use settings::build_blueprint;
pub(crate) use suggest::nearest;

use crate::results::{SUMMARY_FILE, StoredRun};
use crate::{Model, RunError};
use keys::{BUILT_IN, DEEPEST, Origin, Value, too_deep};

/// The version of the scenario format. A file may state the one that it was written for.
const FORMAT: i128 = 1;
const SCENARIO_LIMIT: u64 = 16 << 20;

/// Everything that decides a run's result.
///
/// Its keys come from the model's built-in scenario, then from a file, then from
/// [`set`](Scenario::set); the later wins. They are checked when it runs.
#[derive(Clone)]
pub struct Scenario {
    pub(crate) model: Model,
    file: Option<Node>,
    /// Each with its path of keys.
    overrides: Vec<(Vec<String>, Node)>,
}

impl Scenario {
    /// The model's built-in scenario.
    pub fn new(model: Model) -> Scenario {
        Scenario { model, file: None, overrides: Vec::new() }
    }

    /// Reads a scenario file, which names one of these models, or the scenario of a run's folder.
    pub fn from_file(path: impl AsRef<Path>, models: &[Model]) -> Result<Scenario, RunError> {
        Scenario::read(path.as_ref(), models).map_err(RunError::Input)
    }

    /// Sets a key as `--set` does: a dotted one such as `time.end`, or else a parameter.
    pub fn set(mut self, key: &str, value: impl ToString) -> Scenario {
        let value = value.to_string();
        let origin = Origin::Flag(format!("--set {key}={value}"));
        self.overrides.push((key_path(key), Node::untyped(value, origin)));
        self
    }

    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Scenario {
        let node =
            Node { value: Value::Integer(seed.into()), origin: Origin::Flag("--seed".into()) };
        self.overrides.push((vec!["seed".to_owned()], node));
        self
    }

    pub(crate) fn read(path: &Path, models: &[Model]) -> Result<Scenario, String> {
        if path.is_dir() || path.ends_with(SUMMARY_FILE) {
            let run = StoredRun::read(path)?;
            return run.provenance.scenario(&run.folder, models);
        }
        let file = Contents::read(path, SCENARIO_LIMIT)?.into_file();
        let text = file.text().map_err(|error| error.to_string())?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let keys = Node::parse(&text, file.name(), folder)?;
        if let Some(format) = keys.get("format")
            && !matches!(format.value, Value::Integer(1..=FORMAT))
        {
            let origin = &format.origin;
            return Err(format!(
                "{origin}: this version of Weser reads scenarios of format {FORMAT} only"
            ));
        }
        let model = match keys.get("model") {
            Some(Node { value: Value::Text(name), origin }) => {
                find_model(models, name).map_err(|cause| format!("{origin}: {cause}"))?
            }
            Some(Node { origin, .. }) => {
                return Err(format!("{origin}: `model` must be a name in quotes"));
            }
            None => {
                let (name, example) = (file.name(), models.first().map_or("", |model| &model.name));
                return Err(format!(
                    "{name}:1: it names no model; start it with a line like model = \"{example}\""
                ));
            }
        };
        Ok(Scenario { file: Some(keys), ..Scenario::new(model.clone()) })
    }

    pub(crate) fn keys(&self) -> Result<Node, String> {
        let built_in = format!("{BUILT_IN}{}", self.model.name);
        let mut keys = Node::parse(&self.model.scenario, &built_in, Path::new(""))?;
        self.file.iter().for_each(|file| keys.overlay(file));
        for (path, node) in &self.overrides {
            if path.len() > DEEPEST {
                return Err(too_deep(&node.origin));
            }
            keys.set(path, node.clone());
        }
        Ok(keys)
    }
}

pub(crate) fn key_path(key: &str) -> Vec<String> {
    let section = (!key.contains('.')).then_some("params");
    section.into_iter().chain(key.split('.')).map(str::to_owned).collect()
}

pub(crate) fn find_model<'a>(models: &'a [Model], name: &str) -> Result<&'a Model, String> {
    models.iter().find(|model| model.name == name).ok_or_else(|| {
        let names: Vec<_> = models.iter().map(|model| model.name.as_str()).collect();
        let hint =
            nearest(name, &names).map_or(".".into(), |near| format!("; did you mean `{near}`?"));
        format!("there is no model `{name}`{hint} This program has: {}", names.join(", "))
    })
}
