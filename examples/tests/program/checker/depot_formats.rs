//! The checker's own reading of Solomon's and VRPLIB's formats, as far as the published files use them.

use super::problem::{Problem, Task, numbers, rows};

fn is_numbers(line: &&str) -> bool {
    !line.starts_with(char::is_alphabetic)
}

fn distances(nodes: &[Vec<f64>], round: fn(f64) -> f64) -> Vec<Vec<f64>> {
    let leg = |a: &[f64], b: &[f64]| round(((a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)).sqrt());
    nodes.iter().map(|a| nodes.iter().map(|b| leg(a, b)).collect()).collect()
}

fn to_tenths(length: f64) -> f64 {
    (10.0 * length).trunc() / 10.0
}

pub fn solomon(lines: &[&str]) -> Problem {
    let table = rows(&Vec::from_iter(lines.iter().copied().filter(is_numbers)));
    let (head, nodes) = (&table[0], &table[1..]);
    let task = |node: &Vec<f64>| Task {
        demand: node[3],
        earliest: node[4],
        latest: node[5],
        service: node[6],
        pickup: 0,
    };
    Problem {
        tasks: nodes.iter().map(task).collect(),
        travel: distances(nodes, to_tenths),
        capacity: head[1],
        fleet: Some(head[0] as usize),
        is_loaded_at_depot: true,
    }
}

pub fn vrplib(lines: &[&str]) -> Problem {
    let value = |key: &str| {
        let mut pairs = lines.iter().filter_map(|line| line.split_once(':'));
        pairs.find(|(name, _)| name.trim() == key).map(|(_, value)| numbers(value)[0])
    };
    let section = |name: &str| {
        let after = lines.iter().copied().skip_while(|&line| line != name).skip(1);
        rows(&Vec::from_iter(after.take_while(is_numbers)))
    };
    let (demands, windows) = (section("DEMAND_SECTION"), section("TIME_WINDOW_SECTION"));
    let task = |id: usize| {
        let (earliest, latest) = windows.get(id).map_or((0.0, f64::MAX), |row| (row[1], row[2]));
        let service = value("SERVICE_TIME").filter(|_| id > 0).unwrap_or(0.0);
        Task { demand: demands[id][1], earliest, latest, service, pickup: 0 }
    };
    let (ids, lower_rows) = (0..demands.len(), section("EDGE_WEIGHT_SECTION").concat());
    let listed = |a: usize, b: usize| {
        if a == b { 0.0 } else { lower_rows[a.max(b) * (a.max(b) - 1) / 2 + a.min(b)] }
    };
    let travel = if lower_rows.is_empty() {
        distances(
            &section("NODE_COORD_SECTION"),
            if windows.is_empty() { f64::round } else { to_tenths },
        )
    } else {
        ids.clone().map(|a| ids.clone().map(|b| listed(a, b)).collect()).collect()
    };
    Problem {
        tasks: ids.map(task).collect(),
        travel,
        capacity: value("CAPACITY").expect("a capacity"),
        fleet: value("VEHICLES").map(|count| count as usize),
        is_loaded_at_depot: true,
    }
}
