//! A scenario with its input files: all that a host needs to build the same model.

use serde::{Deserialize, Serialize};
use weser_controller::net::JOB_LIMIT;
use weser_platform::kernel::Blueprint;

use crate::scenario::{Inputs, Node, Provenance, build_blueprint};
use crate::{Model, Scenario};

/// A scenario that has been checked, and whose model has been built here.
pub(crate) struct Prepared {
    pub blueprint: Blueprint,
    pub job: Job,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    model: String,
    keys: Node,
    inputs: Inputs,
    is_traced: bool,
}

impl Prepared {
    /// Any error is one of the user's input, and comes before anything runs.
    pub fn new(scenario: &Scenario, is_traced: bool) -> Result<Prepared, String> {
        let (keys, inputs) = (scenario.keys()?, Inputs::from_disk());
        let blueprint = build_blueprint(&scenario.model, &keys, &inputs)?.traced(is_traced);
        Ok(Prepared {
            blueprint,
            job: Job { model: scenario.model.name.clone(), keys, inputs, is_traced },
        })
    }
}

impl Job {
    pub fn provenance(&self) -> Provenance {
        Provenance::new(&self.model, &self.keys, &self.inputs)
    }

    pub fn encode(&self) -> Result<Vec<u8>, String> {
        let check = |size: usize| {
            let cause = "the input files together pass the limit of 2 GiB that can go to hosts";
            (size <= JOB_LIMIT).then_some(()).ok_or(cause)
        };
        // Before encoding too, which would take as much memory again, or twice that.
        check(self.inputs.size())?;
        let bytes = rmp_serde::to_vec(self).map_err(|error| error.to_string())?;
        check(bytes.len())?;
        Ok(bytes)
    }

    /// What a host does with the bytes that it is sent. It touches no file.
    pub fn build(bytes: &[u8], models: &[Model]) -> Result<Blueprint, String> {
        let job: Job =
            rmp_serde::from_slice(bytes).map_err(|error| format!("unreadable job: {error}"))?;
        let model = crate::scenario::find_model(models, &job.model)?;
        Ok(build_blueprint(model, &job.keys, &job.inputs)?.traced(job.is_traced))
    }
}
