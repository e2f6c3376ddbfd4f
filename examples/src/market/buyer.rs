//! A buyer bids up to what a lot is worth to it, and ships what it wins.

use serde::Serialize;
use weser::auction::{Buyer, Event};
use weser::brokering;
use weser::futures::channel::mpsc::unbounded;
use weser::futures::future::try_join;
use weser::futures::{StreamExt, TryStreamExt};
use weser::prelude::*;

use super::carrier::{CARRIAGE, Order};
use super::{Lot, Market, Produce};

/// Each lot that it has bought makes the next worth this much less.
const SATIETY: f64 = 0.96;

#[derive(Serialize)]
struct Row {
    crates: u64,
    carrier: Option<AgentId>,
    euros: Option<f64>,
}

pub async fn buyer(cx: &Context) -> Result<()> {
    let produce = Produce::ALL[cx.random().below(Produce::ALL.len())];
    cx.shared::<Market>()?.directory.register(cx, produce.trade()).await?;

    let (bought, to_ship) = unbounded();
    let buy = async {
        let (mut buyer, mut keenness) = (Buyer::<Lot>::new(cx), cx.random().uniform(0.9, 1.4));
        loop {
            match buyer.next().await {
                Event::Offer(offer)
                    if offer.price() as f64 <= keenness * offer.lot().usual_price() as f64 =>
                {
                    buyer.bid(offer)
                }
                Event::Offer(_) => {}
                Event::Won(purchase) => {
                    keenness *= SATIETY;
                    bought.unbounded_send(purchase.settle())?;
                }
            }
        }
    };
    let ship_all = to_ship.map(Ok).try_for_each_concurrent(None, |lot| ship(cx, lot));
    try_join(buy, ship_all).await.map(|((), ())| ())
}

async fn ship(cx: &Context, Lot { crates, .. }: Lot) -> Result<()> {
    let Market { broker, patience, .. } = *cx.shared()?;
    let quotes =
        brokering::ask::<u64>(cx, broker, CARRIAGE, &Order::Quote { crates }, patience * 2).await;
    let cheapest = quotes
        .into_iter()
        .flatten()
        .filter_map(|(carrier, quote)| Some((quote.ok()?, carrier)))
        .min();
    let mut shipment = None;
    if let Some((_, carrier)) = cheapest {
        let charged =
            request::call::<u64>(cx, carrier, &Order::Carry { crates }, hours(3) + patience).await;
        shipment = charged.ok().map(|cents| (carrier, cents as f64 / 100.0));
    }
    cx.kpi_add("shipped", shipment.is_some());
    let (carrier, euros) = shipment.unzip();
    cx.record("shipments", &Row { crates, carrier, euros })
}
