//! UDP sockets and QUIC settings.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use quinn::congestion::CubicConfig;
use quinn::{
    AckFrequencyConfig, ClientConfig, Endpoint, EndpointConfig, IdleTimeout, MtuDiscoveryConfig,
    ServerConfig, TransportConfig,
};
use socket2::{Domain, Socket, Type};

use quinn::Runtime;

use super::strangers::WatchedSocket;
use super::token::Credentials;

/// A round's mail comes in one burst. The system may grant less.
const SOCKET_BUFFER_BYTES: usize = 4 << 20;
/// What a peer may send before this side reads it.
const WINDOW_BYTES: u32 = 8 << 20;
/// quinn's guess of 333 ms makes a packet lost in the handshake cost a second on a local network.
const INITIAL_RTT: Duration = Duration::from_millis(10);

/// Tried on each path, for loopback and jumbo frames. quinn hands the system ten datagrams at once,
/// and those must fit in 64 KiB.
const LARGEST_DATAGRAM: u16 = 6000;
/// Nearly every frame is answered at once, and the answer carries the acknowledgement.
const PACKETS_AN_ACK: u32 = 20;
/// A round's last packet is sent again only after this, so quinn's 25 ms would make loss costly.
const ACK_DELAY: Duration = Duration::from_millis(2);
/// Bursts as short as a round's hardly grow the congestion window, so it starts wide. Loss still
/// narrows it.
const INITIAL_WINDOW_BYTES: u64 = 1 << 20;

/// QUIC counts silence afresh from the first packet that a side sends into it, so a host that had
/// nothing to say for a while would outstay the timeout. It opens its link before it is told the
/// timeout, so this suits the shortest.
const UPLINK_PULSE: Duration = Duration::from_millis(100);

/// How many handshakes may wait to be looked at. Those beyond it try again.
const MOST_WAITING: usize = 1024;

/// Which connections an endpoint takes part in.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// It only dials the controller, and adopts the controller's timeout.
    Joining,
    /// It dials and accepts, and gives up on a silent peer in time to exit within this.
    Serving { timeout: Duration },
}

/// How long a peer may be silent. The rest of the timeout is for telling the others and exiting.
pub(super) fn silence_allowed(timeout: Duration) -> Duration {
    timeout * 3 / 4
}

/// How long a process stays for its last word to be heard, and to repeat it should it be lost.
pub(super) fn farewell(timeout: Duration) -> Duration {
    (timeout / 20).min(Duration::from_secs(1))
}

/// Must be called within a tokio runtime.
pub(super) fn open(
    address: SocketAddr,
    credentials: &Credentials,
    role: Role,
) -> io::Result<Endpoint> {
    let mut transport = TransportConfig::default();
    transport
        .initial_rtt(INITIAL_RTT)
        .max_concurrent_bidi_streams(1u8.into())
        .max_concurrent_uni_streams(0u8.into())
        .datagram_receive_buffer_size(None)
        .stream_receive_window(WINDOW_BYTES.into());
    let mut discovery = MtuDiscoveryConfig::default();
    discovery.upper_bound(LARGEST_DATAGRAM);
    let mut acknowledging = AckFrequencyConfig::default();
    acknowledging.ack_eliciting_threshold(PACKETS_AN_ACK.into()).max_ack_delay(Some(ACK_DELAY));
    let mut congestion = CubicConfig::default();
    congestion.initial_window(INITIAL_WINDOW_BYTES);
    transport
        .mtu_discovery_config(Some(discovery))
        .ack_frequency_config(Some(acknowledging))
        .congestion_controller_factory(Arc::new(congestion));
    match role {
        Role::Joining => transport.max_idle_timeout(None).keep_alive_interval(Some(UPLINK_PULSE)),
        Role::Serving { timeout } => transport
            .max_idle_timeout(IdleTimeout::try_from(silence_allowed(timeout)).ok())
            .keep_alive_interval(Some(timeout / 20)),
    };
    let transport = Arc::new(transport);
    let mut server = ServerConfig::with_crypto(credentials.server.clone());
    server
        .transport_config(Arc::clone(&transport))
        .migration(false)
        .max_incoming(MOST_WAITING)
        .incoming_buffer_size(64 << 10);
    let server = matches!(role, Role::Serving { .. }).then_some(server);
    let runtime = Arc::new(quinn::TokioRuntime);
    let mut config = EndpointConfig::default();
    config.max_udp_payload_size(LARGEST_DATAGRAM).map_err(io::Error::other)?;
    let socket = Arc::new(WatchedSocket::new(runtime.wrap_udp_socket(bind(address)?)?));
    let mut endpoint = Endpoint::new_with_abstract_socket(config, server, socket, runtime)?;
    let mut client = ClientConfig::new(credentials.client.clone());
    client.transport_config(transport);
    endpoint.set_default_client_config(client);
    Ok(endpoint)
}

fn bind(address: SocketAddr) -> io::Result<std::net::UdpSocket> {
    let socket = Socket::new(Domain::for_address(address), Type::DGRAM, None)?;
    // All three are wishes: the run works without them.
    if address.is_ipv6() {
        drop(socket.set_only_v6(false));
    }
    drop(socket.set_recv_buffer_size(SOCKET_BUFFER_BYTES));
    drop(socket.set_send_buffer_size(SOCKET_BUFFER_BYTES));
    socket.bind(&address.into())?;
    Ok(socket.into())
}

/// An IPv4 peer of a dual-stack socket shows as `::ffff:a.b.c.d`; this undoes that.
pub(super) fn plain(mut address: SocketAddr) -> SocketAddr {
    address.set_ip(address.ip().to_canonical());
    address
}
