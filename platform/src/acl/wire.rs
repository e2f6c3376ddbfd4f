//! Messages as bytes, for mail between hosts.
//!
//! A message is its performative, protocol code, a byte of flags, its receive time and its two
//! parties' numbers, followed by those optional parts that the flags announce. Integers are
//! little-endian.

use std::num::NonZeroU64;
use std::sync::Arc;

use super::{CONTENT_LIMIT, Kind, ProtocolCode};
use crate::{AgentId, ConversationId, Message, Performative, Time};

const LINEAGES: u8 = 1;
const CONVERSATION: u8 = 1 << 1;
const REPLY_BY: u8 = 1 << 2;
const CONTENT: u8 = 1 << 3;
const RARE: u8 = 1 << 4;
const RELIABLE: u8 = 1 << 5;
/// The kind's two low bits are the highest flags, and its third is the performative's highest bit.
const KIND_SHIFT: u32 = 6;
const PHASE: u8 = 1 << 7;

/// Bytes from another process that are not what they should be.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("malformed data: {0}")]
pub struct Malformed(pub &'static str);

/// Appends a message that has been sent.
#[inline]
pub(crate) fn encode_message(message: &Message, out: &mut Vec<u8>) {
    let (origin, receiver) = (message.envelope.origin, message.envelope.receiver);
    let content = message.envelope.content.bytes();
    let flag = |present: bool, flag: u8| if present { flag } else { 0 };
    let flags = flag(origin.lineage | receiver.lineage != 0, LINEAGES)
        | flag(message.envelope.conversation.is_some(), CONVERSATION)
        | flag(message.envelope.reply_by != Time::NEVER, REPLY_BY)
        | flag(!content.is_empty(), CONTENT)
        | flag(message.envelope.rare.is_some(), RARE)
        | flag(message.envelope.reliable, RELIABLE)
        | (message.envelope.kind as u8) << KIND_SHIFT;

    let mut head = [0; 19];
    head[..3].copy_from_slice(&[
        message.envelope.performative as u8 | flag(message.envelope.kind.has_phase(), PHASE),
        message.envelope.protocol.0,
        flags,
    ]);
    head[3..11].copy_from_slice(&message.envelope.due.as_nanos().to_le_bytes());
    head[11..15].copy_from_slice(&{ origin.declared }.to_le_bytes());
    head[15..].copy_from_slice(&{ receiver.declared }.to_le_bytes());
    out.extend_from_slice(&head);

    if message.envelope.kind.has_phase() {
        out.extend_from_slice(&message.envelope.phase.to_le_bytes());
    }
    if flags & LINEAGES != 0 {
        out.extend_from_slice(&{ origin.lineage }.to_le_bytes());
        out.extend_from_slice(&{ receiver.lineage }.to_le_bytes());
    }
    if let Some(conversation) = message.envelope.conversation {
        out.extend_from_slice(&conversation.0.get().to_le_bytes());
    }
    if flags & REPLY_BY != 0 {
        out.extend_from_slice(&message.envelope.reply_by.as_nanos().to_le_bytes());
    }
    if flags & CONTENT != 0 {
        put_counted(content, out);
    }
    if let Some(rare) = &message.envelope.rare {
        put_counted(&rare.encoded(), out);
    }
}

/// Reads one message from the front of `input`, and moves `input` past it.
#[inline]
pub(crate) fn decode_message(input: &mut &[u8]) -> Result<Message, Malformed> {
    let [first, protocol, flags] = take(input)?;
    let performative = Performative::ALL.get(usize::from(first & !PHASE));
    let mut message = Message::new(*performative.ok_or(Malformed("unknown performative"))?);
    message.envelope.protocol = ProtocolCode(protocol);
    message.envelope.reliable = flags & RELIABLE != 0;
    message.envelope.kind = Kind::read(flags >> KIND_SHIFT | u8::from(first & PHASE != 0) << 2)?;
    message.envelope.due = Time::from_nanos(u64::from_le_bytes(take(input)?));
    message.envelope.origin = AgentId::new(u32::from_le_bytes(take(input)?), 0);
    message.envelope.receiver = AgentId::new(u32::from_le_bytes(take(input)?), 0);

    if first & PHASE != 0 {
        message.envelope.phase = u32::from_le_bytes(take(input)?);
    }
    if flags & LINEAGES != 0 {
        message.envelope.origin.lineage = u64::from_le_bytes(take(input)?);
        message.envelope.receiver.lineage = u64::from_le_bytes(take(input)?);
    }
    if flags & CONVERSATION != 0 {
        message.envelope.conversation =
            NonZeroU64::new(u64::from_le_bytes(take(input)?)).map(ConversationId);
    }
    if flags & REPLY_BY != 0 {
        message.envelope.reply_by = Time::from_nanos(u64::from_le_bytes(take(input)?));
    }
    if flags & CONTENT != 0 {
        message.envelope.content.set_bytes(take_counted(input)?);
    }
    if flags & RARE != 0 {
        let rare = rmp_serde::from_slice(take_counted(input)?);
        message.envelope.rare =
            Some(Arc::new(rare.map_err(|_| Malformed("unreadable parameters"))?));
    }
    Ok(message)
}

pub(crate) const CUT_OFF: Malformed = Malformed("it is cut off");

#[inline]
pub(crate) fn take<const N: usize>(input: &mut &[u8]) -> Result<[u8; N], Malformed> {
    let (bytes, rest) = input.split_first_chunk().ok_or(CUT_OFF)?;
    *input = rest;
    Ok(*bytes)
}

pub(crate) fn put_counted(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
    out.extend_from_slice(bytes);
}

pub(crate) fn take_counted<'a>(input: &mut &'a [u8]) -> Result<&'a [u8], Malformed> {
    let len = u32::from_le_bytes(take(input)?) as usize;
    if len > CONTENT_LIMIT {
        return Err(Malformed("a part is longer than the limit"));
    }
    input.split_off(..len).ok_or(CUT_OFF)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn full_message(performative: Performative, text: &str) -> Message {
        let mut message = Message::new(performative)
            .to(AgentId::new(7, 0).child(3).child(1))
            .with_content(&(text, serde_bytes::Bytes::new(&[0, 255, 34, 92])))
            .with_conversation(ConversationId(NonZeroU64::MAX))
            .with_protocol("haggling")
            .with_reply_by(Time::from_nanos(99))
            .with_reply_to(AgentId::new(2, 0))
            .with_reply_with("q1")
            .with_in_reply_to("q0")
            .with_language("fipa-sl")
            .with_encoding("utf-8")
            .with_ontology("grüße")
            .with_parameter("X-note", text);
        (message.envelope.origin, message.envelope.due) = (AgentId::new(1, 0), Time::from_nanos(5));
        message
    }

    #[test]
    fn every_performative_and_awkward_content_survives() {
        let text = r#" {"a": [1, {"b": "\"ü\""}]} \"#;
        for performative in Performative::ALL {
            let (message, mut bytes) = (full_message(performative, text), Vec::new());
            encode_message(&message, &mut bytes);
            let mut input = &bytes[..];
            let decoded = decode_message(&mut input).unwrap();
            assert!(input.is_empty());
            assert_eq!(format!("{decoded:?}"), format!("{message:?}"));
            let (text_back, raw): (&str, &[u8]) = decoded.content().unwrap();
            assert_eq!((text_back, raw), (text, &[0, 255, 34, 92][..]));
        }
    }

    #[test]
    fn every_cut_is_an_error() {
        let mut bytes = Vec::new();
        encode_message(&full_message(Performative::Cfp, "x"), &mut bytes);
        for len in 0..bytes.len() {
            assert!(decode_message(&mut &bytes[..len]).is_err(), "cut at {len}");
        }
    }
}
