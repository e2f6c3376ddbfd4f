//! Checks a made-up day's tables against its files, with no code of the trucks'.

use weser::prelude::*;
use weser::{Run, bail, ensure};

use super::made_up_day::{MadeUpDay, NEVER, RUSH, Truck, node_at};
use super::{Row, rows};

/// In minutes: tables round to the millisecond.
const SLACK: f64 = 1e-3;

pub fn audit(day: &MadeUpDay, run: &Run) -> Result<()> {
    ensure!(run.waiting() == 0, "{} agents are left waiting", run.waiting());
    ensure!(run.unread() == 0, "{} messages are unread", run.unread());
    let [orders, stops, legs] = ["orders", "stops", "legs"].map(|table| rows(run, table));
    for id in 0..day.orders.len() {
        let [outcome] = having(&orders, "order", id)[..] else {
            bail!("order {id} does not have exactly one final state");
        };
        check_order(day, outcome, &having(&stops, "order", id))?;
    }
    for (id, truck) in day.trucks.iter().enumerate() {
        let (stops, legs) = (having(&stops, "truck", id), having(&legs, "truck", id));
        check_loads(day, truck, &stops, &orders)?;
        check_itinerary(day, truck, &stops, &legs)?;
    }

    let count = |status: &str| having(&orders, "status", status).len() as f64;
    let total = |rows: &[Row], column| rows.iter().map(|row| number(row, column)).sum::<f64>();
    for (kpi, value) in [
        ("orders", orders.len() as f64),
        ("delivered", count("delivered") + count("late")),
        ("late", count("late")),
        ("rejected", count("rejected")),
        ("cancelled", count("cancelled")),
        ("failed", count("failed")),
        ("distance", total(&legs, "distance")),
        ("late_minutes", total(&orders, "late_minutes")),
    ] {
        ensure!(run.kpi(kpi).is_some_and(|it| (it - value).abs() < 1e-3), "{kpi} is not {value}");
    }
    Ok(())
}

fn having<'a>(rows: &'a [Row], column: &str, value: impl ToString) -> Vec<&'a Row> {
    let value = value.to_string();
    rows.iter().filter(|row| row[column] == value).collect()
}

/// A blank counts as 0.
fn number(row: &Row, column: &str) -> f64 {
    if row[column].is_empty() { 0.0 } else { row[column].parse().unwrap() }
}

fn minute(row: &Row, column: &str) -> f64 {
    number(row, column) / 60.0
}

fn check_order(day: &MadeUpDay, outcome: &Row, stops: &[&Row]) -> Result<()> {
    let (order, status) = (&day.orders[number(outcome, "order") as usize], &*outcome["status"]);
    let kinds: &[&str] = match status {
        "delivered" | "late" => &["pickup", "delivery"],
        "failed" => &["pickup"],
        "rejected" => &[],
        "cancelled" if order.cancelled_at.is_some() => &[],
        _ => bail!("this state cannot be: {outcome:?}"),
    };
    ensure!(stops.iter().map(|stop| &stop["kind"]).eq(kinds), "{outcome:?} has {stops:?}");
    let mut lateness = 0.0_f64;
    for ((stop, node), (opens, closes)) in stops.iter().zip(order.nodes).zip(order.windows) {
        ensure!(stop["truck"] == outcome["truck"], "{outcome:?} is served by another: {stop:?}");
        ensure!(stop["task"] == node.to_string(), "{stop:?} is not at {node}");
        let start = minute(stop, "time");
        ensure!(start > opens.max(order.release) as f64 - SLACK, "{stop:?} is too early");
        lateness = lateness.max(start - closes as f64);
    }
    if kinds.len() == 2 {
        let stated = number(outcome, "late_minutes");
        ensure!((stated - lateness).abs() < SLACK, "{outcome:?} is {lateness} late");
        ensure!((status == "late") == (stated > 0.0), "{outcome:?} has the wrong state");
    }
    Ok(())
}

fn check_loads(day: &MadeUpDay, truck: &Truck, stops: &[&Row], outcomes: &[Row]) -> Result<()> {
    let mut on_board = 0;
    for stop in stops {
        // The tables do not say when a load that no road leads to was taken off.
        let is_stranded = having(outcomes, "order", &stop["order"])[0]["reason"].contains("road");
        let load = day.orders[number(stop, "order") as usize].load;
        if stop["kind"] == "pickup" {
            ensure!(on_board + load <= truck.capacity, "{stop:?} overloads the truck");
            on_board += if is_stranded { 0 } else { load };
        } else {
            on_board -= load;
        }
    }
    Ok(())
}

/// Each leg and each stop begins where and after the one before has ended.
fn check_itinerary(day: &MadeUpDay, truck: &Truck, stops: &[&Row], legs: &[&Row]) -> Result<()> {
    let legs = legs.iter().map(|&leg| (leg, ["since", "time"], ["from", "to"]));
    let stops = stops.iter().map(|&stop| (stop, ["time", "until"], ["task", "task"]));
    let mut steps: Vec<_> = legs.chain(stops).collect();
    steps.sort_by(|one, other| minute(one.0, one.1[0]).total_cmp(&minute(other.0, other.1[0])));
    let (mut place, mut clock) = (truck.depot.to_string(), truck.shift_start as f64);
    for (row, [start, end], [from, to]) in steps {
        ensure!(row[from] == place, "{row:?} does not begin at {place}");
        ensure!(minute(row, start) > clock - SLACK, "{row:?} begins before {clock}");
        (place, clock) = (row[to].clone(), minute(row, end));
        if row.contains_key("path") {
            check_leg(day, truck, row)?;
        }
    }
    let may_be_stuck = truck.breakdown.is_some_and(|(_, repair)| repair.is_none())
        || day.closures.iter().any(|&(_, _, until)| until == NEVER);
    ensure!(may_be_stuck || place == truck.depot.to_string(), "a truck stays at {place}");
    Ok(())
}

fn check_leg(day: &MadeUpDay, truck: &Truck, leg: &Row) -> Result<()> {
    let points = leg["path"].split(['(', ')']).nth(1).unwrap().split(',').map(|point| {
        let (x, y) = point.trim().split_once(' ').unwrap();
        node_at(x.parse().unwrap(), y.parse().unwrap())
    });
    // A wreck lies within its last link.
    let (points, last): (Vec<_>, _) = (points.collect(), number(leg, "to") as u64);
    let is_wreck = points.last() == Some(&None);
    ensure!(!is_wreck || matches!(truck.breakdown, Some((_, None))), "{leg:?} ends off a node");
    let nodes: Vec<_> = points.into_iter().map(|node| node.unwrap_or(last)).collect();
    ensure!([nodes[0], nodes[nodes.len() - 1]] == [number(leg, "from") as u64, last], "{leg:?}");

    let (mut entries, mut distance, mut minutes) = (Vec::new(), 0.0, 0.0);
    for ends in nodes.windows(2).map(|ends| [ends[0], ends[1]]) {
        let Some(&(length, speed)) = day.links.get(&ends) else {
            bail!("{leg:?} leaves the roads");
        };
        entries.push((ends, minutes));
        distance += length as f64;
        minutes += 60.0 * length as f64 / speed as f64;
    }
    let missing = distance - number(leg, "distance");
    ensure!(missing > -1e-3 && (is_wreck || missing < 1e-3), "{leg:?} is not {distance} km long");

    // One random factor holds for a whole leg, so its ends tell when each link was entered, unless
    // the truck has stood on the way.
    let (start, end) = (minute(leg, "since"), minute(leg, "time"));
    let has_stood = truck.breakdown.is_some_and(|(at, _)| at as f64 <= end + SLACK)
        || day
            .closures
            .iter()
            .any(|&(_, at, _)| day.is_slow() && (start..end).contains(&(at as f64)));
    let (start, end) = (free_flow(start), free_flow(end));
    for (ends, before) in entries {
        let entry = start + (end - start) * before / minutes;
        let (soonest, latest) =
            if has_stood && before > 0.0 { (start, end) } else { (entry, entry) };
        for &(_, at, until) in day.closures.iter().filter(|closure| closure.0 == ends) {
            let is_closed =
                free_flow(at as f64) + SLACK < soonest && latest < free_flow(until as f64) - SLACK;
            ensure!(!is_closed, "{leg:?} enters {ends:?}, which is closed from {at} to {until}");
        }
    }
    Ok(())
}

/// The minutes of free flow that driving from midnight until this minute covers.
fn free_flow(minute: f64) -> f64 {
    let (from, until, factor) = RUSH;
    minute - (minute.clamp(from, until) - from) * (1.0 - 1.0 / factor)
}
