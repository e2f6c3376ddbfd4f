//! Freight by negotiation. Each order calls for bids, each truck bids from its own route, and the
//! winners drive. Nobody plans for the whole fleet.

use weser::logistics::{self, CheapestInsertion, Dispatch, NearestTruck};
use weser::prelude::*;

fn freight(world: &mut World, params: logistics::Params) -> Result<()> {
    let rules = [
        Dispatch::new("renegotiation", CheapestInsertion).renegotiating(),
        Dispatch::new("cheapest-insertion", CheapestInsertion),
        Dispatch::new("nearest-truck", NearestTruck),
    ];
    logistics::add(world, &params, rules)?;
    Ok(())
}

pub fn model() -> Model {
    Model::new("freight", freight)
        .about("Orders and trucks negotiate pickups and deliveries on a road network")
        .scenario(include_str!("scenario.toml"))
}
