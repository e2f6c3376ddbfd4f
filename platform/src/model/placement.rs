//! Which shard runs which agent. A spawned agent runs where its parent does.

use super::Blueprint;
use crate::AgentId;

/// Every host works out the same placement from the model and the number of shards.
pub struct Placement {
    shards: u32,
    agents: u32,
    /// `None` deals the agents out in turn, which spreads each kind evenly and needs no look-up.
    table: Option<Vec<Seat>>,
}

#[derive(Clone, Copy)]
struct Seat {
    shard: u32,
    slot: u32,
}

impl Placement {
    /// An even placement that keeps together what the model asked for.
    pub fn even(blueprint: &Blueprint, shards: u32) -> Placement {
        let (agents, together) = (blueprint.agents(), &blueprint.world.together);
        if together.is_empty() || shards == 1 {
            return Placement { shards, agents, table: None };
        }
        let leaders = party_leaders(agents, together);
        let mut sizes = vec![0u32; leaders.len()];
        leaders.iter().for_each(|&leader| sizes[leader as usize] += 1);

        // The largest party goes first, each to the shard that has the fewest agents so far.
        let mut parties: Vec<usize> = (0..sizes.len()).filter(|&agent| sizes[agent] > 0).collect();
        parties.sort_by_key(|&leader| std::cmp::Reverse(sizes[leader]));
        let mut emptiest: std::collections::BinaryHeap<_> =
            (0..shards).map(|shard| std::cmp::Reverse((0, shard))).collect();
        let mut homes = vec![0; leaders.len()];
        for leader in parties {
            let (load, shard) = &mut emptiest.peek_mut().expect("there is a shard").0;
            *load += sizes[leader];
            homes[leader] = *shard;
        }
        Placement::by(blueprint, shards, |agent| homes[leaders[agent as usize] as usize])
    }

    /// Any placement: `shard_of` is given each declared agent's number.
    pub fn by(
        blueprint: &Blueprint,
        shards: u32,
        mut shard_of: impl FnMut(u32) -> u32,
    ) -> Placement {
        let agents = blueprint.agents();
        let mut filled = vec![0; shards as usize];
        let seats = (0..agents).map(|agent| {
            let shard = shard_of(agent);
            filled[shard as usize] += 1;
            Seat { shard, slot: filled[shard as usize] - 1 }
        });
        Placement { shards, agents, table: Some(seats.collect()) }
    }

    pub(crate) fn shards(&self) -> u32 {
        self.shards
    }

    /// The shard that runs this agent or, if there is no such agent, returns its mail; and the
    /// agent's slot there, if it is a declared one.
    #[inline]
    pub(crate) fn locate(&self, id: AgentId) -> (u32, Option<u32>) {
        let seat = match &self.table {
            _ if id.declared >= self.agents => return (0, None),
            Some(seats) => seats[id.declared as usize],
            None if self.shards == 1 => Seat { shard: 0, slot: id.declared },
            None => Seat { shard: id.declared % self.shards, slot: id.declared / self.shards },
        };
        (seat.shard, (id.lineage == 0).then_some(seat.slot))
    }

    /// The numbers of the declared agents on a shard, in the order of their slots.
    pub(crate) fn residents(&self, shard: u32) -> Vec<u32> {
        match &self.table {
            None => (shard..self.agents).step_by(self.shards as usize).collect(),
            Some(seats) => (0..self.agents).filter(|&n| seats[n as usize].shard == shard).collect(),
        }
    }
}

/// For each agent, the lowest number among those that it must stay with, directly or not.
fn party_leaders(agents: u32, together: &[Vec<AgentId>]) -> Vec<u32> {
    fn leader(links: &mut [u32], mut agent: u32) -> u32 {
        while links[agent as usize] != agent {
            links[agent as usize] = links[links[agent as usize] as usize];
            agent = links[agent as usize];
        }
        agent
    }
    let mut links: Vec<u32> = (0..agents).collect();
    for pair in together.iter().flat_map(|party| party.windows(2)) {
        let [a, b] = [pair[0], pair[1]].map(|id| leader(&mut links, id.declared));
        links[a.max(b) as usize] = a.min(b);
    }
    (0..agents).map(|agent| leader(&mut links, agent)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::Settings;
    use crate::{Context, World};

    fn residents(together: &[&[usize]]) -> [Vec<u32>; 3] {
        let mut world = World::new(Settings::default()).unwrap();
        let agents = world.add_many("idler", 9, |_| async |_: &Context| Ok(()));
        for party in together {
            world.keep_together(party.iter().map(|&index| agents.id(index)));
        }
        let placement = Placement::even(&Blueprint::new(world).unwrap(), 3);
        [0, 1, 2].map(|shard| placement.residents(shard))
    }

    #[test]
    fn agents_are_dealt_out_in_turn() {
        assert_eq!(residents(&[]), [[0, 3, 6], [1, 4, 7], [2, 5, 8]]);
    }

    #[test]
    fn overlapping_parties_stay_together_and_the_rest_even_out() {
        assert_eq!(residents(&[&[8, 1], &[5, 1], &[2, 3]]), [[1, 5, 8], [2, 3, 6], [0, 4, 7]]);
    }
}
