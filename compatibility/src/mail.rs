//! Agents, time, messages, chance, parameters and results.

use serde::{Deserialize, Serialize};
use weser::acl_string::AclMessage;
use weser::futures::future::join;
use weser::prelude::*;
use weser::{Shape, Ticker, bad_parameter, ensure, template};

#[derive(Deserialize)]
struct Params {
    pallets: u32,
    loading: Duration,
    list: Option<InputFile>,
}

#[derive(Serialize, Deserialize)]
pub struct Receipt {
    pallets: u32,
}

#[derive(Serialize)]
struct Trip {
    path: Shape,
    until: Time,
}

struct Truck {
    depot: AgentId,
}

impl Agent for Truck {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let (random, conversation) = (cx.random(), cx.new_conversation());
        cx.sleep(random.exponential_span(minutes(5)) + random.uniform_span(micros(1), millis(9)))
            .await;
        let request = Message::new(Performative::Request)
            .to(self.depot)
            .with_content(&cx.shared::<Params>()?.pallets)
            .with_conversation(conversation)
            .with_protocol("loading")
            .with_ontology("freight")
            .with_parameter("dock", "3")
            .with_reply_by(cx.now() + hours(1));
        cx.send(request.reliable());
        let answer = cx.timeout(hours(1), cx.receive(Performative::Inform.and(conversation))).await;
        cx.record("receipts", &answer.expect("it is in time").content::<Receipt>()?)?;
        cx.record(
            "trips",
            &Trip { path: Shape::on_plane([(0.0, 0.0), (3.0, 4.0)]), until: cx.now() + hours(1) },
        )?;

        let mut docks = [1, 2, 3];
        random.shuffle(&mut docks);
        cx.kpi_mean("dock", *random.choose(&docks).expect("there are three"));
        cx.kpi_max(
            "weight",
            random.normal(20.0, 2.0) + random.uniform(0.0, 1.0) + random.exponential(1.0),
        );
        cx.kpi_ratio("late", random.chance(0.5), 1 + random.below(3) as u32);
        let child = cx.spawn(async |cx: &Context| {
            let (mut ticker, ticks) = (Ticker::new(cx, seconds(2)), cx.outside(async { 1 }).await);
            let (_, message) = join(ticker.tick(), cx.receive(Any)).await;
            cx.kpi_add("ticks", ticks + u32::from(message.has_content()));
            Ok(())
        });
        let text = format!(
            "(inform :receiver (set (agent-identifier :name depot)) :content \"{}\")",
            cx.name_of(child)
        );
        cx.send_after(seconds(3), Message::new(Performative::Inform).to(child));
        cx.send(text.parse::<AclMessage>()?.to_message(cx)?);
        Ok(())
    }
}

async fn depot(cx: &Context) -> Result<()> {
    let request = cx.receive(template::protocol("loading").and(Performative::Cancel.not())).await;
    ensure!(request.parameter("dock") == Some("3") && request.ontology() == Some("freight"));
    ensure!(
        request.received() == cx.now() && cx.group("truck")?.index_of(request.sender()) == Some(0)
    );
    ensure!(cx.count(Any) == 0 && cx.peek(Any).or(cx.try_receive(Any)).is_none());
    let pallets = request.content::<u32>()?;
    cx.sleep_until(cx.now() + cx.shared::<Params>()?.loading * pallets).await;
    cx.kpi_add("pallets", pallets);
    cx.send(request.reply(Performative::Inform).with_content(&Receipt { pallets }));
    cx.receive(|message: &Message| message.sender() == request.sender()).await;
    cx.sleep(minutes(1)).await;
    cx.stop_run();
    Ok(())
}

fn yard(world: &mut World, params: Params) -> Result<()> {
    ensure!(params.pallets > 0, bad_parameter("pallets", "must be at least 1"));
    if let Some(file) = &params.list {
        ensure!(!file.text()?.is_empty(), file.error(1, "it is empty"));
    }
    let depot = world.add("depot", depot);
    let trucks = world.add_many("truck", 1, move |_| Truck { depot });
    let least = world.latency().min();
    world.latency_by(move |_, _, bytes| least + millis(bytes as u64));
    world.lose_messages(0.0);
    world.keep_together(trucks.ids().chain([depot]));
    world.unit("weight", "t");
    world.kpi_add("pallets", 0);
    world.share(params);
    Ok(())
}

pub fn model() -> Model {
    Model::new("mail", yard)
        .about("A truck is loaded")
        .scenario("[params]\npallets = 12\nloading = '2min'")
}
