//! Vehicles as trucks that make one round each.

use std::collections::BTreeSet;

use super::Reader;
use super::clock::Span;
use super::json::{Object, Value};
use super::matrices::Matrices;
use crate::lines::ReadError;
use crate::problem::{Break, Vehicle};
use crate::travel::{Mobility, Place};
use crate::window::{SLACK, Window};

const KEYS: [&str; 18] = [
    "id",
    "description",
    "profile",
    "type",
    "start",
    "start_index",
    "end",
    "end_index",
    "capacity",
    "costs",
    "skills",
    "time_window",
    "breaks",
    "speed_factor",
    "max_tasks",
    "max_travel_time",
    "max_distance",
    "steps",
];
const BREAK_KEYS: [&str; 5] = ["id", "description", "time_windows", "service", "max_load"];
const COST_KEYS: [&str; 4] = ["fixed", "per_hour", "per_task_hour", "per_km"];
const MOST_BREAKS: usize = 1000;
/// So by default a second of driving costs 1.
const USUAL_COST_PER_HOUR: f64 = 3600.0;

pub(super) fn open(value: Value<'_>) -> Result<Object<'_>, ReadError> {
    value.object("vehicle", &KEYS)
}

pub(super) fn open_breaks<'a>(vehicle: &Object<'a>) -> Result<Vec<Object<'a>>, ReadError> {
    let breaks = vehicle.list("breaks")?;
    if let Some(extra) = breaks.get(MOST_BREAKS) {
        return Err(extra.error(format_args!("a vehicle may have up to {MOST_BREAKS} breaks")));
    }
    breaks.into_iter().map(|pause| pause.object("break", &BREAK_KEYS)).collect()
}

pub(super) fn shift<'a>(vehicle: &Object<'a>) -> Result<Option<Span<'a>>, ReadError> {
    vehicle.get("time_window").map(Span::read).transpose()
}

impl<'a> Reader<'a> {
    pub fn vehicles(&mut self, objects: &[Object<'a>]) -> Result<Vec<Vehicle>, ReadError> {
        let mut names = BTreeSet::new();
        let mut vehicles = Vec::new();
        for object in objects {
            let vehicle = self.vehicle(object)?;
            if !names.insert(vehicle.name.clone()) {
                return Err(object.required("id")?.fault("is the id of an earlier vehicle too"));
            }
            vehicles.push(vehicle);
        }
        Ok(vehicles)
    }

    /// Refuses what needs distances where there are none. That shows only once all places are read.
    pub fn check_distances(&self, object: &Object<'a>, vehicle: &Vehicle) -> Result<(), ReadError> {
        let Some(matrices) = self.profiles.of(object)?.1 else { return Ok(()) };
        let range = object.get("max_distance");
        if matrices.costs.is_some() {
            let cause = "it cannot be kept where the profile has `costs`; remove one of the two";
            return range.map_or(Ok(()), |range| Err(range.error(cause)));
        }
        let price = object.get("costs").filter(|_| vehicle.cost_per_km > 0.0);
        match range.or(price) {
            Some(value) if matrices.distances.is_none() && !self.sites.are_on_earth() => Err(value
                .error(
                    "`max_distance` and `per_km` need `distances` among the profile's matrices",
                )),
            _ => Ok(()),
        }
    }

    fn vehicle(&mut self, object: &Object<'a>) -> Result<Vehicle, ReadError> {
        let name = object.required("id")?.name()?;
        let start = self.sites.place(object, "start")?;
        let end = self.sites.place(object, "end")?;
        if start.or(end).is_none() {
            return Err(object.whole.fault("needs `start`, `start_index`, `end` or `end_index`"));
        }
        let mut vehicle = Vehicle::new(name, start.unwrap_or(Place::ANYWHERE));
        vehicle.end = end.unwrap_or(Place::ANYWHERE);
        vehicle.drop_off = vehicle.end;
        vehicle.reloads = false;
        vehicle.skills = object.names("skills")?;
        if self.measures > 0 {
            if object.list("capacity")?.is_empty() {
                return Err(object.whole.fault("needs a `capacity`, as other vehicles have one"));
            }
            vehicle.set_capacities(&self.amounts(object, "capacity")?);
        }

        let limit = |key| Ok(object.amount(key)?.unwrap_or(f64::INFINITY));
        vehicle.limits.stops = limit("max_tasks")?;
        vehicle.limits.driving = limit("max_travel_time")? / 60.0;
        vehicle.limits.distance = limit("max_distance")? / 1000.0;

        let shift = shift(object)?.map_or(Ok(Window::ALWAYS), |span| self.clock.window(span))?;
        vehicle.set_shifts(vec![shift]);
        for pause in open_breaks(object)? {
            self.check_load_of_break(&pause, &vehicle)?;
            vehicle.breaks.push(self.pause(&pause, shift)?);
        }
        vehicle.breaks.sort_by(|one, other| {
            let key = |pause: &Break| [pause.windows[0].earliest, pause.windows[0].latest];
            key(one).partial_cmp(&key(other)).expect("times are numbers")
        });

        let (table, matrices) = self.profiles.of(object)?;
        vehicle.mobility = Mobility { table, slowness: slowness(object)? };
        set_costs(&mut vehicle, object, matrices)?;
        refuse_steps(object)?;
        Ok(vehicle)
    }

    /// In VROOM a break lies within the shift, so its windows are cut to that.
    fn pause(&self, pause: &Object<'a>, shift: Window) -> Result<Break, ReadError> {
        let duration = pause.amount("service")?.unwrap_or(0.0) / 60.0;
        let mut windows = self.clock.windows(pause)?;
        if windows.is_empty() {
            windows.push(Window::ALWAYS);
        }
        let within_shift = |window: Window| {
            let earliest = window.earliest.max(shift.earliest);
            let latest = window.latest.min(shift.latest - duration);
            (earliest <= latest + SLACK)
                .then_some(Window { earliest, latest: latest.max(earliest) })
        };
        let windows: Vec<_> = windows.into_iter().filter_map(within_shift).collect();
        if windows.is_empty() {
            return Err(pause.whole.fault("does not fit into its vehicle's `time_window`"));
        }
        Ok(Break::new(windows, duration))
    }

    fn check_load_of_break(&self, pause: &Object<'a>, vehicle: &Vehicle) -> Result<(), ReadError> {
        let Some(value) = pause.get("max_load") else { return Ok(()) };
        let loads = self.amounts(pause, "max_load")?;
        if loads.iter().zip(vehicle.capacities()).any(|(&load, capacity)| load < capacity) {
            return Err(value.error("a truck takes its break with any load; remove the key"));
        }
        Ok(())
    }
}

fn slowness(vehicle: &Object<'_>) -> Result<f64, ReadError> {
    let Some(value) = vehicle.get("speed_factor") else { return Ok(1.0) };
    let factor = Some(value.number()?).filter(|factor| (0.01..=5.0).contains(factor));
    Ok(1.0 / factor.ok_or_else(|| value.fault("is not from 0.01 to 5"))?)
}

fn set_costs(
    vehicle: &mut Vehicle,
    object: &Object<'_>,
    matrices: Option<Matrices<'_>>,
) -> Result<(), ReadError> {
    vehicle.cost_per_km = 0.0;
    vehicle.cost_per_driving_hour = USUAL_COST_PER_HOUR;
    let has_cost_matrix = matrices.is_some_and(|matrices| matrices.costs.is_some());
    if let Some(value) = object.get("costs") {
        let costs = value.object("vehicle's `costs`", &COST_KEYS)?;
        vehicle.fixed_cost = costs.amount("fixed")?.unwrap_or(0.0);
        vehicle.cost_per_km = costs.amount("per_km")?.unwrap_or(0.0);
        vehicle.cost_per_driving_hour = costs.amount("per_hour")?.unwrap_or(USUAL_COST_PER_HOUR);
        if costs.amount("per_task_hour")? > Some(0.0) {
            let cause = "the time of tasks has no price of its own; remove the key";
            return Err(costs.required("per_task_hour")?.error(cause));
        }
        let has_rates =
            vehicle.cost_per_km > 0.0 || vehicle.cost_per_driving_hour != USUAL_COST_PER_HOUR;
        if has_rates && has_cost_matrix {
            return Err(value.error("the profile has `costs`, so remove `per_hour` and `per_km`"));
        }
    }
    if has_cost_matrix {
        // The map then has the costs as its distances.
        vehicle.cost_per_km = 1.0;
        vehicle.cost_per_driving_hour = 0.0;
    }
    Ok(())
}

/// Steps that name no task say nothing.
fn refuse_steps(vehicle: &Object<'_>) -> Result<(), ReadError> {
    for step in vehicle.list("steps")? {
        if step.members()?.keys().any(|key| key != "type") {
            let cause = "trucks cannot start from a given route; remove the key to have them plan";
            return Err(step.error(cause));
        }
    }
    Ok(())
}
