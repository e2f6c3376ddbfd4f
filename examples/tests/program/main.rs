//! The `weser` program, tested from outside as a user runs it.
//!
//! The tests in `public_data` need the benchmarks, which are not part of the repository:
//! `WESER_DATA=FOLDER cargo test -p weser-examples -- --ignored`.

mod bad_instances;
mod bad_scenarios;
mod checker;
mod freight;
mod input_files;
mod layouts;
mod output;
mod public_data;
mod support;
