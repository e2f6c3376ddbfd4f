//! The order in which orders first call for bids.

use std::collections::VecDeque;

use weser_platform::World;

use crate::problem::{Kind, Order, Problem};
use crate::travel::{Mobility, Place, Zones};

/// The next stop of a chain is the nearest of this many in a zone.
const SAMPLE: usize = 64;

/// Of orders that become known together the most important calls first, and then the one with the
/// first deadline, so that routes grow at their ends and leave few gaps. Stops that tie call from
/// neighbour to neighbour, so that a truck fills up in one district. The seed settles other ties.
pub(super) fn queue(world: &World, problem: &Problem, zones: &Zones) -> Vec<usize> {
    let orders = &problem.orders;
    let mut queue: Vec<usize> = (0..orders.len()).collect();
    world.random("booking").shuffle(&mut queue);
    let rank = |&index: &usize| {
        let order = &orders[index];
        let first_task = if order.is_from_depot { order.delivery } else { order.pickup };
        [order.release, -order.priority, first_task.latest]
    };
    queue.sort_by(|one, other| rank(one).partial_cmp(&rank(other)).expect("times are numbers"));
    for tied in queue.chunk_by_mut(|one, other| rank(one) == rank(other)) {
        if tied.len() > 2 && tied.iter().all(|&index| is_a_stop(&orders[index])) {
            chain(tied, problem, zones);
        }
    }
    queue
}

fn is_a_stop(order: &Order) -> bool {
    order.is_from_depot || order.is_to_depot
}

/// Leaves the first where it is, and has each followed by a near one of the rest.
fn chain(stops: &mut [usize], problem: &Problem, zones: &Zones) {
    let travel = problem.map.open(Mobility::USUAL);
    let place = |order: usize| -> Place { problem.orders[order].place_near(Kind::Delivery) };
    let mut left_by_zone = vec![VecDeque::new(); zones.count()];
    for &order in &stops[1..] {
        left_by_zone[usize::from(zones.of(place(order)).unwrap_or_default())].push_back(order);
    }
    for next in 1..stops.len() {
        let here = place(stops[next - 1]);
        let mut around = zones.around(here).iter().map(|&zone| usize::from(zone));
        let zone = around.find(|&zone| !left_by_zone[zone].is_empty()).expect("a stop is left");
        let left = &mut left_by_zone[zone];
        let minutes = left.iter().take(SAMPLE).map(|&order| travel.hop(here, place(order)).minutes);
        let nearest = minutes.enumerate().min_by(|one, other| one.1.total_cmp(&other.1));
        let (nearest, _) = nearest.expect("the zone has a stop");
        stops[next] = left.swap_remove_front(nearest).expect("it is in the zone");
    }
}
