//! Situations in which other simulators' results have depended on the processes that ran them.

use serde::{Deserialize, Serialize};
use weser::prelude::*;
use weser::space::{Access, Migration, Space};

#[derive(Serialize)]
struct Heard {
    text: String,
}

#[derive(Deserialize)]
pub struct Crowd {
    senders: usize,
    /// It chooses which agents are kept together.
    placement: u64,
}

/// All draw a number, and send it to one receiver at one time.
pub fn crowd(world: &mut World, Crowd { senders, placement }: Crowd) -> Result<()> {
    let receiver = world.add("receiver", async |cx: &Context| {
        loop {
            let message = cx.receive(Any).await;
            let text = format!("{} {}", cx.name_of(message.sender()), message.content::<u64>()?);
            cx.record("heard", &Heard { text })?;
        }
    });
    let senders = world.add_many("sender", senders, move |_| {
        async move |cx: &Context| {
            cx.send(
                Message::new(Performative::Inform).to(receiver).with_content(&cx.random().bits()),
            );
            Ok(())
        }
    });
    let mut ids: Vec<_> = senders.ids().collect();
    weser::Random::from_seed(placement).shuffle(&mut ids);
    ids.chunks(7).for_each(|party| world.keep_together(party.iter().copied()));
    Ok(())
}

/// The second agent, who is on the second host, ends long before the first.
pub fn staggered(world: &mut World) -> Result<()> {
    world.add_many("worker", 2, |index| {
        async move |cx: &Context| {
            cx.sleep(seconds([100, 5][index])).await;
            Ok(())
        }
    });
    Ok(())
}

/// An agent jumps between two corners, each with its own store, and then ends. Each corner has a watcher.
pub fn jumper(world: &mut World) -> Result<()> {
    const CORNERS: [(f64, f64); 2] = [(0.0, 0.0), (99.0, 99.0)];
    let mut space = Space::plane();
    let place = space.attribute("place", CORNERS[0], 5.0)?;
    space.put("jumper", place, CORNERS[0])?;
    space.stores(7)?;
    space.migration(Migration::default());
    space.add(world);
    world.add("jumper", async move |cx: &Context| {
        let access = Access::join_as(cx, "jumper")?;
        for corner in [1, 0, 1] {
            access.use_leaf(3 * corner);
            access.write("jumper", place, CORNERS[corner])?;
            cx.sleep(seconds(3)).await;
        }
        Ok(())
    });
    world.add_many("watcher", 2, move |corner| {
        async move |cx: &Context| {
            let access = Access::join(cx)?;
            access.use_leaf(3 * corner);
            for _ in 0..12 {
                for found in access.within(place, CORNERS[corner], 10.0).await? {
                    cx.record("heard", &Heard { text: found.object })?;
                }
                cx.sleep(seconds(1)).await;
            }
            Ok(())
        }
    });
    Ok(())
}
