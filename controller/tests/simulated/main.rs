//! Random agents on random layouts, checked against a scheduler too simple to be wrong.

mod agreement;
mod back_pressure;
mod decoder;
mod fake_network;
mod hostile;
mod mind;
mod on_platform;
mod reference;
mod schedules;
