//! The `host` command.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use weser_controller::net::{Contact, Ending, Finder, HostOptions, Verdict, serve};

use super::Exit;
use super::arguments::HostArguments;
use super::membership::{membership, token_from_environment};
use super::process::{catch_interrupts, when_orphaned};
use crate::Model;
use crate::job::Job;

pub(super) fn host(models: &[Model], arguments: &HostArguments) -> Result<(), Exit> {
    let contact = Contact { address: arguments.join.clone(), token: token_from_environment()? };
    let options = HostOptions {
        membership: membership(&arguments.joining)?,
        threads: arguments.threads,
        rank: arguments.rank,
    };
    take_part(models, &|| Ok(Ok(contact.clone())), &options, arguments.as_child)
}

/// A child of `run --hosts` shares its parent's terminal, and so repeats nothing that the parent says.
pub(super) fn take_part(
    models: &[Model],
    find: Finder<'_>,
    options: &HostOptions,
    is_child: bool,
) -> Result<(), Exit> {
    let (interrupted, orphaned) = (catch_interrupts(), Arc::new(AtomicBool::new(false)));
    if is_child {
        let orphaned = Arc::clone(&orphaned);
        when_orphaned(move || orphaned.store(true, Ordering::Relaxed));
    }
    let watch = || match orphaned.load(Ordering::Relaxed) {
        true => Some(Ending::Orphaned("lost the controller: its process is gone".to_owned())),
        false => interrupted().then_some(Ending::Shared(Verdict::Interrupted)),
    };
    let models = models.to_vec();
    match serve(find, options, move |job| Job::build(job, &models), &watch) {
        Ok(Ending::Shared(Verdict::Complete)) => Ok(()),
        Ok(Ending::Shared(_)) if is_child => Err(Exit::Quietly),
        Ok(Ending::Shared(Verdict::Interrupted)) => {
            Err(Exit::Interrupted("the run was interrupted".to_owned()))
        }
        Ok(Ending::Shared(Verdict::Failed(reason)) | Ending::Orphaned(reason)) => {
            Err(Exit::Failed(reason))
        }
        // The controller never heard of it, so the parent has to tell from the exit status.
        Err(error) if is_child => Err(Exit::BadInput(error.to_string())),
        Err(error) => Err(error.into()),
    }
}
