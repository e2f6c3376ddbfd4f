//! A delayed send to any model.
//!
//! NeXosim's ports are wired before a run and take no time, and wiring every pair of agents would
//! need memory quadratic in their number. Its global scheduler can reach any registered input
//! after a delay, for one queue entry and one mailbox hop, so the agents send through that.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use nexosim::simulation::{EventId, Scheduler};

/// The inputs of all the models that take messages of type `T`, by agent number.
pub struct Network<T> {
    scheduler: Scheduler,
    inputs: Vec<EventId<T>>,
    delivered: AtomicU64,
}

impl<T: Clone + Send + 'static> Network<T> {
    pub fn new(scheduler: Scheduler, inputs: Vec<EventId<T>>) -> Self {
        Self { scheduler, inputs, delivered: AtomicU64::new(0) }
    }

    pub fn send(&self, receiver: u32, delay_micros: u64, message: T) {
        let delay = Duration::from_micros(delay_micros);
        self.scheduler
            .schedule_event(delay, &self.inputs[receiver as usize], message)
            .expect("every delay is positive");
    }

    pub fn count_delivery(&self) {
        self.delivered.fetch_add(1, Ordering::Relaxed);
    }

    pub fn delivered(&self) -> u64 {
        self.delivered.load(Ordering::Relaxed)
    }
}
