//! A produce market. Farms spawn an agent for each lot, which finds buyers in the directory and
//! auctions itself: flowers by Dutch auction, and the rest by English. A buyer then has a broker get
//! quotes from the carriers, and books the cheapest.

mod buyer;
mod carrier;
mod farm;

use serde::{Deserialize, Serialize};
use weser::bad_parameter;
use weser::prelude::*;

const MOST_OF_A_KIND: usize = 100_000;
const MOST_HOURS: u64 = 100_000;
/// Traders wait this many mean latencies for an answer.
const LATENCIES_OF_PATIENCE: u32 = 20;

#[derive(Deserialize)]
struct Params {
    farms: usize,
    buyers: usize,
    carriers: usize,
    hours: u64,
    loss: f64,
}

/// What every trader knows.
#[derive(Clone, Copy)]
struct Market {
    directory: Directory,
    broker: AgentId,
    patience: Duration,
    closes: Time,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Produce {
    Apples,
    Cheese,
    Flowers,
}

impl Produce {
    const ALL: [Produce; 3] = [Produce::Apples, Produce::Cheese, Produce::Flowers];

    /// The kind of service under which its buyers list themselves.
    fn trade(self) -> &'static str {
        match self {
            Produce::Apples => "buys-apples",
            Produce::Cheese => "buys-cheese",
            Produce::Flowers => "buys-flowers",
        }
    }

    /// What a crate usually fetches, in cents.
    fn usual_price(self) -> u64 {
        match self {
            Produce::Apples => 1200,
            Produce::Cheese => 9000,
            Produce::Flowers => 3000,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Lot {
    produce: Produce,
    crates: u64,
}

impl Lot {
    fn usual_price(self) -> u64 {
        self.crates * self.produce.usual_price()
    }
}

fn market(world: &mut World, params: Params) -> Result<()> {
    for (key, count) in
        [("farms", params.farms), ("buyers", params.buyers), ("carriers", params.carriers)]
    {
        weser::ensure!(
            count <= MOST_OF_A_KIND,
            bad_parameter(key, format!("must be at most {MOST_OF_A_KIND}"))
        );
    }
    weser::ensure!(
        params.hours <= MOST_HOURS,
        bad_parameter("hours", format!("must be at most {MOST_HOURS}"))
    );
    weser::ensure!(
        (0.0..=1.0).contains(&params.loss),
        bad_parameter("loss", "must be from 0 to 1")
    );
    world.lose_messages(params.loss);
    ["lots", "sold", "shipped", "turnover"].iter().for_each(|kpi| world.kpi_add(kpi, 0));

    let directory = Directory::add(world, "directory");
    let broker = world.add("broker", async move |cx: &Context| {
        weser::brokering::serve(cx, async |kind: String, _| {
            Ok(directory.search(cx, kind.as_str()).await?)
        })
        .await
    });
    let patience = world.latency().mean() * LATENCIES_OF_PATIENCE;
    world.share(Market { directory, broker, patience, closes: Time::ZERO + hours(params.hours) });
    world.add_many("farm", params.farms, |_| farm::farm);
    world.add_many("buyer", params.buyers, |_| buyer::buyer);
    world.add_many("carrier", params.carriers, |_| carrier::carrier);
    Ok(())
}

pub fn model() -> Model {
    Model::new("market", market)
        .about("Lots auction themselves to buyers, who ship them through a broker")
        .scenario(include_str!("scenario.toml"))
}
