//! Recorded rows on their way from an agent to a table.

use std::fmt;

use serde::Serialize;
use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use smallvec::SmallVec;

use crate::acl::CONTENT_LIMIT;
use crate::acl::wire::{CUT_OFF, Malformed, put_counted, take, take_counted};
use crate::kernel::Moment;
use crate::{AgentId, Time};

/// Rows as bytes, ready for the wire. Each is its time, its agent, its table's name, and a
/// MessagePack map from column to value. One agent's rows keep the order of their recording.
///
/// A shard's part of a traced window travels as a row of the table with no name, with its phase
/// for an agent.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Rows(pub Vec<u8>);

/// One row within [`Rows`].
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// When it was recorded.
    pub time: Time,
    /// Who recorded it.
    pub agent: AgentId,
    /// Which table it belongs to.
    pub table: &'a str,
    values: &'a [u8],
}

/// One value of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    /// `None`.
    Empty,
    /// `true` or `false`.
    Bool(bool),
    /// Any integer of up to 64 bits.
    Integer(i128),
    /// A float, or a time or span in seconds.
    Float(f64),
    /// A string, or the name of an enum's variant.
    Text(&'a str),
    /// An agent, to be shown by name.
    Agent(AgentId),
}

type Columns<'a> = SmallVec<[(&'a str, Cell<'a>); 16]>;

impl Rows {
    /// Appends a row and gives the bytes that it added and those of its values, or says what is wrong with it.
    pub(crate) fn push<T: Serialize + ?Sized>(
        &mut self,
        time: Time,
        agent: AgentId,
        table: &str,
        row: &T,
    ) -> Result<(&[u8], &[u8]), String> {
        if !is_table_name(table) {
            return Err("a table's name is 1 to 64 of a-z, 0-9, `_` and `-`".to_owned());
        }
        let mut values = SmallVec::<[u8; 512]>::new();
        let serializer = rmp_serde::Serializer::new(&mut values);
        row.serialize(&mut serializer.with_struct_map().with_human_readable())
            .map_err(|error| error.to_string())?;
        if values.len() > CONTENT_LIMIT {
            return Err(format!("it has {} bytes, and the limit is 16 MiB", values.len()));
        }
        check_names(&read_columns(&values)?)?;

        let start = self.0.len();
        self.0.extend_from_slice(&time.as_nanos().to_le_bytes());
        self.0.extend_from_slice(&agent.to_bytes());
        put_counted(table.as_bytes(), &mut self.0);
        put_counted(&values, &mut self.0);
        Ok((&self.0[start..], &self.0[self.0.len() - values.len()..]))
    }

    pub(crate) fn push_trace(&mut self, window: Moment, write: impl FnOnce(&mut Vec<u8>)) {
        self.0.extend_from_slice(&window.start().as_nanos().to_le_bytes());
        self.0.extend_from_slice(&AgentId::new(window.phase(), 0).to_bytes());
        put_counted(&[], &mut self.0);
        // Its length comes first, and may pass the limit of a row.
        let start = self.0.len() + size_of::<u64>();
        self.0.resize(start, 0);
        write(&mut self.0);
        let len = (self.0.len() - start) as u64;
        self.0[start - size_of::<u64>()..start].copy_from_slice(&len.to_le_bytes());
    }

    /// Each row, with its bytes.
    pub fn iter(&self) -> impl Iterator<Item = Result<(Row<'_>, &[u8]), Malformed>> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let before = Some(rest).filter(|rest| !rest.is_empty())?;
            let row = Row::read(&mut rest).inspect_err(|_| rest = &[]);
            Some(row.map(|row| (row, &before[..before.len() - rest.len()])))
        })
    }
}

impl<'a> Row<'a> {
    fn read(input: &mut &'a [u8]) -> Result<Row<'a>, Malformed> {
        let time = Time::from_nanos(u64::from_le_bytes(take(input)?));
        let agent = AgentId::from_bytes(take(input)?);
        let name = take_counted(input)?;
        if name.is_empty() {
            let len = usize::try_from(u64::from_le_bytes(take(input)?)).map_err(|_| CUT_OFF)?;
            return Ok(Row {
                time,
                agent,
                table: "",
                values: input.split_off(..len).ok_or(CUT_OFF)?,
            });
        }
        // The name becomes a file's name, so one from another host is checked again.
        let table = str::from_utf8(name).ok().filter(|name| is_table_name(name));
        let table = table.ok_or(Malformed("a table has an invalid name"))?;
        Ok(Row { time, agent, table, values: take_counted(input)? })
    }

    /// The window and the turns, if it is part of a trace.
    pub fn as_trace(&self) -> Option<(Moment, &'a [u8])> {
        self.table.is_empty().then_some((Moment::new(self.time, self.agent.declared), self.values))
    }

    /// The name and value of each column.
    pub fn columns(&self) -> Result<Columns<'a>, Malformed> {
        read_columns(self.values).map_err(|_| Malformed("a row has unreadable values"))
    }
}

fn is_table_name(name: &str) -> bool {
    let allowed = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-');
    (1..=64).contains(&name.len()) && name.bytes().all(allowed)
}

fn check_names(columns: &Columns<'_>) -> Result<(), String> {
    for (index, &(name, _)) in columns.iter().enumerate() {
        let repeated = columns[..index].iter().any(|&(earlier, _)| earlier == name);
        if repeated || name == "time" || name == "agent" {
            return Err(format!("the table already has a column `{name}`; rename that field"));
        }
    }
    Ok(())
}

/// The name and value of each column of an encoded row.
pub fn read_columns(values: &[u8]) -> Result<Columns<'_>, String> {
    let mut deserializer = rmp_serde::Deserializer::from_read_ref(values);
    deserializer.deserialize_map(RowVisitor).map_err(|error| error.to_string())
}

struct RowVisitor;

impl<'de> Visitor<'de> for RowVisitor {
    type Value = Columns<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a struct with named fields")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Columns<'de>, M::Error> {
        let mut columns = Columns::new();
        while let Some(name) = map.next_key::<&str>()? {
            let in_column = |error| de::Error::custom(format_args!("column `{name}`: {error}"));
            columns.push((name, map.next_value().map_err(in_column)?));
        }
        Ok(columns)
    }
}

impl<'de> Deserialize<'de> for Cell<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Cell<'de>, D::Error> {
        deserializer.deserialize_any(CellVisitor)
    }
}

struct CellVisitor;

impl<'de> Visitor<'de> for CellVisitor {
    type Value = Cell<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, text, bool, time, span, agent or option of one, and nothing nested")
    }

    fn visit_unit<E>(self) -> Result<Cell<'de>, E> {
        Ok(Cell::Empty)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Cell<'de>, E> {
        Ok(Cell::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Cell<'de>, E> {
        Ok(Cell::Integer(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Cell<'de>, E> {
        Ok(Cell::Integer(value.into()))
    }

    /// By way of its shortest decimal form, so that 0.1 does not turn into 0.10000000149011612.
    fn visit_f32<E>(self, value: f32) -> Result<Cell<'de>, E> {
        Ok(Cell::Float(value.to_string().parse().unwrap_or(f64::NAN)))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Cell<'de>, E> {
        Ok(Cell::Float(value))
    }

    fn visit_borrowed_str<E>(self, value: &'de str) -> Result<Cell<'de>, E> {
        Ok(Cell::Text(value))
    }

    /// A `Duration` and an `AgentId` are structs to serde, but single values to a reader.
    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Cell<'de>, M::Error> {
        let size = map.size_hint();
        let mut entry = || map.next_entry::<&str, u64>().ok().flatten();
        match (size, entry(), entry()) {
            (Some(2), Some(("secs", secs)), Some(("nanos", nanos))) => {
                Ok(Cell::Float((u128::from(secs) * 1_000_000_000 + u128::from(nanos)) as f64 / 1e9))
            }
            (Some(2), Some(("declared", declared)), Some(("lineage", lineage))) => {
                Ok(Cell::Agent(AgentId::new(declared as u32, lineage)))
            }
            _ => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        }
    }
}
