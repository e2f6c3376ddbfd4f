//! Models that only the tests need.
//!
//! They look at the wall clock, at files and at their process, as no real model may. That lets a
//! test hold a run at a chosen point without changing its result.

mod crowds;
mod dice;
mod family;
mod muddle;
mod sampler;

use std::path::Path;
use std::thread::sleep;

use serde::{Deserialize, Serialize};
use weser::prelude::*;

const CLERKS: usize = 12;

#[derive(Deserialize)]
struct Steady {
    steps: u64,
}

#[derive(Serialize)]
struct Entry {
    step: u64,
    heard: u64,
}

/// Clerks pass numbers around, across all hosts, and each records a row at every step.
///
/// The first clerk, who is on host 0, dawdles while its folder has a file `slow`, and stays in the
/// run's last step while there is a file `hold`.
fn steady(world: &mut World, Steady { steps }: Steady) -> Result<()> {
    world.add_many("clerk", CLERKS, move |index| {
        async move |cx: &Context| {
            let clerks = cx.group("clerk")?;
            for step in 0..steps {
                let partner = clerks.id((index + 1 + step as usize % (CLERKS - 1)) % CLERKS);
                let number = cx.random().bits();
                cx.send(Message::new(Performative::Inform).to(partner).with_content(&number));
                cx.record("ledger", &Entry { step, heard: cx.receive(Any).await.content()? })?;
                if index == 0 && Path::new("slow").exists() {
                    sleep(millis(50));
                }
            }
            if index == 0 && Path::new("hold").exists() {
                eprintln!("holding the last step");
                while Path::new("hold").exists() {
                    sleep(millis(5));
                }
            }
            Ok(())
        }
    });
    Ok(())
}

#[derive(Deserialize)]
struct Busy {
    wall_seconds: u64,
}

/// One agent keeps its thread for this long, while another, on another host, waits for it.
fn busy(world: &mut World, Busy { wall_seconds }: Busy) -> Result<()> {
    let listener = world.add("listener", async |cx: &Context| {
        cx.receive(Any).await;
        Ok(())
    });
    world.add("thinker", async move |cx: &Context| {
        sleep(seconds(wall_seconds));
        cx.send(Message::new(Performative::Inform).to(listener));
        Ok(())
    });
    Ok(())
}

#[derive(Deserialize)]
struct Fickle {}

/// It declares another agent in each process.
fn fickle(world: &mut World, _: Fickle) -> Result<()> {
    world.add(format!("process-{}", std::process::id()), async |_: &Context| Ok(()));
    Ok(())
}

/// At 00:10:00 the clerk tells the office, which is declared first, what the wall clock says.
fn hasty(world: &mut World) -> Result<()> {
    let office = world.add("office", async |cx: &Context| {
        cx.record("ledger", &Entry { step: 0, heard: cx.receive(Any).await.content()? })
    });
    world.add("clerk", async move |cx: &Context| {
        cx.sleep(minutes(10)).await;
        let now = std::time::UNIX_EPOCH.elapsed()?.as_nanos() as u64;
        cx.send(Message::new(Performative::Inform).to(office).with_content(&now));
        Ok(())
    });
    Ok(())
}

fn main() -> std::process::ExitCode {
    weser::main([
        Model::new("muddle", muddle::muddle),
        Model::new("crowd", crowds::crowd),
        Model::new("staggered", crowds::staggered),
        Model::new("jumper", crowds::jumper),
        Model::new("steady", steady).scenario("model = 'steady'\n[params]\nsteps = 1500"),
        Model::new("busy", busy),
        Model::new("fickle", fickle),
        Model::new("hasty", hasty),
        dice::model(),
        family::model(),
        sampler::model(),
    ])
}
