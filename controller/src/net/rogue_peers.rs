//! Peers that no honest build would be: each is turned away, and the run goes on to the same digest.

use std::net::SocketAddr;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use quinn::crypto::rustls::QuicClientConfig;
use quinn::rustls::{self, RootCertStore};
use weser_platform::kernel::{Blueprint, Cell, Settings};
use weser_platform::{AgentId, Any, Context, Message, Performative, Time, World};

use super::endpoint::{self, Role};
use super::link::{Closed, Link};
use super::packet::{self, Application, GREETING_LIMIT, Greeting, Purpose, WIRE_VERSION};
use super::token::{Credentials, SERVER_NAME};
use super::*;
use crate::{Halt, Observer, run_on_threads};

const BUILD: &str = "build A";
const TIMEOUT: Duration = Duration::from_secs(4);

struct NoRows;

impl Observer for NoRows {
    fn row(&mut self, _: &str, _: Time, _: AgentId, _: &[(&str, Cell<'_>)]) -> Result<(), Halt> {
        unreachable!("the model records nothing")
    }
}

/// Two agents exchange a message once `gate` lets them, which keeps the run open for the rogues.
fn model(gate: Arc<Mutex<()>>) -> Blueprint {
    let mut world = World::new(Settings::default()).unwrap();
    world.add_many("peer", 2, move |index| {
        let gate = Arc::clone(&gate);
        async move |cx: &Context| {
            drop(gate.lock());
            cx.send(Message::new(Performative::Inform).to(cx.group("peer")?.id(1 - index)));
            cx.receive(Any).await;
            Ok(())
        }
    });
    Blueprint::new(world).unwrap()
}

/// Keeps what is logged on the threads that it is set for.
#[derive(Clone)]
struct Log(mpsc::Sender<String>);

impl std::io::Write for Log {
    fn write(&mut self, line: &[u8]) -> std::io::Result<usize> {
        drop(self.0.send(String::from_utf8_lossy(line).into_owned()));
        Ok(line.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

async fn dial(address: SocketAddr, credentials: &Credentials) -> Result<quinn::Connection, Closed> {
    let endpoint =
        endpoint::open("127.0.0.1:0".parse().unwrap(), credentials, Role::Joining).unwrap();
    Ok(endpoint.connect(address, SERVER_NAME).unwrap().await?)
}

/// Sends these bytes, or with none not even opens a stream, and gives the reason for being shut out.
async fn say(address: SocketAddr, credentials: &Credentials, bytes: &[u8]) -> String {
    let said = async {
        let connection = dial(address, credentials).await?;
        let mut stream = None;
        if !bytes.is_empty() {
            drop(stream.insert(connection.open_bi().await?).0.write_all(bytes).await);
        }
        Err::<Link, _>(Closed::from(connection.closed().await))
    };
    said.await.err().unwrap().to_string()
}

fn encoded(greeting: &Greeting) -> Vec<u8> {
    let mut bytes = Vec::new();
    packet::encode(greeting, &mut bytes);
    bytes
}

/// Accepts the run's certificates, as a stranger who checks nothing would, but shows another's or none.
fn intruder(run: &Token, own: Option<&Token>) -> Credentials {
    let mut roots = RootCertStore::empty();
    roots.add(run.authority().unwrap().der().clone()).unwrap();
    let builder = rustls::ClientConfig::builder_with_provider(super::token::provider());
    let builder =
        builder.with_safe_default_protocol_versions().unwrap().with_root_certificates(roots);
    let config = match own.map(|own| own.identity().unwrap()) {
        Some((certificate, key)) => builder.with_client_auth_cert(vec![certificate], key).unwrap(),
        None => builder.with_no_client_auth(),
    };
    Credentials {
        client: Arc::new(QuicClientConfig::try_from(config).unwrap()),
        ..run.credentials().unwrap()
    }
}

/// Gives what each rogue was told, and what the log must say of it.
async fn misbehave(address: SocketAddr, token: &Token) -> Vec<(String, &'static str)> {
    let member = token.credentials().unwrap();
    let join = Purpose::Join(Application { threads: None, rank: None, run_name: None });
    let hello = encoded(&Greeting::new(BUILD, &join));
    let from_the_future =
        Greeting { wire_version: WIRE_VERSION + 1, ..Greeting::new("build B", &join) };
    let from_earlier_run = Greeting::new(BUILD, &Purpose::Peer { run: [7; 16], host: 1 });
    vec![
        (say(address, &intruder(token, None), &hello).await, "it has another token"),
        (
            say(address, &intruder(token, Some(&Token::generate())), &hello).await,
            "it has another token",
        ),
        (
            say(address, &member, &(GREETING_LIMIT as u32 + 1).to_le_bytes()).await,
            "longer than the limit",
        ),
        (say(address, &member, &[2, 0, 0, 0, 0xc1, 0xc1]).await, "a packet is unreadable"),
        (
            say(address, &member, &encoded(&from_the_future)).await,
            "it is build B with wire version 2, but the run is build A with wire version 1",
        ),
        (say(address, &member, &encoded(&from_earlier_run)).await, "it belongs to another run"),
        (say(address, &member, &[]).await, "it said nothing for 3s"),
    ]
}

#[test]
fn rogues_are_refused_and_logged_at_every_door_and_the_run_goes_on() {
    let (log, lines) = mpsc::channel();
    let subscriber = tracing_subscriber::fmt().with_writer(move || Log(log.clone())).finish();
    tracing::subscriber::set_global_default(subscriber).unwrap();

    let (token, gate) = (Token::generate(), Arc::new(Mutex::new(())));
    let membership = Membership {
        run_name: None,
        build: BUILD.to_owned(),
        join_timeout: Duration::from_secs(60),
    };
    let options = ControllerOptions {
        membership: membership.clone(),
        token: token.clone(),
        hosts: 2,
        threads: 1,
        fanout: 2,
        timeout: TIMEOUT,
    };
    let controller = Controller::listen("127.0.0.1:0", options).unwrap();
    let (front_door, digest) =
        (controller.address(), |outcome: crate::Outcome| outcome.account.unwrap().tally.digest());
    let contact = Contact { address: front_door.to_string(), token: token.clone() };

    std::thread::scope(|scope| {
        let closed_gate = gate.lock().unwrap();
        let run = scope.spawn(|| {
            controller.run(&model(gate.clone()), &[], &mut NoRows, |_, outcome| {
                (digest(outcome), Verdict::Complete)
            })
        });
        for _ in 0..2 {
            let (options, gate) = (
                HostOptions { membership: membership.clone(), threads: None, rank: None },
                gate.clone(),
            );
            let contact = &contact;
            scope.spawn(move || {
                serve(&|| Ok(Ok(contact.clone())), &options, |_| Ok(model(gate)), &|| None).unwrap()
            });
        }
        let next_line = || lines.recv_timeout(Duration::from_secs(60)).unwrap();
        let side_door = std::iter::repeat_with(next_line)
            .find_map(|line| line.split_once("other hosts on ")?.1.trim().parse().ok());

        let doors = async {
            tokio::join!(misbehave(front_door, &token), misbehave(side_door.unwrap(), &token))
        };
        let (at_controller, at_host) = runtime().unwrap().block_on(doors);
        drop(closed_gate);
        assert_eq!(
            run.join().unwrap(),
            digest(run_on_threads(Arc::new(model(gate.clone())), 1, TIMEOUT, &mut NoRows))
        );

        let mut logged: Vec<_> =
            lines.try_iter().filter(|line| line.contains("refused 127.0.0.1:")).collect();
        for (told, reason) in at_controller.into_iter().chain(at_host) {
            assert!(told.contains(reason), "expected `{reason}` in `{told}`");
            let line = logged.iter().position(|line| line.contains(reason));
            logged.remove(line.unwrap_or_else(|| panic!("`{reason}` is not in {logged:#?}")));
        }
    });
}
