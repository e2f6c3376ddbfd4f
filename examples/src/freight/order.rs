//! An order finds itself a truck, and records what became of it.

use serde::Serialize;
use weser::BreachKind;
use weser::logistics::Route;
use weser::prelude::*;
use weser::tracing::warn;

use super::{Bid, Day, HAULAGE, Job, Receipt};

/// How often an order calls again when it got no bid but some trucks did not answer in time.
const CALLS_INTO_SILENCE: u32 = 3;

pub struct OrderAgent {
    pub job: Job,
    pub directory: Directory,
    /// A plan has given it a truck already.
    pub planned: bool,
}

#[derive(Serialize)]
struct Row {
    pickup: usize,
    delivery: usize,
    status: &'static str,
    truck: Option<AgentId>,
    reason: Option<&'static str>,
}

impl Agent for OrderAgent {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let day = cx.shared::<Day>()?;
        let fate = if self.planned {
            let receipt = cx.receive(Performative::Inform).await;
            Ok((receipt.sender(), receipt.content()?))
        } else {
            cx.sleep_until(day.releases[self.job]).await;
            self.negotiate(cx, day).await?
        };
        let order = day.instance.orders()[self.job];
        let (status, truck, reason) = match fate {
            Ok((truck, Receipt { late })) => {
                (if late { "late" } else { "delivered" }, Some(truck), None)
            }
            Err(reason) => {
                warn!("tasks {} and {} are not served: {reason}", order.pickup, order.delivery);
                ("unserved", None, Some(reason))
            }
        };
        cx.kpi_add(if truck.is_some() { "delivered" } else { "unserved" }, 1);
        cx.record(
            "orders",
            &Row { pickup: order.pickup, delivery: order.delivery, status, truck, reason },
        )
    }
}

impl OrderAgent {
    /// The truck that delivered it and the receipt, or why no truck did.
    async fn negotiate(
        &self,
        cx: &Context,
        day: &Day,
    ) -> Result<Result<(AgentId, Receipt), &'static str>> {
        let mut calls_into_silence = 0;
        while calls_into_silence < CALLS_INTO_SILENCE {
            let trucks = self.directory.search(cx, HAULAGE).await?;
            let round = contract_net::call::<Bid>(cx, trucks, &self.job, day.patience).await;
            let all_answered = round.silent().next().is_none();
            match round.accept_lowest(|bid| (bid.opens, bid.cost)) {
                Some(deal) => match deal.result().await {
                    Ok(receipt) => return Ok(Ok((deal.bidder(), receipt))),
                    // The truck has filled up since it bid, so the others get another chance.
                    Err(breach) if breach.kind() != BreachKind::WrongContent => {}
                    Err(other) => return Err(other.into()),
                },
                None if all_answered => return Ok(Err(self.obstacle(day))),
                None => calls_into_silence += 1,
            }
        }
        Ok(Err("no truck bid in time"))
    }

    fn obstacle(&self, day: &Day) -> &'static str {
        let (instance, order) = (&day.instance, day.instance.orders()[self.job]);
        if instance.task(order.pickup).demand > instance.capacity() {
            "the load is more than a truck can carry"
        } else if Route::new(instance, []).cheapest_insertion(order).is_none() {
            "even a truck of its own could not keep the time windows"
        } else {
            "no truck had room and time for it"
        }
    }
}
