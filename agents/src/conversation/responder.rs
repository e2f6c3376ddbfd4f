//! Serving many conversations at once, a handler for each.

use std::pin::pin;
use std::rc::Rc;
use std::task::Poll;

use futures::StreamExt;
use futures::future::{AbortHandle, Either, abortable, poll_fn, select};
use futures::stream::FuturesUnordered;
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::Performative::{Cancel, Failure, NotUnderstood};
use weser_platform::{Context, Result, Time};

use super::{Caller, Decline, Desk, Key, Protocol, SUBSCRIBE, confirm_cancel};

/// Runs `handler` for each opening message, and never returns. Its deadline, a `cancel`, or bad
/// news from the caller drops that handler where it waits.
pub(crate) async fn serve<J: DeserializeOwned, T: Serialize>(
    cx: &Context,
    protocol: &'static Protocol,
    handler: impl AsyncFn(J, &Caller<'_>) -> Result<T, Decline>,
) -> Result<()> {
    let (desk, handler) = (Desk::new(cx, protocol), &handler);
    // Only looked up, so its order never shows: the handlers own their callers.
    let mut open: FxHashMap<Key, (std::rc::Weak<Caller<'_>>, AbortHandle)> = FxHashMap::default();
    let mut handlers = FuturesUnordered::new();
    loop {
        // Handlers come first, so that work that ends just as its `cancel` arrives is done.
        let finished = poll_fn(|task| match handlers.poll_next_unpin(task) {
            Poll::Ready(Some(finished)) => Poll::Ready(finished),
            _ => Poll::Pending,
        });
        let message = match select(pin!(finished), cx.receive(desk.mail())).await {
            Either::Left((finished, _)) => {
                Result::into_iter(finished).for_each(|key| drop(open.remove(&key)));
                continue;
            }
            Either::Right((message, _)) => message,
        };
        let Some(key) = desk.key(&message) else { continue };
        match message.performative() {
            act if protocol.opens.contains(&act) => {
                // A repeat of what is being done changes nothing.
                if !open.contains_key(&key)
                    && let Some((job, caller)) = desk.admit(message)
                {
                    let caller = Rc::new(caller);
                    let watched = Rc::downgrade(&caller);
                    let (work, abort) = abortable(async move {
                        // The caller's `cancel` may be lost. A subscription's deadline is only for agreeing.
                        let deadline =
                            caller.deadline().filter(|_| protocol.name != SUBSCRIBE.name);
                        let outcome = cx
                            .timeout_at(deadline.unwrap_or(Time::NEVER), handler(job, &caller))
                            .await;
                        caller.finish(
                            outcome
                                .unwrap_or_else(|| Err(Decline::fail("its deadline has passed"))),
                        );
                        key
                    });
                    open.insert(key, (watched, abort));
                    handlers.push(work);
                }
            }
            act @ (Cancel | Failure | NotUnderstood) => {
                let running = open.remove(&key);
                if let Some((caller, abort)) = &running {
                    caller.upgrade().inspect(|caller| caller.close());
                    abort.abort();
                }
                if act == Cancel {
                    confirm_cancel(cx, &message, running.is_some());
                }
            }
            _ => desk.out_of_turn(&message),
        }
    }
}
