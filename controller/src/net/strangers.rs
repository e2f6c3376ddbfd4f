//! Logging who was turned away, without letting them fill the log.

use std::collections::HashSet;
use std::io::{self, IoSliceMut};
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};

use quinn::udp::{RecvMeta, Transmit};
use quinn::{AsyncUdpSocket, UdpPoller};

use super::endpoint::plain;
use crate::meeting::lock;

/// After this many refusals, only every one whose number is a power of two is logged.
const ALWAYS_LOGGED: u64 = 100;
/// Twice the most hosts that can have business with one socket. Then it starts afresh.
const MOST_REMEMBERED: usize = 4 * super::HOST_LIMIT as usize;

pub(super) fn log_refusal(address: SocketAddr, reason: &dyn std::fmt::Display) {
    static REFUSALS: AtomicU64 = AtomicU64::new(0);
    match REFUSALS.fetch_add(1, Relaxed) + 1 {
        ..=ALWAYS_LOGGED => tracing::warn!("refused {}: {reason}", plain(address)),
        count if count.is_power_of_two() => {
            tracing::warn!(
                "refused {}: {reason} ({count} refusals so far, not all shown)",
                plain(address)
            );
        }
        _ => {}
    }
}

/// A socket that logs each sender whose first datagram is no QUIC handshake. It holds nothing back:
/// quinn drops such datagrams itself, but silently.
#[derive(Debug)]
pub(super) struct WatchedSocket {
    socket: Arc<dyn AsyncUdpSocket>,
    senders: Mutex<Senders>,
}

#[derive(Debug, Default)]
struct Senders {
    /// Those that began with a handshake, and the others, who cannot push the first out.
    by_greeting: [HashSet<SocketAddr>; 2],
    last: Option<SocketAddr>,
}

impl WatchedSocket {
    pub fn new(socket: Arc<dyn AsyncUdpSocket>) -> WatchedSocket {
        WatchedSocket { socket, senders: Mutex::default() }
    }
}

impl Senders {
    fn note(&mut self, address: SocketAddr, datagram: &[u8]) {
        if self.last.replace(address) == Some(address)
            || self.by_greeting.iter().any(|seen| seen.contains(&address))
        {
            return;
        }
        // A long header, and QUIC's version 1.
        let is_handshake = matches!(datagram, [0x80..=0xff, 0, 0, 0, 1, ..]);
        let seen = &mut self.by_greeting[usize::from(is_handshake)];
        if seen.len() == MOST_REMEMBERED {
            seen.clear();
        }
        seen.insert(address);
        if !is_handshake {
            log_refusal(address, &"it sends datagrams that belong to no link of this run");
        }
    }
}

impl AsyncUdpSocket for WatchedSocket {
    fn poll_recv(
        &self,
        cx: &mut Context,
        buffers: &mut [IoSliceMut<'_>],
        metas: &mut [RecvMeta],
    ) -> Poll<io::Result<usize>> {
        let count = ready!(self.socket.poll_recv(cx, buffers, metas))?;
        let mut senders = lock(&self.senders);
        for (buffer, meta) in buffers.iter().zip(&*metas).take(count) {
            senders.note(meta.addr, &buffer[..meta.len]);
        }
        Poll::Ready(Ok(count))
    }

    fn create_io_poller(self: Arc<Self>) -> Pin<Box<dyn UdpPoller>> {
        Arc::clone(&self.socket).create_io_poller()
    }

    fn try_send(&self, transmit: &Transmit) -> io::Result<()> {
        self.socket.try_send(transmit)
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        self.socket.local_addr()
    }

    fn max_transmit_segments(&self) -> usize {
        self.socket.max_transmit_segments()
    }

    fn max_receive_segments(&self) -> usize {
        self.socket.max_receive_segments()
    }

    fn may_fragment(&self) -> bool {
        self.socket.may_fragment()
    }
}
