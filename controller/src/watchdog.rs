//! Names an agent that holds up the run by computing for a long time.

use std::time::{Duration, Instant};

use weser_platform::kernel::{Activity, Blueprint};

/// Watches one worker thread from outside.
#[derive(Default)]
pub(crate) struct Watchdog {
    /// The turn that was last seen, and when first.
    seen: Option<(u64, Instant)>,
    warnings: u32,
}

impl Watchdog {
    /// Gives a warning once one turn has lasted for `patience`, and again each time that doubles.
    pub fn look(
        &mut self,
        activity: &Activity,
        blueprint: &Blueprint,
        patience: Duration,
    ) -> Option<String> {
        let (turn, agent) = activity.current()?;
        let Some((_, since)) = self.seen.filter(|&(seen, _)| seen == turn) else {
            *self = Watchdog { seen: Some((turn, Instant::now())), warnings: 0 };
            return None;
        };
        if since.elapsed() < patience.saturating_mul(2u32.saturating_pow(self.warnings)) {
            return None;
        }
        self.warnings += 1;
        let (name, seconds) = (blueprint.name_of(agent), since.elapsed().as_secs());
        Some(format!("{name} has been computing for {seconds} s, and the run is waiting for it"))
    }
}
