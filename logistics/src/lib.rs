//! Orders that find trucks by negotiation, and trucks that drive them over a road network.
//!
//! [`add`] declares the agents from a scenario's [`Params`] and a list of [`Dispatch`] rules. A rule
//! of your own is a [`Bidding`] and, if you like, an [`Awarding`]. A [`Network`] serves other models
//! too.
//!
//! Rules see times as minutes from the start and distances as kilometres, or both in a benchmark's
//! own unit. They are never rounded to the time grid, so rounding cannot build up along a route.

mod benchmark;
mod dispatch;
mod lines;
mod lists;
mod market;
mod network;
mod parallel;
mod problem;
mod progress;
mod route;
mod setup;
mod travel;
mod window;

pub use dispatch::{
    Awarding, Bid, Bidding, CheapestInsertion, Dispatch, LowestPrice, NearestTruck,
};
pub use market::{Haulage, Whereabouts};
pub use network::{
    LengthUnit, Link, Network, NetworkFiles, NetworkOptions, Node, Path, Profile, Snap, SnapDoubt,
    SpeedUnit, Spot, TimeUnit,
};
pub use problem::{Break, DrivingRule, Limits, Order, Task, Vehicle};
#[doc(hidden)]
pub use progress::PROGRESS_TARGET;
pub use route::{Insertion, Route};
pub use setup::{Params, add};
pub use window::Window;
