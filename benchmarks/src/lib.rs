//! The workloads as every peer sees them: their sizes and their random draws.
//!
//! Simulated time is counted in whole microseconds throughout.

use clap::{Args, Subcommand};
use rand::Rng;
use rand::distributions::Distribution;
use rand_distr::Exp1;

/// Seeds every peer, so that repeats do the same work.
pub const SEED: u64 = 42;

/// The least time that any message takes, and all that one takes in tender.
pub const LATENCY_MICROS: u64 = 1_000;

/// How many agents hold contract nets in tender.
pub const INITIATORS: u32 = 1_000;

/// How many agents answer them.
pub const BIDDERS: u32 = 1_000;

/// How many of the bidders are called to one contract net.
pub const BIDDERS_CALLED: usize = 10;

/// A model to run, and its size.
#[derive(Clone, Copy, Subcommand)]
pub enum Workload {
    /// Each delivery sends one message to a random agent, after a random delay.
    Phold(Phold),
    /// Contract nets of 31 messages: 10 calls, 10 bids, 1 accept, 9 rejects, 1 inform.
    Tender(Tender),
}

/// The size of a phold run.
#[derive(Clone, Copy, Args)]
pub struct Phold {
    /// How many agents there are.
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    pub agents: u32,
    /// How many messages each agent sends at time zero.
    #[arg(long)]
    pub population: u32,
    /// The end of simulated time. A message due exactly then is not delivered.
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    end_ms: u32,
}

impl Phold {
    /// The last time at which a message is delivered.
    pub fn last_micros(&self) -> u64 {
        u64::from(self.end_ms) * 1_000 - 1
    }
}

/// The size of a tender run.
#[derive(Clone, Copy, Args)]
pub struct Tender {
    /// How many contract nets each initiator holds, one after another.
    #[arg(long)]
    pub rounds: u64,
}

/// The time that a phold message takes: the latency plus an exponential delay.
pub struct PholdDelay;

impl Distribution<u64> for PholdDelay {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        const MEAN_EXTRA_MICROS: f64 = 9_000.0;
        let extra = MEAN_EXTRA_MICROS * rng.sample::<f64, _>(Exp1);
        // Weser rounds every event time up to its resolution.
        LATENCY_MICROS + extra.ceil() as u64
    }
}

/// The distinct bidders called to one contract net, each below [`BIDDERS`].
pub struct Shortlist;

impl Distribution<[u32; BIDDERS_CALLED]> for Shortlist {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> [u32; BIDDERS_CALLED] {
        let mut bidders = [0; BIDDERS_CALLED];
        let mut drawn = 0;
        // A repeat is rare, so drawing again is cheaper than a shuffle.
        while drawn < BIDDERS_CALLED {
            let bidder = rng.gen_range(0..BIDDERS);
            if !bidders[..drawn].contains(&bidder) {
                bidders[drawn] = bidder;
                drawn += 1;
            }
        }
        bidders
    }
}

/// What a bidder asks for one job.
pub struct Price;

impl Distribution<u64> for Price {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> u64 {
        rng.gen_range(1..=1_000_000)
    }
}

/// Prints the number of messages delivered, in the form that Weser's `--json` uses.
pub fn report_messages(messages: u64) {
    println!("{}", serde_json::json!({ "messages": messages }));
}
