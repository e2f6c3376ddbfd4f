//! One shard, and the packing of its mail.

use std::sync::Arc;

use smallvec::SmallVec;
use weser_platform::kernel::{
    Blueprint, Failure, Moment, Outgoing, Placement, Rows, Shard, Tally, decode_message,
    encode_message,
};
use weser_platform::{Message, Time};

use super::frame::{PIECE_BYTES, Section};
use super::{Topology, Violation};

/// Mail for one shard from one other, in the order of sending.
pub(super) enum Parcel {
    FromThisHost(Vec<Message>),
    Encoded(Vec<u8>),
}

pub(super) type Parcels = SmallVec<[Parcel; 1]>;

/// A worker's leave to run, with the mail that has come for it.
pub struct Order {
    pub(super) through: Moment,
    pub(super) end: Time,
    pub(super) mail: Parcels,
}

/// What a worker did with an order.
pub struct Turn {
    pub(super) next: Moment,
    pub(super) end: Time,
    /// Mail for this host, each with its thread.
    pub(super) near: SmallVec<[(u32, Outgoing); 1]>,
    /// Mail for other hosts, each with its host.
    pub(super) far: Vec<(u32, Section)>,
    pub(super) rows: Rows,
    pub(super) failure: Option<Box<Failure>>,
    pub(super) delivered: u64,
}

/// Runs one shard. Mail is encoded and decoded here, so that this work is spread over the threads.
pub struct Worker {
    shard: Shard,
    topology: Arc<Topology>,
    host: u32,
}

impl Worker {
    /// Creates the agents of one thread of one host.
    pub fn new(
        blueprint: Arc<Blueprint>,
        placement: Arc<Placement>,
        topology: Arc<Topology>,
        host: u32,
        thread: u32,
    ) -> Worker {
        let shard = Shard::new(blueprint, placement, topology.shard(host, thread));
        Worker { shard, topology, host }
    }

    /// Carries out an order. `pause` is asked after each window whether to stop early.
    pub fn run(&mut self, order: Order, pause: impl Fn() -> bool) -> Result<Turn, Violation> {
        for parcel in order.mail {
            self.unpack(parcel)?;
        }
        let delivered_before = self.shard.delivered();
        self.shard.run(order.through, order.end, pause);
        let mut turn = Turn {
            next: self.shard.next(),
            end: self.shard.end(),
            near: SmallVec::new(),
            far: Vec::new(),
            rows: self.shard.take_rows(),
            failure: self.shard.take_failure().map(Box::new),
            delivered: self.shard.delivered() - delivered_before,
        };
        while let Some(outgoing) = self.shard.take_outgoing() {
            match self.topology.seat(outgoing.shard) {
                (host, thread) if host == self.host => turn.near.push((thread, outgoing)),
                (host, thread) => {
                    self.pack(outgoing, thread, |section| turn.far.push((host, section)))
                }
            }
        }
        Ok(turn)
    }

    /// The shard's totals.
    pub fn tally(&self) -> Tally {
        self.shard.tally()
    }

    fn unpack(&mut self, parcel: Parcel) -> Result<(), Violation> {
        match parcel {
            Parcel::FromThisHost(mut messages) => {
                messages.drain(..).try_for_each(|message| self.shard.accept(message))?;
                self.shard.recycle(messages);
            }
            Parcel::Encoded(bytes) => {
                let mut rest = &bytes[..];
                while !rest.is_empty() {
                    self.shard.accept(decode_message(&mut rest)?)?;
                }
            }
        }
        Ok(())
    }

    fn pack(&mut self, outgoing: Outgoing, thread: u32, mut emit: impl FnMut(Section)) {
        let Outgoing { earliest, messages, .. } = outgoing;
        let mut rest = messages.iter().peekable();
        while rest.peek().is_some() {
            let mut bytes = Vec::with_capacity((32 * rest.len()).min(PIECE_BYTES));
            while let Some(message) = rest.next_if(|_| bytes.len() < PIECE_BYTES) {
                encode_message(message, &mut bytes);
            }
            emit(Section { thread, earliest, messages: bytes });
        }
        self.shard.recycle(messages);
    }
}
