//! Templates say which messages an agent wants.
//!
//! These are templates as they stand: a [`Performative`] or an array of them, a
//! [`ConversationId`], an [`AgentId`] (the sender), [`Any`], [`party`], [`protocol`], and a closure from
//! `&Message` to `bool`. Combine them with [`and`](Template::and), [`or`](Template::or) and
//! [`not`](Template::not).

use super::{Performatives, ProtocolCode};
use crate::{AgentId, ConversationId, Message, Performative};

/// A condition on a message. It should look at the message alone: a waiting receive asks about
/// each message once.
pub trait Template: Sized {
    /// Whether the message meets the condition.
    fn matches(&self, message: &Message) -> bool;

    /// Matches what both templates match.
    fn and<T: Template>(self, other: T) -> And<Self, T> {
        And(self, other)
    }

    /// Matches what either template matches.
    fn or<T: Template>(self, other: T) -> Or<Self, T> {
        Or(self, other)
    }

    /// Matches what this template does not.
    fn not(self) -> Not<Self> {
        Not(self)
    }

    #[doc(hidden)]
    #[inline]
    fn hint(&self) -> Hint {
        Hint::NONE
    }
}

pub(crate) use hint::Hint;

mod hint {
    use super::*;

    /// What every match of a template has in common, so that indexes can rule the rest out.
    #[derive(Clone, Copy, Debug)]
    pub struct Hint {
        pub(crate) performatives: Performatives,
        pub(crate) conversation: Option<ConversationId>,
        /// The sender or, in a returned message, the agent that it did not reach.
        pub(crate) origin: Option<AgentId>,
        pub(crate) protocol: Option<ProtocolCode>,
        /// The performative alone decides, so the opposite template has the opposite set.
        pub(crate) exact: bool,
    }

    impl Hint {
        pub(crate) const NONE: Hint = Hint {
            performatives: Performatives::ALL,
            conversation: None,
            origin: None,
            protocol: None,
            exact: false,
        };

        #[inline]
        pub(crate) fn exactly(performatives: Performatives) -> Hint {
            Hint { performatives, exact: true, ..Hint::NONE }
        }

        pub(crate) fn matches_everything(self) -> bool {
            self.exact && self.performatives == Performatives::ALL
        }
    }
}

/// Matches every message.
#[derive(Clone, Copy, Debug)]
pub struct Any;

impl Template for Any {
    #[inline]
    fn matches(&self, _: &Message) -> bool {
        true
    }

    #[inline]
    fn hint(&self) -> Hint {
        Hint::exactly(Performatives::ALL)
    }
}

impl Template for Performative {
    #[inline]
    fn matches(&self, message: &Message) -> bool {
        message.envelope.performative == *self
    }

    #[inline]
    fn hint(&self) -> Hint {
        Hint::exactly(Performatives::only(*self))
    }
}

impl<const N: usize> Template for [Performative; N] {
    #[inline]
    fn matches(&self, message: &Message) -> bool {
        // Without a branch for each, which the processor would often guess wrong.
        self.iter().fold(false, |found, &act| found | (act == message.envelope.performative))
    }

    #[inline]
    fn hint(&self) -> Hint {
        let each = self.iter().map(|&act| Performatives::only(act));
        Hint::exactly(each.fold(Performatives::NONE, Performatives::union))
    }
}

impl Template for ConversationId {
    #[inline]
    fn matches(&self, message: &Message) -> bool {
        message.envelope.conversation == Some(*self)
    }

    #[inline]
    fn hint(&self) -> Hint {
        Hint { conversation: Some(*self), ..Hint::NONE }
    }
}

impl Template for AgentId {
    #[inline]
    fn matches(&self, message: &Message) -> bool {
        message.sender() == *self
    }

    #[inline]
    fn hint(&self) -> Hint {
        match *self {
            AgentId::AMS => {
                Hint { performatives: Performatives::only(Performative::Failure), ..Hint::NONE }
            }
            sender => Hint { origin: Some(sender), ..Hint::NONE },
        }
    }
}

impl<F: Fn(&Message) -> bool> Template for F {
    fn matches(&self, message: &Message) -> bool {
        self(message)
    }
}

/// Matches what `agent` sent, and the platform's `failure` for a message that did not reach it.
#[inline]
pub fn party(agent: AgentId) -> impl Template + Copy {
    Party(agent)
}

#[derive(Clone, Copy)]
struct Party(AgentId);

impl Template for Party {
    #[inline]
    fn matches(&self, message: &Message) -> bool {
        message.envelope.origin == self.0
    }

    #[inline]
    fn hint(&self) -> Hint {
        Hint { origin: Some(self.0), ..Hint::NONE }
    }
}

/// Matches the messages of the interaction protocol with this name.
#[inline]
pub fn protocol(name: &str) -> InProtocol<'_> {
    InProtocol { code: ProtocolCode::of(name), name }
}

/// Made by [`protocol`].
#[derive(Clone, Copy, Debug)]
pub struct InProtocol<'a> {
    code: ProtocolCode,
    name: &'a str,
}

impl Template for InProtocol<'_> {
    #[inline]
    fn matches(&self, message: &Message) -> bool {
        message.envelope.protocol == self.code
            && (self.code != ProtocolCode::OTHER || message.protocol() == Some(self.name))
    }

    #[inline]
    fn hint(&self) -> Hint {
        Hint { protocol: Some(self.code), ..Hint::NONE }
    }
}

/// Made by [`Template::and`].
#[derive(Clone, Copy, Debug)]
pub struct And<A, B>(A, B);

impl<A: Template, B: Template> Template for And<A, B> {
    #[inline(always)]
    fn matches(&self, message: &Message) -> bool {
        self.0.matches(message) && self.1.matches(message)
    }

    #[inline]
    fn hint(&self) -> Hint {
        let (a, b) = (self.0.hint(), self.1.hint());
        Hint {
            performatives: a.performatives.intersection(b.performatives),
            conversation: a.conversation.or(b.conversation),
            origin: a.origin.or(b.origin),
            protocol: a.protocol.or(b.protocol),
            exact: a.exact && b.exact,
        }
    }
}

/// Made by [`Template::or`].
#[derive(Clone, Copy, Debug)]
pub struct Or<A, B>(A, B);

impl<A: Template, B: Template> Template for Or<A, B> {
    #[inline]
    fn matches(&self, message: &Message) -> bool {
        self.0.matches(message) || self.1.matches(message)
    }

    #[inline]
    fn hint(&self) -> Hint {
        let (a, b) = (self.0.hint(), self.1.hint());
        Hint {
            performatives: a.performatives.union(b.performatives),
            conversation: a.conversation.filter(|_| a.conversation == b.conversation),
            origin: a.origin.filter(|_| a.origin == b.origin),
            protocol: a.protocol.filter(|_| a.protocol == b.protocol),
            exact: a.exact && b.exact,
        }
    }
}

/// Made by [`Template::not`].
#[derive(Clone, Copy, Debug)]
pub struct Not<A>(A);

impl<A: Template> Template for Not<A> {
    #[inline]
    fn matches(&self, message: &Message) -> bool {
        !self.0.matches(message)
    }

    #[inline]
    fn hint(&self) -> Hint {
        match self.0.hint() {
            inner if inner.exact => Hint::exactly(inner.performatives.complement()),
            _ => Hint::NONE,
        }
    }
}
