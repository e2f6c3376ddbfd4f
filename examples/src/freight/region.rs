//! A made-up day of orders between the towns of a region, in kilometres, minutes and pallets.
//! Trucks drive in straight lines at 60 km/h.

use weser::Random;
use weser::logistics::{Instance, Task};
use weser::prelude::*;

use super::Day;

const TOWNS: usize = 12;
/// Towns lie within this distance of the depot, east to west and north to south.
const REACH: f64 = 40.0;
/// The standard deviation of an address from its town's centre.
const TOWN_SPREAD: f64 = 3.0;
const CAPACITY: f64 = 33.0;
const LARGEST_LOAD: usize = 12;
const DEPOT_HOURS: (f64, f64) = (6.0, 23.0);
const ORDERING_HOURS: (f64, f64) = (5.0, 16.0);

pub fn generate(orders: usize, world: &World) -> Day {
    let random = world.random("region");
    let towns: Vec<_> = (0..TOWNS)
        .map(|_| (random.uniform(-REACH, REACH), random.uniform(-REACH, REACH)))
        .collect();
    let (earliest, latest) = (DEPOT_HOURS.0 * 60.0, DEPOT_HOURS.1 * 60.0);
    let depot = Task { position: (0.0, 0.0), demand: 0.0, earliest, latest, service: 0.0 };

    let mut releases: Vec<_> =
        (0..orders).map(|_| random.uniform(ORDERING_HOURS.0, ORDERING_HOURS.1) * 60.0).collect();
    releases.sort_by(f64::total_cmp);
    let mut instance = Instance::on_plane(depot, CAPACITY);
    for &release in &releases {
        let pallets = (1 + random.below(LARGEST_LOAD)) as f64;
        let (ready, service) = ((release + random.uniform(30.0, 90.0)).round(), 5.0 + pallets);
        let task = |demand, window: f64| Task {
            position: address(&towns, &random),
            demand,
            earliest: ready,
            latest: ready + window,
            service,
        };
        instance.add_order(task(pallets, 120.0), task(-pallets, 300.0));
    }
    let releases =
        releases.iter().map(|minute| Time::ZERO + Duration::from_secs_f64(minute * 60.0));
    Day::live(instance, releases.collect(), world)
}

fn address(towns: &[(f64, f64)], random: &Random) -> (f64, f64) {
    let (x, y) = towns[random.below(towns.len())];
    (random.normal(x, TOWN_SPREAD), random.normal(y, TOWN_SPREAD))
}
