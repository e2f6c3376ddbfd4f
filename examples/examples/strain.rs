//! Models that strain one part of the platform each, for the benchmarks that show how cost grows.

use serde::Deserialize;
use weser::contract_net::{Bidder, Event};
use weser::futures::future::try_join_all;
use weser::prelude::*;
use weser::shared_state::{Action, Level, Module, SharedState, Variable};

#[derive(Deserialize)]
struct Sleepers {
    sleepers: usize,
    hops: u64,
}

/// Two agents pass a message while the others sleep, each until a window of its own.
fn sleepers(world: &mut World, Sleepers { sleepers, hops }: Sleepers) -> Result<()> {
    world.add_many("sleeper", sleepers, |index| {
        async move |cx: &Context| {
            cx.sleep(hours(1_000_000) + seconds(index as u64)).await;
            Ok(())
        }
    });
    let server = world.add("server", echo);
    world.add("client", async move |cx: &Context| {
        for _ in 0..hops / 2 {
            cx.send(Message::new(Performative::Request).to(server));
            cx.receive(Any).await;
        }
        cx.stop_run();
        Ok(())
    });
    Ok(())
}

#[derive(Deserialize)]
struct Size {
    size: usize,
}

/// One agent holds all its contract nets at once, with one bidder that answers in random order.
fn conversations(world: &mut World, Size { size }: Size) -> Result<()> {
    let bidder = world.add("bidder", async move |cx: &Context| {
        let (mut bidder, mut calls) = (Bidder::<usize, u32>::new(cx), Vec::new());
        loop {
            match bidder.next().await {
                Event::Cfp(call) => calls.push(call),
                Event::Won(contract) => contract.done(&()),
                Event::Lost(_) | Event::Cancelled(_) => {}
            }
            if calls.len() == size {
                cx.random().shuffle(&mut calls);
                calls.drain(..).for_each(|call| bidder.propose(call, 1));
            }
        }
    });
    world.add("initiator", async move |cx: &Context| {
        let tender = async |job: usize| -> Result<()> {
            let round = contract_net::call::<u32>(cx, [bidder], &job, hours(1)).await;
            let deal =
                round.accept_lowest(|&price| price).ok_or_else(|| weser::anyhow!("no bid"))?;
            Ok(deal.result().await?)
        };
        try_join_all((0..size).map(tender)).await.map(drop)
    });
    Ok(())
}

/// One agent lets all its answers pile up, and then takes them out from the back.
fn inbox(world: &mut World, Size { size }: Size) -> Result<()> {
    let server = world.add("server", echo);
    world.add("client", async move |cx: &Context| {
        let conversations: Vec<_> = (0..size).map(|_| cx.new_conversation()).collect();
        for &id in &conversations {
            cx.send(Message::new(Performative::Request).to(server).with_conversation(id));
        }
        for &id in conversations.iter().rev() {
            weser::ensure!(cx.try_receive(Performative::Cancel).is_none(), "nobody cancels");
            cx.receive(id).await;
        }
        Ok(())
    });
    Ok(())
}

async fn echo(cx: &Context) -> Result<()> {
    loop {
        cx.send(cx.receive(Any).await.reply(Performative::Inform));
    }
}

#[derive(Clone, Copy, Deserialize)]
struct Modules {
    modules: usize,
    agents: usize,
    steps: u32,
    /// The rounds of arithmetic that each action takes.
    work: u64,
}

/// The experiment of Scerri and others: each module acts for its agents in turn, and one action in ten
/// is on shared variables, which the module waits for.
fn modules(world: &mut World, params: Modules) -> Result<()> {
    let mut state = SharedState::new();
    let beds = state.declare(Variable::new("beds", 50).at_least(0).at_most(100))?;
    let funds = state.declare(Variable::new("funds", 300_000).at_least(0))?;
    state.add(world);
    world.add_many("module", params.modules, move |_| {
        async move |cx: &Context| {
            let (module, mut minds) = (Module::join(cx, Level::WORLD)?, vec![1u64; params.agents]);
            for _ in 0..params.steps {
                for (member, mind) in minds.iter_mut().enumerate() {
                    let think =
                        |mind: u64, _| (mind ^ mind >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
                    *mind = (0..params.work).fold(*mind ^ cx.random().bits(), think);
                    if mind.is_multiple_of(10) {
                        let sign = if *mind % 20 == 0 { 1 } else { -1 };
                        let action = Action::new().add(beds, sign).add(funds, sign * 6000);
                        *mind += u64::from(module.act_for(member, action).await?.is_approved());
                    }
                }
                cx.kpi_add("actions", params.agents as f64);
                cx.sleep(seconds(1)).await;
            }
            Ok(())
        }
    });
    Ok(())
}

fn main() -> std::process::ExitCode {
    weser::main([
        Model::new("modules", modules),
        Model::new("sleepers", sleepers),
        Model::new("conversations", conversations),
        Model::new("inbox", inbox),
    ])
}
