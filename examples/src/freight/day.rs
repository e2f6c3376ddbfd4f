//! What all agents know: the instance, and how its times lie on the simulation's clock.

use weser::ensure;
use weser::logistics::Instance;
use weser::prelude::*;

/// A call, the bids and the award take three messages, which this many mean latencies outlast.
const LATENCIES_A_CALL: u32 = 8;
/// An order waits this many mean latencies for bids. Unless a truck is silent, it never has to.
const LATENCIES_OF_PATIENCE: u32 = 40;
/// This leaves room on the clock for the longest day that an instance can have.
const LONGEST_BOOKING: Duration = hours(24 * 365 * 100);

pub struct Day {
    pub instance: Instance,
    /// When each order becomes known.
    pub releases: Vec<Time>,
    /// How long an order waits for bids.
    pub patience: Duration,
    /// When the instance's own clock, whose unit is taken to be a minute, shows 0.
    origin: Time,
}

impl Day {
    /// A day whose orders come in while the trucks are driving.
    pub fn live(instance: Instance, releases: Vec<Time>, world: &World) -> Day {
        let patience = world.latency().mean() * LATENCIES_OF_PATIENCE;
        Day { instance, releases, patience, origin: Time::ZERO }
    }

    /// A day whose orders are all known beforehand, as in a benchmark. They are negotiated one after
    /// another, and the day begins at the next whole hour.
    pub fn booked_ahead(instance: Instance, world: &World) -> Result<Day> {
        let (orders, latency) = (instance.orders(), world.latency().mean());
        let turn = latency * LATENCIES_A_CALL;
        let booking = turn * orders.len() as u32 + latency * LATENCIES_OF_PATIENCE * 10;
        ensure!(
            booking <= LONGEST_BOOKING,
            "`time.latency` is so long that booking {} orders would take over 100 years; lower it",
            orders.len()
        );

        // In the order of their pickups' deadlines, so that routes grow at their ends and leave few
        // gaps. The seed settles ties.
        let mut queue: Vec<usize> = (0..orders.len()).collect();
        let random = world.random("booking");
        random.shuffle(&mut queue);
        let deadline = |job: usize| instance.task(orders[job].pickup).latest;
        queue.sort_by(|&a, &b| deadline(a).total_cmp(&deadline(b)));

        // By then the trucks have listed themselves.
        let first = Time::ZERO + latency * LATENCIES_OF_PATIENCE;
        let mut releases = vec![first; orders.len()];
        for (place, job) in (0..).zip(queue) {
            releases[job] = first + turn * place + random.uniform_span(Duration::ZERO, turn / 4);
        }
        let origin = Time::ZERO + hours(booking.as_secs() / 3600 + 1);
        Ok(Day { origin, ..Day::live(instance, releases, world) })
    }

    /// The simulated time of a time of the instance.
    pub fn time(&self, minute: f64) -> Time {
        self.origin + Duration::from_secs_f64(minute.max(0.0) * 60.0)
    }

    /// What the instance's clock shows at a simulated time, and 0 before the day begins.
    pub fn minute(&self, time: Time) -> f64 {
        (time - self.origin).as_secs_f64() / 60.0
    }
}
