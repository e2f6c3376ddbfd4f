//! Reading a trace, one window at a time.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use weser_platform::kernel::{Entry, Moment, Roster, read_number, read_window};

use super::{FORMAT, MARK, TRACE_FILE, checksum};
use crate::{AgentId, Time};

pub(crate) struct TraceReader {
    path: PathBuf,
    file: BufReader<File>,
    pub roster: Roster,
    block: Vec<u8>,
    window: Moment,
    state: State,
    /// What is left of the window, with its next entry last.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Reading,
    Ended,
    CutOff,
}

impl TraceReader {
    /// `path` is a run's folder, or the file itself.
    pub fn open(path: &Path) -> Result<TraceReader, String> {
        let (given, path) =
            (path, if path.is_file() { path.to_owned() } else { path.join(TRACE_FILE) });
        let name = path.display().to_string();
        let mut file =
            File::open(&path).map(BufReader::new).map_err(|error| match given.is_dir() {
                true if !path.exists() => {
                    format!("{} holds no trace; run with --trace", given.display())
                }
                _ => format!("cannot read {}: {error}", given.display()),
            })?;
        let mut head = Vec::new();
        let read = (&mut file).take(MARK.len() as u64 + 4).read_to_end(&mut head);
        read.map_err(|error| format!("cannot read {name}: {error}"))?;
        let (mark, format) = head.split_at(head.len().min(MARK.len()));
        match format.try_into().map(u32::from_le_bytes) {
            _ if !MARK.starts_with(mark) => return Err(format!("{name} is not a trace of Weser")),
            Ok(format) if format > FORMAT => {
                return Err(format!(
                    "{name} has trace format {format}, and this version of Weser reads format \
                     {FORMAT} at most; use a later version"
                ));
            }
            Ok(0) => return Err(format!("{name} is damaged: there is no trace format 0")),
            _ => {}
        }
        let (roster, block, entries) = Default::default();
        let mut reader = TraceReader {
            path,
            file,
            roster,
            block,
            window: Moment::FIRST,
            state: State::Reading,
            entries,
        };
        reader.read_block()?;
        if reader.state != State::CutOff {
            let roster = rmp_serde::from_slice(&reader.block).ok().and_then(Roster::of);
            reader.roster =
                roster.ok_or_else(|| reader.damaged("its list of agents is unreadable"))?;
        }
        Ok(reader)
    }

    /// The next window, with what the agents that are `wanted` perceived and did in it, in the order of
    /// time and agent.
    pub fn next_window(
        &mut self,
        wanted: impl Fn(AgentId) -> bool,
    ) -> Result<Option<(Moment, Vec<Entry>)>, String> {
        if self.state != State::Reading {
            return Ok(None);
        }
        self.read_block()?;
        let (mut input, mut entries, last) = (&self.block[..], Vec::new(), self.window.start());
        let read = read_number(&mut input).and_then(|later| {
            let phase = read_number(&mut input)? as u32;
            self.window =
                Moment::new(Time::from_nanos(last.as_nanos().saturating_add(later)), phase);
            read_window(self.window, input, wanted, &mut entries)
        });
        if let (Err(malformed), State::Reading) = (read, self.state) {
            return Err(self.damaged(malformed.0));
        }
        entries.sort_by_key(|entry| entry.time);
        Ok(Some((self.window, entries)).filter(|_| self.state != State::Ended))
    }

    pub fn next_entry(&mut self) -> Result<Option<Entry>, String> {
        while self.entries.is_empty()
            && let Some((_, entries)) = self.next_window(|_| true)?
        {
            self.entries = entries;
            self.entries.reverse();
        }
        Ok(self.entries.pop())
    }

    /// Says so if the file has turned out to end too soon.
    pub fn cut(&self) -> Option<String> {
        (self.state == State::CutOff).then(|| {
            format!(
                "{} is cut off at {}, as when a run is killed; it was read up to its last whole event",
                self.path.display(),
                self.window.start()
            )
        })
    }

    /// Memory is taken as the bytes come, whatever length the file claims.
    fn read_block(&mut self) -> Result<(), String> {
        let TraceReader { file, block, .. } = self;
        let mut is_overlong = false;
        let mut read = || {
            let mut digits = Vec::new();
            while digits.last().is_none_or(|&digit| digit >= 0x80) && digits.len() < 10 {
                let Some(&digit) = file.fill_buf()?.first() else { break };
                digits.push(digit);
                file.consume(1);
            }
            block.clear();
            is_overlong = digits.len() == 10;
            let Ok(len) = read_number(&mut &digits[..]) else { return Ok(None) };
            let got = file.take(len.saturating_add(4)).read_to_end(block)? as u64;
            // A file that has its closing block was not cut off, whatever a length before it says.
            is_overlong |= block
                .split_last_chunk()
                .is_some_and(|(rest, last)| rest.ends_with(&[0]) && *last == checksum(&[]));
            let check = block.split_off(got.min(len) as usize);
            std::io::Result::Ok(<[u8; 4]>::try_from(check).ok())
        };
        match read().map_err(|error| format!("cannot read {}: {error}", self.path.display()))? {
            None if is_overlong => return Err(self.damaged("a block's length is wrong")),
            None => self.state = State::CutOff,
            Some(check) if check != checksum(&self.block) => {
                return Err(self.damaged("a checksum is wrong"));
            }
            Some(_) if self.block.is_empty() => self.state = State::Ended,
            Some(_) => {}
        }
        Ok(())
    }

    fn damaged(&self, cause: &str) -> String {
        format!("{} is damaged after {}: {cause}", self.path.display(), self.window.start())
    }
}
