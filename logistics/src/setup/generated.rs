//! A made-up day of orders in pallets, and a fleet, on any network.

use weser_platform::Random;

use super::fields::Usual;
use super::fleet::Trucks;
use super::sites::{Ground, Key, Sites};
use crate::problem::{Kind, Order, Task};
use crate::travel::Place;
use crate::{Network, Node, Window};

const USUAL_ORDERS: usize = 500;
const ORDERS_A_TRUCK: usize = 10;
/// Up to this many orders of the user's own can each have a truck.
const AMPLE_TRUCKS: usize = 1000;
const TRUCKS_A_DEPOT: usize = 25;
const MOST_DEPOTS: usize = 100;
/// Orders go between at most this many customers, however large the network.
const MOST_CUSTOMERS: usize = 2000;
/// A delivery goes to the nearest of this many customers, since most freight is local.
const DESTINATIONS: usize = 8;
const CAPACITY: f64 = 33.0;
const FIXED_COST: f64 = 150.0;
const LARGEST_LOAD: usize = 12;
const SHIFT: Window = Window { earliest: 6.0 * 60.0, latest: 23.0 * 60.0 };
const ORDERING_HOURS: (f64, f64) = (5.0, 16.0);

pub(super) fn orders(
    count: Option<usize>,
    network: &Network,
    sites: &mut Sites<'_>,
    random: &Random,
) -> Vec<Order> {
    let mut customers = network.usable().to_vec();
    random.shuffle(&mut customers);
    customers.truncate(MOST_CUSTOMERS);
    let customer = || customers[random.below(customers.len())];
    let apart = |from: Node, to: Node| match network.position(from).zip(network.position(to)) {
        _ if from == to => f64::INFINITY,
        Some(((x, y), (to_x, to_y))) => (to_x - x) * (to_x - x) + (to_y - y) * (to_y - y),
        None => 0.0,
    };

    let release = |_| random.uniform(ORDERING_HOURS.0, ORDERING_HOURS.1) * 60.0;
    let mut releases: Vec<_> = (0..count.unwrap_or(USUAL_ORDERS)).map(release).collect();
    releases.sort_by(f64::total_cmp);
    let order = |(index, release): (usize, f64)| {
        let from = customer();
        let choices = [(); DESTINATIONS].map(|()| customer());
        let to = choices.into_iter().min_by(|&a, &b| apart(from, a).total_cmp(&apart(from, b)));
        let pallets = (1 + random.below(LARGEST_LOAD)) as f64;
        let (earliest, service) =
            ((release + random.uniform(30.0, 90.0)).round(), 3.0 + pallets / 2.0);
        let mut task = |node: Node, window: f64| {
            let place = Some(sites.on_road(node.into()));
            Task { earliest, latest: earliest + window, service, ..Task::at(place) }
        };
        let mut order = Order::new(pallets, task(from, 120.0), task(to.unwrap_or(from), 300.0));
        order.name = format!("order-{index}");
        order.release = release;
        order
    };
    releases.into_iter().enumerate().map(order).collect()
}

/// Gives the trucks for generated orders what no parameter does. For the user's own orders, whose
/// units and hours are unknown, trucks have no limits but those of the parameters.
pub(super) fn equip(trucks: &mut Trucks<'_>, usual: &Usual) {
    let vehicle = &mut trucks.vehicle;
    if vehicle.capacity.is_infinite() {
        vehicle.capacity = CAPACITY;
    }
    if usual.peek("fixed_cost").is_none() {
        vehicle.fixed_cost = FIXED_COST;
    }
    if trucks.hours.shifts.is_empty() {
        vehicle.set_shifts(vec![SHIFT]);
    }
}

pub(super) fn trucks_for(orders: &[Order]) -> usize {
    orders.len().div_ceil(ORDERS_A_TRUCK).max(orders.len().min(5))
}

/// So many that orders are hardly ever rejected for want of one. Those that stay unused cost nothing.
pub(super) fn ample_trucks_for(orders: &[Order]) -> usize {
    trucks_for(orders).max(orders.len().min(AMPLE_TRUCKS))
}

/// The depots of so many trucks. They lie where orders do.
pub(super) fn depots(
    trucks: usize,
    orders: &[Order],
    sites: &mut Sites<'_>,
    random: &Random,
) -> Vec<Place> {
    let depot = |_| {
        let place = orders[random.below(orders.len())].place_near(Kind::Pickup);
        match (sites.ground, sites.all[place.0 as usize].key) {
            (Ground::Roads(network), Key::Road(spot)) if network.is_usable(spot) => place,
            (Ground::Roads(network), _) => sites.on_road(network.usable()[0].into()),
            _ => place,
        }
    };
    (0..trucks.div_ceil(TRUCKS_A_DEPOT).min(MOST_DEPOTS)).map(depot).collect()
}
