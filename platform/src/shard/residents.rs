//! The living agents of one shard, each in a numbered slot.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::agent::Life;
use crate::{AgentId, Context};

pub(super) struct Resident {
    pub cx: Rc<Context>,
    pub life: Life,
}

/// A declared agent's slot follows from the placement and is never reused. A spawned agent's is
/// looked up, and is reused when it ends.
pub(super) struct Residents {
    pub slots: Vec<Option<Resident>>,
    spawned: FxHashMap<AgentId, u32>,
    vacant: Vec<u32>,
}

impl Residents {
    pub fn new(declared: impl Iterator<Item = Resident>) -> Residents {
        Residents {
            slots: declared.map(Some).collect(),
            spawned: Default::default(),
            vacant: Vec::new(),
        }
    }

    /// The slot of a spawned agent that is still alive.
    pub fn find_spawned(&self, id: AgentId) -> Option<u32> {
        self.spawned.get(&id).copied()
    }

    pub fn add_spawned(&mut self, resident: Resident) -> u32 {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        let id = resident.cx.id();
        assert!(self.spawned.insert(id, slot).is_none(), "two living agents have the id {id:?}");
        self.slots[slot as usize] = Some(resident);
        slot
    }

    pub fn remove(&mut self, slot: u32) -> Resident {
        let resident = self.slots[slot as usize].take().expect("an agent ends once");
        self.vacant.extend(self.spawned.remove(&resident.cx.id()));
        resident
    }
}
