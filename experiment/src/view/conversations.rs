//! A trace's messages, by conversation.

use std::collections::BTreeMap;
use std::io::Write;

use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;
use weser_platform::kernel::{Entry, Event, Roster};

use super::sample::Sample;
use super::shortened;
use crate::trace::readable_content;
use crate::{AgentId, Message, Performative};

const MOST_MESSAGES: usize = 300_000;
/// Of one conversation, and of an agent's mail that is in none.
const LONGEST_CONVERSATION: usize = 2000;
const LONGEST_CONTENT: usize = 160;

/// The conversations that are wanted, if not all.
#[derive(Default)]
pub(crate) struct Focus {
    /// The messages that any of them sent or got.
    pub agents: Vec<AgentId>,
    /// The starts of ids.
    pub conversations: Vec<String>,
}

struct Letter {
    time: f64,
    parties: [AgentId; 2],
    performative: Performative,
    protocol: Option<Box<str>>,
    content: Box<str>,
}

pub(super) struct Conversations {
    focus: Focus,
    sample: Sample<Letter>,
    are_cut: bool,
}

impl Conversations {
    pub fn new(focus: Focus) -> Conversations {
        Conversations { focus, sample: Sample::new(MOST_MESSAGES), are_cut: false }
    }

    pub fn add(&mut self, Entry { time, agent, event, .. }: &Entry, roster: &Roster) {
        let Event::Delivery(message) = event else { return };
        if message.purpose() == Some("pause") {
            return;
        }
        let (parties, Focus { agents, conversations }) = ([message.sender(), *agent], &self.focus);
        let name = match message.conversation() {
            Some(id) => format!("{id:?}"),
            None => format!("other mail to {}", roster.name_of(*agent)),
        };
        let is_wanted = agents.is_empty() && conversations.is_empty()
            || parties.iter().any(|party| agents.contains(party))
            || conversations.iter().any(|start| name.starts_with(start));
        if is_wanted {
            self.sample.change(name, |letters| match letters.len() {
                ..LONGEST_CONVERSATION => {
                    letters.push(Letter::new(time.as_secs_f64(), parties, message))
                }
                _ => self.are_cut = true,
            });
        }
    }

    /// As JSON, gzipped, in Base64. The page unpacks it after it has drawn the rest.
    pub fn packed(&self, roster: &Roster) -> String {
        let mut numbers = BTreeMap::new();
        let mut conversations: Vec<_> = self.sample.lists.iter().collect();
        conversations.sort_by(|one, other| one.1[0].time.total_cmp(&other.1[0].time));
        let conversation = |(id, letters): (&String, &Vec<Letter>)| {
            let message = |letter: &Letter| {
                let [sender, receiver] = letter.parties.map(|agent| {
                    let next = numbers.len();
                    *numbers.entry(agent).or_insert(next)
                });
                json!([letter.time, sender, receiver, letter.performative as u8, letter.content])
            };
            json!({ "id": id, "protocol": letters[0].protocol, "messages": letters.iter().map(message).collect::<Vec<_>>() })
        };
        let conversations: Vec<_> = conversations.into_iter().map(conversation).collect();
        let mut agents = vec![String::new(); numbers.len()];
        numbers.into_iter().for_each(|(agent, number)| agents[number] = roster.name_of(agent));

        let mut notes = self.sample.notes("conversations");
        if !notes.is_empty() {
            notes.push(
                "To see any other, make the report with --agent NAME or --conversation ID."
                    .to_owned(),
            );
        }
        notes.extend(self.are_cut.then(|| {
            format!("Thinned: a conversation shows its first {LONGEST_CONVERSATION} messages.")
        }));
        let performatives = Performative::ALL.map(Performative::name);
        let all = json!({ "agents": agents, "performatives": performatives, "conversations": conversations, "notes": notes });
        let mut packer = GzEncoder::new(Vec::new(), Compression::new(3));
        let packed = packer.write_all(all.to_string().as_bytes()).and_then(|()| packer.finish());
        base64::engine::general_purpose::STANDARD.encode(packed.expect("memory takes any bytes"))
    }
}

impl Letter {
    fn new(time: f64, parties: [AgentId; 2], message: &Message) -> Letter {
        let content = shortened(&readable_content(message), LONGEST_CONTENT).into();
        Letter {
            time,
            parties,
            performative: message.performative(),
            protocol: message.protocol().map(Into::into),
            content,
        }
    }
}
