//! The two things that an agent's concurrent tasks need and plain `async` does not give.

use std::cell::RefCell;
use std::time::Duration;

use futures::channel::mpsc::{UnboundedSender, unbounded};
use futures::{Stream, StreamExt};
use weser_platform::{Context, Time};

/// Ticks at a fixed period, without the drift of sleeping in a loop that also does other things.
pub struct Ticker<'a> {
    cx: &'a Context,
    period: Duration,
    next: Time,
}

impl<'a> Ticker<'a> {
    /// Its first tick is one period from now.
    ///
    /// # Panics
    /// If the period is zero.
    #[track_caller]
    pub fn new(cx: &'a Context, period: Duration) -> Ticker<'a> {
        assert!(!period.is_zero(), "a ticker's period must be above zero");
        Ticker { cx, period, next: cx.now() + period }
    }

    /// Waits for the next tick, and gives the time for which it was due. Ticks that were missed come
    /// at once, and dropping the wait loses none.
    pub async fn tick(&mut self) -> Time {
        self.cx.sleep_until(self.next).await;
        let after = self.next + self.period;
        std::mem::replace(&mut self.next, after)
    }
}

/// A value that one task of an agent changes, and others of the *same* agent wait on.
#[derive(Default)]
pub struct Observable<T> {
    value: RefCell<T>,
    observers: RefCell<Vec<UnboundedSender<T>>>,
}

impl<T: Clone> Observable<T> {
    /// One with this value.
    pub fn new(value: T) -> Observable<T> {
        Observable { value: RefCell::new(value), observers: RefCell::default() }
    }

    /// The present value.
    pub fn get(&self) -> T {
        self.value.borrow().clone()
    }

    /// Changes the value, and tells every observer.
    pub fn set(&self, value: T) {
        self.observers
            .borrow_mut()
            .retain(|observer| observer.unbounded_send(value.clone()).is_ok());
        self.value.replace(value);
    }

    /// The present value, and then each that is set. None is skipped.
    pub fn values(&self) -> impl Stream<Item = T> + Unpin + use<T> {
        let ((observer, values), mut observers) = (unbounded(), self.observers.borrow_mut());
        // So that the observers who have left do not pile up between two changes.
        if observers.len() == observers.capacity() {
            observers.retain(|observer| !observer.is_closed());
            let len = observers.len();
            observers.reserve(len);
        }
        drop(observers.push_mut(observer).unbounded_send(self.get()));
        values
    }

    /// Waits until the present value meets the condition, and gives it. The condition still holds
    /// when this returns, so of several tasks that wait for one pallet only the first gets it.
    pub async fn until(&self, mut condition: impl FnMut(&T) -> bool) -> T {
        let mut changes = self.values();
        while changes.next().await.is_some() && !condition(&self.value.borrow()) {}
        self.get()
    }
}
