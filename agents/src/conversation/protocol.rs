//! The protocols, as far as the shared code needs to know them.

use weser_platform::Performative::{self, *};
use weser_platform::{Context, Message};

/// The content of the `reject-proposal` for a bid that missed its deadline.
pub(crate) const LATE: &str = "late";
/// The `reply-with` of a `cancel`, which tells its `inform` from one that carries a result.
pub(crate) const CANCELLING: &str = "cancel";
/// The `reply-with` of a request that a recruiter passed on. The answers go to somebody who never
/// asked, and must not be taken for stray mail there.
pub(crate) const RECRUITED: &str = "recruited";

pub(crate) struct Protocol {
    pub name: &'static str,
    /// What starts a conversation.
    pub opens: &'static [Performative],
    /// How a participant says that it did the job, and that it will not.
    pub done: Performative,
    pub refused: Performative,
}

impl Protocol {
    const fn new(name: &'static str, opens: &'static [Performative]) -> Protocol {
        Protocol { name, opens, done: Inform, refused: Refuse }
    }
}

pub(crate) const CONTRACT_NET: Protocol = Protocol::new("fipa-contract-net", &[Cfp]);
pub(crate) const ITERATED_CONTRACT_NET: Protocol =
    Protocol::new("fipa-iterated-contract-net", &[Cfp]);
pub(crate) const ENGLISH_AUCTION: Protocol = Protocol::new("fipa-auction-english", &[Cfp]);
pub(crate) const DUTCH_AUCTION: Protocol = Protocol::new("fipa-auction-dutch", &[Cfp]);
pub(crate) const REQUEST: Protocol = Protocol::new("fipa-request", &[Request]);
pub(crate) const QUERY: Protocol = Protocol::new("fipa-query", &[QueryIf, QueryRef]);
pub(crate) const REQUEST_WHEN: Protocol = Protocol::new("fipa-request-when", &[RequestWhen]);
pub(crate) const SUBSCRIBE: Protocol = Protocol::new("fipa-subscribe", &[Subscribe]);
pub(crate) const BROKERING: Protocol = Protocol::new("fipa-brokering", &[Proxy]);
pub(crate) const RECRUITING: Protocol = Protocol::new("fipa-recruiting", &[Proxy]);
pub(crate) const PROPOSE: Protocol = Protocol {
    name: "fipa-propose",
    opens: &[Propose],
    done: AcceptProposal,
    refused: RejectProposal,
};
/// Apart from `REQUEST`, so that an agent can serve both.
pub(crate) const ENDING: Protocol = Protocol::new("weser-end", &[Request]);

/// Whether a message in a conversation that this agent started is for it as a *participant*: it
/// has asked itself, or a recruiter has picked it.
#[inline(never)]
pub(crate) fn is_for_own_participant(cx: &Context, message: &Message) -> bool {
    let is_offer = || message.protocol() == Some(PROPOSE.name);
    match message.performative() {
        Request if message.reply_with() == Some(RECRUITED) => true,
        _ if message.sender() != cx.id() => false,
        Propose => is_offer(),
        AcceptProposal | RejectProposal => !is_offer(),
        Agree | Refuse | Inform | Failure | NotUnderstood => false,
        _ => true,
    }
}
