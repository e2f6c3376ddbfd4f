//! Why no truck takes an order.

use super::Day;
use crate::problem::{Kind, Limits};
use crate::route::Stop;
use crate::window::Window;
use crate::{Order, Route, Vehicle};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Obstacle {
    TooHeavy,
    Skills,
    /// Some truck is large enough and some has the skills, but none is both.
    SkillsAndSize,
    /// Its pickup or its delivery could not be snapped.
    OffRoad,
    NoRoad,
    /// It could be served if no road were closed.
    ClosedRoad,
    ClosesBeforeRelease,
    Windows,
    Shifts,
    /// It could have been served when it became known.
    TooLate,
    Limits,
    FleetBusy,
    Declined,
    Unanswered,
}

impl Obstacle {
    /// These KPIs show in every run, so that a sweep's mean is over all its runs.
    pub const ALL_KPIS: [Obstacle; 8] = [
        Obstacle::TooHeavy,
        Obstacle::Skills,
        Obstacle::NoRoad,
        Obstacle::Windows,
        Obstacle::Limits,
        Obstacle::FleetBusy,
        Obstacle::Declined,
        Obstacle::Unanswered,
    ];

    /// What would stand in the way at this minute even if all trucks stood unused at their depots.
    /// If nothing would, the fleet is busy.
    pub fn find(day: &Day, order: &Order, now: f64) -> Obstacle {
        let problem = &day.problem;
        let map = &problem.map;
        let all = || day.kinds.examples().map(|truck| &problem.vehicles[truck]);
        let able = || all().filter(|vehicle| vehicle.can_carry(order));
        let serves_alone = |vehicle: &Vehicle, roads_at: f64, from: f64| {
            let travel = map.at(roads_at, vehicle.mobility);
            Route::new(problem, vehicle, travel, from).cheapest_insertion(order).is_some()
        };
        let all_open = f64::NEG_INFINITY;
        let has_a_road = |vehicle: &Vehicle| {
            let [pickup, delivery] =
                [Kind::Pickup, Kind::Delivery].map(|kind| Stop::new(order, kind, vehicle).place);
            let legs = [(vehicle.depot, pickup), (pickup, delivery), (delivery, vehicle.end)];
            legs.iter().all(|&(from, to)| map.open(vehicle.mobility).hop(from, to).exists())
        };
        let would_serve = |change: fn(&mut Vehicle)| {
            able().any(|vehicle| {
                let mut vehicle = vehicle.clone();
                change(&mut vehicle);
                serves_alone(&vehicle, all_open, order.release)
            })
        };

        let mut places = [order.pickup.place, order.delivery.place].into_iter().flatten();
        if places.any(|place| map.is_off_road(place)) {
            Obstacle::OffRoad
        } else if !all().any(|vehicle| vehicle.is_large_enough_for(order)) {
            Obstacle::TooHeavy
        } else if !all().any(|vehicle| vehicle.has_skills_for(order)) {
            Obstacle::Skills
        } else if able().next().is_none() {
            Obstacle::SkillsAndSize
        } else if able().any(|vehicle| serves_alone(vehicle, now, now)) {
            Obstacle::FleetBusy
        } else if able().any(|vehicle| serves_alone(vehicle, all_open, now)) {
            Obstacle::ClosedRoad
        } else if !able().any(has_a_road) {
            Obstacle::NoRoad
        } else if order.pickup.latest.min(order.delivery.latest) < order.release {
            Obstacle::ClosesBeforeRelease
        } else if would_serve(|_| {}) {
            Obstacle::TooLate
        } else if would_serve(|vehicle| vehicle.limits = Limits::NONE) {
            Obstacle::Limits
        } else if would_serve(free_of_all_rules) {
            Obstacle::Shifts
        } else {
            Obstacle::Windows
        }
    }

    pub fn kpi(self) -> &'static str {
        match self {
            Obstacle::TooHeavy => "rejected_too_heavy",
            Obstacle::Skills | Obstacle::SkillsAndSize => "rejected_skills",
            Obstacle::OffRoad | Obstacle::NoRoad | Obstacle::ClosedRoad => "rejected_no_road",
            Obstacle::ClosesBeforeRelease
            | Obstacle::Windows
            | Obstacle::Shifts
            | Obstacle::TooLate => "rejected_windows",
            Obstacle::Limits => "rejected_limits",
            Obstacle::FleetBusy => "rejected_fleet_busy",
            Obstacle::Declined => "rejected_declined",
            Obstacle::Unanswered => "rejected_unanswered",
        }
    }

    pub fn reason(self) -> &'static str {
        match self {
            Obstacle::TooHeavy => "the load is more than any truck can carry",
            Obstacle::Skills => "no truck has the skills that it needs",
            Obstacle::SkillsAndSize => "no truck that has the skills for it can carry the load",
            Obstacle::OffRoad => "no road that a truck may use lies within `snap_limit` of it",
            Obstacle::NoRoad => "no road leads there and back",
            Obstacle::ClosedRoad => "a road that it needs is closed",
            Obstacle::ClosesBeforeRelease => "its time window closes before it becomes known",
            Obstacle::Windows => "even a truck of its own could not keep the time windows",
            Obstacle::Shifts => {
                "even a truck of its own could not keep the time windows within its shifts and breaks"
            }
            Obstacle::TooLate => "when it looked for a truck, it was too late for its time windows",
            Obstacle::Limits => {
                "even a truck of its own would go over its range or another limit of a shift"
            }
            Obstacle::FleetBusy => "no truck had room and time for it",
            Obstacle::Declined => {
                "a truck had room and time for it, but the dispatch rule declined"
            }
            Obstacle::Unanswered => "some trucks did not answer, and no other had room and time",
        }
    }
}

fn free_of_all_rules(vehicle: &mut Vehicle) {
    vehicle.limits = Limits::NONE;
    vehicle.breaks.clear();
    vehicle.driving_rules.clear();
    vehicle.set_shifts(vec![Window::ALWAYS]);
}
