//! The types of a table's columns, which CSV does not keep.

use serde::{Deserialize, Serialize};
use weser_platform::kernel::Cell;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Column {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: ColumnType,
    #[serde(skip)]
    has_negatives: bool,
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

impl Column {
    pub fn new(name: &str, kind: ColumnType) -> Column {
        Column { name: name.to_owned(), kind, has_negatives: false }
    }

    /// Widens its type to hold this value too.
    pub fn include(&mut self, cell: Cell<'_>) {
        self.has_negatives |= matches!(cell, Cell::Integer(..0));
        self.kind = match self.kind.including(cell) {
            ColumnType::Unsigned if self.has_negatives => ColumnType::Float,
            kind => kind,
        };
    }
}

impl ColumnType {
    fn including(self, cell: Cell<'_>) -> ColumnType {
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
