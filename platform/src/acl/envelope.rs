//! Where a message's fields live.
//!
//! A message is a pointer to its envelope, so it passes through calendars, inboxes and other threads
//! without being copied. Each thread keeps the envelopes that it is done with and writes its next
//! messages in them, so sending allocates nothing and mostly writes to warm memory.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::content::Content;
use super::parameters::{ProtocolCode, RareParameters};
use super::wire::Malformed;
use crate::prefetch::prefetch;
use crate::{AgentId, ConversationId, Performative, Time};

/// A thread that receives more than it sends gives the envelopes beyond this back to the allocator.
const MOST_SPARES: usize = 1 << 15;

/// How many messages ahead a spare is asked for.
const SPARES_LEAD: usize = 8;

thread_local! {
    #[expect(clippy::vec_box, reason = "the boxes are what is reused")]
    static SPARES: RefCell<Vec<Box<Fields>>> = const { RefCell::new(Vec::new()) };
}

/// How the platform treats a message. The values enter the digest and the wire format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Mail = 0,
    /// The platform's `failure` for a message that reached nobody.
    Bounce = 1,
    /// Held for its receiver's life, and then bounced.
    Watch = 2,
    Unwatch = 3,
    /// These are due in a later phase of the same time.
    Call = 4,
    Answer = 5,
    /// An agent's word to itself that a phase has come.
    Pause = 6,
}

impl Kind {
    #[inline]
    pub fn has_phase(self) -> bool {
        self as u8 >= Kind::Call as u8
    }

    pub fn read(number: u8) -> Result<Kind, Malformed> {
        use Kind::*;
        let kinds = [Mail, Bounce, Watch, Unwatch, Call, Answer, Pause];
        kinds.get(usize::from(number)).copied().ok_or(Malformed("a message is of no known kind"))
    }
}

/// Two cache lines.
#[repr(C, align(64))]
pub(crate) struct Fields {
    pub due: Time,
    /// In a bounce: the agent that could not be reached, which gives bounces an order.
    pub origin: AgentId,
    pub receiver: AgentId,
    pub conversation: Option<ConversationId>,
    pub reply_by: Time,
    pub rare: Option<Arc<RareParameters>>,
    pub performative: Performative,
    pub protocol: ProtocolCode,
    pub kind: Kind,
    /// No lossy link drops it.
    pub reliable: bool,
    /// Of `due`. It counts only if the kind is one that has phases.
    pub phase: u32,
    pub content: Content,
}

const _: () = assert!(size_of::<Fields>() == 128);

/// That of a [`Message`](crate::Message) is never empty.
pub(crate) struct Envelope(Option<Box<Fields>>);

impl Envelope {
    pub const EMPTY: Envelope = Envelope(None);

    #[inline]
    pub fn fields(&self) -> Option<&Fields> {
        self.0.as_deref()
    }

    #[inline]
    pub fn new(performative: Performative) -> Envelope {
        let take_spare = |spares: &RefCell<Vec<Box<Fields>>>| {
            let mut spares = spares.borrow_mut();
            // A burst of messages digs down to envelopes that have gone cold.
            if let Some(soon) = spares.get(spares.len().wrapping_sub(SPARES_LEAD)) {
                prefetch(&**soon, 2);
            }
            spares.pop()
        };
        let spare = SPARES.try_with(take_spare).ok().flatten();
        let mut fields = spare.unwrap_or_else(allocate);
        (fields.due, fields.reply_by) = (Time::ZERO, Time::NEVER);
        (fields.origin, fields.receiver) = (AgentId::NOBODY, AgentId::NOBODY);
        (fields.performative, fields.protocol) = (performative, ProtocolCode::NONE);
        (fields.conversation, fields.kind, fields.reliable) = (None, Kind::Mail, false);
        Envelope(Some(fields))
    }
}

#[cold]
fn allocate() -> Box<Fields> {
    Box::new(Fields {
        due: Time::ZERO,
        origin: AgentId::NOBODY,
        receiver: AgentId::NOBODY,
        conversation: None,
        reply_by: Time::NEVER,
        rare: None,
        performative: Performative::Inform,
        protocol: ProtocolCode::NONE,
        kind: Kind::Mail,
        reliable: false,
        phase: 0,
        content: Content::NONE,
    })
}

impl Clone for Envelope {
    #[inline]
    fn clone(&self) -> Envelope {
        let Fields {
            due,
            origin,
            receiver,
            conversation,
            reply_by,
            ref rare,
            performative,
            protocol,
            kind,
            reliable,
            phase,
            ref content,
        } = **self;
        // Field by field, straight into the spare: a temporary would be copied twice more.
        let mut envelope = Envelope::new(performative);
        let copy = &mut *envelope;
        (copy.due, copy.origin, copy.receiver, copy.conversation) =
            (due, origin, receiver, conversation);
        (copy.reply_by, copy.protocol, copy.kind, copy.reliable) =
            (reply_by, protocol, kind, reliable);
        copy.phase = phase;
        copy.rare.clone_from(rare);
        copy.content.copy_from(content);
        envelope
    }
}

/// A spare has no rare parameters and no content.
impl Drop for Envelope {
    #[inline]
    fn drop(&mut self) {
        let Some(mut fields) = self.0.take() else { return };
        fields.rare = None;
        fields.content.clear();
        // While the thread is ending there are no spares, and the box is simply freed.
        _ = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            if spares.len() < MOST_SPARES {
                spares.push(fields);
            }
        });
    }
}

impl Deref for Envelope {
    type Target = Fields;

    #[inline]
    fn deref(&self) -> &Fields {
        self.0.as_deref().expect("a message's envelope is not empty")
    }
}

impl DerefMut for Envelope {
    #[inline]
    fn deref_mut(&mut self) -> &mut Fields {
        self.0.as_deref_mut().expect("a message's envelope is not empty")
    }
}
