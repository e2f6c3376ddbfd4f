//! Who drives a host's network.
//!
//! It has a thread of its own, so that a long computation never looks like a dead host. But handing
//! each frame from thread to thread costs more than sending it, so a worker with nothing to do takes
//! the helm and polls the socket itself. The network's thread stands by, and takes over again as soon
//! as no worker does.

use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::Duration;

use tokio::runtime::Runtime;
use tokio::sync::Notify;

use crate::meeting::lock;

/// The network's thread takes over if no worker has polled for this long.
const UNATTENDED_FOR: Duration = Duration::from_millis(1);

pub(super) struct Helm {
    /// Locked by whoever drives it. `None` once the host is done.
    runtime: Mutex<Option<Runtime>>,
    wanted: Notify,
    attended: AtomicBool,
    network_thread: Thread,
}

impl Helm {
    /// The calling thread becomes the network's.
    pub fn new(runtime: Runtime) -> Helm {
        Helm {
            runtime: Mutex::new(Some(runtime)),
            wanted: Notify::new(),
            attended: AtomicBool::new(false),
            network_thread: thread::current(),
        }
    }

    /// Runs the host's whole life on the network's thread, and then shuts the runtime down.
    pub fn run<T>(self: &Arc<Self>, life: impl Future<Output = T>) -> T {
        let (mut life, waker) = (pin!(life), Waker::from(Arc::clone(self)));
        let output = loop {
            let guard = lock(&self.runtime);
            let runtime = guard.as_ref().expect("a helm runs once");
            let ended = runtime.block_on(async {
                tokio::select! {
                    biased;
                    output = &mut life => Some(output),
                    () = self.wanted.notified() => None,
                }
            });
            let handle = runtime.handle().clone();
            drop(guard);
            let _context = handle.enter();
            if let Some(output) = ended.or_else(|| self.stand_by(life.as_mut(), &waker)) {
                break output;
            }
        };
        // A model that is still being built must not hold up the exit.
        lock(&self.runtime).take().into_iter().for_each(Runtime::shutdown_background);
        output
    }

    fn stand_by<T>(
        &self,
        mut life: std::pin::Pin<&mut impl Future<Output = T>>,
        waker: &Waker,
    ) -> Option<T> {
        while self.attended.swap(false, Relaxed) {
            if let Poll::Ready(output) = life.as_mut().poll(&mut Context::from_waker(waker)) {
                return Some(output);
            }
            thread::park_timeout(UNATTENDED_FOR);
        }
        None
    }

    /// For a worker: sends what is queued and takes in what has come, without waiting for more.
    pub fn poll(&self) {
        self.attended.store(true, Relaxed);
        match self.runtime.try_lock().as_deref() {
            // The first turn finds what the socket has, and the second deals with it.
            Ok(Some(runtime)) => runtime.block_on(async {
                tokio::task::yield_now().await;
                tokio::task::yield_now().await;
            }),
            _ => self.wanted.notify_one(),
        }
    }

    /// For a worker that is going to sleep.
    pub fn hand_back(&self) {
        self.attended.store(false, Relaxed);
        self.network_thread.unpark();
    }
}

impl Wake for Helm {
    fn wake(self: Arc<Self>) {
        self.network_thread.unpark();
    }
}
