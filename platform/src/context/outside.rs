//! Awaiting something real, while simulated time stands still.
//!
//! An agent that has called the outside is set aside, and the window goes on with the others. It
//! resumes only when *all* of its calls have come back, so the order of their return never shows.

use std::panic::{AssertUnwindSafe, resume_unwind};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::task::{Poll, Waker};

use futures::FutureExt;
use futures::channel::oneshot;
use futures::future::{Either, poll_fn, select};

use super::Context;

/// Work for whatever drives real I/O.
pub type OutsideTask = Pin<Box<dyn Future<Output = ()> + Send>>;

/// Shared by the calls that an agent makes before it is set aside. When the last of them lets go of
/// it, the shard is told its number.
pub(crate) struct Errand {
    pub number: u64,
    pub returned: Sender<u64>,
}

impl Drop for Errand {
    fn drop(&mut self) {
        // The shard may be gone, and then nobody waits.
        _ = self.returned.send(self.number);
    }
}

#[derive(Default)]
pub(super) struct OutsideWaits {
    /// How often the agent has come back from being set aside.
    returns: u64,
    wakers: Vec<Waker>,
}

impl Context {
    /// Awaits an ordinary tokio future, such as a call to a solver, a routing service or a language
    /// model. Write it as an `async` block, so that it is also made on tokio.
    ///
    /// No simulated time passes meanwhile. The calls of different agents in one window overlap, and
    /// so do those that one agent joins. **The run reproduces only if the answers do**, and a call
    /// that never returns holds it up for ever, so give it a tokio timeout.
    pub async fn outside<T: Send + 'static>(
        &self,
        future: impl Future<Output = T> + Send + 'static,
    ) -> T {
        let ((mut answer, mut answered), errand) = (oneshot::channel(), self.commons.join_errand());
        (self.commons.spawn_outside)(Box::pin(async move {
            let _errand: Arc<Errand> = errand;
            // If the agent stops waiting, the call is given up.
            let work = pin!(AssertUnwindSafe(future).catch_unwind());
            if let Either::Left((result, _)) = select(work, answer.cancellation()).await {
                drop(answer.send(result));
            }
        }));
        let returns = self.rare().outside.returns;
        let back = poll_fn(|task| {
            let waits = &mut self.rare().outside;
            if waits.returns > returns {
                return Poll::Ready(());
            }
            waits.wakers.push(task.waker().clone());
            Poll::Pending
        });
        back.await;
        match answered.try_recv() {
            Ok(Some(Ok(output))) => output,
            Ok(Some(Err(panic))) => resume_unwind(panic),
            _ => panic!("the runtime for calls to the outside could not run this one"),
        }
    }

    /// All of the agent's calls have come back.
    pub(crate) fn return_from_outside(&self) {
        let waits = &mut self.rare().outside;
        waits.returns += 1;
        waits.wakers.drain(..).for_each(Waker::wake);
    }
}
