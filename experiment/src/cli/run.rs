//! The `run` and `controller` commands.

use tracing::level_filters::LevelFilter;
use weser_controller::net::{Contact, Token};

use super::Exit;
use super::arguments::{ControllerArguments, RunArguments};
use super::launcher::place_from_environment;
use super::local_hosts::LocalHosts;
use super::membership::{membership, token_from_environment};
use super::process::{note, when_orphaned};
use super::session::Session;
use crate::Model;

pub(super) fn run(
    models: &[Model],
    arguments: &RunArguments,
    log: LevelFilter,
) -> Result<(), Exit> {
    if arguments.as_child {
        when_orphaned(|| std::process::exit(130));
    } else if let Ok(Some(place)) = place_from_environment()
        && let (0, Some(size @ 2..)) = (place.rank, place.size)
    {
        tracing::warn!(
            "each of the launcher's {size} processes makes a run of its own; `launch` makes them one"
        );
    }
    let session = Session::prepare(models, &arguments.job, arguments.hosts)?;
    let Some(count) = arguments.hosts else { return session.conduct(None, || None) };
    let (membership, token) = (membership(&arguments.job.joining)?, Token::generate());
    let controller = session.listen("127.0.0.1:0", membership.clone(), token.clone())?;
    let contact = Contact { address: controller.address().to_string(), token };
    let mut hosts = LocalHosts::start(count, &contact, &membership, log)?;
    session.conduct(Some(controller), || hosts.casualty())?;
    hosts.await_exits();
    Ok(())
}

pub(super) fn control(models: &[Model], arguments: &ControllerArguments) -> Result<(), Exit> {
    let (token, membership) = (token_from_environment()?, membership(&arguments.job.joining)?);
    let session = Session::prepare(models, &arguments.job, Some(arguments.hosts))?;
    let controller = session.listen(&arguments.listen, membership, token)?;
    note(format_args!("listening on {} for {} hosts", controller.address(), arguments.hosts));
    session.conduct(Some(controller), || None)
}
