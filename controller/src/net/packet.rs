//! What goes over a link: a greeting from the side that dialled, and then packets.
//!
//! Each is a 32-bit little-endian length followed by that many bytes of MessagePack.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use weser_platform::Time;
use weser_platform::kernel::Malformed;

use crate::machine::Frame;

/// Raise it with any change to what follows a greeting's first two fields.
pub(super) const WIRE_VERSION: u32 = 1;
/// The longest packet: room for one message with the largest content and parameters, and more.
pub(super) const PACKET_LIMIT: usize = 64 << 20;
pub(super) const GREETING_LIMIT: usize = 4096;

/// Its form never changes, so that any two versions can name each other.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Greeting {
    pub wire_version: u32,
    pub build: String,
    /// A [`Purpose`].
    #[serde(with = "serde_bytes")]
    pub purpose: Vec<u8>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Purpose {
    /// To the controller.
    Join(Application),
    /// To another host.
    Peer { run: RunId, host: u32 },
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Application {
    /// `None` leaves it to the controller.
    pub threads: Option<u32>,
    /// The place that it claims, if it has been told one.
    pub rank: Option<u32>,
    pub run_name: Option<String>,
}

/// Tells this run's hosts from those of another with the same token.
pub(super) type RunId = [u8; 16];

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Packet {
    /// To a host: it has a place. A refusal closes the link instead.
    Admitted {
        timeout: Duration,
    },
    /// To a host: the next piece of the scenario and its input files.
    Job(bytes::Bytes),
    /// To a host: everybody is here.
    Welcome(Welcome),
    /// To the controller: the model is built, and other hosts can dial this port.
    Ready {
        port: u16,
        fingerprint: u64,
    },
    /// To a host: where all hosts are.
    Start(Vec<SocketAddr>),
    /// To a host: the last complete time, for it to name if the controller is lost.
    Complete(Time),
    /// To the controller: something for its log.
    Warning(String),
    /// To a host: the run is over.
    Done(Verdict),
    Frame(Frame),
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Welcome {
    pub run: RunId,
    pub host: u32,
    pub threads: Vec<u32>,
    pub fanout: u32,
    /// Where to listen for other hosts: on loopback if the whole run is there.
    pub listen_on: IpAddr,
}

/// How a run ended, as its hosts are told.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    /// It reached its end.
    Complete,
    /// It failed, for this reason.
    Failed(String),
    /// Somebody broke it off.
    Interrupted,
}

impl Greeting {
    pub fn new(build: &str, purpose: &Purpose) -> Greeting {
        let purpose = rmp_serde::to_vec(purpose).expect("a purpose always encodes");
        Greeting { wire_version: WIRE_VERSION, build: build.to_owned(), purpose }
    }

    /// What the other side wants, or why it cannot work with this build.
    pub fn purpose(&self, own_build: &str) -> Result<Purpose, String> {
        let Greeting { wire_version, build, purpose } = self;
        if (*wire_version, build.as_str()) != (WIRE_VERSION, own_build) {
            return Err(format!(
                "it is {} with wire version {wire_version}, but the run is {own_build} with wire \
                 version {WIRE_VERSION}; start the same binary everywhere",
                build.escape_debug()
            ));
        }
        decode(purpose).map_err(|malformed| malformed.to_string())
    }
}

/// Appends a value with its length.
pub(super) fn encode(value: &impl Serialize, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend_from_slice(&[0; 4]);
    rmp_serde::encode::write(out, value).expect("a packet always encodes");
    let len = u32::try_from(out.len() - start - 4).unwrap_or(u32::MAX);
    out[start..start + 4].copy_from_slice(&len.to_le_bytes());
}

/// The length that a prefix announces, checked before any memory is taken for it.
pub(super) fn checked_length(prefix: [u8; 4], limit: usize) -> Result<usize, Malformed> {
    let len = u32::from_le_bytes(prefix) as usize;
    if len <= limit { Ok(len) } else { Err(Malformed("a packet is longer than the limit")) }
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Malformed> {
    let mut deserializer = rmp_serde::Deserializer::from_read_ref(bytes);
    deserializer.set_max_depth(16);
    T::deserialize(&mut deserializer).map_err(|_| Malformed("a packet is unreadable"))
}

/// Appends a frame as a link carries it. For tests and fuzzing.
pub fn encode_frame(frame: Frame, out: &mut Vec<u8>) {
    encode(&Packet::Frame(frame), out);
}

/// Reads bytes as a link would, up to the first fault, and gives the frames among them. For tests and
/// fuzzing.
pub fn decode_frames(mut bytes: &[u8]) -> Vec<Frame> {
    let mut frames = Vec::new();
    while let Some((&prefix, rest)) = bytes.split_first_chunk()
        && let Ok(len) = checked_length(prefix, PACKET_LIMIT)
        && let Some((body, rest)) = rest.split_at_checked(len)
    {
        drop(decode::<Greeting>(body).map(|greeting| greeting.purpose("")));
        match decode(body) {
            Ok(Packet::Frame(frame)) => frames.push(frame),
            Ok(_) => {}
            Err(_) => break,
        }
        bytes = rest;
    }
    frames
}

#[cfg(test)]
mod tests {
    use serde::de::IgnoredAny;

    use super::*;

    #[test]
    fn a_packet_is_bounded_in_length_and_in_depth() {
        let announced = |len: u32| checked_length(len.to_le_bytes(), PACKET_LIMIT).ok();
        assert_eq!([64 << 20, (64 << 20) + 1].map(announced), [Some(64 << 20), None]);
        // Arrays of one item each, around a nil.
        let is_read =
            |depth| decode::<IgnoredAny>(&[vec![0x91; depth], vec![0xc0]].concat()).is_ok();
        assert_eq!([15, 16, 1_000_000].map(is_read), [true, false, false]);
    }
}
