//! How a host finds its controller and gets a place.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::time::Duration;

use quinn::{Connection, Endpoint};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::time::{Instant, sleep, timeout};

use super::endpoint::{self, Role};
use super::link::{Closed, Link};
use super::packet::{Application, Greeting, Packet, Purpose};
use super::token::{Credentials, SERVER_NAME};
use super::{HostOptions, NetError, Token};

/// How long one attempt to reach the controller lasts. QUIC backs off within an attempt, so a new
/// one finds a late controller sooner.
const ATTEMPT: Duration = Duration::from_secs(2);
const BETWEEN_ATTEMPTS: Duration = Duration::from_millis(50);

/// How to reach a controller.
#[derive(Clone)]
pub struct Contact {
    /// A name or number, with a port.
    pub address: String,
    /// The run's secret.
    pub token: Token,
}

/// Asked before each attempt to join. It gives the contact, or why there is none yet; an outer error
/// ends the trying.
pub type Finder<'a> = &'a dyn Fn() -> Result<Result<Contact, String>, NetError>;

/// The link to the controller, once it has admitted this host.
pub(super) struct Uplink {
    pub address: SocketAddr,
    pub credentials: Credentials,
    pub timeout: Duration,
    pub queue: UnboundedSender<Packet>,
    pub heard: UnboundedReceiver<Result<Packet, Closed>>,
}

/// Tries until the controller answers, since it may start later than its hosts. The endpoints that
/// are open go in `endpoints`, so that they can be closed with a reason whenever this is given up.
pub(super) async fn join(
    find: Finder<'_>,
    options: &HostOptions,
    endpoints: &mut Vec<Endpoint>,
) -> Result<Uplink, NetError> {
    let (began, patience) = (Instant::now(), options.membership.join_timeout);
    let mut obstacle = String::new();
    while let Some(left) = patience.checked_sub(began.elapsed()) {
        obstacle = match find()? {
            Err(obstacle) => obstacle,
            Ok(Contact { address, token }) => {
                check_address(&address)?;
                let credentials = token.credentials()?;
                match timeout(ATTEMPT.min(left), dial(&address, &credentials, endpoints)).await {
                    Ok(Ok(connection)) => {
                        let applied = apply(connection, credentials, options).await;
                        return applied.map_err(|closed| refusal(&address, &closed));
                    }
                    Ok(Err(Closed::Lost(why))) => format!("{address}: {why}"),
                    // The contact was a killed run's, and the new run has taken the same port.
                    Ok(Err(Closed::WrongToken)) if has_new_token(find, &token)? => continue,
                    Ok(Err(closed)) => return Err(refusal(&address, &closed)),
                    Err(_) => format!("nothing answers at {address}; is that UDP port open?"),
                }
            }
        };
        sleep(BETWEEN_ATTEMPTS).await;
    }
    Err(NetError::Broken(format!("found no controller within {patience:?}: {obstacle}")))
}

fn has_new_token(find: Finder<'_>, tried: &Token) -> Result<bool, NetError> {
    Ok(!find()?.is_ok_and(|contact| contact.token.reveal() == tried.reveal()))
}

fn check_address(address: &str) -> Result<(), NetError> {
    let is_sound = |(host, port): (&str, &str)| {
        !host.is_empty()
            && host.contains(':') == host.starts_with('[')
            && port.parse().is_ok_and(|port: u16| port > 0)
    };
    if address.rsplit_once(':').is_some_and(is_sound) {
        return Ok(());
    }
    Err(NetError::Usage(format!(
        "`{address}` is no address with a port, like node1:7400 or [::1]:7400"
    )))
}

/// A name may stand for an IPv4 and an IPv6 address, so all of its addresses are tried at once.
async fn dial(
    address: &str,
    credentials: &Credentials,
    endpoints: &mut Vec<Endpoint>,
) -> Result<Connection, Closed> {
    let lost = |error: &dyn std::fmt::Display| Closed::Lost(error.to_string());
    endpoints.clear();
    let mut attempts = tokio::task::JoinSet::new();
    let mut result = Err(lost(&"the name has no address"));
    for mut remote in tokio::net::lookup_host(address).await.map_err(|error| lost(&error))? {
        // A controller that listens everywhere prints such an address, and it means this machine.
        // `[::]` takes IPv4 too, and can be bound even in a container that has no `[::1]`.
        if remote.ip().is_unspecified() {
            remote.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let opened =
            endpoint::open((local_ip_for(remote.ip()), 0).into(), credentials, Role::Joining);
        let connecting = opened.map_err(|error| lost(&error)).and_then(|endpoint| {
            endpoints.push_mut(endpoint).connect(remote, SERVER_NAME).map_err(|error| lost(&error))
        });
        match connecting {
            Ok(connecting) => drop(attempts.spawn(connecting)),
            Err(closed) => result = Err(closed),
        }
    }
    while matches!(result, Err(Closed::Lost(_)))
        && let Some(Ok(attempt)) = attempts.join_next().await
    {
        result = attempt.map_err(Closed::from);
    }
    result
}

async fn apply(
    connection: Connection,
    credentials: Credentials,
    options: &HostOptions,
) -> Result<Uplink, Closed> {
    let HostOptions { ref membership, threads, rank } = *options;
    let application = Application { threads, rank, run_name: membership.run_name.clone() };
    let greeting = Greeting::new(&membership.build, &Purpose::Join(application));
    let Link { connection, writer, mut reader } = Link::greet(connection, &greeting).await?;
    let Packet::Admitted { timeout } = reader.next().await? else {
        return Err(Closed::Lost("it sent a packet out of turn".to_owned()));
    };
    let (hear, heard) = unbounded_channel();
    tokio::spawn(reader.forward(move |packet| hear.send(packet).is_ok()));
    Ok(Uplink {
        address: connection.remote_address(),
        credentials,
        timeout,
        queue: writer.spawn(),
        heard,
    })
}

fn refusal(address: &str, closed: &Closed) -> NetError {
    let refused = format!("the controller at {address} refused this host");
    NetError::Broken(match closed {
        Closed::Refused(reason) => format!("{refused}: {reason}"),
        Closed::WrongToken => {
            format!("{refused}: their tokens differ; give both the same WESER_TOKEN")
        }
        closed => format!("lost the controller ({address}) while joining: {closed}"),
    })
}

fn loopback_like(ip: IpAddr) -> IpAddr {
    if ip.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() }
}

/// A run on loopback opens no port to the outside.
fn local_ip_for(remote: IpAddr) -> IpAddr {
    match remote {
        _ if remote.is_loopback() => loopback_like(remote),
        IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
        IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
    }
}
