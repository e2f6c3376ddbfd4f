//! Logistics with a rule of the user's own, and a road network.

use weser::ensure;
use weser::logistics::{
    self, Bid, CheapestInsertion, Dispatch, Insertion, LowestPrice, NearestTruck, Network,
    NetworkFiles, NetworkOptions, Order, Params, Route,
};
use weser::prelude::*;

const NODES: &str = "node_id,x_coord,y_coord\n1,0,0\n2,1000,0\n";
const LINKS: &str =
    "link_id,from_node_id,to_node_id,directed,length,free_speed\n1,1,2,true,1000,36\n";

fn prompt(_: &Context, route: &Route, order: &Order) -> Option<Insertion> {
    let room = route.vehicle().capacity - order.load;
    let priced = |fit: Insertion| fit.at_price(fit.cost() + 0.1 * fit.delivery_time() + room);
    route.insertions(order).into_iter().map(priced).min_by(|a, b| a.price().total_cmp(&b.price()))
}

fn soonest<'a>(_: &Context, _: &Order, bids: &'a [Bid]) -> Option<&'a Bid> {
    bids.iter().min_by(|a, b| a.delivery_time.total_cmp(&b.delivery_time))
}

fn haulage(world: &mut World, params: Params) -> Result<()> {
    let rules = [
        Dispatch::new("prompt", prompt).awarding(soonest),
        Dispatch::new("nearest", NearestTruck).awarding(LowestPrice),
        Dispatch::new("renegotiation", CheapestInsertion).renegotiating(),
    ];
    let haulage = logistics::add(world, &params, rules)?;
    world.add("dispatcher", async move |cx: &Context| {
        cx.sleep(hours(9)).await;
        haulage.delay(cx, 0, minutes(10), minutes(1)).await?;
        cx.kpi_add("share", haulage.locate(cx, 0, minutes(1)).await?.share);
        Ok(())
    });

    let mut options = NetworkOptions::default();
    options.length_unit = Some(logistics::LengthUnit::Metre);
    options.speed_unit = Some(logistics::SpeedUnit::KilometresAnHour);
    let files =
        NetworkFiles::new([InputFile::new("link.csv", LINKS), InputFile::new("node.csv", NODES)]);
    let roads = Network::read(&files, &options)?;
    let (from, to) = (roads.find("1")?, roads.find("2")?);
    let path = roads.fastest(from, to).expect("there is a road");
    ensure!((path.metres(), path.seconds(), path.nodes()) == (1000.0, 100.0, &[from, to][..]));
    ensure!(roads.shortest(to, from).is_none() && roads.name(to) == "2");
    Ok(())
}

pub fn model() -> Model {
    Model::new("haulage", haulage)
        .scenario("[params]\norders = 12\ntrucks = 4\ndispatch = 'prompt'")
}
