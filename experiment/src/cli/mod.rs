//! The command line.

mod acl;
mod arguments;
mod host;
mod launch;
mod launcher;
mod local_hosts;
mod membership;
mod models;
mod process;
mod progress;
mod rendezvous;
mod route;
mod run;
mod session;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::Parser;
use weser_controller::net::NetError;

use crate::Model;
use arguments::{Arguments, Command};

/// Runs the whole command line over these models. Return its result from the program's `main`.
///
/// The exit status is 0 for a complete run, 1 for a failed one, 2 for bad input or usage, and 130
/// after Ctrl-C or SIGTERM.
pub fn main(models: impl IntoIterator<Item = Model>) -> ExitCode {
    let models: Vec<_> = models.into_iter().collect();
    let Arguments { command, log } = Arguments::parse();
    crate::log_to_stderr(log);
    process::limit_panic_reports();
    let carry_out = || match command {
        Command::Run(arguments) => run::run(&models, &arguments, log),
        Command::Controller(arguments) => run::control(&models, &arguments),
        Command::Host(arguments) => host::host(&models, &arguments),
        Command::Launch(arguments) => launch::launch(&models, &arguments),
        Command::Route(arguments) => route::route(&arguments),
        Command::Acl { file, json } => acl::convert(&file, json),
        Command::Models { model } => models::describe(&models, model.as_deref()),
    };
    let (status, message) = match catch_unwind(AssertUnwindSafe(carry_out)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(Exit::Failed(message))) => (1, Some(message)),
        Ok(Err(Exit::BadInput(message))) => (2, Some(message)),
        Ok(Err(Exit::Interrupted(message))) => (130, Some(message)),
        Ok(Err(Exit::Quietly)) | Err(_) => (1, None),
    };
    message.iter().for_each(|message| process::note(format_args!("error: {message}")));
    ExitCode::from(status)
}

/// Why a command does not exit with 0.
enum Exit {
    Failed(String),
    BadInput(String),
    Interrupted(String),
    /// It failed, and another process says why.
    Quietly,
}

impl From<NetError> for Exit {
    fn from(error: NetError) -> Exit {
        match error {
            NetError::Usage(message) => Exit::BadInput(message),
            NetError::Broken(message) => Exit::Failed(message),
        }
    }
}
