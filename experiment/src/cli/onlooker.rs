//! Who watches a run from the command line: the progress bar, Ctrl-C, the pace and the live view.

use weser_controller::{Halt, Observer, Progress};
use weser_platform::kernel::{Cell, Moment};

use super::progress::ProgressDisplay;
use crate::view::{Control, LiveView};
use crate::{AgentId, Time};

pub(super) struct Onlooker<F> {
    pub display: ProgressDisplay,
    /// Asked now and then for a reason to end the run.
    pub obstacle: F,
    pub viewer: Viewer,
}

pub(super) enum Viewer {
    Nobody(Control),
    Live(LiveView),
}

impl<F: FnMut() -> Option<Halt>> Observer for Onlooker<F> {
    fn row(
        &mut self,
        table: &str,
        time: Time,
        agent: AgentId,
        columns: &[(&str, Cell<'_>)],
    ) -> Result<(), Halt> {
        if let Viewer::Live(view) = &self.viewer {
            view.row(table, time, agent, columns);
        }
        Ok(())
    }

    fn trace(&mut self, window: Moment, turns: &[u8]) -> Result<(), Halt> {
        if let Viewer::Live(view) = &self.viewer {
            view.trace(window, turns);
        }
        Ok(())
    }

    fn leave(&mut self, next: Time) -> Time {
        match &mut self.viewer {
            Viewer::Nobody(control) => control.leave(next),
            Viewer::Live(view) => view.leave(next),
        }
    }

    fn watch(&mut self, progress: Progress) -> Result<(), Halt> {
        self.display.show(progress);
        if let Viewer::Live(view) = &self.viewer {
            view.progress(progress);
        }
        (self.obstacle)().map_or(Ok(()), Err)
    }
}
