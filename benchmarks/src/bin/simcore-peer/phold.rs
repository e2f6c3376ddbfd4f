//! Phold through simcore's event heap.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use serde::Serialize;
use simcore::{Event, EventHandler, Simulation, SimulationContext, cast};
use weser_peers::{Phold, PholdDelay};

/// Returns the number of messages delivered.
pub fn run(simulation: &mut Simulation, size: Phold) -> u64 {
    let delivered = Rc::new(Cell::new(0));
    for index in 0..size.agents {
        let name = format!("agent-{index}");
        let agent = Agent {
            context: simulation.create_context(&name),
            agents: size.agents,
            delivered: Rc::clone(&delivered),
        };
        for _ in 0..size.population {
            agent.send();
        }
        simulation.add_handler(name, Rc::new(RefCell::new(agent)));
    }
    simulation.step_until_time(size.last_micros() as f64);
    delivered.get()
}

/// Has no fields, so simcore's box around it allocates nothing.
#[derive(Clone, Serialize)]
struct Token {}

struct Agent {
    context: SimulationContext,
    agents: u32,
    delivered: Rc<Cell<u64>>,
}

impl Agent {
    fn send(&self) {
        // simcore numbers components from zero in the order of their creation.
        let receiver = self.context.gen_range(0..self.agents);
        let delay = self.context.sample_from_distribution(&PholdDelay);
        self.context.emit(Token {}, receiver, delay as f64);
    }
}

impl EventHandler for Agent {
    fn on(&mut self, event: Event) {
        cast!(match event.data {
            Token {} => {
                self.delivered.set(self.delivered.get() + 1);
                self.send();
            }
        })
    }
}
