//! FIPA's English and Dutch auctions, with prices in whole units such as cents.
//!
//! The seller uses [`english`] or [`dutch`], and the other side a [`Buyer`]. Each price is a round
//! that ends when all have answered or its time is up. Of the bids at one price the first to arrive
//! is taken; set `time.tie_break = "seeded"` so that this does not always favour the same buyer. A
//! bid that misses its round does not count. The winner is then asked to settle, and only its answer
//! makes the sale. If that answer is lost or late, the buyer believes in a sale and the seller does
//! not; no protocol can rule that out.

mod buyer;
mod seller;

pub use buyer::{Buyer, Event, Offer, Purchase};
pub use seller::{Sale, Terms, dutch, english};

use serde::{Deserialize, Serialize};

/// The content of a call for bids, and of the request to settle. It names the lot each time, so
/// that a buyer who missed the start can take part.
#[derive(Serialize, Deserialize)]
struct Asking<L> {
    lot: L,
    price: u64,
}

/// The content of the `inform` at either end of an auction.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Notice {
    Start,
    End,
}
