//! The commands and their flags. Scripts rely on these spellings.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use tracing::level_filters::LevelFilter;
use weser_controller::net::{HOST_LIMIT, THREAD_LIMIT};

use super::new::NewArguments;
use super::report::ReportArguments;
use super::route::RouteArguments;
use super::sweep::SweepArguments;
use super::trace::{ReplayArguments, TraceArguments};
use super::verify::VerifyArguments;
use crate::layout::USUAL_FANOUT;
use crate::scenario::{find_model, parse_span};
use crate::{Model, Scenario};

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
    /// Run a grid of parameters with several seeds each, and sum it up
    Sweep(SweepArguments),
    /// Put the parts of a sweep together, and write its tables
    Merge {
        /// The folders that `sweep --part` wrote
        #[arg(value_name = "DIR", required = true)]
        parts: Vec<PathBuf>,
        /// The folder of the whole [default: the first part's]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Write DIR/report.html, for a run or a sweep
    Report(ReportArguments),
    /// Check that a scenario gives one result on several layouts, or that a stored run reproduces
    Verify(VerifyArguments),
    /// Say whether two runs are the same, and where they part
    Diff {
        /// A run's folder
        #[arg(value_name = "DIR")]
        one: PathBuf,
        /// Another's
        #[arg(value_name = "DIR")]
        other: PathBuf,
    },
    /// Print the messages of a traced run
    Trace(TraceArguments),
    /// Run one agent of a traced run alone, against its recorded mail
    Replay(ReplayArguments),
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
    /// Start a project with a small model, its scenario and a test
    New(NewArguments),
    /// Print the script with which a shell completes this program's commands
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct RunArguments {
    #[command(flatten)]
    pub job: JobArguments,
    /// Start this many host processes, which talk QUIC over loopback
    #[arg(long, value_name = "N", value_parser = count(HOST_LIMIT))]
    pub hosts: Option<u32>,
    /// Started by `sweep` or `verify`: exit when standard input closes
    #[arg(long, hide = true)]
    pub as_child: bool,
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

#[derive(Args, Clone)]
pub(super) struct ScenarioArguments {
    /// A scenario file, a model's name for its built-in scenario, or an earlier run's folder
    #[arg(value_name = "SCENARIO.toml|MODEL|DIR")]
    pub scenario: PathBuf,
    /// Set a parameter, as in orders=50, or a dotted key, as in time.end=2h
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub set: Vec<(String, String)>,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Give a key the value at this place in its list under [sweep.vary]
    #[arg(long, hide = true, value_parser = key_and_value)]
    pub pick: Vec<(String, String)>,
}

impl ScenarioArguments {
    /// A model's name wins over a file of that name, so that it means the same in every folder.
    pub fn scenario(&self, models: &[Model]) -> Result<Scenario, String> {
        let path = &self.scenario;
        let looks_like_path =
            path.extension().is_some() || path.components().count() > 1 || path.exists();
        let mut scenario = match find_model(models, &path.to_string_lossy()) {
            Ok(model) => Scenario::new(model.clone()),
            Err(_) if looks_like_path => Scenario::read(path, models)?,
            Err(unknown) => return Err(unknown),
        };
        for (key, value) in &self.set {
            scenario = scenario.set(key, value);
        }
        for (key, place) in &self.pick {
            scenario = scenario.pick(key, place.parse().unwrap_or(usize::MAX))?;
        }
        Ok(self.seed.into_iter().fold(scenario, Scenario::seed))
    }

    /// The folder of a run or a sweep, if that is what was named.
    pub fn folder(&self, models: &[Model]) -> Option<&Path> {
        let is_a_model = find_model(models, &self.scenario.to_string_lossy()).is_ok();
        Some(&*self.scenario)
            .filter(|path| !is_a_model && (path.is_dir() || path.ends_with("run.json")))
    }
}

#[derive(Args)]
pub(super) struct JobArguments {
    #[command(flatten)]
    pub source: ScenarioArguments,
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
    /// Record every delivery, spawn and end, for `trace`, `diff`, `replay` and `report`
    #[arg(long)]
    pub trace: bool,
    /// Write each table as Parquet too
    #[arg(long, requires = "out", conflicts_with = "no_tables")]
    pub parquet: bool,
    /// Keep the KPIs, but not the tables
    #[arg(long, requires = "out")]
    pub no_tables: bool,
    /// Serve a live view on the loopback address [default: on any free port]
    #[arg(long, value_name = "PORT", num_args = 0..=1, require_equals = true, default_missing_value = "0")]
    pub watch: Option<u16>,
    /// Wait at the start, until the live view says to go on
    #[arg(long, requires = "watch")]
    pub paused: bool,
    /// Let at most this many simulated seconds pass in each real one
    #[arg(long, value_name = "FACTOR", value_parser = pace)]
    pub pace: Option<f64>,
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

pub(super) fn count(limit: u32) -> impl Fn(&str) -> Result<u32, String> + Clone {
    move |text| {
        let count = text.parse().ok().filter(|count| (1..=limit).contains(count));
        count.ok_or_else(|| format!("it must be a whole number from 1 to {limit}"))
    }
}

fn timeout(text: &str) -> Result<Duration, String> {
    let span = Some(parse_span(text)?).filter(|span| (1..=30 * 86_400).contains(&span.as_secs()));
    span.ok_or_else(|| "a timeout is from 1s to 30d".to_owned())
}

fn pace(text: &str) -> Result<f64, String> {
    let pace = text.parse().ok().filter(|pace| (1e-9..=1e12).contains(pace));
    pace.ok_or_else(|| {
        "it must be a number from 1e-9 to 1e12, such as 60 for a minute each second".to_owned()
    })
}

fn run_name(text: &str) -> Result<String, String> {
    if text.len() <= 100 {
        Ok(text.to_owned())
    } else {
        Err("a name has at most 100 bytes".to_owned())
    }
}

pub(super) fn key_and_value(text: &str) -> Result<(String, String), String> {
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
