//! Bare QUIC round trips between two processes: what the network alone costs a time step.

use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, SocketAddr};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use quinn::rustls::RootCertStore;
use quinn::rustls::pki_types::PrivatePkcs8KeyDer;
use quinn::{ClientConfig, Endpoint, ReadExactError, ServerConfig};
use serde::{Deserialize, Serialize};

const SERVER_NAME: &str = "localhost";
const MESSAGE_BYTES: usize = 32;

/// Ends an echo process whose parent died before calling. After that, QUIC's idle timeout does.
const CALL_TIMEOUT: Duration = Duration::from_secs(10);

/// Passes a small message to and fro on one QUIC stream over loopback.
#[derive(Parser)]
enum Role {
    /// Starts an echo process and exchanges messages with it.
    Pingpong {
        /// How many times the message goes there and back.
        #[arg(long)]
        round_trips: u64,
    },
    #[command(hide = true)]
    Echo,
}

/// What the echo process tells its parent, as one line on standard output.
#[derive(Serialize, Deserialize)]
struct Invitation {
    address: SocketAddr,
    certificate: Vec<u8>,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    match Role::parse() {
        Role::Pingpong { round_trips } => pingpong(round_trips).await,
        Role::Echo => echo().await,
    }
}

async fn pingpong(round_trips: u64) -> Result<()> {
    let mut child =
        Command::new(std::env::current_exe()?).arg("echo").stdout(Stdio::piped()).spawn()?;
    let mut line = String::new();
    BufReader::new(child.stdout.take().expect("it is piped")).read_line(&mut line)?;
    let invitation = serde_json::from_str(&line).context("the echo process gave no address")?;

    exchange(invitation, round_trips).await?;

    let status = child.wait()?;
    ensure!(status.success(), "the echo process ended with {status}");
    println!("{}", serde_json::json!({ "round_trips": round_trips }));
    Ok(())
}

async fn exchange(invitation: Invitation, round_trips: u64) -> Result<()> {
    let mut roots = RootCertStore::empty();
    roots.add(invitation.certificate.into())?;
    let config = ClientConfig::with_root_certificates(Arc::new(roots))?;
    let endpoint = Endpoint::client((Ipv4Addr::LOCALHOST, 0).into())?;
    let connection = endpoint.connect_with(config, invitation.address, SERVER_NAME)?.await?;
    let (mut outgoing, mut incoming) = connection.open_bi().await?;

    let mut reply = [0; MESSAGE_BYTES];
    for trip in 0..round_trips {
        let message = [trip as u8; MESSAGE_BYTES];
        outgoing.write_all(&message).await?;
        incoming.read_exact(&mut reply).await?;
        ensure!(reply == message, "round trip {trip} came back changed");
    }

    // Closing abandons unread data, so it is left to the echo process, which reads last.
    outgoing.finish()?;
    connection.closed().await;
    endpoint.wait_idle().await;
    Ok(())
}

async fn echo() -> Result<()> {
    let identity = rcgen::generate_simple_self_signed([SERVER_NAME.to_owned()])?;
    let certificate = identity.cert.der();
    let key = PrivatePkcs8KeyDer::from(identity.signing_key.serialize_der());
    let config = ServerConfig::with_single_cert(vec![certificate.clone()], key.into())?;
    let endpoint = Endpoint::server(config, (Ipv4Addr::LOCALHOST, 0).into())?;
    let invitation =
        Invitation { address: endpoint.local_addr()?, certificate: certificate.to_vec() };
    println!("{}", serde_json::to_string(&invitation)?);

    let call = tokio::time::timeout(CALL_TIMEOUT, endpoint.accept())
        .await
        .context("the parent process never called")?;
    let connection = call.context("the endpoint closed")?.await?;
    let (mut outgoing, mut incoming) = connection.accept_bi().await?;

    let mut message = [0; MESSAGE_BYTES];
    loop {
        match incoming.read_exact(&mut message).await {
            Ok(()) => outgoing.write_all(&message).await?,
            Err(ReadExactError::FinishedEarly(0)) => break,
            Err(error) => return Err(error.into()),
        }
    }

    connection.close(0u32.into(), b"done");
    endpoint.wait_idle().await;
    Ok(())
}
