//! The `weser` program, tested from outside as a user runs it.
//!
//! Some tests need public files, which are not part of the repository:
//! `WESER_DATA=FOLDER cargo test -p weser-examples -- --ignored`. Those in `hosts::isolated` are
//! ignored too, since they need root and the packages that `.ci/install-packages` installs.

mod acl;
mod bad_instances;
mod bad_scenarios;
mod checker;
mod depot_instances;
mod emergency;
#[cfg(target_os = "linux")]
mod experiments;
mod freight;
#[cfg(target_os = "linux")]
mod hosts;
mod input_files;
mod layouts;
mod life;
#[cfg(target_os = "linux")]
mod limits;
mod market;
mod networks;
mod output;
mod public_data;
mod public_networks;
mod public_roads;
mod shared_resources;
mod sheets;
mod support;
mod tileworld;
mod vroom;
