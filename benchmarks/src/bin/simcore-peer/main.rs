//! The workloads on simcore, in its callback mode.
//!
//! Its clock is an `f64`, which holds whole microseconds exactly.

mod phold;
mod tender;

use clap::Parser;
use simcore::Simulation;
use weser_peers::{SEED, Workload, report_messages};

/// Runs a workload on simcore.
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    workload: Workload,
}

fn main() {
    let mut simulation = Simulation::new(SEED);
    report_messages(match Arguments::parse().workload {
        Workload::Phold(size) => phold::run(&mut simulation, size),
        Workload::Tender(size) => tender::run(&mut simulation, size),
    });
    // The whole process is timed, and freeing every component is no part of the work.
    std::mem::forget(simulation);
}
