//! The agents: orders, trucks, and a board that knows roughly where the trucks are.
//!
//! An order is in the custody of one truck, of itself, or of the board. A truck gets it in two ways
//! only: by a contract net's award, which the order waits out, and by a bundle's confirmation, until
//! which every truck in the bundle is bound to change nothing that it has offered. The board lends an
//! order to one bundle at a time. So whatever crosses in flight, no order is lost or held twice.

mod batch;
mod board;
mod bundle;
mod call;
mod custody;
mod docks;
mod draft;
mod driver;
mod hours;
mod incidents;
mod kinds;
mod logbook;
mod obstacle;
mod order;
mod outcome;
mod queue;
mod table;
mod talk;
mod timesheet;
mod timetable;
mod tracks;
mod truck;

use std::time::Duration;

use anyhow::ensure;
use serde::{Deserialize, Serialize};
use weser_platform::{AgentId, Context, Group, Result, Time, World};

use super::problem::{Kind, Problem};
use super::route::Stop;
use super::travel::{Hop, Zones};
use super::{Bid, Dispatch, Insertion, Order, Route};
use kinds::Kinds;
use timetable::Timetable;
use weser_agents::shared_state::VariableId;
use weser_agents::{Breach, query, request};

/// An order at a depot usually costs this many times the way to the nearest other order.
const DETOURS: f64 = 8.0;

/// The agents that [`add`](super::add) has declared.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Haulage {
    /// In the order of the fleet.
    pub trucks: Group,
    /// In the order of the file.
    pub orders: Group,
}

/// Where a truck is. One that stands at a node has it as both `from` and `to`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Whereabouts {
    /// The id of the node that it passed last.
    pub from: String,
    /// The id of the next node.
    pub to: String,
    /// How much of the link between them lies behind it, from 0 to 1.
    pub share: f64,
    /// Its longitude and latitude, or x and y, if the network has coordinates.
    pub position: Option<(f64, f64)>,
}

impl Haulage {
    /// Asks the truck at this place in the fleet where it is.
    pub async fn locate(
        &self,
        cx: &Context,
        truck: usize,
        patience: Duration,
    ) -> Result<Whereabouts, Breach> {
        query::value(cx, self.trucks.id(truck), &(), patience).await
    }

    /// Has the truck at this place in the fleet stand still for a while, wherever it is. Orders that
    /// this would make late are offered to other trucks.
    pub async fn delay(
        &self,
        cx: &Context,
        truck: usize,
        span: Duration,
        patience: Duration,
    ) -> Result<(), Breach> {
        request::call(cx, self.trucks.id(truck), &span, patience).await
    }
}

/// How hard orders look for trucks.
pub(super) struct Effort {
    /// How many trucks an order asks at first.
    pub candidates: usize,
    /// How often each order is offered again.
    pub offers: u32,
}

/// What all agents know.
struct Day {
    problem: Problem,
    dispatch: Dispatch,
    effort: Effort,
    timetable: Timetable,
    zones: Zones,
    kinds: Kinds,
    /// About what an order adds to a route's costs.
    usual_cost: f64,
    lowest_priority: f64,
    /// The free bays of each site, if they are limited.
    bays: Vec<VariableId>,
    board: AgentId,
    agents: Haulage,
    end: Time,
}

impl Effort {
    /// A run has about 5,000 offers in all. Where all orders are known at once, offers gain more, and
    /// each order has ten while that makes no more than 20,000.
    pub fn usual_offers(problem: &Problem) -> u32 {
        let orders = &problem.orders;
        let is_all_at_once = orders.iter().all(|order| order.release == orders[0].release);
        let fewest = if is_all_at_once { (20_000 / orders.len()).clamp(2, 10) } else { 2 };
        (5000 / orders.len()).clamp(fewest, 100) as u32
    }
}

pub(super) fn declare(
    world: &mut World,
    problem: Problem,
    dispatch: Dispatch,
    effort: Effort,
) -> Result<Haulage> {
    let zones = Zones::new(&problem.map);
    let timetable = Timetable::new(world, &problem, &zones, effort.offers)?;
    declare_units(world, &problem);
    outcome::declare_kpis(world, &problem);
    logbook::declare_kpis(world, &problem);
    let board = world.add("board", board::run);
    let trucks = world.add_many("truck", problem.vehicles.len(), truck::TruckAgent);
    let orders = world.add_many("order", problem.orders.len(), order::OrderAgent);
    let bays = docks::declare(world, &problem)?;
    let agents = Haulage { trucks, orders };
    world.share(Day {
        dispatch,
        effort,
        timetable,
        zones,
        kinds: Kinds::new(&problem.vehicles),
        usual_cost: usual_cost(&problem),
        lowest_priority: problem.orders.iter().map(|it| it.priority).fold(f64::INFINITY, f64::min),
        bays,
        board,
        agents,
        end: world.end(),
        problem,
    });
    Ok(agents)
}

/// In the order in which the KPIs are shown.
fn declare_units(world: &mut World, problem: &Problem) {
    let distance = if problem.has_own_units { "" } else { "km" };
    for (name, unit) in [
        ("orders", ""),
        ("delivered", ""),
        ("late", ""),
        ("rejected", ""),
        ("vehicles", ""),
        ("distance", distance),
        ("cost", ""),
        ("co2_kg", "kg"),
        ("empty_share", "%"),
        ("load_factor", "%"),
        ("empty_distance", distance),
        ("late_minutes", "min"),
        ("late_minutes_max", "min"),
        ("working_minutes", "min"),
        ("driving_minutes", "min"),
        ("break_minutes", "min"),
        ("waiting_minutes", "min"),
        ("overtime_minutes", "min"),
        ("over_range_km", distance),
    ] {
        world.unit(name, unit);
    }
    for name in ["released", "picked_up", "arrival", "departure", "end"] {
        world.unit(name, "s");
    }
}

/// The mean cost of the way from a pickup to its delivery. Orders from or to a depot share that way,
/// so for them it goes by the way to the nearest other.
fn usual_cost(problem: &Problem) -> f64 {
    let vehicle = &problem.vehicles[0];
    let travel = problem.map.open(vehicle.mobility);
    let way = |order: &Order| {
        let [from, to] =
            [Kind::Pickup, Kind::Delivery].map(|kind| Stop::new(order, kind, vehicle).place);
        if !order.is_from_depot && !order.is_to_depot {
            return Some(travel.hop(from, to)).filter(|hop| hop.exists());
        }
        let own = order.place_near(Kind::Delivery);
        let others = problem.orders.iter().map(|other| other.place_near(Kind::Delivery));
        let hops = others.chain([from, to]).map(|other| travel.hop(own, other));
        let hops = hops.filter(|hop| hop.exists() && hop.minutes + hop.distance > 0.0);
        hops.min_by(|one, other| one.minutes.total_cmp(&other.minutes)).map(
            |Hop { minutes, distance }| Hop {
                minutes: DETOURS * minutes,
                distance: DETOURS * distance,
            },
        )
    };
    let cost = |hop: Hop| vehicle.cost_of(hop) + vehicle.cost_per_hour * hop.minutes / 60.0;
    let sample: Vec<f64> = problem.orders.iter().take(200).filter_map(way).map(cost).collect();
    sample.iter().sum::<f64>() / sample.len().max(1) as f64
}

impl Day {
    /// The user's rule, with its answer checked.
    fn bid(&self, cx: &Context, route: &Route<'_>, order: usize) -> Result<Option<Insertion>> {
        let order = &self.problem.orders[order];
        let insertion = self.dispatch.bidding.bid(cx, route, order);
        ensure!(
            insertion.is_none_or(|it| it.order == order.index && it.price().is_finite()),
            "the rule `{}` must bid a finite price, and an insertion of the order that it is asked \
             about, {}",
            self.dispatch.name,
            order.name
        );
        Ok(insertion)
    }

    /// The winner's place among the bids.
    fn award(&self, cx: &Context, order: usize, bids: &[Bid]) -> Option<usize> {
        bids.first()?;
        let winner = self.dispatch.awarding.award(cx, &self.problem.orders[order], bids)?;
        bids.iter().position(|bid| bid.truck == winner.truck)
    }

    /// Does the work, unless the run ends first. Then there is just time to record how things stand.
    async fn until_the_end<T>(&self, cx: &Context, work: impl Future<Output = T>) -> Option<T> {
        if self.end == Time::NEVER {
            return Some(work.await);
        }
        let end = (self.end - Time::ZERO).as_nanos() as u64;
        let step = cx.resolution().as_nanos() as u64;
        cx.timeout_at(Time::ZERO + Duration::from_nanos(end.saturating_sub(1) / step * step), work)
            .await
    }
}
