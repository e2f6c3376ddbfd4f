//! Writing a shard's part of a window.

use super::*;
use crate::acl::{Kind, ProtocolCode};
use crate::kernel::{Moment, Rows};
use crate::{AgentId, Message, Time};

/// The events of the open window.
pub(crate) struct Tracer {
    window: Moment,
    events: Vec<u8>,
    /// Each with where its events start and end.
    turns: Vec<(AgentId, usize, usize)>,
    /// Of the last event.
    agent: AgentId,
    time: Time,
}

impl Tracer {
    pub fn new() -> Tracer {
        let (events, turns) = Default::default();
        Tracer { window: Moment::FIRST, events, turns, agent: AgentId::NOBODY, time: Time::ZERO }
    }

    pub fn open(&mut self, window: Moment) {
        self.window = window;
        self.end_turn();
    }

    /// The next event starts a turn even if it is the same agent's. Whether another agent came between
    /// depends on the layout.
    pub fn end_turn(&mut self) {
        self.agent = AgentId::NOBODY;
    }

    /// Hands the window over, among the rows.
    pub fn close(&mut self, rows: &mut Rows) {
        let mut end = self.events.len();
        for turn in self.turns.iter_mut().rev() {
            (turn.2, end) = (end, turn.1);
        }
        // Declared agents take their turns in this order already.
        self.turns.sort_by_key(|&(agent, ..)| agent);
        if !self.turns.is_empty() {
            rows.push_trace(self.window, |out| {
                out.reserve(self.events.len() + 4 * self.turns.len());
                for (agent, start, end) in self.turns.drain(..) {
                    put_agent(agent, out);
                    put_number((end - start) as u64, out);
                    out.extend_from_slice(&self.events[start..end]);
                }
            });
        }
        self.events.clear();
    }

    /// Starts an event.
    #[inline]
    fn begin(&mut self, agent: AgentId, time: Time, tag: u8) -> &mut Vec<u8> {
        if agent != self.agent {
            self.turns.push((agent, self.events.len(), 0));
            (self.agent, self.time) = (agent, self.window.start());
        }
        if time != self.time {
            self.time = time;
            self.events.push(AT);
            put_number(time.as_nanos() - self.window.start().as_nanos(), &mut self.events);
        }
        self.events.push(tag);
        &mut self.events
    }

    #[inline(never)]
    pub fn delivery(&mut self, message: &Message) {
        let fields = &*message.envelope;
        let out = self.begin(fields.receiver, fields.due, DELIVERY + fields.performative as u8);
        let flag = |present: bool, flag: u8| if present { flag } else { 0 };
        let flags = flag(fields.kind != Kind::Mail, KIND)
            | flag(fields.protocol != ProtocolCode::NONE, PROTOCOL)
            | flag(fields.conversation.is_some(), CONVERSATION)
            | flag(fields.reply_by != Time::NEVER, REPLY_BY)
            | flag(!fields.content.bytes().is_empty(), CONTENT)
            | flag(fields.rare.is_some(), RARE)
            | flag(fields.reliable, RELIABLE);
        out.push(flags);
        put_agent(fields.origin, out);
        if flags & KIND != 0 {
            out.push(fields.kind as u8);
        }
        if flags & PROTOCOL != 0 {
            out.push(fields.protocol.0);
        }
        if let Some(conversation) = fields.conversation {
            out.extend_from_slice(&conversation.0.get().to_le_bytes());
        }
        if flags & REPLY_BY != 0 {
            put_number(fields.reply_by.as_nanos(), out);
        }
        if flags & CONTENT != 0 {
            put_bytes(fields.content.bytes(), out);
        }
        if let Some(rare) = &fields.rare {
            put_bytes(&rare.encoded(), out);
        }
    }

    /// The message itself follows where it is delivered.
    #[inline(never)]
    pub fn sent(&mut self, now: Time, message: &Message) {
        let fingerprint = message.fingerprint().to_le_bytes();
        self.begin(message.envelope.origin, now, SENT).extend_from_slice(&fingerprint);
    }

    pub fn row(&mut self, agent: AgentId, now: Time, table: &str, values: &[u8]) {
        let out = self.begin(agent, now, ROW);
        put_bytes(table.as_bytes(), out);
        put_bytes(values, out);
    }

    pub fn kpi(&mut self, agent: AgentId, now: Time, name: &str, value: f64) {
        let out = self.begin(agent, now, KPI);
        put_bytes(name.as_bytes(), out);
        out.extend_from_slice(&value.to_le_bytes());
    }

    pub fn spawn(&mut self, agent: AgentId, now: Time, child: AgentId) {
        put_agent(child, self.begin(agent, now, SPAWN));
    }

    pub fn end(&mut self, agent: AgentId, now: Time, failure: Option<&str>) {
        let out = self.begin(agent, now, if failure.is_some() { FAILURE } else { END });
        failure.into_iter().for_each(|cause| put_bytes(cause.as_bytes(), out));
    }

    pub fn stop(&mut self, agent: AgentId, now: Time) {
        self.begin(agent, now, STOP);
    }
}

/// Appends a number as LEB128.
#[inline]
pub fn put_number(mut number: u64, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[inline]
fn put_agent(agent: AgentId, out: &mut Vec<u8>) {
    put_number(u64::from(agent.declared) << 1 | u64::from(agent.lineage != 0), out);
    if agent.lineage != 0 {
        put_number(agent.lineage, out);
    }
}

fn put_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    put_number(bytes.len() as u64, out);
    out.extend_from_slice(bytes);
}
