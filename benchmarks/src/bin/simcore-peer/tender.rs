//! Tender on simcore's fastest path: every hop takes the same time, so `emit_ordered` can put
//! events in a FIFO queue and leave the heap empty.

use std::cell::RefCell;
use std::rc::Rc;

use serde::Serialize;
use simcore::{Event, EventHandler, Id, Simulation, SimulationContext, cast};
use weser_peers::{BIDDERS, BIDDERS_CALLED, INITIATORS, LATENCY_MICROS, Price, Shortlist, Tender};

const HOP: f64 = LATENCY_MICROS as f64;

/// Returns the number of messages delivered.
pub fn run(simulation: &mut Simulation, size: Tender) -> u64 {
    // Bidders are created first, so that a bidder's number is also its component id.
    for index in 0..BIDDERS {
        let name = format!("bidder-{index}");
        let context = simulation.create_context(&name);
        simulation.add_handler(name, Rc::new(RefCell::new(Bidder { context })));
    }
    for index in 0..INITIATORS {
        let name = format!("initiator-{index}");
        let initiator = Initiator {
            context: simulation.create_context(&name),
            rounds: size.rounds,
            bids: Vec::with_capacity(BIDDERS_CALLED),
        };
        initiator.call_for_proposals(0);
        simulation.add_handler(name, Rc::new(RefCell::new(initiator)));
    }
    simulation.step_until_no_events();
    // This counts events emitted, and with the queue empty all of them have been delivered.
    simulation.event_count()
}

#[derive(Clone, Serialize)]
struct CallForProposals {
    round: u64,
    budget: u64,
}

#[derive(Clone, Serialize)]
struct Propose {
    round: u64,
    price: u64,
}

#[derive(Clone, Serialize)]
struct Accept {
    round: u64,
    price: u64,
}

#[derive(Clone, Serialize)]
struct Reject {
    round: u64,
    price: u64,
}

#[derive(Clone, Serialize)]
struct Inform {
    round: u64,
    price: u64,
}

struct Initiator {
    context: SimulationContext,
    rounds: u64,
    /// Price first, so that the least pair is the lowest bid.
    bids: Vec<(u64, Id)>,
}

impl Initiator {
    fn call_for_proposals(&self, round: u64) {
        if round == self.rounds {
            return;
        }
        let budget = u64::MAX;
        for bidder in self.context.sample_from_distribution(&Shortlist) {
            self.context.emit_ordered(CallForProposals { round, budget }, bidder, HOP);
        }
    }

    fn award(&mut self, round: u64) {
        let lowest = self.bids.iter().copied().min();
        for (price, bidder) in self.bids.drain(..) {
            if Some((price, bidder)) == lowest {
                self.context.emit_ordered(Accept { round, price }, bidder, HOP);
            } else {
                self.context.emit_ordered(Reject { round, price }, bidder, HOP);
            }
        }
    }
}

impl EventHandler for Initiator {
    fn on(&mut self, event: Event) {
        cast!(match event.data {
            Propose { round, price } => {
                self.bids.push((price, event.src));
                if self.bids.len() == BIDDERS_CALLED {
                    self.award(round);
                }
            }
            Inform { round, .. } => {
                self.call_for_proposals(round + 1);
            }
        })
    }
}

struct Bidder {
    context: SimulationContext,
}

impl EventHandler for Bidder {
    fn on(&mut self, event: Event) {
        cast!(match event.data {
            CallForProposals { round, .. } => {
                let price = self.context.sample_from_distribution(&Price);
                self.context.emit_ordered(Propose { round, price }, event.src, HOP);
            }
            Accept { round, price } => {
                self.context.emit_ordered(Inform { round, price }, event.src, HOP);
            }
            Reject { .. } => {}
        })
    }
}
