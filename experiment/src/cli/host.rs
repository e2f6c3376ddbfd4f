//! The `host` command.

use weser_controller::net::{HostOptions, serve};

use super::arguments::HostArguments;
use super::membership::{membership, token_from_environment};
use super::process::catch_interrupts;
use super::{Exit, exit_for};
use crate::Model;
use crate::job::Job;

pub(super) fn host(models: &[Model], arguments: &HostArguments) -> Result<(), Exit> {
    let membership = membership(token_from_environment()?, arguments.joining.join_timeout)?;
    if arguments.as_child {
        // The parent holds the pipe's other end, which closes however the parent dies.
        std::thread::spawn(|| {
            drop(std::io::copy(&mut std::io::stdin(), &mut std::io::sink()));
            std::process::exit(1);
        });
    }
    let options = HostOptions { membership, threads: arguments.threads, rank: arguments.rank };
    let models = models.to_vec();
    let verdict =
        serve(&arguments.join, &options, move |job| Job::build(job, &models), &catch_interrupts())?;
    exit_for(verdict).map_err(|exit| if arguments.as_child { Exit::Quietly } else { exit })
}
