//! The types of a table's columns, which CSV does not keep.

use serde::{Deserialize, Serialize};
use weser_platform::kernel::Cell;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Column {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: ColumnType,
}

/// The narrowest that holds all of a column's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ColumnType {
    /// Every value is blank.
    Empty,
    Bool,
    Integer,
    /// An integer of which some values need all 64 bits.
    Unsigned,
    Float,
    Text,
}

impl ColumnType {
    pub fn including(self, cell: Cell<'_>) -> ColumnType {
        use ColumnType::*;
        match (self, cell) {
            (_, Cell::Empty) => self,
            (Empty | Bool, Cell::Bool(_)) => Bool,
            (Empty | Integer | Unsigned, Cell::Integer(number)) if number > i64::MAX.into() => {
                Unsigned
            }
            (Empty | Integer, Cell::Integer(_)) => Integer,
            (Unsigned, Cell::Integer(0..)) => Unsigned,
            (Empty | Integer | Unsigned | Float, Cell::Integer(_) | Cell::Float(_)) => Float,
            _ => Text,
        }
    }
}
