//! More callers at one socket than it has room for.
//!
//! All stay until their test ends. One that left would be logged as refused, and other tests need the
//! hundred such lines that a process has.

use std::time::Duration;

use quinn::{Connecting, ConnectionError, Endpoint, TransportErrorCode};
use tokio::time::{sleep, timeout};

use super::endpoint::{self, Role};
use super::link::accept_all;
use super::token::SERVER_NAME;
use super::{Token, runtime};

/// Only a guard against hanging.
const PATIENCE: Duration = Duration::from_secs(300);

/// Gives `test` a socket at which nobody accepts yet, and a way to dial it.
fn at_a_socket(test: impl AsyncFnOnce(Endpoint, &dyn Fn() -> Connecting)) {
    let credentials = Token::generate().credentials().unwrap();
    let role = Role::Serving { timeout: 20 * PATIENCE };
    let open = || endpoint::open("127.0.0.1:0".parse().unwrap(), &credentials, role).unwrap();
    runtime().unwrap().block_on(async {
        let (server, client) = (open(), open());
        let address = server.local_addr().unwrap();
        let dial = || client.connect(address, SERVER_NAME).unwrap();
        timeout(PATIENCE, test(server, &dial)).await.unwrap();
    });
}

#[test]
fn callers_who_find_no_room_to_wait_get_in_later() {
    at_a_socket(async |server, dial| {
        let mut callers = Vec::new();
        for _ in 0..1100 {
            callers.push(dial());
            sleep(Duration::from_micros(1)).await;
        }
        tokio::spawn(accept_all(server, PATIENCE, |_, _| ()));
        let mut open = Vec::new();
        for caller in callers {
            open.push(caller.await.unwrap());
        }
    });
}

#[test]
#[ignore = "takes most of a minute, and 700 MB"]
fn a_connection_too_many_is_refused_and_the_others_stay() {
    at_a_socket(async |server, dial| {
        tokio::spawn(accept_all(server, PATIENCE, |_, _| ()));
        let mut open = Vec::new();
        for _ in 0..9216 {
            open.push(dial().await.unwrap());
        }
        let Err(ConnectionError::ConnectionClosed(close)) = dial().await else {
            panic!("it was not refused")
        };
        assert_eq!(close.error_code, TransportErrorCode::CONNECTION_REFUSED);
        assert!(open.iter().all(|connection| connection.close_reason().is_none()));
    });
}
