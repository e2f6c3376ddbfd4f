//! Freight by contract net. Each order calls for bids, each truck bids what the order would add to
//! its own route, and the winners drive. Nobody plans for the whole fleet.

mod day;
mod order;
mod region;
mod truck;

use serde::{Deserialize, Serialize};
use weser::logistics::{Instance, Plan, ReadError};
use weser::prelude::*;
use weser::{bad_parameter, ensure};

use day::Day;
use order::OrderAgent;
use truck::Truck;

/// The kind of service under which trucks list themselves.
const HAULAGE: &str = "haulage";
const USUAL_ORDERS: usize = 500;
const MOST_ORDERS: usize = 1_000_000;
const MOST_TRUCKS: usize = 100_000;

#[derive(Deserialize)]
struct Params {
    instance: Option<InputFile>,
    plan: Option<InputFile>,
    orders: Option<usize>,
    trucks: Option<usize>,
}

/// An order's place in the instance's list. Every agent can read the instance, so this is all that
/// a call for bids has to say.
type Job = usize;

#[derive(Serialize, Deserialize)]
struct Bid {
    /// The truck has not been used yet. Fewer vehicles rank before a shorter distance.
    opens: bool,
    /// The distance that the order adds to the truck's route.
    cost: f64,
}

/// What a truck tells an order that it has delivered.
#[derive(Serialize, Deserialize)]
struct Receipt {
    late: bool,
}

fn freight(world: &mut World, params: Params) -> Result<()> {
    check(&params)?;
    let (day, usual_trucks) = match &params.instance {
        Some(file) => {
            let instance = read(file, Instance::read)?;
            // More trucks than orders could never be used.
            let orders = instance.orders().len();
            let trucks = instance.fleet().unwrap_or(orders).min(orders);
            (Day::booked_ahead(instance, world)?, trucks)
        }
        None => {
            let orders = params.orders.unwrap_or(USUAL_ORDERS);
            (region::generate(orders, world), orders.div_ceil(10).max(orders.min(5)))
        }
    };
    let plan = params
        .plan
        .as_ref()
        .map(|file| read(file, |text| Plan::read(text, &day.instance)))
        .transpose()?;
    let routes = plan.as_ref().map_or(0, |plan| plan.routes().len());
    let trucks = params.trucks.unwrap_or(usual_trucks);
    if routes > trucks {
        let cause =
            format!("it has {routes} routes, but there are {trucks} trucks; raise `trucks`");
        return Err(bad_parameter("plan", cause));
    }

    let orders = day.instance.orders().len();
    world.kpi_add("orders", orders as f64);
    ["delivered", "unserved", "late", "vehicles", "distance"]
        .iter()
        .for_each(|kpi| world.kpi_add(kpi, 0));
    world.share(day);
    let planned = plan.is_some();
    let directory = Directory::add(world, "directory");
    world.add_many("truck", if planned { routes } else { trucks }, move |index| Truck {
        directory,
        planned_stops: plan.as_ref().map(|plan| plan.routes()[index].clone()),
    });
    world.add_many("order", orders, move |job| OrderAgent { job, directory, planned });
    Ok(())
}

fn check(params: &Params) -> Result<()> {
    let within = |count: Option<usize>, most| count.is_none_or(|count| (1..=most).contains(&count));
    ensure!(
        within(params.orders, MOST_ORDERS),
        bad_parameter("orders", format!("must be from 1 to {MOST_ORDERS}"))
    );
    ensure!(
        within(params.trucks, MOST_TRUCKS),
        bad_parameter("trucks", format!("must be from 1 to {MOST_TRUCKS}"))
    );
    match (&params.instance, &params.plan, params.orders) {
        (Some(_), _, Some(_)) => Err(bad_parameter(
            "orders",
            "an `instance` brings its own orders; give one or the other",
        )),
        (None, Some(_), _) => {
            Err(bad_parameter("plan", "needs the `instance` that it was made for"))
        }
        _ => Ok(()),
    }
}

fn read<T>(file: &InputFile, parse: impl FnOnce(&str) -> Result<T, ReadError>) -> Result<T> {
    parse(&file.text()?).map_err(|error| file.error(error.line, error.cause))
}

pub fn model() -> Model {
    Model::new("freight", freight)
        .about("Orders and trucks negotiate pickups and deliveries by contract net")
        .scenario(include_str!("scenario.toml"))
}
