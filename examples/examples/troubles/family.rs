//! A little of all that a trace records: spawns, bounces, loss, calls to the outside, and each way in
//! which a run ends. Its agents have names that a browser or a spreadsheet would like to run.

use serde::{Deserialize, Serialize};
use weser::prelude::*;

#[derive(Deserialize)]
struct Params {
    ending: Ending,
    /// When the run is stopped, or fails.
    at: Duration,
    /// What the last of the children says.
    last_word: String,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Ending {
    Idle,
    Stop,
    Failure,
    /// It fails in the lookahead that follows a stop.
    Both,
}

#[derive(Serialize)]
struct Heard<'a> {
    from: AgentId,
    word: &'a str,
    length: usize,
}

fn inform(to: AgentId, word: &str) -> Message {
    Message::new(Performative::Inform).to(to).with_content(word)
}

/// Its answers bounce, since those who spoke have ended.
async fn listener(cx: &Context) -> Result<()> {
    loop {
        let message = cx.receive(Performative::Inform).await;
        let word = message.content::<&str>()?;
        let copy = word.to_owned();
        let length = cx.outside(async move { copy.len() }).await;
        cx.record("heard", &Heard { from: message.sender(), word, length })?;
        cx.send(message.reply(Performative::Confirm));
    }
}

fn family(world: &mut World, Params { ending, at, last_word }: Params) -> Result<()> {
    world.lose_messages(0.2);
    let listener = world.add("=1+1", listener);
    world.add("<script>", async move |cx: &Context| {
        for word in ["-2", "@home", "a \"b\",\nc\\", &last_word].map(str::to_owned) {
            cx.sleep(seconds(10)).await;
            cx.spawn(async move |cx: &Context| {
                cx.send(inform(listener, &word).reliable());
                cx.spawn(async move |cx: &Context| {
                    cx.sleep(cx.random().uniform_span(millis(1), seconds(3))).await;
                    (0..5).for_each(|_| cx.send(inform(listener, "hello")));
                    Ok(())
                });
                Ok(())
            });
        }
        cx.send(inform(cx.agent("gone")?, "hello").reliable());
        cx.receive(Performative::Failure).await;
        Ok(())
    });
    world.add("gone", async |_: &Context| Ok(()));
    world.add("closer", async move |cx: &Context| {
        cx.sleep(at).await;
        match ending {
            Ending::Idle => {}
            Ending::Stop => cx.stop_run(),
            Ending::Failure => weser::bail!("it is closing time"),
            Ending::Both => {
                cx.stop_run();
                cx.sleep(millis(500)).await;
                weser::bail!("it is past closing time")
            }
        }
        Ok(())
    });
    // It acts just before the run's end, and would just at it.
    world.add("ticker", async move |cx: &Context| {
        cx.sleep(at).await;
        for _ in 0..8 {
            cx.kpi_add("ticks", 1);
            cx.sleep(millis(250)).await;
        }
        Ok(())
    });
    Ok(())
}

pub fn model() -> Model {
    Model::new("family", family).scenario(
        "time.latency = '1s'\n[params]\nending = 'idle'\nat = '43s 300ms'\nlast_word = 'bye'",
    )
}
