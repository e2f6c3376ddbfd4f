//! Farms, and the lots that they bring to market.

use serde::Serialize;
use weser::auction::{self, Terms};
use weser::prelude::*;

use super::{Lot, Market, Produce};

pub async fn farm(cx: &Context) -> Result<()> {
    let closes = cx.shared::<Market>()?.closes;
    loop {
        let ready = cx.now() + cx.random().exponential_span(minutes(20));
        if ready >= closes {
            return Ok(());
        }
        cx.sleep_until(ready).await;
        let produce = Produce::ALL[cx.random().below(Produce::ALL.len())];
        cx.spawn(Lot { produce, crates: 1 + cx.random().below(20) as u64 });
    }
}

#[derive(Serialize)]
struct Row {
    produce: Produce,
    crates: u64,
    outcome: String,
    buyer: Option<AgentId>,
    euros: Option<f64>,
}

impl Agent for Lot {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let Market { directory, patience, .. } = *cx.shared()?;
        let buyers = directory.search(cx, self.produce.trade()).await?;
        let tenth = self.usual_price() / 10;
        let terms = |start| Terms::new(start, tenth / 2, patience).with_reserve(8 * tenth);
        let sale = match self.produce {
            Produce::Flowers => auction::dutch(cx, buyers, self, terms(15 * tenth)).await,
            _ => auction::english(cx, buyers, self, terms(5 * tenth)).await,
        };
        let (outcome, sale) = match sale {
            Ok(Some(sale)) => ("sold".to_owned(), Some(sale)),
            Ok(None) => ("unsold".to_owned(), None),
            Err(breach) => (breach.to_string(), None),
        };
        let euros = sale.map(|sale| sale.price as f64 / 100.0);
        cx.kpi_add("lots", 1);
        cx.kpi_add("sold", sale.is_some());
        cx.kpi_add("turnover", euros.unwrap_or(0.0));
        cx.record(
            "lots",
            &Row {
                produce: self.produce,
                crates: self.crates,
                outcome,
                buyer: sale.map(|sale| sale.buyer),
                euros,
            },
        )
    }
}
