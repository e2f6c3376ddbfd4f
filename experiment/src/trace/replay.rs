//! Running one agent alone against its recorded mail.

use std::collections::{BTreeMap, VecDeque};

use weser_controller::spawn_outside;
use weser_platform::kernel::{Blueprint, Entry, Event, Moment, Solo};

use super::{TraceReader, describe};
use crate::compare::{Parting, describe_recorded, first_difference};
use crate::results::{Ending, StoredRun};
use crate::scenario::nearest;
use crate::{AgentId, Message, Time};

/// How a replay went.
#[derive(Default)]
pub(crate) struct Replay {
    pub deliveries: u64,
    pub acts: u64,
    /// The record's side comes first.
    pub departure: Option<Parting>,
    /// Says that the record ends too soon.
    pub cut: Option<String>,
}

/// It runs on the calling thread, so a debugger finds nothing else there. `tell` hears of each event.
pub(crate) fn replay(
    run: &StoredRun,
    blueprint: Blueprint,
    name: &str,
    mut tell: impl FnMut(Time, &dyn Fn() -> String),
) -> Result<Replay, String> {
    let mut trace = TraceReader::open(&run.folder)?;
    trace.cut().map_or(Ok(()), Err)?;
    if trace.roster.declarations().ne(blueprint.roster().declarations()) {
        return Err("the model now declares other agents than the trace has".to_owned());
    }
    let (line, settled_end) = (line_of(run, name)?, blueprint.settings().end);
    let (lookahead, ended) = (blueprint.lookahead(), run.end_on(blueprint.settings().resolution));
    let (agent, mut solo) =
        (line[line.len() - 1], Solo::new(blueprint, line.clone(), spawn_outside));
    let has_failed = run.ended_by.is_none() && run.is_finished();
    let end = match run.ended_by {
        Some(Ending::Stop) => ended,
        // The others went on for a lookahead after a failure.
        None if has_failed => ended.checked_add(lookahead).unwrap_or(Time::NEVER),
        _ => Time::NEVER,
    };
    let mut end = end.min(settled_end);
    let mut outcome = Replay::default();
    loop {
        let next = trace.next_window(|id| has_failed || line.contains(&id))?;
        outcome.cut = trace.cut();
        let (is_last, (through, mut recorded)) = match next {
            _ if outcome.cut.is_some() => return Ok(outcome),
            Some(window) => (false, window),
            // Past the run's last event, a sleeper might wake for ever and never do anything.
            None => (true, (Moment::ending(ended), Vec::new())),
        };
        for entry in &recorded {
            match &entry.event {
                Event::Delivery(it) if line.contains(&entry.agent) => solo.feed(it.clone()),
                // Only the trace knows of a stop that came before a failure.
                Event::Stop => {
                    end = entry.time.checked_add(lookahead).map_or(end, |it| it.min(end))
                }
                _ => {}
            }
        }
        recorded.retain(|entry| entry.agent == agent);
        let mut recorded = VecDeque::from(recorded);
        let mut departure = None;
        while departure.is_none() && solo.next() <= through && solo.next().start() < end {
            let (entries, sent) = solo.step(end);
            for entry in entries {
                let words =
                    || describe(&entry.event, find_sent(&entry.event, &sent), &trace.roster);
                let expected = recorded.pop_front();
                if expected.as_ref() != Some(&entry) {
                    departure = Some((expected, Some((words(), entry))));
                    break;
                }
                tell(entry.time, &words);
                let is_delivery = matches!(entry.event, Event::Delivery(_));
                *if is_delivery { &mut outcome.deliveries } else { &mut outcome.acts } += 1;
            }
        }
        if let Some((expected, actual)) =
            departure.or(recorded.pop_front().map(|it| (Some(it), None)))
        {
            outcome.departure = Some(parting(run, name, expected, actual)?);
        }
        if is_last || outcome.departure.is_some() {
            return Ok(outcome);
        }
    }
}

fn find_sent<'a>(event: &Event, sent: &'a [Message]) -> Option<&'a Message> {
    sent.iter().find(|message| *event == Event::Sent(message.fingerprint()))
}

fn parting(
    run: &StoredRun,
    name: &str,
    expected: Option<Entry>,
    actual: Option<(String, Entry)>,
) -> Result<Parting, String> {
    let (words, actual) = actual.unzip();
    let (time, _, [expected, actual]) = first_difference(expected, actual);
    let recorded = expected.map(|entry| describe_recorded(&run.folder, &entry)).transpose()?;
    Ok(Parting { time, agent: name.to_owned(), sides: [recorded, actual.and(words)] })
}

/// The agent with this name, after its forebears.
fn line_of(run: &StoredRun, name: &str) -> Result<Vec<AgentId>, String> {
    let mut trace = TraceReader::open(&run.folder)?;
    let agent = trace.find_agent(name)?;
    let (founder, mut parents) = (agent.founder(), BTreeMap::new());
    while agent != founder && !parents.contains_key(&agent) {
        let window = trace.next_window(|id| id.founder() == founder)?;
        let (_, entries) = window.ok_or_else(|| format!("the run never spawned `{name}`"))?;
        for entry in entries {
            if let Event::Spawn(child) = entry.event {
                parents.insert(child, entry.agent);
            }
        }
    }
    let mut line: Vec<_> = std::iter::successors(Some(agent), |id| parents.remove(id)).collect();
    line.reverse();
    Some(line)
        .filter(|line| line[0] == founder && founder != AgentId::AMS)
        .ok_or(format!("`{name}` cannot be replayed"))
}

impl TraceReader {
    pub fn find_agent(&self, name: &str) -> Result<AgentId, String> {
        self.roster.find_any(name).ok_or_else(|| {
            if let Some(cut) = self.cut() {
                return cut;
            }
            let show = |(name, len, is_numbered): (&str, u32, bool)| match is_numbered {
                true => format!("{name}-0 to {name}-{}", len - 1),
                false => name.to_owned(),
            };
            let declared = || self.roster.declarations().filter(|&(_, len, _)| len > 0);
            let names: Vec<_> = declared().map(|(name, ..)| name).collect();
            let near =
                nearest(name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-'), &names);
            let hints: Vec<_> = declared()
                .filter(|it| near.is_none_or(|near| near == it.0))
                .take(10)
                .map(show)
                .collect();
            format!("the run has no agent `{name}`; it has {}", hints.join(", "))
        })
    }
}
