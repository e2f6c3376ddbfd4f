//! Shops call for bids on their orders, and vans bid when they could deliver.

use serde::{Deserialize, Serialize};
use weser::contract_net::{Bidder, Event};
use weser::prelude::*;

/// In kilometres from the depot.
type Place = (f64, f64);

#[derive(Deserialize)]
struct Params {
    shops: usize,
    vans: usize,
    between_orders: Duration,
}

struct Shop {
    vans: Group,
    between_orders: Duration,
}

#[derive(Serialize)]
struct Delivery {
    van: AgentId,
    wait_minutes: f64,
}

impl Agent for Shop {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let random = cx.random();
        let place = (random.uniform(-15.0, 15.0), random.uniform(-15.0, 15.0));
        loop {
            cx.sleep(random.exponential_span(self.between_orders)).await;
            let ordered = cx.now();
            let round = contract_net::call::<Time>(cx, self.vans.ids(), &place, minutes(1)).await;
            let Some(deal) = round.accept_lowest(|&arrival| arrival) else {
                continue;
            };
            cx.sleep_until(deal.result().await?).await;
            let wait_minutes = (cx.now() - ordered).as_secs_f64() / 60.0;
            cx.kpi_add("deliveries", 1);
            cx.kpi_mean("wait_minutes", wait_minutes);
            let van = deal.bidder();
            cx.record("deliveries", &Delivery { van, wait_minutes })?;
        }
    }
}

/// A van serves its orders in turn, and drives back to the depot after each.
async fn van(cx: &Context) -> Result<()> {
    let drive = |&(x, y): &Place| minutes(2).mul_f64((x * x + y * y).sqrt());
    let mut bidder = Bidder::<Place, Time>::new(cx);
    let mut free_at = cx.now();
    loop {
        match bidder.next().await {
            Event::Cfp(call) => {
                let arrival = free_at.max(cx.now()) + drive(call.job());
                bidder.propose(call, arrival);
            }
            Event::Won(contract) => {
                let arrival = free_at.max(cx.now()) + drive(contract.job());
                free_at = arrival + drive(contract.job());
                contract.done(&arrival);
            }
            _ => {}
        }
    }
}

fn declare(world: &mut World, params: Params) -> Result<()> {
    let vans = world.add_many("van", params.vans, |_| van);
    world.add_many("shop", params.shops, move |_| Shop {
        vans,
        between_orders: params.between_orders,
    });
    world.unit("wait_minutes", "min");
    Ok(())
}

fn model() -> Model {
    Model::new("NAME", declare).scenario(include_str!("../scenario.toml"))
}

fn main() -> std::process::ExitCode {
    weser::main([model()])
}

#[test]
fn one_seed_gives_one_result() {
    Scenario::new(model()).verify().unwrap();
}
