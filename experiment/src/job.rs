//! A scenario with its input files: all that a host needs to build the same model.

use serde::{Deserialize, Serialize};
use weser_controller::net::JOB_LIMIT;
use weser_platform::kernel::Blueprint;

use crate::scenario::{Inputs, Node, build_blueprint};
use crate::{Model, Scenario};

/// A scenario that has been checked, and whose model has been built here.
pub(crate) struct Prepared {
    pub blueprint: Blueprint,
    pub job: Job,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    pub model: String,
    keys: Node,
    inputs: Inputs,
}

impl Prepared {
    /// Any error is one of the user's input, and comes before anything runs.
    pub fn new(scenario: &Scenario) -> Result<Prepared, String> {
        let (keys, inputs) = (scenario.keys()?, Inputs::from_disk());
        let blueprint = build_blueprint(&scenario.model, &keys, &inputs)?;
        Ok(Prepared { blueprint, job: Job { model: scenario.model.name.clone(), keys, inputs } })
    }
}

impl Job {
    pub fn encode(&self) -> Result<Vec<u8>, String> {
        let bytes = rmp_serde::to_vec(self).map_err(|error| error.to_string())?;
        if bytes.len() > JOB_LIMIT {
            return Err(
                "the input files together pass the limit of 2 GiB that can go to hosts".to_owned()
            );
        }
        Ok(bytes)
    }

    /// What a host does with the bytes that it is sent. It touches no file.
    pub fn build(bytes: &[u8], models: &[Model]) -> Result<Blueprint, String> {
        let job: Job =
            rmp_serde::from_slice(bytes).map_err(|error| format!("unreadable job: {error}"))?;
        build_blueprint(crate::scenario::find_model(models, &job.model)?, &job.keys, &job.inputs)
    }
}
