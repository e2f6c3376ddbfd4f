//! Each interaction protocol and each ready-made service, once.

use weser::auction::{self, Buyer, Terms};
use weser::contract_net::{Bidder, Event};
use weser::directory::{Query, Service};
use weser::futures::try_join;
use weser::prelude::*;
use weser::topics::Topics;
use weser::white_pages::{self, WhitePages};
use weser::{BreachKind, Observable, brokering, ensure, propose, query, request_when, subscribe};

const PATIENCE: Duration = minutes(1);

async fn carrier(cx: &Context) -> Result<()> {
    let service = Service::new("haulage").with_property("cooled", true);
    Directory::named(cx, "directory")?.register(cx, service).await?;
    WhitePages::named(cx, "pages")?.name(cx, cx.id(), "the carrier").await?;
    let load = Observable::new(0);
    let serving = async {
        try_join!(
            request::serve(cx, async |pallets: u32, caller: &Caller| {
                caller.agree();
                load.set(load.get() + pallets);
                if pallets > 33 { Err(Decline::refuse("too many")) } else { Ok(2 * pallets) }
            }),
            request_when::serve(cx, async |(): (), least: u32, _| Ok(load
                .until(|&it| it >= least)
                .await)),
            query::serve(cx, async |(): (), _| Ok(load.get())),
            propose::serve(cx, async |_price: u32, _| Ok(())),
            subscribe::serve(cx, async |(): (), subscriber| {
                subscriber.send(&load.get());
                Ok(())
            }),
            brokering::serve(cx, async |name: String, _| Ok(vec![cx.agent(&name)?])),
            bid(cx),
            buy(cx),
        )
    };
    white_pages::until_asked_to_end(cx, serving).await.transpose().map(drop)
}

async fn bid(cx: &Context) -> Result<()> {
    let mut bidder = Bidder::<u32, f64>::new(cx);
    loop {
        match bidder.next().await {
            Event::Cfp(cfp) if *cfp.job() > 33 => bidder.refuse(cfp, "too large"),
            Event::Cfp(cfp) => bidder.propose(cfp, 9.5),
            Event::Won(contract) => contract.done("delivered"),
            Event::Lost(_) | Event::Cancelled(_) => {}
        }
    }
}

async fn buy(cx: &Context) -> Result<()> {
    let mut buyer = Buyer::<String>::new(cx);
    loop {
        match buyer.next().await {
            auction::Event::Offer(offer) if offer.is_falling() == (offer.price() <= 70) => {
                buyer.bid(offer)
            }
            auction::Event::Offer(_) => {}
            auction::Event::Won(purchase) => drop(purchase.settle()),
        }
    }
}

async fn shipper(cx: &Context) -> Result<()> {
    let passed = |is_so: bool| cx.kpi_add("steps", is_so);
    cx.sleep(PATIENCE).await;
    let cooled = Query::kind("haulage").with_property("cooled", true);
    let carriers = Directory::named(cx, "directory")?.search(cx, cooled).await?;
    let carrier = carriers[0];
    passed(WhitePages::named(cx, "pages")?.look_up(cx, "the carrier").await? == Some(carrier));

    let when_loaded = request_when::start(cx, carrier, &(), &10, PATIENCE);
    passed(
        request::call::<u32>(cx, carrier, &10, PATIENCE).await? == 20
            && when_loaded.result::<u32>().await? == 10,
    );
    passed(query::value::<u32>(cx, carrier, &(), PATIENCE).await? == 10);
    passed(subscribe::start::<u32>(cx, carrier, &(), PATIENCE).await?.next().await? == 10);
    propose::offer(cx, carrier, &5, PATIENCE).await?;
    passed(
        brokering::ask::<u32>(cx, carrier, "carrier", &1, PATIENCE).await? == [(carrier, Ok(2))],
    );

    let round = contract_net::call::<f64>(cx, carriers, &12, PATIENCE).await;
    ensure!(round.bids().len() == 1 && round.refusals().is_empty());
    let deal = round.accept_lowest(|&price| price).expect("there is a bid");
    passed(deal.bidder() == carrier && deal.result::<String>().await? == "delivered");
    let sale =
        auction::dutch(cx, [carrier], "tulips", Terms::new(100, 5, PATIENCE).with_reserve(40))
            .await?;
    passed(sale.is_some_and(|sale| (sale.buyer, sale.price) == (carrier, 70)));

    let topics = Topics::named(cx, "topics")?;
    let mut news = topics.subscribe::<String>(cx, "roads").await?;
    topics.publish(cx, "roads", "closed");
    passed(news.next().await?.value == "closed");

    white_pages::ask_to_end(cx, carrier, PATIENCE).await?;
    white_pages::ended(cx, carrier).await;
    let outcome: Result<u32, Breach> = request::start(cx, carrier, &1, PATIENCE).result().await;
    passed(outcome.is_err_and(|breach| breach.kind() == BreachKind::Gone));
    Ok(())
}

pub fn model(world: &mut World) -> Result<()> {
    Directory::add(world, "directory");
    WhitePages::add(world, "pages");
    Topics::add(world, "topics");
    world.add("carrier", carrier);
    world.add("shipper", shipper);
    Ok(())
}
