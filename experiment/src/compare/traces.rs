//! Where two traces part.
//!
//! A trace has what each agent did as well as what it got. So the first difference is at the agent
//! that caused it, and not at the one that it reached.

use std::path::Path;

use weser_platform::kernel::{Entry, Event};

use super::Parting;
use crate::results::StoredRun;
use crate::trace::{TraceReader, describe};
use crate::{AgentId, Time};

pub(super) fn parting(
    runs: [&StoredRun; 2],
    notes: &mut Vec<String>,
) -> Result<Option<Parting>, String> {
    let mut readers = [TraceReader::open(&runs[0].folder)?, TraceReader::open(&runs[1].folder)?];
    let (one, other) = loop {
        let (one, other) = (readers[0].next_entry()?, readers[1].next_entry()?);
        // A window that is cut off lacks the later agents, so nothing in it shows a difference.
        if let Some(cut) = readers.iter().find_map(TraceReader::cut) {
            notes.push(format!("{cut}."));
            return Ok(None);
        }
        match (one, other) {
            (None, None) => return Ok(None),
            (one, other) if one != other => break (one, other),
            _ => {}
        }
    };
    let (time, agent, entries) = first_difference(one, other);
    let side =
        |side: usize| entries[side].as_ref().map(|it| describe_recorded(&runs[side].folder, it));
    let agent = readers[usize::from(entries[0].is_none())].roster.name_of(agent);
    Ok(Some(Parting { time, agent, sides: [side(0).transpose()?, side(1).transpose()?] }))
}

/// Of the next entries of two records, which differ, the earlier; and the other only if it is of the
/// same agent and time.
pub(crate) fn first_difference(
    one: Option<Entry>,
    other: Option<Entry>,
) -> (Time, AgentId, [Option<Entry>; 2]) {
    let place = |entry: &Entry| (entry.time, entry.phase, entry.agent);
    let first = one.iter().chain(&other).map(place).min().expect("one of them is there");
    (first.0, first.2, [one, other].map(|entry| entry.filter(|entry| place(entry) == first)))
}

/// A message that was sent is looked up where it was delivered.
pub(crate) fn describe_recorded(folder: &Path, entry: &Entry) -> Result<String, String> {
    let (mut trace, mut sent) = (TraceReader::open(folder)?, None);
    if let Event::Sent(fingerprint) = entry.event {
        while sent.is_none()
            && let Some(later) = trace.next_entry()?
        {
            if let Event::Delivery(message) = later.event
                && message.sender() == entry.agent
                && message.fingerprint() == fingerprint
            {
                sent = Some(message);
            }
        }
    }
    Ok(describe(&entry.event, sent.as_ref(), &trace.roster))
}
