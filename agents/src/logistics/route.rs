//! One truck's route, and the cheapest way to fit another order into it.

use std::collections::VecDeque;

use super::{DEPOT, Instance, Order};

/// Sums of floats are compared with limits this generously, so that their order cannot matter.
pub(super) const SLACK: f64 = 1e-9;
/// Lateness below this is rounding. It is well above `SLACK`, so nothing that fitted counts as late.
const LEAST_LATENESS: f64 = 1e-6;

/// The calls that a truck still has to make, ending at the depot.
///
/// The call that it has set out for is no longer part of the route: the route starts where and when
/// that call ends.
#[derive(Clone, Debug)]
pub struct Route<'a> {
    instance: &'a Instance,
    place: usize,
    free_at: f64,
    load: f64,
    stops: VecDeque<usize>,
    /// For each stop and then the depot, the latest start of service that keeps the rest in time.
    deadlines: VecDeque<f64>,
}

/// Where an order's two tasks fit into a [`Route`], as it stood when this was worked out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Insertion {
    order: Order,
    /// How many of the present stops come before the pickup, and how many before the delivery.
    before: (usize, usize),
    cost: f64,
}

impl Insertion {
    /// How much longer the route gets.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}

/// A leg and the call at its end.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// The task's id.
    pub task: usize,
    /// The length of the leg.
    pub distance: f64,
    /// When the truck gets there.
    pub arrival: f64,
    /// When service starts.
    pub start: f64,
    /// When service ends.
    pub departure: f64,
    /// What is on board then.
    pub load: f64,
    /// Whether service starts after the task's window.
    pub late: bool,
}

impl<'a> Route<'a> {
    /// The route of a truck that stands empty at the depot when it opens, with these calls to make.
    pub fn new(instance: &'a Instance, stops: impl IntoIterator<Item = usize>) -> Route<'a> {
        let (free_at, stops) = (instance.task(DEPOT).earliest, stops.into_iter().collect());
        let mut route =
            Route { instance, place: DEPOT, free_at, load: 0.0, stops, deadlines: VecDeque::new() };
        route.update_deadlines();
        route
    }

    /// Whether there is no call left to make.
    pub fn is_empty(&self) -> bool {
        self.stops.is_empty()
    }

    /// Whether the truck is at the depot with nothing to do, so that an order would put it to use.
    pub fn is_unused(&self) -> bool {
        self.is_empty() && self.place == DEPOT
    }

    /// When a truck with no call left must set out, to reach the depot before it closes.
    pub fn time_to_return(&self) -> f64 {
        self.instance.task(DEPOT).latest - self.instance.travel(self.place, DEPOT)
    }

    /// The truck stays where it is until this time.
    pub fn wait_until(&mut self, time: f64) {
        self.free_at = self.free_at.max(time);
    }

    /// The cheapest way to serve an order too, within capacity and every time window.
    pub fn cheapest_insertion(&self, order: Order) -> Option<Insertion> {
        let instance = self.instance;
        let room = instance.capacity() - instance.task(order.pickup).demand + SLACK;
        let mut best: Option<Insertion> = None;
        let (mut place, mut free_at, mut load) = (self.place, self.free_at, self.load);
        for first in 0..=self.stops.len() {
            if free_at > instance.task(order.pickup).latest + SLACK {
                break;
            }
            let next = self.stop(first);
            if load <= room
                && let Some(loaded_at) = self.serve_in_time(place, free_at, order.pickup)
            {
                let detour = self.detour(place, order.pickup, next);
                self.try_deliveries(order, first, loaded_at, room - load, |second, cost| {
                    if best.is_none_or(|best| detour + cost < best.cost) {
                        best =
                            Some(Insertion { order, before: (first, second), cost: detour + cost });
                    }
                });
            }
            free_at = self.start_of_service(place, free_at, next) + instance.task(next).service;
            (place, load) = (next, load + instance.task(next).demand);
        }
        best
    }

    /// Carries out an insertion that was worked out for the route as it stands.
    pub fn insert(&mut self, insertion: Insertion) {
        self.stops.insert(insertion.before.1, insertion.order.delivery);
        self.stops.insert(insertion.before.0, insertion.order.pickup);
        self.update_deadlines();
    }

    /// Sets out for the next call, or for the depot if there is none.
    pub fn set_out(&mut self) -> Visit {
        let id =
            self.stops.pop_front().inspect(|_| _ = self.deadlines.pop_front()).unwrap_or(DEPOT);
        let (task, distance) = (self.instance.task(id), self.instance.travel(self.place, id));
        let (arrival, start) =
            (self.free_at + distance, self.start_of_service(self.place, self.free_at, id));
        (self.place, self.free_at, self.load) = (id, start + task.service, self.load + task.demand);
        let late = start > task.latest + LEAST_LATENESS;
        Visit { task: id, distance, arrival, start, departure: self.free_at, load: self.load, late }
    }

    /// Calls `found` with each place for the delivery, and its cost, after a pickup that follows
    /// `first` stops and leaves `room` on board.
    fn try_deliveries(
        &self,
        order: Order,
        first: usize,
        loaded_at: f64,
        mut room: f64,
        mut found: impl FnMut(usize, f64),
    ) {
        let (mut place, mut free_at) = (order.pickup, loaded_at);
        for second in first..=self.stops.len() {
            let next = self.stop(second);
            if let Some(unloaded_at) = self.serve_in_time(place, free_at, order.delivery)
                && self.start_of_service(order.delivery, unloaded_at, next)
                    <= self.deadlines[second] + SLACK
            {
                found(second, self.detour(place, order.delivery, next));
            }
            room -= self.instance.task(next).demand;
            match self.serve_in_time(place, free_at, next) {
                Some(done_at) if room >= 0.0 => (place, free_at) = (next, done_at),
                _ => return,
            }
        }
    }

    fn stop(&self, index: usize) -> usize {
        self.stops.get(index).copied().unwrap_or(DEPOT)
    }

    fn detour(&self, from: usize, via: usize, to: usize) -> f64 {
        self.instance.travel(from, via) + self.instance.travel(via, to)
            - self.instance.travel(from, to)
    }

    fn start_of_service(&self, from: usize, leaving: f64, to: usize) -> f64 {
        (leaving + self.instance.travel(from, to)).max(self.instance.task(to).earliest)
    }

    /// When service at `to` ends, if it starts in time.
    fn serve_in_time(&self, from: usize, leaving: f64, to: usize) -> Option<f64> {
        let (start, task) = (self.start_of_service(from, leaving, to), self.instance.task(to));
        (start <= task.latest + SLACK).then_some(start + task.service)
    }

    fn update_deadlines(&mut self) {
        let (mut next, mut deadline) = (DEPOT, self.instance.task(DEPOT).latest);
        self.deadlines = VecDeque::from([deadline]);
        for &stop in self.stops.iter().rev() {
            let task = self.instance.task(stop);
            deadline = task.latest.min(deadline - self.instance.travel(stop, next) - task.service);
            self.deadlines.push_front(deadline);
            next = stop;
        }
    }
}
