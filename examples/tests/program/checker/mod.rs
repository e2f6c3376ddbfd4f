//! A feasibility checker for `stops.csv`, written from the benchmarks' rules.
//!
//! It must share no code with the trucks, or one mistake would pass in both. It believes only
//! which truck served which task in what order, and works out everything else again.

mod depot_formats;
mod problem;
mod rejections;

use std::collections::{BTreeMap, BTreeSet};

pub use problem::Problem;

/// Room for floating-point error, in minutes or seconds; far below any resolution in these tests.
const SLACK: f64 = 1e-6;
/// Tells a whole step too late from a start that lies under a nanosecond past the grid, as one of
/// the public instances has.
const CLOCK_SLACK: f64 = 0.25e-9;
const HOUR: f64 = 3600.0;

/// A row of `stops.csv`.
#[derive(Clone, Debug)]
pub struct Stop {
    pub seconds: f64,
    pub truck: String,
    pub task: usize,
}

#[derive(Debug, PartialEq)]
pub struct Totals {
    pub vehicles: usize,
    pub distance: f64,
}

/// Each names the task at fault; `BackTooLate` names the route's last.
#[derive(Debug, PartialEq)]
pub enum Fault {
    Unknown(usize),
    Repeated(usize),
    Missing(usize),
    NotOnBoard(usize),
    NeverDelivered(usize),
    Overloaded(usize),
    Late(usize),
    BackTooLate(usize),
    FleetExceeded,
    WrongTime(usize),
}

/// Checks that the stops serve every task but the `excused`, within all the rules, and that each
/// row's time is the exact start of service rounded up by less than `resolution` seconds.
pub fn check(
    problem: &Problem,
    stops: &[Stop],
    excused: &BTreeSet<usize>,
    resolution: f64,
) -> Result<Totals, Fault> {
    let stops = &without_first_loading(problem, stops);
    check_coverage(problem, stops, excused)?;
    let mut routes = BTreeMap::<&str, Vec<usize>>::new();
    for stop in stops {
        routes.entry(&stop.truck).or_default().push(stop.task);
    }
    if problem.fleet.is_some_and(|fleet| routes.len() > fleet) {
        return Err(Fault::FleetExceeded);
    }
    let mut starts = vec![0.0; problem.tasks.len()];
    let mut distance = 0.0;
    for route in routes.values() {
        check_cargo(problem, route)?;
        distance += drive(problem, route, &mut starts)?;
    }
    check_clock(stops, &starts, resolution)?;
    Ok(Totals { vehicles: routes.len(), distance })
}

/// Where all loads come from the depot, a truck's rows begin with them. A later one is a fault.
fn without_first_loading(problem: &Problem, stops: &[Stop]) -> Vec<Stop> {
    let mut under_way = BTreeSet::new();
    let counts = |stop: &&Stop| {
        if stop.task != 0 || !problem.is_loaded_at_depot {
            under_way.insert(stop.truck.clone());
        }
        under_way.contains(&stop.truck)
    };
    stops.iter().filter(counts).cloned().collect()
}

fn check_coverage(
    problem: &Problem,
    stops: &[Stop],
    excused: &BTreeSet<usize>,
) -> Result<(), Fault> {
    let tasks = 1..problem.tasks.len();
    let mut seen = excused.clone();
    for &Stop { task, .. } in stops {
        if !tasks.contains(&task) {
            return Err(Fault::Unknown(task));
        }
        if !seen.insert(task) {
            return Err(Fault::Repeated(task));
        }
    }
    tasks.into_iter().find(|task| !seen.contains(task)).map(Fault::Missing).map_or(Ok(()), Err)
}

fn check_cargo(problem: &Problem, route: &[usize]) -> Result<(), Fault> {
    let (mut on_board, mut load) = (BTreeSet::new(), 0.0);
    for &id in route {
        let task = &problem.tasks[id];
        match task.pickup {
            _ if problem.is_loaded_at_depot => {}
            0 => _ = on_board.insert(id),
            pickup if on_board.remove(&pickup) => {}
            _ => return Err(Fault::NotOnBoard(id)),
        }
        load += task.demand;
        if load > problem.capacity {
            return Err(Fault::Overloaded(id));
        }
    }
    on_board.pop_first().map(Fault::NeverDelivered).map_or(Ok(()), Err)
}

/// Notes the minute at which each service starts, and returns the route's length.
fn drive(problem: &Problem, route: &[usize], starts: &mut [f64]) -> Result<f64, Fault> {
    let depot = &problem.tasks[0];
    let (mut here, mut clock, mut length) = (0, depot.earliest, 0.0);
    for &id in route {
        let (task, leg) = (&problem.tasks[id], problem.travel[here][id]);
        starts[id] = (clock + leg).max(task.earliest);
        if starts[id] > task.latest + SLACK {
            return Err(Fault::Late(id));
        }
        (here, clock, length) = (id, starts[id] + task.service, length + leg);
    }
    let home = problem.travel[here][0];
    if clock + home > depot.latest + SLACK {
        return Err(Fault::BackTooLate(here));
    }
    Ok(length + home)
}

/// The instance's day starts at a whole hour of the run, which the first row gives away.
fn check_clock(stops: &[Stop], starts: &[f64], resolution: f64) -> Result<(), Fault> {
    let lag = |stop: &Stop| stop.seconds - 60.0 * starts[stop.task];
    let day_start = stops.first().map_or(0.0, |first| (lag(first) / HOUR).round().max(0.0) * HOUR);
    let rounded_up = -SLACK..resolution - CLOCK_SLACK;
    let wrong = stops.iter().find(|stop| !rounded_up.contains(&(lag(stop) - day_start)));
    wrong.map_or(Ok(()), |stop| Err(Fault::WrongTime(stop.task)))
}
