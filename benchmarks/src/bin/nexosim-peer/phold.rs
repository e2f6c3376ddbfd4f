//! Phold on NeXosim.

use std::sync::OnceLock;
use std::time::Duration;

use nexosim::model::Model;
use nexosim::ports::EventSource;
use nexosim::simulation::{Mailbox, SimInit, SimulationError};
use nexosim::time::MonotonicTime;
use rand::{Rng, RngCore, SeedableRng};
use rand_pcg::Pcg64;
use serde::{Deserialize, Serialize};
use weser_peers::{Phold, PholdDelay, SEED};

use crate::network::Network;

/// Set late, because the scheduler exists only once the models have been handed over.
static NETWORK: OnceLock<Network<()>> = OnceLock::new();

/// Two messages seldom reach one agent at one time, and the default of 16 slots costs memory.
const MAILBOX_CAPACITY: usize = 2;

/// Returns the number of messages delivered.
pub fn run(mut bench: SimInit, size: Phold) -> Result<u64, SimulationError> {
    let mut rng = Pcg64::seed_from_u64(SEED);
    let mut inputs = Vec::new();
    for index in 0..size.agents {
        let agent = Agent { rng: Pcg64::seed_from_u64(rng.next_u64()), agents: size.agents };
        let mailbox = Mailbox::with_capacity(MAILBOX_CAPACITY);
        inputs.push(EventSource::new().connect(Agent::receive, &mailbox).register(&mut bench));
        bench = bench.add_model(agent, mailbox, &format!("agent-{index}"));
    }
    let mut simulation = bench.init(MonotonicTime::EPOCH)?;
    let network = NETWORK.get_or_init(|| Network::new(simulation.scheduler(), inputs));

    for _ in 0..u64::from(size.agents) * u64::from(size.population) {
        network.send(rng.gen_range(0..size.agents), rng.sample(PholdDelay), ());
    }
    simulation.step_until(Duration::from_micros(size.last_micros()))?;
    // The whole process is timed, and freeing every model is no part of the work.
    std::mem::forget(simulation);
    Ok(network.delivered())
}

#[derive(Serialize, Deserialize)]
struct Agent {
    rng: Pcg64,
    agents: u32,
}

#[Model]
impl Agent {
    fn receive(&mut self) {
        let network = NETWORK.wait();
        network.count_delivery();
        let receiver = self.rng.gen_range(0..self.agents);
        network.send(receiver, self.rng.sample(PholdDelay), ());
    }
}
