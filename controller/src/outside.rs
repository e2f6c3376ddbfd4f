//! The tokio runtime on which agents' calls to the outside run.

use std::sync::LazyLock;

use tokio::runtime::{Builder, Runtime};
use weser_platform::kernel::OutsideTask;

/// It starts with the first call, and is apart from the network's so that no call can hold that up.
static RUNTIME: LazyLock<std::io::Result<Runtime>> =
    LazyLock::new(|| Builder::new_multi_thread().thread_name("weser-outside").enable_all().build());

/// A task that is dropped unfinished fails the agent that waits for it.
pub fn spawn(task: OutsideTask) {
    match &*RUNTIME {
        Ok(runtime) => drop(runtime.spawn(task)),
        Err(error) => tracing::error!("cannot start a runtime for calls to the outside: {error}"),
    }
}
