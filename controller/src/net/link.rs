//! One QUIC connection with one stream of packets in each direction.

use std::time::Duration;

use quinn::{
    Connection, ConnectionError, Endpoint, Incoming, ReadError, ReadExactError, RecvStream,
    SendStream, VarInt,
};
use serde::de::DeserializeOwned;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use super::endpoint::farewell;
use super::packet::{self, GREETING_LIMIT, Greeting, PACKET_LIMIT, Packet, Verdict};

use super::strangers::log_refusal;

/// Two for each host, and room for strangers who are still in their handshake.
const MOST_CONNECTIONS: usize = 2 * super::HOST_LIMIT as usize + 1024;
/// A reason must fit in the one datagram that closes a connection.
const LONGEST_REASON: usize = 900;
/// Queued packets go out together until they make this many bytes.
const WRITE_BYTES: usize = 256 << 10;

const COMPLETE: VarInt = VarInt::from_u32(0);
const FAILED: VarInt = VarInt::from_u32(1);
const INTERRUPTED: VarInt = VarInt::from_u32(2);
const REFUSED: VarInt = VarInt::from_u32(3);

/// Why a link gives no more packets.
#[derive(Debug)]
pub(super) enum Closed {
    /// The other side left, and said how the run ended.
    With(Verdict),
    /// The other side will not have this one.
    Refused(String),
    /// The handshake failed on a certificate.
    WrongToken,
    /// Anything else, in words that follow the other side's name.
    Lost(String),
}

impl From<ConnectionError> for Closed {
    fn from(error: ConnectionError) -> Closed {
        let is_tls_alert =
            |code: quinn::TransportErrorCode| (0x100..0x200).contains(&u64::from(code));
        match error {
            ConnectionError::ApplicationClosed(close) => {
                let reason = String::from_utf8_lossy(&close.reason).replace(char::is_control, " ");
                match close.error_code {
                    COMPLETE => Closed::With(Verdict::Complete),
                    INTERRUPTED => Closed::With(Verdict::Interrupted),
                    REFUSED => Closed::Refused(reason),
                    _ => Closed::With(Verdict::Failed(reason)),
                }
            }
            ConnectionError::TransportError(error) if is_tls_alert(error.code) => {
                Closed::WrongToken
            }
            ConnectionError::ConnectionClosed(close) if is_tls_alert(close.error_code) => {
                Closed::WrongToken
            }
            ConnectionError::TimedOut => Closed::Lost("it stopped answering".to_owned()),
            other => Closed::Lost(other.to_string()),
        }
    }
}

impl std::fmt::Display for Closed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Closed::With(Verdict::Complete) => f.write_str("it left"),
            Closed::With(Verdict::Interrupted) => f.write_str("it was interrupted"),
            Closed::With(Verdict::Failed(why)) | Closed::Lost(why) => f.write_str(why),
            Closed::Refused(why) => write!(f, "it refused the link: {why}"),
            Closed::WrongToken => f.write_str("it has another token"),
        }
    }
}

pub(super) struct Link {
    pub connection: Connection,
    pub writer: Writer,
    pub reader: Reader,
}

impl Link {
    /// Opens the stream on a connection that this side dialled, and greets.
    pub async fn greet(connection: Connection, greeting: &Greeting) -> Result<Link, Closed> {
        let (mut send, receive) = connection.open_bi().await?;
        let mut bytes = Vec::new();
        packet::encode(greeting, &mut bytes);
        // A failure shows again, with its cause, at the first read.
        drop(send.write_all(&bytes).await);
        Ok(Link { connection, writer: Writer(send), reader: Reader::new(receive) })
    }

    /// Completes an incoming handshake and reads the greeting, or logs why not.
    async fn accept(incoming: Incoming, patience: Duration) -> Option<(Link, Greeting)> {
        let address = incoming.remote_address();
        let deadline = tokio::time::Instant::now() + patience;
        let silent = || Closed::Lost(format!("it said nothing for {patience:?}"));
        let accepted = async {
            let connection =
                tokio::time::timeout_at(deadline, incoming).await.map_err(|_| silent())??;
            let greeted = tokio::time::timeout_at(deadline, async {
                let (send, receive) = connection.accept_bi().await?;
                let mut reader = Reader::new(receive);
                Ok((Writer(send), reader.read(GREETING_LIMIT).await?, reader))
            });
            let greeted = greeted.await.unwrap_or_else(|_| Err(silent()));
            let (writer, greeting, reader) =
                greeted.inspect_err(|closed| close(&connection, REFUSED, &closed.to_string()))?;
            Ok::<_, Closed>((Link { connection, writer, reader }, greeting))
        };
        accepted.await.inspect_err(|closed| log_refusal(address, closed)).ok()
    }

    pub fn refuse(self, reason: &str) {
        log_refusal(self.connection.remote_address(), &reason);
        close(&self.connection, REFUSED, reason);
    }
}

/// Hands over each link that completes its handshake and greets within `patience`. It goes on all
/// through the run, so that a latecomer is told why it has no place.
pub(super) async fn accept_all(
    endpoint: Endpoint,
    patience: Duration,
    welcome: impl Fn(Link, Greeting) + Clone + Send + 'static,
) {
    while let Some(incoming) = endpoint.accept().await {
        if endpoint.open_connections() >= MOST_CONNECTIONS {
            log_refusal(incoming.remote_address(), &"too many others are knocking");
            incoming.refuse();
            continue;
        }
        let welcome = welcome.clone();
        tokio::spawn(async move {
            if let Some((link, greeting)) = Link::accept(incoming, patience).await {
                welcome(link, greeting);
            }
        });
    }
}

pub(super) struct Writer(SendStream);

impl Writer {
    /// Gives a queue whose packets are sent in order. The barrier bounds its length: it holds only
    /// mail that the simulation has in flight anyway, and the rows of one grant.
    pub fn spawn(self) -> UnboundedSender<Packet> {
        let (queue, packets) = unbounded_channel();
        tokio::spawn(self.write_all_from(packets));
        queue
    }

    /// Ends when the link does; the reader is the one to say why.
    pub async fn write_all_from(mut self, mut packets: UnboundedReceiver<Packet>) {
        while let Some(first) = packets.recv().await {
            let mut bytes = Vec::with_capacity(256);
            packet::encode(&first, &mut bytes);
            while bytes.len() < WRITE_BYTES
                && let Ok(next) = packets.try_recv()
            {
                packet::encode(&next, &mut bytes);
            }
            if self.0.write_chunk(bytes.into()).await.is_err() {
                return;
            }
        }
        drop(self.0.stopped().await);
    }
}

pub(super) struct Reader {
    stream: RecvStream,
    buffer: Vec<u8>,
}

impl Reader {
    fn new(stream: RecvStream) -> Reader {
        Reader { stream, buffer: Vec::new() }
    }

    /// Hands over each packet and then why there are no more, for as long as `hear` says true.
    pub async fn forward(mut self, hear: impl Fn(Result<Packet, Closed>) -> bool) {
        loop {
            let heard = self.next().await;
            let last = heard.is_err();
            if !hear(heard) || last {
                return;
            }
        }
    }

    /// Not cancel-safe: a reader belongs to one task, which reads until the link ends.
    pub async fn next(&mut self) -> Result<Packet, Closed> {
        self.read(PACKET_LIMIT).await
    }

    async fn read<T: DeserializeOwned>(&mut self, limit: usize) -> Result<T, Closed> {
        let lost = |error| match error {
            ReadExactError::ReadError(ReadError::ConnectionLost(error)) => Closed::from(error),
            other => Closed::Lost(other.to_string()),
        };
        let malformed = |malformed| Closed::Lost(format!("it sent {malformed}"));
        let mut prefix = [0; 4];
        self.stream.read_exact(&mut prefix).await.map_err(lost)?;
        self.buffer.resize(packet::checked_length(prefix, limit).map_err(malformed)?, 0);
        self.stream.read_exact(&mut self.buffer).await.map_err(lost)?;
        packet::decode(&self.buffer).map_err(malformed)
    }
}

fn close(connection: &Connection, code: VarInt, reason: &str) {
    connection.close(code, shortened(reason));
}

fn shortened(reason: &str) -> &[u8] {
    &reason.as_bytes()[..reason.floor_char_boundary(LONGEST_REASON)]
}

/// Closes all links of these endpoints with the verdict, so that every peer names the same cause.
pub(super) async fn leave(endpoints: &[Endpoint], verdict: &Verdict, timeout: Duration) {
    let (code, reason) = match verdict {
        Verdict::Complete => (COMPLETE, ""),
        Verdict::Failed(reason) => (FAILED, reason.as_str()),
        Verdict::Interrupted => (INTERRUPTED, ""),
    };
    endpoints.iter().for_each(|endpoint| endpoint.close(code, shortened(reason)));
    // After a complete run the others hear from the controller, so once is enough.
    let linger =
        if *verdict == Verdict::Complete { Duration::from_millis(1) } else { farewell(timeout) };
    let idle = async {
        for endpoint in endpoints {
            endpoint.wait_idle().await;
        }
    };
    drop(tokio::time::timeout(linger, idle).await);
}
