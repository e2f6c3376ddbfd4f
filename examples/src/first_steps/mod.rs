//! Shops order pallets from a depot, which loads one order at a time.

use weser::prelude::*;

struct Shop {
    depot: AgentId,
}

#[derive(serde::Serialize)]
struct Delivery {
    pallets: u32,
    waited: Duration,
}

impl Agent for Shop {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        loop {
            cx.sleep(cx.random().exponential_span(hours(3))).await;
            let (pallets, asked) = (1 + cx.random().below(5) as u32, cx.now());
            cx.send(Message::new(Performative::Request).to(self.depot).with_content(&pallets));
            cx.receive(Performative::Inform).await;
            let waited = cx.now() - asked;
            cx.record("deliveries", &Delivery { pallets, waited })?;
            cx.kpi_mean("wait_minutes", waited.as_secs_f64() / 60.0);
        }
    }
}

async fn depot(cx: &Context) -> Result<()> {
    loop {
        let order = cx.receive(Performative::Request).await;
        cx.sleep(minutes(4) * order.content::<u32>()?).await;
        cx.send(order.reply(Performative::Inform));
    }
}

fn first_steps(world: &mut World) -> Result<()> {
    let depot = world.add("depot", depot);
    world.add_many("shop", 10, move |_| Shop { depot });
    Ok(())
}

pub fn model() -> Model {
    Model::new("first-steps", first_steps)
        .about("Shops queue at a depot; the whole model fits on one screen")
        .scenario(include_str!("scenario.toml"))
}
