//! A benchmark of the cost of a time step: two agents pass one message to and fro. They run on
//! different hosts, or else different threads, whenever there are two.

use serde::{Deserialize, Serialize};
use weser::bad_parameter;
use weser::prelude::*;

#[derive(Deserialize)]
struct Params {
    hops: u64,
}

#[derive(Serialize, Deserialize)]
struct Ball {
    hops: u64,
    /// Drawn from the seed at the serve.
    mark: u32,
}

struct Player {
    index: usize,
    hops: u64,
}

impl Agent for Player {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let other = cx.group("player")?.id(1 - self.index);
        let hit = |ball| cx.send(Message::new(Performative::Inform).to(other).with_content(&ball));
        if self.index == 0 {
            hit(Ball { hops: 1, mark: cx.random().bits() as u32 });
        }
        loop {
            let Ball { hops, mark } = cx.receive(Any).await.content()?;
            if hops == self.hops {
                cx.kpi_add("hops", hops as f64);
                return Ok(());
            }
            hit(Ball { hops: hops + 1, mark });
            if hops + 1 == self.hops {
                return Ok(());
            }
        }
    }
}

fn pingpong(world: &mut World, Params { hops }: Params) -> Result<()> {
    if hops == 0 {
        return Err(bad_parameter("hops", "must be at least 1"));
    }
    world.add_many("player", 2, move |index| Player { index, hops });
    Ok(())
}

pub fn model() -> Model {
    Model::new("pingpong", pingpong)
        .about("Two agents pass one message to and fro; a benchmark of the time step")
        .scenario(include_str!("scenario.toml"))
}
