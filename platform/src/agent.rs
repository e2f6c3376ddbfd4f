//! The one trait that a model implements.

use std::pin::Pin;
use std::rc::Rc;

use crate::{Context, Result};

/// Something that acts in simulated time: a truck, an order, a depot.
///
/// An `async` closure that takes a `&Context` is an agent too.
pub trait Agent: 'static {
    /// The agent's whole life; write it as an `async fn`. Returning ends the agent, and an error
    /// or a panic ends the run.
    ///
    /// Simulated time passes only while the agent awaits something from `cx`, and it may await
    /// nothing that comes from anywhere else.
    fn run(&mut self, cx: &Context) -> impl Future<Output = Result<()>>;
}

impl<F: AsyncFnMut(&Context) -> Result<()> + 'static> Agent for F {
    fn run(&mut self, cx: &Context) -> impl Future<Output = Result<()>> {
        self(cx)
    }
}

/// A running agent. The agent and its future share this one allocation.
pub(crate) type Life = Pin<Box<dyn Future<Output = Result<()>>>>;

/// `create` runs at the first poll, so a panic in it is that agent's failure.
pub(crate) fn life<A: Agent>(create: impl FnOnce() -> A + 'static, cx: Rc<Context>) -> Life {
    Box::pin(async move { create().run(&cx).await })
}
