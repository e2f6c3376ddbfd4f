//! Published route files.

use super::lines::{Line, ReadError, at_end, excerpt, lines};
use super::route::SLACK;
use super::{DEPOT, Instance};

/// A route for each truck, which together serve every order of an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    routes: Vec<Vec<usize>>,
}

impl Plan {
    /// Reads lines like `Route 1 : 5 3 7`, which list tasks without the depot and may follow a
    /// header of free text.
    ///
    /// A plan that misses time windows is accepted, since it can be driven. One that cannot be
    /// driven, or that leaves a task out, is an error.
    pub fn read(text: &str, instance: &Instance) -> Result<Plan, ReadError> {
        let mut lines_of_tasks = vec![None; instance.tasks.len()];
        let mut routes = Vec::new();
        for line in lines(text).skip_while(|line| tasks_of_route(line.text).is_none()) {
            let Some(tasks) = tasks_of_route(line.text) else {
                return Err(
                    line.error(format!("expected a route but found `{}`", excerpt(line.text)))
                );
            };
            let route = read_route(line, tasks, instance, &mut lines_of_tasks)?;
            routes.extend(Some(route).filter(|route| !route.is_empty()));
        }
        if routes.is_empty() {
            return Err(at_end(text, "the file has no line like `Route 1 : 5 3 7`"));
        }
        if let Some(task) = (1..instance.tasks.len()).find(|&task| lines_of_tasks[task].is_none()) {
            let cause =
                format!("no route has task {task}; is the file cut off, or for another instance?");
            return Err(at_end(text, cause));
        }
        Ok(Plan { routes })
    }

    /// Each truck's tasks in the order of its calls.
    pub fn routes(&self) -> &[Vec<usize>] {
        &self.routes
    }
}

/// What follows the colon, if this is a route's line.
pub(super) fn tasks_of_route(line: &str) -> Option<&str> {
    let (label, tasks) = line.split_once(':')?;
    let (word, number) = label.split_at_checked("route".len())?;
    let numbered = number.trim().trim_start_matches('#').parse::<u32>().is_ok();
    (word.eq_ignore_ascii_case("route") && numbered).then_some(tasks)
}

fn read_route(
    line: Line<'_>,
    tasks: &str,
    instance: &Instance,
    lines_of_tasks: &mut [Option<usize>],
) -> Result<Vec<usize>, ReadError> {
    let (mut route, mut load) = (Vec::new(), 0.0);
    for field in tasks.split_whitespace().map(|task| line.field("task", task)) {
        let task = field.whole()?;
        if task == DEPOT || task >= instance.tasks.len() {
            let last = instance.tasks.len() - 1;
            return Err(field.error(&format!("is none of the instance's tasks, 1 to {last}")));
        }
        if let Some(earlier) = lines_of_tasks[task].replace(line.number) {
            return Err(field.error(&format!("is already on line {earlier}")));
        }
        let pickup = instance.orders[instance.order_of(task)].pickup;
        if lines_of_tasks[pickup] != Some(line.number) {
            return Err(field.error(&format!(
                "delivers what task {pickup} loads, which is not earlier on this route"
            )));
        }
        load += instance.tasks[task].demand;
        if load > instance.capacity + SLACK {
            return Err(field.error(&format!(
                "brings the load to {load}, over the capacity of {}",
                instance.capacity
            )));
        }
        route.push(task);
    }
    Ok(route)
}
