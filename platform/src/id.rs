//! Agents' identities. None of them depends on where an agent runs.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Set in the lineage of a grandchild or later, which is a hash and no longer a count.
const HASHED: u64 = 1 << 63;

/// An agent's address. It can be stored, compared, sent in content and recorded in a table.
///
/// Declared agents sort in the order of their declaration, each followed by its descendants.
// Packed, because every message holds two. With the wide field first, a copy moves the same pieces
// that are read back later, which the processor needs in order to forward them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub struct AgentId {
    /// 0 for a declared agent, and n for its nth child.
    pub(crate) lineage: u64,
    /// The number of this agent, or of the declared agent that it descends from.
    pub(crate) declared: u32,
}

impl Ord for AgentId {
    #[inline]
    fn cmp(&self, other: &AgentId) -> Ordering {
        let key = |id: &AgentId| u128::from(id.declared) << 64 | u128::from(id.lineage);
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for AgentId {
    #[inline]
    fn partial_cmp(&self, other: &AgentId) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl AgentId {
    /// The platform itself, FIPA's agent management system. It sends the `failure` for a message
    /// that could not be delivered, and reads no mail.
    pub const AMS: AgentId = AgentId::new(u32::MAX, 0);
    /// Stands in a message that has no sender or receiver yet.
    pub(crate) const NOBODY: AgentId = AgentId::new(u32::MAX, 1);

    pub(crate) const fn new(declared: u32, lineage: u64) -> AgentId {
        AgentId { declared, lineage }
    }

    /// The id of this agent's `count`th child, counted from 1.
    pub(crate) fn child(self, count: u64) -> AgentId {
        let lineage = match self.lineage {
            0 => count,
            parent => xxh3_64_with_seed(&count.to_le_bytes(), parent) | HASHED,
        };
        AgentId::new(self.declared, lineage)
    }

    /// The declared agent that it is, or descends from.
    #[doc(hidden)]
    pub fn founder(self) -> AgentId {
        AgentId::new(self.declared, 0)
    }

    pub(crate) fn to_bytes(self) -> [u8; 12] {
        let mut bytes = [0; 12];
        bytes[..4].copy_from_slice(&{ self.declared }.to_le_bytes());
        bytes[4..].copy_from_slice(&{ self.lineage }.to_le_bytes());
        bytes
    }

    pub(crate) fn from_bytes(bytes: [u8; 12]) -> AgentId {
        let [a, b, c, d, lineage @ ..] = bytes;
        AgentId::new(u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(lineage))
    }

    /// What follows the declared ancestor's name in this agent's name.
    pub(crate) fn suffix(self) -> String {
        let lineage = self.lineage;
        match lineage {
            0 => String::new(),
            count if count & HASHED == 0 => format!("/{count}"),
            hash => format!("/{hash:x}"),
        }
    }
}

/// Shows the number, as in `#17`. [`Context::name_of`](crate::Context::name_of) gives the name.
impl fmt::Debug for AgentId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            AgentId::AMS => f.write_str("ams"),
            AgentId::NOBODY => f.write_str("nobody"),
            id => write!(f, "#{}{}", { id.declared }, id.suffix()),
        }
    }
}

/// The form that a table recognises, so that it can show the agent's name.
#[derive(Serialize, Deserialize)]
struct LabelledId {
    declared: u32,
    lineage: u64,
}

impl Serialize for AgentId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let AgentId { declared, lineage } = *self;
        if serializer.is_human_readable() {
            LabelledId { declared, lineage }.serialize(serializer)
        } else if lineage == 0 {
            serializer.serialize_u32(declared)
        } else {
            (declared, lineage).serialize(serializer)
        }
    }
}

impl<'de> Deserialize<'de> for AgentId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<AgentId, D::Error> {
        if deserializer.is_human_readable() {
            LabelledId::deserialize(deserializer).map(|id| AgentId::new(id.declared, id.lineage))
        } else {
            deserializer.deserialize_any(IdVisitor)
        }
    }
}

/// In content, a declared agent is its number, and a spawned one a pair.
struct IdVisitor;

impl<'de> de::Visitor<'de> for IdVisitor {
    type Value = AgentId;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an agent's id")
    }

    #[inline]
    fn visit_u64<E: de::Error>(self, number: u64) -> Result<AgentId, E> {
        let declared = u32::try_from(number)
            .map_err(|_| E::invalid_value(de::Unexpected::Unsigned(number), &self))?;
        Ok(AgentId::new(declared, 0))
    }

    fn visit_seq<S: de::SeqAccess<'de>>(self, pair: S) -> Result<AgentId, S::Error> {
        let (declared, lineage) =
            Deserialize::deserialize(de::value::SeqAccessDeserializer::new(pair))?;
        Ok(AgentId::new(declared, lineage))
    }
}

/// Agents that were declared together by [`World::add_many`](crate::World::add_many).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Group {
    pub(crate) first: u32,
    pub(crate) len: u32,
}

impl Group {
    /// How many members it has.
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether it has no members.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// The id of the member with this index.
    ///
    /// # Panics
    /// If there is no such member.
    #[inline]
    #[track_caller]
    pub fn id(self, index: usize) -> AgentId {
        assert!(index < self.len(), "a group of {} has no member {index}", self.len);
        AgentId::new(self.first + index as u32, 0)
    }

    /// The index of this agent, if it is a member.
    pub fn index_of(self, id: AgentId) -> Option<usize> {
        let index = id.declared.checked_sub(self.first)?;
        (id.lineage == 0 && index < self.len).then_some(index as usize)
    }

    /// The members' ids in order.
    pub fn ids(self) -> impl ExactSizeIterator<Item = AgentId> + Clone {
        (self.first..self.first + self.len).map(|number| AgentId::new(number, 0))
    }
}
