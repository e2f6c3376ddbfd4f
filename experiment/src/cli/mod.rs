//! The command line.

mod acl;
mod arguments;
mod child_run;
mod host;
mod launch;
mod launcher;
mod local_hosts;
mod membership;
mod models;
mod new;
mod onlooker;
mod process;
mod progress;
mod rendezvous;
mod report;
mod route;
mod run;
mod session;
mod sweep;
mod trace;
mod verify;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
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
        Command::Sweep(arguments) => sweep::sweep(&models, &arguments),
        Command::Merge { parts, out } => sweep::merge(&parts, out.as_deref()),
        Command::Report(arguments) => report::report(&arguments),
        Command::Verify(arguments) => verify::verify(&models, &arguments),
        Command::Diff { one, other } => verify::compare([&one, &other]),
        Command::Trace(arguments) => trace::print_trace(&arguments),
        Command::Replay(arguments) => trace::replay(&models, &arguments),
        Command::New(arguments) => new::create(&arguments),
        Command::Completions { shell } => print_completions(shell),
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

/// For the name that this program has, which in a user's project is not `weser`.
fn print_completions(shell: clap_complete::Shell) -> Result<(), Exit> {
    let (program, mut script) = (membership::own_program()?, Vec::new());
    let name = program.file_stem().unwrap_or_default().to_string_lossy();
    clap_complete::generate(shell, &mut Arguments::command(), name, &mut script);
    process::print(&String::from_utf8_lossy(&script))
}

/// Why a command does not exit with 0.
enum Exit {
    Failed(String),
    BadInput(String),
    Interrupted(String),
    /// It failed, and has said why already, or another process does.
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
