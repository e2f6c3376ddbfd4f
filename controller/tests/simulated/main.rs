//! Random agents on random layouts, checked against a scheduler too simple to be wrong.

mod agreement;
mod fake_network;
mod mind;
mod on_platform;
mod reference;
