//! How a conversation can come to nothing, as each side sees it.

use std::fmt;

use serde::{Deserialize, Serialize};
use weser_platform::{AgentId, ContentError, Context, Error, Message, Performative};

use super::{party, reason};

/// Why an initiator did not get what it asked for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Breach {
    kind: BreachKind,
    peer: AgentId,
    peer_name: String,
    reason: String,
}

/// The kinds of [`Breach`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BreachKind {
    /// No answer had arrived by the deadline.
    TimedOut,
    /// The peer would not, or rejected the proposal.
    Refused,
    /// The peer tried and gave up, or ended before it was done.
    Failed,
    /// The peer could make no sense of the message.
    NotUnderstood,
    /// The peer had ended, or never existed.
    Gone,
    /// The answer is not of the type that was asked for.
    WrongContent,
}

impl Breach {
    /// What went wrong.
    pub fn kind(&self) -> BreachKind {
        self.kind
    }

    /// With whom.
    pub fn peer(&self) -> AgentId {
        self.peer
    }

    /// What the peer or the platform said, which may be nothing.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    pub(crate) fn new(cx: &Context, kind: BreachKind, peer: AgentId, reason: String) -> Breach {
        Breach { kind, peer, peer_name: cx.name_of(peer), reason }
    }

    pub(crate) fn timed_out(cx: &Context, peer: AgentId) -> Breach {
        Breach::new(cx, BreachKind::TimedOut, peer, String::new())
    }

    pub(crate) fn wrong_content(cx: &Context, peer: AgentId, error: &ContentError) -> Breach {
        Breach::new(cx, BreachKind::WrongContent, peer, error.to_string())
    }

    /// From a negative answer.
    pub(crate) fn told_by(cx: &Context, answer: &Message) -> Breach {
        let (kind, reason) = match answer.performative() {
            _ if answer.unreachable_agent().is_some() => (BreachKind::Gone, String::new()),
            Performative::Refuse | Performative::RejectProposal => {
                (BreachKind::Refused, reason(answer))
            }
            Performative::NotUnderstood => (BreachKind::NotUnderstood, reason(answer)),
            _ => (BreachKind::Failed, reason(answer)),
        };
        Breach::new(cx, kind, party(answer), reason)
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self.kind {
            BreachKind::TimedOut => "did not answer in time",
            BreachKind::Refused => "refused",
            BreachKind::Failed => "failed",
            BreachKind::NotUnderstood => "did not understand",
            BreachKind::Gone => "has ended or never existed",
            BreachKind::WrongContent => "answered with something else",
        };
        write!(
            f,
            "{} {what}{}{}",
            self.peer_name,
            if self.reason.is_empty() { "" } else { ": " },
            self.reason
        )
    }
}

impl std::error::Error for Breach {}

/// A handler's "no". Any error turns into [`Decline::fail`] through `?`, and does not end the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decline {
    pub(crate) is_refusal: bool,
    pub(crate) reason: String,
}

impl Decline {
    /// It will not do it. After [`Caller::agree`](crate::Caller::agree) this counts as a failure.
    pub fn refuse(reason: impl Into<String>) -> Decline {
        Decline { is_refusal: true, reason: reason.into() }
    }

    /// It tried, and did not succeed.
    pub fn fail(reason: impl Into<String>) -> Decline {
        Decline { is_refusal: false, reason: reason.into() }
    }
}

impl<E: Into<Error>> From<E> for Decline {
    fn from(error: E) -> Decline {
        Decline::fail(format!("{:#}", error.into()))
    }
}
