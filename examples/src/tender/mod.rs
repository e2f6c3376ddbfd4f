//! A benchmark of negotiation: initiators hold one contract net after another, 31 messages each.

use serde::{Deserialize, Serialize};
use weser::contract_net::{Bidder, Event};
use weser::prelude::*;
use weser::{anyhow, bad_parameter};

const INITIATORS: usize = 1000;
const BIDDERS: usize = 1000;
const BIDDERS_A_CALL: usize = 10;

#[derive(Deserialize)]
struct Params {
    rounds: u64,
}

#[derive(Serialize, Deserialize)]
struct Job {
    round: u64,
}

#[derive(Serialize, Deserialize)]
struct Bid {
    price: f64,
}

struct Initiator {
    rounds: u64,
    bidders: Group,
}

impl Agent for Initiator {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        for round in 0..self.rounds {
            let bidders = self.draw_bidders(cx);
            let bids = contract_net::call::<Bid>(cx, bidders, &Job { round }, minutes(1)).await;
            let deal =
                bids.accept_lowest(|bid| bid.price).ok_or_else(|| anyhow!("nobody bid in time"))?;
            let _done: Job = deal.result().await?;
            cx.kpi_mean("price", deal.bid().price);
        }
        cx.kpi_add("contracts", self.rounds as f64);
        Ok(())
    }
}

impl Initiator {
    fn draw_bidders(&self, cx: &Context) -> [AgentId; BIDDERS_A_CALL] {
        let mut drawn = [0; BIDDERS_A_CALL];
        let mut count = 0;
        while count < BIDDERS_A_CALL {
            drawn[count] = cx.random().below(self.bidders.len());
            count += usize::from(!drawn[..count].contains(&drawn[count]));
        }
        drawn.map(|index| self.bidders.id(index))
    }
}

async fn bidder(cx: &Context) -> Result<()> {
    let mut bidder = Bidder::<Job, Bid>::new(cx);
    loop {
        match bidder.next().await {
            Event::Cfp(call) => {
                bidder.propose(call, Bid { price: cx.random().uniform(0.0, 100.0) })
            }
            Event::Won(contract) => {
                let done = Job { round: contract.job().round };
                contract.done(&done);
            }
            Event::Lost(_) | Event::Cancelled(_) => {}
        }
    }
}

fn tender(world: &mut World, Params { rounds }: Params) -> Result<()> {
    if rounds == 0 {
        return Err(bad_parameter("rounds", "must be at least 1"));
    }
    let bidders = world.add_many("bidder", BIDDERS, |_| bidder);
    world.add_many("initiator", INITIATORS, move |_| Initiator { rounds, bidders });
    Ok(())
}

pub fn model() -> Model {
    Model::new("tender", tender)
        .about("A thousand contract nets at a time; a benchmark of negotiation")
        .scenario(include_str!("scenario.toml"))
}
