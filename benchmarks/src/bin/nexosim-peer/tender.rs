//! Tender on NeXosim.

use std::sync::OnceLock;

use nexosim::model::Model;
use nexosim::ports::EventSource;
use nexosim::simulation::{Mailbox, SimInit, SimulationError};
use nexosim::time::MonotonicTime;
use rand::{Rng, RngCore, SeedableRng};
use rand_pcg::Pcg64;
use serde::{Deserialize, Serialize};
use weser_peers::{
    BIDDERS, BIDDERS_CALLED, INITIATORS, LATENCY_MICROS, Price, SEED, Shortlist, Tender,
};

use crate::network::Network;

// Set late, because the scheduler exists only once the models have been handed over.
static TO_BIDDERS: OnceLock<Network<ToBidder>> = OnceLock::new();
static TO_INITIATORS: OnceLock<Network<ToInitiator>> = OnceLock::new();

/// Returns the number of messages delivered.
pub fn run(mut bench: SimInit, size: Tender) -> Result<u64, SimulationError> {
    let mut rng = Pcg64::seed_from_u64(SEED);

    let mut bidders = Vec::new();
    for id in 0..BIDDERS {
        let bidder = Bidder { id, rng: Pcg64::seed_from_u64(rng.next_u64()) };
        let mailbox = Mailbox::new();
        bidders.push(EventSource::new().connect(Bidder::receive, &mailbox).register(&mut bench));
        bench = bench.add_model(bidder, mailbox, &format!("bidder-{id}"));
    }

    let mut initiators = Vec::new();
    let mut starts = EventSource::new();
    for id in 0..INITIATORS {
        let initiator = Initiator {
            id,
            rng: Pcg64::seed_from_u64(rng.next_u64()),
            rounds_left: size.rounds,
            bids: Vec::with_capacity(BIDDERS_CALLED),
        };
        let mailbox = Mailbox::new();
        starts = starts.connect(Initiator::call_for_proposals, &mailbox);
        initiators
            .push(EventSource::new().connect(Initiator::receive, &mailbox).register(&mut bench));
        bench = bench.add_model(initiator, mailbox, &format!("initiator-{id}"));
    }
    let start = starts.register(&mut bench);

    let mut simulation = bench.init(MonotonicTime::EPOCH)?;
    let to_bidders = TO_BIDDERS.get_or_init(|| Network::new(simulation.scheduler(), bidders));
    let to_initiators =
        TO_INITIATORS.get_or_init(|| Network::new(simulation.scheduler(), initiators));
    simulation.process_event(&start, ())?;
    simulation.run()?;
    Ok(to_bidders.delivered() + to_initiators.delivered())
}

#[derive(Clone, Serialize, Deserialize)]
enum ToBidder {
    CallForProposals { initiator: u32 },
    Accept { initiator: u32 },
    Reject,
}

#[derive(Clone, Serialize, Deserialize)]
enum ToInitiator {
    Propose { bidder: u32, price: u64 },
    Inform,
}

#[derive(Serialize, Deserialize)]
struct Initiator {
    id: u32,
    rng: Pcg64,
    rounds_left: u64,
    /// Price first, so that the least pair is the lowest bid.
    bids: Vec<(u64, u32)>,
}

#[Model]
impl Initiator {
    fn receive(&mut self, message: ToInitiator) {
        TO_INITIATORS.wait().count_delivery();
        match message {
            ToInitiator::Propose { bidder, price } => {
                self.bids.push((price, bidder));
                if self.bids.len() == BIDDERS_CALLED {
                    self.award();
                }
            }
            ToInitiator::Inform => self.call_for_proposals(),
        }
    }

    fn call_for_proposals(&mut self) {
        if self.rounds_left == 0 {
            return;
        }
        self.rounds_left -= 1;
        for bidder in self.rng.sample(Shortlist) {
            let call = ToBidder::CallForProposals { initiator: self.id };
            TO_BIDDERS.wait().send(bidder, LATENCY_MICROS, call);
        }
    }

    fn award(&mut self) {
        let lowest = self.bids.iter().copied().min();
        for (price, bidder) in self.bids.drain(..) {
            let answer = if Some((price, bidder)) == lowest {
                ToBidder::Accept { initiator: self.id }
            } else {
                ToBidder::Reject
            };
            TO_BIDDERS.wait().send(bidder, LATENCY_MICROS, answer);
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Bidder {
    id: u32,
    rng: Pcg64,
}

#[Model]
impl Bidder {
    fn receive(&mut self, message: ToBidder) {
        TO_BIDDERS.wait().count_delivery();
        let (initiator, reply) = match message {
            ToBidder::CallForProposals { initiator } => {
                let price = self.rng.sample(Price);
                (initiator, ToInitiator::Propose { bidder: self.id, price })
            }
            ToBidder::Accept { initiator } => (initiator, ToInitiator::Inform),
            ToBidder::Reject => return,
        };
        TO_INITIATORS.wait().send(initiator, LATENCY_MICROS, reply);
    }
}
