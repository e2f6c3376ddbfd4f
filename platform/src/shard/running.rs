//! Which agent this thread is running, for log lines and error messages.

use std::cell::RefCell;
use std::rc::Rc;

use super::Commons;
use crate::{AgentId, Time};

thread_local! {
    static RUNNING: RefCell<Option<Rc<Commons>>> = const { RefCell::new(None) };
}

/// Marks a shard as the one that this thread runs, until dropped.
pub(super) struct Running(Option<Rc<Commons>>);

impl Running {
    pub fn enter(commons: &Rc<Commons>) -> Running {
        Running(RUNNING.replace(Some(Rc::clone(commons))))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(commons) = RUNNING.replace(self.0.take()) {
            commons.running.set(None);
        }
    }
}

/// The name and the simulated time of the agent whose code is calling.
pub fn running_agent() -> Option<(String, Time)> {
    let describe = |commons: &Rc<Commons>| {
        Some((commons.blueprint.name_of(commons.running.get()?), commons.now.get()))
    };
    RUNNING.try_with(|running| running.borrow().as_ref().and_then(describe)).ok()?
}

pub(crate) fn name_in_running_model(agent: AgentId) -> String {
    RUNNING.with_borrow(|running| match running {
        Some(commons) => commons.blueprint.name_of(agent),
        None => format!("{agent:?}"),
    })
}
