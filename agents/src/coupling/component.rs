//! What a model has to offer in order to be coupled.

use weser_platform::{Context, Result, Time};

/// A step-based model, with the functions of OpenSim's wrapper interface.
///
/// A step may be rolled back and made again, so it gets no context and must change nothing but the
/// component itself. Values go by the component's own names, in its own units.
pub trait Component: Rollback + 'static {
    /// Called once, before anything else.
    fn init(&mut self, _cx: &Context) -> Result<()> {
        Ok(())
    }

    /// Seeds all of its randomness. It is called before each step, and with the same seed when the step
    /// is made again.
    fn set_seed(&mut self, _seed: u64) {}

    /// Makes the step of this time. Of a concurrent resource it must take no more than it perceives.
    fn step(&mut self, now: Time) -> Result<()>;

    /// What it believes is left of a concurrent resource, or `None` if it has no such variable.
    fn value(&self, name: &str) -> Option<f64>;

    /// Tells it what is left. Before a step that is made again, this may be only its share.
    fn set_value(&mut self, name: &str, value: f64);

    /// Whether it is using a serial resource itself, or `None` if it has no such variable.
    fn is_in_use(&self, _name: &str) -> Option<bool> {
        None
    }

    /// Tells it whether another component is using a serial resource.
    fn set_in_use(&mut self, _name: &str, _by_another: bool) {}

    /// Called once a step stands, with the final values set. This is the place to record rows, and to
    /// exchange messages with other agents.
    fn commit(&mut self, _cx: &Context) -> Result<()> {
        Ok(())
    }

    /// Whether it needs no more steps.
    fn is_done(&self) -> bool {
        false
    }

    /// Called once, after the last step of any component.
    fn finish(&mut self, _cx: &Context) -> Result<()> {
        Ok(())
    }
}

/// Undoing a step. Whatever is `Clone` has it already.
pub trait Rollback {
    /// What it takes to restore it.
    type Saved;

    /// Called before each step.
    fn save(&mut self) -> Self::Saved;

    /// Restores precisely the state that was saved. It may be called several times for one step.
    fn rollback(&mut self, saved: &Self::Saved);
}

impl<T: Clone> Rollback for T {
    type Saved = T;

    fn save(&mut self) -> T {
        self.clone()
    }

    fn rollback(&mut self, saved: &T) {
        self.clone_from(saved);
    }
}
