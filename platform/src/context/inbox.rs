//! One agent's unread mail.
//!
//! Each message has a *place*: how many were delivered to this agent before it. Mail is usually
//! taken from the front of a plain queue. Once a search has to pass over many messages, the inbox
//! is indexed until it is nearly empty again, so that a long one does not make receiving quadratic.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::acl::{Performatives, ProtocolCode};
use crate::template::Hint;
use crate::{AgentId, ConversationId, Message, Performative, Template};

/// How many messages a search may pass over before an index is cheaper.
const LONGEST_SCAN: usize = 32;
/// Well below `LONGEST_SCAN`, so that an inbox does not switch back and forth.
const SHORTEST_INDEXED: usize = 8;

/// A property of a message that templates ask for and indexes are sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Any,
    Conversation(ConversationId),
    Origin(AgentId),
    Protocol(ProtocolCode),
    Performative(Performative),
}

impl Key {
    /// The keys that a template with this hint insists on, the most selective first.
    fn required(hint: Hint) -> impl Iterator<Item = Key> {
        let conversation = hint.conversation.map(Key::Conversation);
        [conversation, hint.origin.map(Key::Origin), hint.protocol.map(Key::Protocol)]
            .into_iter()
            .flatten()
    }

    fn all_of(message: &Message) -> impl Iterator<Item = Key> + use<> {
        message.envelope.conversation.map(Key::Conversation).into_iter().chain([
            Key::Origin(message.envelope.origin),
            Key::Protocol(message.envelope.protocol),
            Key::Performative(message.envelope.performative),
            Key::Any,
        ])
    }
}

/// At most one of the two holds mail.
#[derive(Default)]
pub(crate) struct Inbox {
    queue: VecDeque<(u64, Message)>,
    indexed: Indexed,
}

impl Inbox {
    #[inline]
    pub fn len(&self) -> usize {
        self.queue.len() + self.indexed.messages.len()
    }

    #[inline]
    pub fn push(&mut self, place: u64, message: Message) {
        if self.indexed.messages.is_empty() {
            self.queue.push_back((place, message));
        } else {
            self.indexed.insert(place, message);
        }
    }

    /// Removes the first match at or after the place `from`.
    #[inline]
    pub fn take(&mut self, template: &impl Template, from: u64) -> Option<Message> {
        match self.queue.front() {
            Some((place, first)) if *place >= from && template.matches(first) => {
                self.queue.pop_front().map(|(_, message)| message)
            }
            Some((place, _)) => self.search_and_take(template, from.max(place + 1)),
            None if self.indexed.messages.is_empty() => None,
            None => self.search_and_take(template, from),
        }
    }

    #[inline(never)]
    fn search_and_take(&mut self, template: &impl Template, from: u64) -> Option<Message> {
        let (place, _) = self.find(template, from)?;
        self.remove(place)
    }

    /// The first match at or after the place `from`, and its place.
    pub fn find(&mut self, template: &impl Template, mut from: u64) -> Option<(u64, &Message)> {
        let mut front = self.queue.iter().take(LONGEST_SCAN);
        let index = front.position(|(place, message)| *place >= from && template.matches(message));
        if let Some(index) = index {
            let (place, message) = &self.queue[index];
            return Some((*place, message));
        }
        if let Some((first_unasked, _)) = self.queue.get(LONGEST_SCAN) {
            from = from.max(*first_unasked);
            for (place, message) in std::mem::take(&mut self.queue) {
                self.indexed.insert(place, message);
            }
        }
        self.indexed.find(template, from)
    }

    pub fn remove(&mut self, place: u64) -> Option<Message> {
        if let Ok(index) = self.queue.binary_search_by_key(&place, |(place, _)| *place) {
            return self.queue.remove(index).map(|(_, message)| message);
        }
        let message = self.indexed.remove(place)?;
        if self.indexed.messages.len() < SHORTEST_INDEXED {
            self.queue.extend(std::mem::take(&mut self.indexed).messages);
        }
        Some(message)
    }

    pub fn count(&mut self, template: &impl Template) -> usize {
        if template.hint().matches_everything() {
            return self.len();
        }
        let (mut count, mut from) = (0, 0);
        while let Some((place, _)) = self.find(template, from) {
            (count, from) = (count + 1, place + 1);
        }
        count
    }

    /// Gives back the memory that a burst of mail took.
    #[inline]
    pub fn shrink(&mut self) {
        if self.queue.capacity() > 4096 {
            self.queue.shrink_to(4096);
        }
    }
}

#[derive(Default)]
struct Indexed {
    messages: BTreeMap<u64, Message>,
    places: BTreeSet<(Key, u64)>,
}

impl Indexed {
    fn insert(&mut self, place: u64, message: Message) {
        self.places.extend(Key::all_of(&message).map(|key| (key, place)));
        self.messages.insert(place, message);
    }

    fn remove(&mut self, place: u64) -> Option<Message> {
        let message = self.messages.remove(&place)?;
        for key in Key::all_of(&message) {
            self.places.remove(&(key, place));
        }
        Some(message)
    }

    /// Leaps from one required key's next place to another's until they all agree.
    fn find(&self, template: &impl Template, mut from: u64) -> Option<(u64, &Message)> {
        let hint = template.hint();
        loop {
            let mut place = from;
            for key in Key::required(hint) {
                place = self.next_with(key, place)?;
            }
            place = match hint.performatives {
                Performatives::ALL => self.next_with(Key::Any, place)?,
                some => some
                    .iter()
                    .filter_map(|act| self.next_with(Key::Performative(act), place))
                    .min()?,
            };
            if place > from {
                from = place;
            } else if let Some(message) = self.messages.get(&place).filter(|m| template.matches(m))
            {
                return Some((place, message));
            } else {
                from += 1;
            }
        }
    }

    fn next_with(&self, key: Key, from: u64) -> Option<u64> {
        self.places.range((key, from)..=(key, u64::MAX)).next().map(|&(_, place)| place)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::num::NonZeroU64;

    use super::*;
    use crate::random::Purpose;
    use crate::template::protocol;
    use crate::{Any, Random};
    use Performative::{Cfp, Inform, Refuse};

    fn conversation(number: u64) -> ConversationId {
        ConversationId(NonZeroU64::new(number + 1).unwrap())
    }

    fn take_from_both(inbox: &mut Inbox, list: &mut Vec<Message>, template: impl Template) {
        assert_eq!(inbox.count(&template), list.iter().filter(|m| template.matches(m)).count());
        let expected = list.iter().position(|m| template.matches(m)).map(|at| list.remove(at));
        assert_eq!(
            inbox.take(&template, 0).map(|m| m.envelope.due),
            expected.map(|m| m.envelope.due)
        );
    }

    #[test]
    fn behaves_like_a_plain_list_whether_indexed_or_not() {
        let random = Random::new(7, AgentId::new(0, 0), Purpose::Setup);
        let act = || [Cfp, Inform, Refuse][random.below(3)];
        let talk = || conversation(random.below(30) as u64);
        let agent = || AgentId::new(random.below(5) as u32, 0);
        let name = || ["fipa-query", "mine", "yours"][random.below(3)];
        let (mut inbox, mut list) = (Inbox::default(), Vec::new());
        let mut switches = 0;
        for place in 0..20_000 {
            let was_indexed = inbox.queue.is_empty();
            if random.chance(if place % 600 < 150 { 0.9 } else { 0.25 }) {
                let mut message =
                    Message::new(act()).with_conversation(talk()).with_protocol(name());
                (message.envelope.origin, message.envelope.due) =
                    (agent(), crate::Time::from_nanos(place));
                inbox.push(place, message.clone());
                list.push(message);
                continue;
            }
            match random.below(6) {
                0 => take_from_both(&mut inbox, &mut list, Any),
                1 => take_from_both(&mut inbox, &mut list, talk().and(act().not())),
                2 => take_from_both(&mut inbox, &mut list, agent().and([act(), act()])),
                3 => take_from_both(&mut inbox, &mut list, talk().or(agent().and(act()))),
                4 => take_from_both(&mut inbox, &mut list, protocol(name()).and(agent().not())),
                _ => take_from_both(&mut inbox, &mut list, act().and(agent()).not()),
            }
            switches += usize::from(was_indexed != inbox.queue.is_empty() && list.len() > 1);
        }
        assert!(switches > 20, "the inbox changed its form only {switches} times");
    }

    #[test]
    fn a_long_inbox_is_not_searched_from_the_start_each_time() {
        const LEN: u64 = 20_000;
        let mut inbox = Inbox::default();
        for place in 0..LEN {
            inbox.push(place, Message::new(Inform).with_conversation(conversation(place)));
        }
        let asked = Cell::new(0);
        let counting = |_: &Message| {
            asked.set(asked.get() + 1);
            true
        };
        for place in (0..LEN).rev() {
            assert!(inbox.take(&counting.and(Cfp), 0).is_none());
            assert!(inbox.take(&counting.and(conversation(place)), 0).is_some());
        }
        assert!(asked.get() < 2 * LEN, "{} messages were looked at", asked.get());
    }
}
