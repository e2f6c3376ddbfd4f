//! The communicative acts.

use std::fmt;

macro_rules! performatives {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// What the sender does by sending a message: FIPA's 22 communicative acts.
        // The discriminants enter the digest and the wire format, so their order is fixed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum Performative {
            $($(#[$doc])* $variant,)*
        }

        impl Performative {
            /// Every act, in alphabetical order.
            pub const ALL: [Performative; 22] = [$(Performative::$variant,)*];

            /// FIPA's spelling, such as `accept-proposal`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Performative::$variant => $name,)*
                }
            }
        }
    };
}

performatives! {
    /// Takes an offer.
    AcceptProposal "accept-proposal",
    /// Promises to do what was asked.
    Agree "agree",
    /// Withdraws an earlier wish.
    Cancel "cancel",
    /// Calls for proposals.
    Cfp "cfp",
    /// Affirms something that the receiver doubts.
    Confirm "confirm",
    /// Denies something that the receiver believes.
    Disconfirm "disconfirm",
    /// Reports an attempt that did not succeed.
    Failure "failure",
    /// Tells a fact.
    Inform "inform",
    /// Tells whether something is true.
    InformIf "inform-if",
    /// Tells which thing a description refers to.
    InformRef "inform-ref",
    /// Says that a message made no sense to its receiver.
    NotUnderstood "not-understood",
    /// Gives the receiver a message to read and to pass on.
    Propagate "propagate",
    /// Makes an offer.
    Propose "propose",
    /// Gives the receiver a message to pass on.
    Proxy "proxy",
    /// Asks whether something is true.
    QueryIf "query-if",
    /// Asks which thing a description refers to.
    QueryRef "query-ref",
    /// Declines to do what was asked.
    Refuse "refuse",
    /// Declines an offer.
    RejectProposal "reject-proposal",
    /// Asks the receiver to act.
    Request "request",
    /// Asks the receiver to act once a condition holds.
    RequestWhen "request-when",
    /// Asks the receiver to act each time a condition holds.
    RequestWhenever "request-whenever",
    /// Asks to be told a value now and whenever it changes.
    Subscribe "subscribe",
}

impl fmt::Display for Performative {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A set of performatives, one bit each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Performatives(u32);

impl Performatives {
    pub const NONE: Performatives = Performatives(0);
    pub const ALL: Performatives = Performatives((1 << Performative::ALL.len()) - 1);

    pub fn only(performative: Performative) -> Performatives {
        Performatives(1 << performative as u32)
    }

    pub fn contains(self, performative: Performative) -> bool {
        self.0 & (1 << performative as u32) != 0
    }

    pub fn union(self, other: Performatives) -> Performatives {
        Performatives(self.0 | other.0)
    }

    pub fn intersection(self, other: Performatives) -> Performatives {
        Performatives(self.0 & other.0)
    }

    pub fn complement(self) -> Performatives {
        Performatives(!self.0 & Performatives::ALL.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Performative> {
        Performative::ALL.into_iter().filter(move |&act| self.contains(act))
    }
}
