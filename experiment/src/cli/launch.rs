//! The `launch` command: one command line for every process that a cluster's launcher starts.
//!
//! Each process is a host, and the one of rank 0 is the controller as well.

use std::net::{IpAddr, SocketAddr};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use weser_controller::net::{
    Contact, Controller, Ending, HostOptions, Membership, Token, Verdict, serve,
};

use super::Exit;
use super::arguments::LaunchArguments;
use super::host::take_part;
use super::launcher::{Place, place_from_environment};
use super::membership::{TOKEN_VARIABLE, membership, token_from_environment};
use super::rendezvous::{Rendezvous, look_up};
use super::session::Session;
use crate::Model;
use crate::job::Job;

/// How the processes find each other.
enum Meeting {
    At(Contact),
    Through(PathBuf),
}

pub(super) fn launch(models: &[Model], arguments: &LaunchArguments) -> Result<(), Exit> {
    let (place, hosts) = place(arguments).map_err(Exit::BadInput)?;
    let mut membership = membership(&arguments.job.joining)?;
    membership.run_name = membership.run_name.or(place.job.clone());
    let meeting = match (&arguments.address, &arguments.rendezvous) {
        (Some(address), _) => {
            Meeting::At(Contact { address: address.clone(), token: token_from_environment()? })
        }
        (None, Some(path)) => Meeting::Through(path.clone()),
        (None, None) => Meeting::Through(usual_rendezvous(membership.run_name.as_deref())),
    };
    let options =
        HostOptions { membership, threads: Some(arguments.job.threads), rank: Some(place.rank) };
    match meeting {
        _ if place.rank == 0 => {
            lead(models, arguments, &meeting, options, hosts, place.is_all_local)
        }
        Meeting::At(contact) => take_part(models, &|| Ok(Ok(contact.clone())), &options, false),
        Meeting::Through(path) => take_part(models, &|| look_up(&path), &options, false),
    }
}

/// This process's place, and the number of hosts.
fn place(arguments: &LaunchArguments) -> Result<(Place, u32), String> {
    let place = match arguments.rank {
        Some(rank) => Place { rank, size: None, is_all_local: false, job: None },
        None => place_from_environment()?.ok_or(
            "no launcher started this process; use `srun`, `mpirun` or a Kubernetes Indexed Job, \
             give --rank and --hosts, or use `run --hosts` on one machine",
        )?,
    };
    let hosts = match (place.size, arguments.hosts) {
        (Some(size), Some(hosts)) if size != hosts => {
            return Err(format!("--hosts is {hosts}, but the launcher started {size} processes"));
        }
        (size, hosts) => size
            .or(hosts)
            .ok_or("the launcher does not say how many processes there are; add --hosts N")?,
    };
    crate::Layout::hosts(hosts).check()?;
    if place.rank >= hosts {
        return Err(format!(
            "this process has rank {}, but {hosts} hosts have ranks from 0 to {}",
            place.rank,
            hosts - 1
        ));
    }
    Ok((place, hosts))
}

/// In the current folder, which a cluster's nodes usually share.
fn usual_rendezvous(run_name: Option<&str>) -> PathBuf {
    let name =
        run_name.unwrap_or("run").replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "-");
    PathBuf::from(format!(".weser-{name}.rendezvous"))
}

fn lead(
    models: &[Model],
    arguments: &LaunchArguments,
    meeting: &Meeting,
    own_host: HostOptions,
    hosts: u32,
    is_all_local: bool,
) -> Result<(), Exit> {
    let session = Session::prepare(models, &arguments.job, Some(hosts))?;
    let (token, address) = match meeting {
        Meeting::At(Contact { address, token }) => (token.clone(), Some(address.as_str())),
        Meeting::Through(_) if std::env::var_os(TOKEN_VARIABLE).is_some() => {
            (token_from_environment()?, None)
        }
        Meeting::Through(_) => (Token::generate(), None),
    };
    let controller = listen(
        &session,
        arguments.listen.as_deref(),
        address,
        is_all_local,
        &own_host.membership,
        &token,
    )?;
    let bound = controller.address();
    let rendezvous = match meeting {
        Meeting::At(_) => None,
        Meeting::Through(path) => {
            let contact = Contact { address: advertised(bound), token: token.clone() };
            Some(Rendezvous::publish(path, &contact).map_err(Exit::BadInput)?)
        }
    };

    let (contact, over) = (Contact { address: bound.to_string(), token }, AtomicBool::new(false));
    let obstacle = std::sync::OnceLock::new();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let models = models.to_vec();
            let watch =
                || over.load(Ordering::Relaxed).then_some(Ending::Shared(Verdict::Interrupted));
            // A model is built once all hosts have joined. The file goes then, since a launcher that
            // kills its job would leave it behind, with the token in it.
            let build = move |job: &[u8]| {
                drop(rendezvous);
                Job::build(job, &models)
            };
            // Once it has joined, the controller hears of whatever goes wrong in it.
            if let Err(error) = serve(&|| Ok(Ok(contact.clone())), &own_host, build, &watch) {
                obstacle.get_or_init(|| format!("host 0 cannot join: {error}"));
            }
        });
        let result = session.conduct(Some(controller), || obstacle.get().cloned());
        over.store(true, Ordering::Relaxed);
        result
    })
}

/// Listens on loopback if that is enough, and otherwise on every address that the machine has.
fn listen(
    session: &Session<'_>,
    chosen: Option<&str>,
    address: Option<&str>,
    is_all_local: bool,
    membership: &Membership,
    token: &Token,
) -> Result<Controller, Exit> {
    let on = |address: &str| session.listen(address, membership.clone(), token.clone());
    let everywhere =
        |port: &str| on(&format!("[::]:{port}")).or_else(|_| on(&format!("0.0.0.0:{port}")));
    let is_loopback = |name: &str| {
        name == "localhost"
            || name.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    };
    match (chosen, address) {
        (Some(chosen), _) => on(chosen),
        (None, Some(address)) => match address.rsplit_once(':') {
            Some((name, port)) if !is_loopback(name) => everywhere(port),
            _ => on(address),
        },
        (None, None) if is_all_local => on("127.0.0.1:0"),
        (None, None) => everywhere("0"),
    }
}

fn advertised(bound: SocketAddr) -> String {
    if bound.ip().is_unspecified() {
        format!("{}:{}", gethostname::gethostname().to_string_lossy(), bound.port())
    } else {
        bound.to_string()
    }
}
