//! The file of a traced run.
//!
//! It is the mark, the format's number, and then *blocks*. A block is its length as LEB128, its bytes,
//! and the low 32 bits of their XXH3. The first has the model's declarations as MessagePack. Each
//! later one is a window: how many nanoseconds after the last it starts, its phase, and its turns as
//! the platform writes them. An empty block ends the file.

#[cfg(test)]
mod damage;
mod reader;
mod replay;
mod show;

use weser_platform::kernel::{Moment, Roster, put_number};
use xxhash_rust::xxh3::xxh3_64;

pub(crate) use reader::TraceReader;
pub(crate) use replay::replay;
pub(crate) use show::{acl_line, describe, json_line, readable_content};

use crate::Time;

pub(crate) const TRACE_FILE: &str = "run.trace";
const MARK: &[u8; 12] = b"WESER TRACE\n";
const FORMAT: u32 = 1;

/// Makes the file's bytes, for somebody else to store.
pub(crate) struct TraceWriter {
    pub unstored: Vec<u8>,
    last_window: Time,
}

impl TraceWriter {
    pub fn new(roster: &Roster) -> TraceWriter {
        let unstored = [&MARK[..], &FORMAT.to_le_bytes()].concat();
        let mut writer = TraceWriter { unstored, last_window: Time::ZERO };
        let declarations = rmp_serde::to_vec(&roster.declarations().collect::<Vec<_>>());
        writer.add_block(&[&declarations.expect("names and numbers always encode")]);
        writer
    }

    pub fn add(&mut self, window: Moment, turns: &[u8]) {
        let (mut head, last) =
            (Vec::new(), std::mem::replace(&mut self.last_window, window.start()));
        put_number(window.start().as_nanos() - last.as_nanos(), &mut head);
        put_number(window.phase().into(), &mut head);
        self.add_block(&[&head, turns]);
    }

    pub fn close(&mut self) {
        self.add_block(&[]);
    }

    fn add_block(&mut self, parts: &[&[u8]]) {
        put_number(parts.iter().map(|part| part.len() as u64).sum(), &mut self.unstored);
        let start = self.unstored.len();
        parts.iter().for_each(|part| self.unstored.extend_from_slice(part));
        let check = checksum(&self.unstored[start..]);
        self.unstored.extend_from_slice(&check);
    }
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    (xxh3_64(bytes) as u32).to_le_bytes()
}
