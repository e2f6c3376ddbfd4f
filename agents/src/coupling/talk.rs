//! What the integration manager asks of a component. Each list goes by the component's links, in the
//! resources' units, with 1 for a serial resource that is in use.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// With the seed and what it is to perceive. The answer is what it has taken of each, which is
    /// negative for what it has given.
    Step(u64, Vec<f64>),
    /// Roll back, and step again.
    Again(Vec<f64>),
    /// The step stands, with these values. The answer is whether it is done.
    Commit(Vec<f64>),
    Finish(Vec<f64>),
}
