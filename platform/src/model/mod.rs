//! A model before it runs: its settings, its agents, and where they go.

mod blueprint;
mod placement;
mod roster;
mod settings;
mod world;

pub use blueprint::Blueprint;
pub use placement::Placement;
pub use roster::Roster;
pub use settings::{Latency, Settings, SettingsError, TieBreak};
pub use world::World;
