//! The instance formats of Li & Lim and of Sartori & Buriol.

use std::iter::Peekable;

use super::lines::{Field, Line, ReadError, at_end, excerpt, lines};
use super::plan::tasks_of_route;
use super::{DEPOT, Instance, Order, Task};

impl Instance {
    /// Reads a file of Li & Lim or of Sartori & Buriol, whichever its first line shows it to be.
    pub fn read(text: &str) -> Result<Instance, ReadError> {
        // Published plans and instances have like names, and a plan's header has colons too.
        if let Some(route) = lines(text).find(|line| tasks_of_route(line.text).is_some()) {
            return Err(route.error("this is a route, so the file is a plan and not an instance"));
        }
        match lines(text).next() {
            None => Err(at_end(text, "the file is empty")),
            Some(first) if first.text.contains(':') => read_sartori_buriol(text),
            Some(first) if first.text.starts_with(|c: char| c.is_ascii_digit()) => {
                read_li_lim(text, first)
            }
            Some(first) => Err(first.error(format!(
                "`{}` starts neither a Li & Lim instance (`vehicles capacity speed`) nor one of \
                 Sartori & Buriol (`NAME: ...`)",
                excerpt(first.text)
            ))),
        }
    }
}

fn read_li_lim(text: &str, header: Line<'_>) -> Result<Instance, ReadError> {
    // Several published files give the speed as 0. It is 1 in all of them.
    let [fleet, capacity, speed] = header.fields(["number of vehicles", "capacity", "speed"])?;
    speed.non_negative()?;
    let (vehicles, capacity) = (fleet.whole()?, capacity.non_negative()?);
    if vehicles == 0 {
        return Err(fleet.error("leaves nobody to drive"));
    }
    let nodes = lines(text).skip(1).enumerate().map(|(id, line)| Node::read(id, line));
    let (tasks, orders) = pair_up(text, &nodes.collect::<Result<Vec<_>, _>>()?)?;
    Ok(Instance { fleet: Some(vehicles), ..Instance::new(tasks, orders, capacity) })
}

fn read_sartori_buriol(text: &str) -> Result<Instance, ReadError> {
    let mut lines = lines(text).peekable();
    let mut header = Vec::new();
    while let Some(line) = lines.next_if(|line| line.text.contains(':')) {
        header
            .extend(line.text.split_once(':').map(|(key, value)| (line, key.trim(), value.trim())));
    }
    let nodes_line = expect_keyword(text, &mut lines, "NODES", "after the header")?;
    let value = |key: &'static str| -> Result<Option<Field<'_>>, ReadError> {
        let mut found = header.iter().filter(|(_, name, _)| name.eq_ignore_ascii_case(key));
        match (found.next(), found.next()) {
            (_, Some((line, ..))) => Err(line.error(format!("{key} is given twice"))),
            (first, None) => Ok(first.map(|&(line, _, value)| line.field(key, value))),
        }
    };
    let required =
        |key| value(key)?.ok_or_else(|| nodes_line.error(format!("the header gives no {key}")));
    let (size, capacity) = (required("SIZE")?.whole()?, required("CAPACITY")?.non_negative()?);

    let nodes = read_section(text, &mut lines, size, "nodes", Node::read)?;
    // Before the pairs are checked, or too small a SIZE would look like a task without its partner.
    expect_keyword(
        text,
        &mut lines,
        "EDGES",
        &format!("after the {size} nodes that SIZE announces"),
    )?;
    let (tasks, orders) = pair_up(text, &nodes)?;
    if let Some(route_time) = value("ROUTE-TIME")?
        && route_time.non_negative()? != tasks[DEPOT].latest
    {
        return Err(route_time
            .error(&format!("differs from the depot's latest time, {}", tasks[DEPOT].latest)));
    }
    let rows = read_section(text, &mut lines, size, "rows of travel times", |_, line| {
        read_row(line, size)
    })?;
    // Without it, a file cut within its last number would read as whole.
    expect_keyword(text, &mut lines, "EOF", &format!("after the {size} rows that SIZE announces"))?;
    if let Some(line) = lines.next() {
        return Err(line.error("there is more text after EOF"));
    }
    Ok(Instance { matrix: Some(rows.concat()), ..Instance::new(tasks, orders, capacity) })
}

fn expect_keyword<'a>(
    text: &str,
    lines: &mut impl Iterator<Item = Line<'a>>,
    keyword: &str,
    place: &str,
) -> Result<Line<'a>, ReadError> {
    match lines.next() {
        Some(line) if line.text.eq_ignore_ascii_case(keyword) => Ok(line),
        Some(line) => {
            Err(line
                .error(format!("expected {keyword} {place}, but found `{}`", excerpt(line.text))))
        }
        None => {
            Err(at_end(text, format!("the file ends with no {keyword} {place}; is it cut off?")))
        }
    }
}

fn read_section<'a, T>(
    text: &str,
    lines: &mut Peekable<impl Iterator<Item = Line<'a>>>,
    size: usize,
    items: &str,
    read: impl Fn(usize, Line<'a>) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    let is_keyword =
        |line: &Line<'_>| ["EDGES", "EOF"].iter().any(|word| line.text.eq_ignore_ascii_case(word));
    let next = |index| match lines.next() {
        Some(line) if is_keyword(&line) => {
            Err(line.error(format!("SIZE is {size}, but there are {index} {items}")))
        }
        Some(line) => read(index, line),
        None => Err(at_end(
            text,
            format!("the file ends after {index} of {size} {items}; is it cut off?"),
        )),
    };
    (0..size).map(next).collect()
}

fn read_row(line: Line<'_>, size: usize) -> Result<Vec<f64>, ReadError> {
    let times =
        line.text.split_whitespace().map(|time| line.field("travel time", time).non_negative());
    let row = times.collect::<Result<Vec<_>, _>>()?;
    if row.len() != size {
        return Err(
            line.error(format!("SIZE is {size}, but this row has {} travel times", row.len()))
        );
    }
    Ok(row)
}

/// A task as both formats write it.
struct Node<'a> {
    line: Line<'a>,
    task: Task,
    /// 0 unless this is a delivery.
    pickup: usize,
    /// 0 unless this is a pickup.
    delivery: usize,
}

impl Node<'_> {
    fn read(expected_id: usize, line: Line<'_>) -> Result<Node<'_>, ReadError> {
        let [id, x, y, demand, earliest, latest, service, pickup, delivery] = line.fields([
            "id",
            "x",
            "y",
            "demand",
            "earliest time",
            "latest time",
            "service time",
            "pickup",
            "delivery",
        ])?;
        if id.whole()? != expected_id {
            return Err(
                id.error(&format!("should be {expected_id}: ids count up from the depot's 0"))
            );
        }
        let task = Task {
            position: (x.number()?, y.number()?),
            demand: demand.number()?,
            earliest: earliest.non_negative()?,
            latest: latest.non_negative()?,
            service: service.non_negative()?,
        };
        if task.latest < task.earliest {
            return Err(latest.error(&format!("lies before the earliest time, {}", task.earliest)));
        }
        Ok(Node { line, task, pickup: pickup.whole()?, delivery: delivery.whole()? })
    }
}

/// Checks that each pickup and its delivery name each other and agree on the load.
fn pair_up(text: &str, nodes: &[Node<'_>]) -> Result<(Vec<Task>, Vec<Order>), ReadError> {
    let [depot, _, ..] = nodes else {
        return Err(at_end(text, "the instance has no orders; is the file cut off?"));
    };
    if (depot.task.demand, depot.task.service, depot.pickup, depot.delivery) != (0.0, 0.0, 0, 0) {
        return Err(depot.line.error(
            "task 0 is the depot, so its demand, service time, pickup and delivery must be 0",
        ));
    }
    let mut orders = Vec::new();
    for (id, node) in nodes.iter().enumerate().skip(1) {
        let fault = |cause: String| Err(node.line.error(format!("task {id} {cause}")));
        let (role, partner_id) = match (node.pickup, node.delivery) {
            (0, delivery @ 1..) => ("delivery", delivery),
            (pickup @ 1.., 0) => ("pickup", pickup),
            _ => {
                return fault(
                    "must name either its pickup or its delivery, and give 0 for the other".into(),
                );
            }
        };
        let Some(partner) = nodes.get(partner_id) else {
            let last = nodes.len() - 1;
            return fault(format!(
                "names {partner_id} as its {role}, but the last task is {last}; is the file cut off?"
            ));
        };
        let (line, is_pickup) = (partner.line.number, node.pickup == 0);
        if (if is_pickup { partner.pickup } else { partner.delivery }) != id {
            return fault(format!(
                "names {partner_id} as its {role}, but that task (line {line}) does not name it back"
            ));
        }
        if is_pickup {
            let (load, unload) = (node.task.demand, partner.task.demand);
            if load < 0.0 || unload != -load {
                return fault(format!(
                    "has a demand of {load} and its delivery (line {line}) one of {unload}; a pickup's \
                     is positive, and its delivery's is the opposite"
                ));
            }
            orders.push(Order { pickup: id, delivery: partner_id });
        }
    }
    Ok((nodes.iter().map(|node| node.task).collect(), orders))
}
