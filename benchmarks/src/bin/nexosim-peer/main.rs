//! The workloads on NeXosim, one model an agent.

mod network;
mod phold;
mod tender;

use clap::Parser;
use nexosim::simulation::{SimInit, SimulationError};
use weser_peers::{Workload, report_messages};

/// Runs a workload on NeXosim.
#[derive(Parser)]
struct Arguments {
    /// How many threads run the models.
    #[arg(long, global = true, default_value_t = 1)]
    threads: usize,
    #[command(subcommand)]
    workload: Workload,
}

fn main() -> Result<(), SimulationError> {
    let arguments = Arguments::parse();
    let bench = SimInit::with_num_threads(arguments.threads);
    report_messages(match arguments.workload {
        Workload::Phold(size) => phold::run(bench, size)?,
        Workload::Tender(size) => tender::run(bench, size)?,
    });
    Ok(())
}
