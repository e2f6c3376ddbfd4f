//! The shape of a run: hosts in a tree, and their threads as numbered shards.

use std::ops::Range;

use super::Peer;

/// Hosts are numbered level by level, so host 0 is the root and the tree needs no table.
#[derive(Debug)]
pub struct Topology {
    fanout: u32,
    /// For each host, the shard that each of its threads runs.
    shards: Vec<Vec<u32>>,
    /// For each shard, its host and thread.
    seats: Vec<(u32, u32)>,
}

impl Topology {
    /// `threads` has an entry for each host. Neighbouring shards go to different hosts, so that even
    /// a few agents use them all.
    pub fn new(threads: &[u32], fanout: u32) -> Topology {
        assert!(fanout > 0 && !threads.is_empty() && !threads.contains(&0));
        let mut shards = vec![Vec::new(); threads.len()];
        let mut seats = Vec::new();
        for thread in 0..threads.iter().copied().max().unwrap_or(0) {
            for host in (0..threads.len()).filter(|&host| thread < threads[host]) {
                shards[host].push(seats.len() as u32);
                seats.push((host as u32, thread));
            }
        }
        Topology { fanout, shards, seats }
    }

    /// How many hosts there are.
    pub fn hosts(&self) -> u32 {
        self.shards.len() as u32
    }

    /// How many shards there are on all hosts together.
    pub fn shards(&self) -> u32 {
        self.seats.len() as u32
    }

    /// How many threads a host has.
    pub fn threads(&self, host: u32) -> u32 {
        self.shards[host as usize].len() as u32
    }

    pub(super) fn shard(&self, host: u32, thread: u32) -> u32 {
        self.shards[host as usize][thread as usize]
    }

    /// A shard's host and thread.
    pub(super) fn seat(&self, shard: u32) -> (u32, u32) {
        self.seats[shard as usize]
    }

    pub(super) fn parent(&self, host: u32) -> Peer {
        host.checked_sub(1).map_or(Peer::Controller, |before| Peer::Host(before / self.fanout))
    }

    pub(super) fn children(&self, host: u32) -> Range<u32> {
        let first_child_of = |host: u32| host.saturating_mul(self.fanout).saturating_add(1);
        first_child_of(host).min(self.hosts())..first_child_of(host + 1).min(self.hosts())
    }

    /// The child of `host` that has `descendant` in its subtree, if any has.
    pub(super) fn child_towards(&self, host: u32, mut descendant: u32) -> Option<u32> {
        while descendant > host {
            let parent = (descendant - 1) / self.fanout;
            if parent == host {
                return Some(descendant);
            }
            descendant = parent;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seven_hosts_with_fanout_two_make_three_levels() {
        let tree = Topology::new(&[1; 7], 2);
        assert_eq!([0, 1, 2, 3].map(|host| tree.children(host)), [1..3, 3..5, 5..7, 7..7]);
        assert_eq!([0, 6].map(|host| tree.parent(host)), [Peer::Controller, Peer::Host(2)]);
        assert_eq!(tree.child_towards(0, 4), Some(1));
        assert_eq!([tree.child_towards(2, 4), tree.child_towards(2, 2)], [None, None]);
    }

    #[test]
    fn shards_alternate_between_hosts() {
        let tree = Topology::new(&[3, 1], 2);
        assert_eq!([0, 1, 2, 3].map(|shard| tree.seat(shard)), [(0, 0), (1, 0), (0, 1), (0, 2)]);
    }
}
