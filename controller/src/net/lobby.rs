//! The controller's list of hosts: who gets a place, and which.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use tokio::sync::mpsc::UnboundedSender;

use super::THREAD_LIMIT;
use super::packet::{Application, Packet, RunId, Welcome};

pub(super) struct Guest {
    pub address: SocketAddr,
    pub application: Application,
    pub queue: UnboundedSender<Packet>,
    /// Where it listens for other hosts, once it has built the model.
    pub port: Option<u16>,
    pub has_left: bool,
}

impl Guest {
    /// A host that is gone shows in its reader, so a failure here needs no handling.
    pub fn send(&self, packet: Packet) {
        drop(self.queue.send(packet));
    }

    pub fn name(&self) -> String {
        match self.application.rank {
            Some(rank) => format!("host {rank} ({})", self.address),
            None => format!("the host at {}", self.address),
        }
    }
}

/// Guests are listed in the order of their arrival.
pub(super) struct Lobby {
    pub guests: Vec<Guest>,
    places: u32,
}

impl Lobby {
    pub fn new(places: u32) -> Lobby {
        Lobby { guests: Vec::new(), places }
    }

    pub fn is_full(&self) -> bool {
        self.guests.len() == self.places as usize
    }

    /// Why there is no place for this host, if there is none.
    pub fn objection(&self, application: &Application) -> Option<String> {
        let places = self.places;
        let holder = application.rank.and_then(|rank| self.with_rank(rank));
        match (application.rank, holder) {
            (_, Some(holder)) => Some(format!("its place is taken by {}", holder.name())),
            _ if self.is_full() => Some(format!("the run already has its {places} hosts")),
            (Some(rank), _) if rank >= places => Some(format!(
                "it has rank {rank}, but a run of {places} hosts has ranks from 0 to {}",
                places - 1
            )),
            _ if application
                .threads
                .is_some_and(|threads| !(1..=THREAD_LIMIT).contains(&threads)) =>
            {
                Some(format!("a host has from 1 to {THREAD_LIMIT} threads"))
            }
            _ => None,
        }
    }

    pub fn with_rank(&self, rank: u32) -> Option<&Guest> {
        self.guests.iter().find(|guest| guest.application.rank == Some(rank))
    }

    /// Gives the free ranks to those who claimed none, and tells everybody the run's shape.
    pub fn welcome(&mut self, run: RunId, fanout: u32, usual_threads: u32) {
        let free: Vec<_> =
            (0..self.places).filter(|&rank| self.with_rank(rank).is_none()).collect();
        let unranked = self.guests.iter_mut().filter(|guest| guest.application.rank.is_none());
        unranked.zip(free).for_each(|(guest, rank)| guest.application.rank = Some(rank));

        let threads_of = |guest: &Guest| guest.application.threads.unwrap_or(usual_threads);
        let threads: Vec<_> = self.by_rank().into_iter().map(threads_of).collect();
        for (host, guest) in (0..).zip(self.by_rank()) {
            let (threads, listen_on) = (threads.clone(), self.listening_address(guest));
            guest.send(Packet::Welcome(Welcome { run, host, threads, fanout, listen_on }));
        }
    }

    /// Where each host listens, once all are ready.
    pub fn addresses(&self) -> Option<Vec<SocketAddr>> {
        if !self.is_full() || self.guests.iter().any(|guest| guest.port.is_none()) {
            return None;
        }
        let listening = |guest: &Guest| {
            let mut address = guest.address;
            address.set_port(guest.port?);
            Some(address)
        };
        self.by_rank().into_iter().map(listening).collect()
    }

    fn by_rank(&self) -> Vec<&Guest> {
        let mut guests: Vec<_> = self.guests.iter().collect();
        guests.sort_by_key(|guest| guest.application.rank);
        guests
    }

    fn listening_address(&self, guest: &Guest) -> IpAddr {
        let addresses = || self.guests.iter().map(|guest| guest.address.ip());
        if addresses().all(|ip| ip.is_loopback() && ip.is_ipv4() == guest.address.is_ipv4()) {
            guest.address.ip()
        } else if addresses().all(|ip| ip.is_ipv4()) {
            Ipv4Addr::UNSPECIFIED.into()
        } else {
            Ipv6Addr::UNSPECIFIED.into()
        }
    }
}
