//! Which agent this thread is running, for log lines and error messages.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use super::Commons;
use crate::{AgentId, Time};

thread_local! {
    static RUNNING: RefCell<Option<Rc<Commons>>> = const { RefCell::new(None) };
}

/// Whose turn it is on a shard, for other threads to watch. It never reaches a result.
#[derive(Default)]
pub struct Activity {
    /// Grows with every turn, and is odd during one.
    turns: AtomicU64,
    declared: AtomicU32,
    lineage: AtomicU64,
}

impl Activity {
    /// The number of the turn that is under way, and its agent. The two belong together for
    /// certain once the same number has been seen twice.
    pub fn current(&self) -> Option<(u64, AgentId)> {
        let turn = Some(self.turns.load(Relaxed)).filter(|turn| turn % 2 == 1)?;
        Some((turn, AgentId::new(self.declared.load(Relaxed), self.lineage.load(Relaxed))))
    }

    #[inline]
    pub(super) fn begin_turn(&self, agent: AgentId) {
        self.declared.store(agent.declared, Relaxed);
        self.lineage.store(agent.lineage, Relaxed);
        self.turns.store((self.turns.load(Relaxed) + 1) | 1, Relaxed);
    }

    fn rest(&self) {
        self.turns.store(self.turns.load(Relaxed).next_multiple_of(2), Relaxed);
    }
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
            commons.activity.rest();
        }
    }
}

/// The name and the simulated time of the agent whose code is calling.
pub fn running_agent() -> Option<(String, Time)> {
    let describe = |commons: &Rc<Commons>| {
        Some((commons.blueprint.name_of(commons.activity.current()?.1), commons.now.get()))
    };
    RUNNING.try_with(|running| running.borrow().as_ref().and_then(describe)).ok()?
}

pub(crate) fn name_in_running_model(agent: AgentId) -> String {
    RUNNING.with_borrow(|running| match running {
        Some(commons) => commons.blueprint.name_of(agent),
        None => format!("{agent:?}"),
    })
}
