//! Feeds any bytes through the decoder and on into the state machines and a shard. The fuzzer in
//! `fuzz/` runs this same file.

use std::sync::Arc;

use weser_controller::machine::{
    Account, Output, Peer, SubController, TopController, Topology, Worker,
};
use weser_controller::net::decode_frames;
use weser_controller::{Halt, Observer};
use weser_platform::kernel::{Blueprint, Cell, Placement, Settings};
use weser_platform::{AgentId, Any, Context, Performative, Time, World};

struct Sink;

impl Observer for Sink {
    fn row(&mut self, _: &str, _: Time, _: AgentId, _: &[(&str, Cell<'_>)]) -> Result<(), Halt> {
        Ok(())
    }
}

/// Gives how many frames were decoded, and how many messages reached an agent.
pub fn endure(bytes: &[u8]) -> (usize, u64) {
    as_controller(bytes);
    (decode_frames(bytes).len(), as_host(bytes))
}

fn as_controller(bytes: &[u8]) {
    let mut controller = TopController::new(Time::NEVER);
    controller.resume(&mut Sink);
    for frame in decode_frames(bytes) {
        if let Ok(Some(account)) = controller.handle(frame, drop, &mut Sink) {
            account.tally.kpis().for_each(drop);
        }
    }
}

/// Host 1 of a chain of three, which hears each frame from its parent or else from its child.
fn as_host(bytes: &[u8]) -> u64 {
    let mut world = World::new(Settings::default()).expect("the usual settings are sound");
    world.add_many("echo", 300, |_| {
        async |cx: &Context| {
            for _ in 0..3 {
                let message = cx.receive(Any).await;
                drop((message.content::<(u64, String)>(), format!("{message:?}")));
                cx.send(message.reply(Performative::Agree));
            }
            Ok(())
        }
    });
    let blueprint = Arc::new(Blueprint::new(world).expect("the model is sound"));
    let topology = Arc::new(Topology::new(&[1; 3], 1));
    let placement =
        Arc::new(Placement::by(&blueprint, 3, |agent| if agent < 8 { 1 } else { agent % 2 * 2 }));
    let mut worker = Worker::new(blueprint, placement, Arc::clone(&topology), 1, 0);
    let mut host = SubController::new(topology, 1);

    for (frame, again) in decode_frames(bytes).into_iter().zip(decode_frames(bytes)) {
        drop(
            host.handle_frame(Peer::Host(0), frame)
                .or_else(|_| host.handle_frame(Peer::Host(2), again)),
        );
        while let Some(output) = host.poll_output() {
            match output {
                Output::Run(thread, order) => match worker.run(order, || false) {
                    Ok(turn) => host.handle_turn(thread, turn),
                    Err(_) => return worker.tally().delivered,
                },
                Output::Finish(_) => drop(
                    host.handle_account(Account { tally: worker.tally(), ..Account::default() }),
                ),
                Output::Send(..) => {}
            }
        }
    }
    worker.tally().delivered
}
