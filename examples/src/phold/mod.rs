//! PHOLD, the usual yardstick of parallel simulation: a fixed number of messages hop between agents.

use weser::bad_parameter;
use weser::prelude::*;

/// Beyond these, a run needs more memory than a machine is likely to have.
const MOST_AGENTS: usize = 100_000_000;
const MOST_MESSAGES: usize = 1_000_000_000;

#[derive(serde::Deserialize)]
struct Params {
    agents: usize,
    population: usize,
    mean_delay: Duration,
}

struct Peer {
    population: usize,
    mean_delay: Duration,
}

impl Agent for Peer {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let peers = cx.group("peer")?;
        for _ in 0..self.population {
            self.pass_on(cx, peers);
        }
        loop {
            cx.receive(Any).await;
            self.pass_on(cx, peers);
        }
    }
}

impl Peer {
    fn pass_on(&self, cx: &Context, peers: Group) {
        let receiver = peers.id(cx.random().below(peers.len()));
        let delay = cx.random().exponential_span(self.mean_delay);
        cx.send_after(delay, Message::new(Performative::Inform).to(receiver));
    }
}

fn phold(world: &mut World, params: Params) -> Result<()> {
    let Params { agents, population, mean_delay } = params;
    if !(1..=MOST_AGENTS).contains(&agents) {
        return Err(bad_parameter("agents", format!("must be from 1 to {MOST_AGENTS}")));
    }
    if population > MOST_MESSAGES / agents {
        return Err(bad_parameter(
            "population",
            format!("times `agents` must be at most {MOST_MESSAGES}"),
        ));
    }
    world.add_many("peer", agents, move |_| Peer { population, mean_delay });
    Ok(())
}

pub fn model() -> Model {
    Model::new("phold", phold)
        .about("Messages hop between random agents; the standard benchmark")
        .scenario(include_str!("scenario.toml"))
}
