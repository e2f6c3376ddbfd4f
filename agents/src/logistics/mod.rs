//! Pickup and delivery with time windows: instances, published plans, and one truck's route.
//!
//! Times here are plain numbers in the instance's own unit, and are never rounded. An agent turns
//! each into simulated time on its own, so rounding to the time grid cannot build up along a route.

mod benchmark;
mod instance;
mod lines;
mod plan;
mod route;

pub use instance::{DEPOT, Instance, Order, Task};
pub use lines::ReadError;
pub use plan::Plan;
pub use route::{Insertion, Route, Visit};
