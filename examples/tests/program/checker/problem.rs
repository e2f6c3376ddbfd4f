//! The checker's own reading of the instance formats. It trusts the file to be well formed.

use super::depot_formats::{solomon, vrplib};

pub struct Task {
    pub demand: f64,
    pub earliest: f64,
    pub latest: f64,
    pub service: f64,
    /// Of a delivery, the task that must come before it. Otherwise 0.
    pub pickup: usize,
}

pub struct Problem {
    /// By id; 0 is the depot.
    pub tasks: Vec<Task>,
    /// `travel[from][to]` is both the minutes and the cost.
    pub travel: Vec<Vec<f64>>,
    pub capacity: f64,
    /// Sartori & Buriol set no limit.
    pub fleet: Option<usize>,
    /// Each task is a delivery, whose demand is positive.
    pub is_loaded_at_depot: bool,
}

type Reader = fn(&[&str]) -> Problem;

impl Problem {
    pub fn parse(text: &str) -> Problem {
        let lines: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let formats: [(_, Reader); 3] =
            [("NODES", sartori_buriol), ("VEHICLE", solomon), ("DEMAND_SECTION", vrplib)];
        let format = formats.iter().find(|(heading, _)| lines.contains(heading));
        format.map_or_else(|| li_lim(&lines), |(_, read)| read(&lines))
    }

    pub fn orders(&self) -> usize {
        (self.tasks.len() - 1) / self.tasks_an_order()
    }

    pub fn tasks_an_order(&self) -> usize {
        if self.is_loaded_at_depot { 1 } else { 2 }
    }
}

fn li_lim(lines: &[&str]) -> Problem {
    let (head, nodes) = (numbers(lines[0]), rows(&lines[1..]));
    let distance = |a: &[f64], b: &[f64]| ((a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)).sqrt();
    Problem {
        tasks: tasks(&nodes),
        travel: nodes.iter().map(|a| nodes.iter().map(|b| distance(a, b)).collect()).collect(),
        capacity: head[1],
        fleet: Some(head[0] as usize),
        is_loaded_at_depot: false,
    }
}

fn sartori_buriol(lines: &[&str]) -> Problem {
    let at = |word| lines.iter().position(|&line| line == word).expect("a section's heading");
    let capacity = lines.iter().find_map(|line| line.strip_prefix("CAPACITY:"));
    Problem {
        tasks: tasks(&rows(&lines[at("NODES") + 1..at("EDGES")])),
        travel: rows(&lines[at("EDGES") + 1..at("EOF")]),
        capacity: numbers(capacity.expect("a capacity"))[0],
        fleet: None,
        is_loaded_at_depot: false,
    }
}

fn tasks(nodes: &[Vec<f64>]) -> Vec<Task> {
    let task = |(id, node): (usize, &Vec<f64>)| {
        assert_eq!(node[0], id as f64, "nodes are listed by id");
        let (demand, earliest, latest, service) = (node[3], node[4], node[5], node[6]);
        Task { demand, earliest, latest, service, pickup: node[7] as usize }
    };
    nodes.iter().enumerate().map(task).collect()
}

pub fn rows(lines: &[&str]) -> Vec<Vec<f64>> {
    lines.iter().map(|line| numbers(line)).collect()
}

pub fn numbers(line: &str) -> Vec<f64> {
    line.split_whitespace().map(|field| field.parse().expect("a number")).collect()
}
