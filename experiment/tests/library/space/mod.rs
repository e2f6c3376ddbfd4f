//! The shared world.

mod brute_force;
mod cost;
mod mistakes;
mod writes;

use weser::prelude::*;
use weser::space::{Access, Attribute, Space};

/// A model with the attribute `level`, of which `tank` starts with 1, and agents that each get an access.
fn with_tank(
    prepare: fn(&mut Space) -> Result<()>,
    agents: usize,
    agent: impl AsyncFn(&Context, &Access<'_>, Attribute, usize) -> Result<()>
    + Copy
    + Send
    + Sync
    + 'static,
) -> Scenario {
    crate::support::scenario(move |world| {
        let mut space = Space::plane();
        let level = space.attribute("level", 0, 10.0)?;
        space.put("tank", level, 1)?;
        prepare(&mut space)?;
        world.add_many("agent", agents, move |index| {
            async move |cx: &Context| agent(cx, &Access::join(cx)?, level, index).await
        });
        space.add(world);
        Ok(())
    })
}
