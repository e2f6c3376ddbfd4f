//! What agents and stores say to each other.

use serde::{Deserialize, Serialize};
use weser_platform::{AgentId, Time};

use super::Attribute;
use super::cells::CellId;
use super::geometry::{Point, Rectangle};
use super::variable::Variable;
use crate::Value;

/// A variable's attribute and object.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Key(pub Attribute, pub String);

/// The leaf at which an access came in, and how many links it has crossed.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Trail(pub usize, pub u32);

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// It is answered with the value at that time, if there was one.
    Read(Trail, Key, Time),
    /// If it is a call, it is answered at the next time with whether it won.
    Write(Trail, Key, Write),
    /// It is answered with each object and value that matches, in no order.
    Query(Trail, Attribute, Query),
    /// These pass between stores while a time step closes. Cells beyond the sender have come to be
    /// occupied, or empty.
    Ranges(Vec<(CellId, bool)>),
    /// Each is on its way to the leaf that it favours.
    Migrants(Vec<(Key, Variable)>),
    /// These no longer lie below the sender.
    Freed(Vec<Key>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Write(pub Writer, pub Condition, pub Option<Value>);

/// The agent, and its count of its calls.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Writer(pub AgentId, pub u64);

/// On the value as the time step began.
#[derive(Serialize, Deserialize)]
pub(super) enum Condition {
    Exists,
    Is(Option<Value>),
    /// It always holds, and beats every rival.
    OwnerGone,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Query {
    Between(Value, Value),
    Inside(Rectangle),
    /// At most this many of the nearest within a distance. An endless one is narrowed at the leaf.
    Around(Point, f64, usize),
}

pub(super) type Matches = Vec<(String, Value)>;
