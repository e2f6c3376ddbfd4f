//! One shard, and the packing of its mail.

use std::sync::Arc;

use smallvec::SmallVec;
use weser_platform::Time;
use weser_platform::kernel::{
    Activity, Blueprint, Failure, Moment, Outgoing, Placement, Rows, Shard, Tally,
};

use super::frame::Section;
use super::{Topology, Violation};

/// Mail for one shard from one other, in the order of sending.
pub(super) enum Parcel {
    FromThisHost(Outgoing),
    Encoded(Vec<u8>),
}

pub(super) type Parcels = SmallVec<[Parcel; 1]>;

/// A worker's leave to run, with the mail that has come for it.
pub struct Order {
    pub(super) through: Moment,
    pub(super) end: Time,
    pub(super) mail: Parcels,
}

impl Order {
    /// The last window that it allows.
    pub fn through(&self) -> Moment {
        self.through
    }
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
        let is_on_this_host = |shard| topology.seat(shard).0 == host;
        let shard = Shard::new(
            blueprint,
            placement,
            topology.shard(host, thread),
            is_on_this_host,
            crate::outside::spawn,
        );
        Worker { shard, topology, host }
    }

    /// Carries out an order. `pause` is asked after each window whether to stop early.
    pub fn run(&mut self, order: Order, pause: impl Fn() -> bool) -> Result<Turn, Violation> {
        for parcel in order.mail {
            match parcel {
                Parcel::FromThisHost(mail) => self.shard.accept(mail)?,
                Parcel::Encoded(piece) => self.shard.accept_encoded(&piece)?,
            }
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
            let ((host, thread), earliest) =
                (self.topology.seat(outgoing.shard), outgoing.earliest);
            if host == self.host {
                turn.near.push((thread, outgoing));
            } else {
                let section = |messages| (host, Section { thread, earliest, messages });
                turn.far.extend(outgoing.pieces.into_iter().map(section));
            }
        }
        Ok(turn)
    }

    /// Where another thread can see which agent is running.
    pub fn activity(&self) -> Arc<Activity> {
        self.shard.activity()
    }

    /// The shard's totals.
    pub fn tally(&self) -> Tally {
        self.shard.tally()
    }
}
