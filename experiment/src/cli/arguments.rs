//! The commands and their flags. Scripts rely on these spellings.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use tracing::level_filters::LevelFilter;
use weser_controller::net::{HOST_LIMIT, THREAD_LIMIT};

use super::route::RouteArguments;
use crate::layout::USUAL_FANOUT;
use crate::scenario::parse_span;

const USUAL_ADDRESS: &str = "127.0.0.1:7400";

/// Multi-agent simulation with one result from one seed, on any number of threads and hosts
#[derive(Parser)]
#[command(name = "weser", version)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// How much to log: off, error, warn, info, debug or trace
    #[arg(long, global = true, value_name = "LEVEL", default_value = "warn", display_order = 100)]
    pub log: LevelFilter,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run a scenario on this machine
    Run(RunArguments),
    /// Run a scenario on hosts that join over the network; needs WESER_TOKEN
    Controller(ControllerArguments),
    /// Join a controller and run a share of its agents; needs WESER_TOKEN
    Host(HostArguments),
    /// Be one process of a run that srun, mpirun or a Kubernetes Indexed Job starts
    Launch(LaunchArguments),
    /// Find the fastest path through a road network
    Route(RouteArguments),
    /// Read FIPA-ACL strings, and print each message in a plain form
    Acl {
        /// A file with any number of messages, or - for standard input
        file: PathBuf,
        /// Print JSON Lines: one object a message
        #[arg(long)]
        json: bool,
    },
    /// List the models, or print one's built-in scenario
    Models {
        /// The model whose scenario to print
        model: Option<String>,
    },
}

#[derive(Args)]
pub(super) struct RunArguments {
    #[command(flatten)]
    pub job: JobArguments,
    /// Start this many host processes, which talk QUIC over loopback
    #[arg(long, value_name = "N", value_parser = count(HOST_LIMIT))]
    pub hosts: Option<u32>,
}

#[derive(Args)]
pub(super) struct ControllerArguments {
    #[command(flatten)]
    pub job: JobArguments,
    /// The address and UDP port to listen on
    #[arg(long, value_name = "ADDR", default_value = USUAL_ADDRESS)]
    pub listen: String,
    /// How many hosts to wait for
    #[arg(long, value_name = "N", value_parser = count(HOST_LIMIT))]
    pub hosts: u32,
}

#[derive(Args)]
pub(super) struct LaunchArguments {
    #[command(flatten)]
    pub job: JobArguments,
    /// Meet through this file, in a folder that all hosts share [default: one in the current folder]
    #[arg(long, value_name = "FILE", conflicts_with = "address")]
    pub rendezvous: Option<PathBuf>,
    /// Meet at this name and UDP port of rank 0's machine; needs WESER_TOKEN
    #[arg(long, value_name = "ADDR")]
    pub address: Option<String>,
    /// Where rank 0 listens [default: on loopback if that serves, else on all its addresses]
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<String>,
    /// How many processes there are, if the launcher does not say
    #[arg(long, value_name = "N", value_parser = count(HOST_LIMIT))]
    pub hosts: Option<u32>,
    /// This process's rank, from 0, if no launcher says
    #[arg(long, value_name = "N")]
    pub rank: Option<u32>,
}

#[derive(Args)]
pub(super) struct JobArguments {
    /// A scenario file, or a model's name for its built-in scenario
    #[arg(value_name = "SCENARIO.toml|MODEL")]
    pub scenario: PathBuf,
    /// Set a parameter, as in orders=50, or a dotted key, as in time.end=2h
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub set: Vec<(String, String)>,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Worker threads on each host
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count(THREAD_LIMIT))]
    pub threads: u32,
    /// Children of each host in the tree that synchronises them
    #[arg(long, value_name = "N", default_value_t = USUAL_FANOUT, value_parser = count(HOST_LIMIT))]
    pub fanout: u32,
    /// Write run.json and the tables to this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace the run that the folder holds
    #[arg(long, requires = "out")]
    pub overwrite: bool,
    /// Print run.json in place of the summary
    #[arg(long)]
    pub json: bool,
    /// Every process exits within this time of another being lost
    #[arg(long, value_name = "SPAN", default_value = "10s", value_parser = timeout)]
    pub timeout: Duration,
    #[command(flatten)]
    pub joining: Joining,
}

#[derive(Args)]
pub(super) struct HostArguments {
    /// The controller's address and UDP port
    #[arg(long, value_name = "ADDR", default_value = USUAL_ADDRESS)]
    pub join: String,
    /// Worker threads [default: as the controller says]
    #[arg(long, value_name = "N", value_parser = count(THREAD_LIMIT))]
    pub threads: Option<u32>,
    /// This host's place in the tree, from 0 [default: any free one]
    #[arg(long, value_name = "N")]
    pub rank: Option<u32>,
    #[command(flatten)]
    pub joining: Joining,
    /// Started by `run --hosts`: exit when standard input closes, and leave the talking to the parent
    #[arg(long, hide = true)]
    pub as_child: bool,
}

#[derive(Args)]
pub(super) struct Joining {
    /// How long a controller and its hosts wait for each other to start
    #[arg(long, value_name = "SPAN", default_value = "60s", value_parser = timeout)]
    pub join_timeout: Duration,
    /// Keeps out the hosts of other runs that have the same token [default: the launcher's job]
    #[arg(long, value_name = "NAME", value_parser = run_name)]
    pub run_name: Option<String>,
}

fn count(limit: u32) -> impl Fn(&str) -> Result<u32, String> + Clone {
    move |text| {
        let count = text.parse().ok().filter(|count| (1..=limit).contains(count));
        count.ok_or_else(|| format!("it must be a whole number from 1 to {limit}"))
    }
}

fn timeout(text: &str) -> Result<Duration, String> {
    let span = Some(parse_span(text)?).filter(|span| (1..=30 * 86_400).contains(&span.as_secs()));
    span.ok_or_else(|| "a timeout is from 1s to 30d".to_owned())
}

fn run_name(text: &str) -> Result<String, String> {
    if text.len() <= 100 {
        Ok(text.to_owned())
    } else {
        Err("a name has at most 100 bytes".to_owned())
    }
}

fn key_and_value(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((key, _)) if key.matches('.').count() >= 32 => {
            Err("a key has at most 32 parts".to_owned())
        }
        Some((key, value)) if !key.trim().is_empty() => {
            Ok((key.trim().to_owned(), value.trim().to_owned()))
        }
        _ => Err("write it as KEY=VALUE, like orders=50".to_owned()),
    }
}
