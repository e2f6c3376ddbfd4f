//! Reading a window back.

use std::num::NonZeroU64;
use std::sync::Arc;

use super::*;
use crate::acl::wire::{CUT_OFF, Malformed, take};
use crate::acl::{Kind, ProtocolCode};
use crate::kernel::Moment;
use crate::{AgentId, ConversationId, Message, Performative, Time};

/// Something that an agent perceived or did.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// When.
    pub time: Time,
    /// In which phase of that time.
    pub phase: u32,
    /// Who.
    pub agent: AgentId,
    /// What.
    pub event: Event,
}

/// The kinds of [`Entry`].
#[derive(Clone, Debug)]
pub enum Event {
    /// It got this message.
    Delivery(Message),
    /// It sent the message that has this fingerprint.
    Sent(u32),
    /// It recorded a row in this table, as a MessagePack map.
    Row(String, Vec<u8>),
    /// It gave this KPI a value.
    Kpi(String, f64),
    /// It created this agent.
    Spawn(AgentId),
    /// It ended.
    End,
    /// It failed, for this cause.
    Failure(String),
    /// It asked the run to stop.
    Stop,
}

impl PartialEq for Event {
    fn eq(&self, other: &Event) -> bool {
        use Event::*;
        match (self, other) {
            (Delivery(one), Delivery(other)) => one.hash_at(0) == other.hash_at(0),
            (Sent(one), Sent(other)) => one == other,
            (Row(table, values), Row(other, others)) => (table, values) == (other, others),
            (Kpi(name, value), Kpi(other, to)) => (name, value.to_bits()) == (other, to.to_bits()),
            (Spawn(one), Spawn(other)) => one == other,
            (Failure(one), Failure(other)) => one == other,
            (End, End) | (Stop, Stop) => true,
            _ => false,
        }
    }
}

/// One agent's events in a window, not yet read.
pub struct Turn<'a> {
    /// Whose.
    pub agent: AgentId,
    /// All of it, or as much as there is of one that is cut off.
    pub bytes: &'a [u8],
    events: &'a [u8],
    is_whole: bool,
}

/// The turns of a window.
pub fn turns(mut rest: &[u8]) -> impl Iterator<Item = Result<Turn<'_>, Malformed>> {
    std::iter::from_fn(move || {
        let all = Some(rest).filter(|rest| !rest.is_empty())?;
        let mut turn = || {
            let (agent, len) = (read_agent(&mut rest)?, read_number(&mut rest)?);
            let (events, after) = rest.split_at(len.min(rest.len() as u64) as usize);
            rest = after;
            let (bytes, is_whole) = (&all[..all.len() - after.len()], events.len() as u64 == len);
            Ok(Turn { agent, bytes, events, is_whole })
        };
        Some(turn().inspect_err(|_| rest = &[]))
    })
}

/// Appends the events of the agents that are `wanted`, turn by turn. After an error, `entries` has
/// every whole event before it.
pub fn read_window(
    window: Moment,
    bytes: &[u8],
    wanted: impl Fn(AgentId) -> bool,
    entries: &mut Vec<Entry>,
) -> Result<(), Malformed> {
    for turn in turns(bytes) {
        let Turn { agent, mut events, is_whole, .. } = turn?;
        let (input, mut time) = (&mut events, window.start());
        while wanted(agent) && !input.is_empty() {
            let event = match take(input)? {
                [AT] => {
                    let nanos = window.start().as_nanos().checked_add(read_number(input)?);
                    time =
                        Time::from_nanos(nanos.ok_or(Malformed("a time is past the clock's end"))?);
                    continue;
                }
                [SENT] => Event::Sent(u32::from_le_bytes(take(input)?)),
                [ROW] => Event::Row(read_text(input)?, read_bytes(input)?.to_vec()),
                [KPI] => Event::Kpi(read_text(input)?, f64::from_le_bytes(take(input)?)),
                [SPAWN] => Event::Spawn(read_agent(input)?),
                [END] => Event::End,
                [FAILURE] => Event::Failure(read_text(input)?),
                [STOP] => Event::Stop,
                [tag] => Event::Delivery(read_delivery(
                    tag,
                    agent,
                    Moment::new(time, window.phase()),
                    input,
                )?),
            };
            entries.push(Entry { time, phase: window.phase(), agent, event });
        }
        is_whole.then_some(()).ok_or(CUT_OFF)?;
    }
    Ok(())
}

fn read_delivery(
    tag: u8,
    agent: AgentId,
    due: Moment,
    input: &mut &[u8],
) -> Result<Message, Malformed> {
    let performative = Performative::ALL.get(usize::from(tag.wrapping_sub(DELIVERY)));
    let mut message = Message::new(*performative.ok_or(Malformed("an event is of no known kind"))?);
    let ([flags], fields) = (take(input)?, &mut *message.envelope);
    (fields.origin, fields.receiver, fields.due) = (read_agent(input)?, agent, due.start());
    fields.phase = due.phase();
    fields.reliable = flags & RELIABLE != 0;
    if flags & KIND != 0 {
        fields.kind = Kind::read(take::<1>(input)?[0])?;
    }
    if flags & PROTOCOL != 0 {
        fields.protocol = ProtocolCode(take::<1>(input)?[0]);
    }
    if flags & CONVERSATION != 0 {
        fields.conversation = NonZeroU64::new(u64::from_le_bytes(take(input)?)).map(ConversationId);
    }
    if flags & REPLY_BY != 0 {
        fields.reply_by = Time::from_nanos(read_number(input)?);
    }
    if flags & CONTENT != 0 {
        fields.content.set_bytes(read_bytes(input)?);
    }
    if flags & RARE != 0 {
        let rare = rmp_serde::from_slice(read_bytes(input)?);
        fields.rare = Some(Arc::new(rare.map_err(|_| Malformed("unreadable parameters"))?));
    }
    Ok(message)
}

/// Reads a number of LEB128.
#[inline]
pub fn read_number(input: &mut &[u8]) -> Result<u64, Malformed> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let [byte] = take(input)?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(Malformed("a number is too long"))
}

#[inline]
fn read_agent(input: &mut &[u8]) -> Result<AgentId, Malformed> {
    let number = read_number(input)?;
    let declared =
        u32::try_from(number >> 1).map_err(|_| Malformed("an agent's number is too large"))?;
    Ok(AgentId::new(declared, if number & 1 == 0 { 0 } else { read_number(input)? }))
}

fn read_bytes<'a>(input: &mut &'a [u8]) -> Result<&'a [u8], Malformed> {
    let len = usize::try_from(read_number(input)?).map_err(|_| CUT_OFF)?;
    input.split_off(..len).ok_or(CUT_OFF)
}

fn read_text(input: &mut &[u8]) -> Result<String, Malformed> {
    Ok(String::from_utf8_lossy(read_bytes(input)?).into_owned())
}
