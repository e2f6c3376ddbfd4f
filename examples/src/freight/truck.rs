//! A truck drives its route, and all the while bids on orders.

use std::collections::BTreeMap;

use serde::Serialize;
use weser::contract_net::{Bidder, Contract, Event};
use weser::logistics::{Insertion, Route, Visit};
use weser::prelude::*;

use super::{Bid, Day, HAULAGE, Job, Receipt};

pub struct Truck {
    pub directory: Directory,
    /// The route that a plan prescribes.
    pub planned_stops: Option<Vec<usize>>,
}

/// Times are the instance's own.
#[derive(Serialize)]
struct Stop {
    task: usize,
    kind: &'static str,
    order: AgentId,
    arrival: f64,
    start: f64,
    departure: f64,
    load: f64,
    distance: f64,
    late: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    /// Standing with nothing to do.
    Idle,
    Working,
    GoingHome,
}

/// A truck at work.
struct Tour<'a> {
    cx: &'a Context,
    day: &'a Day,
    orders: Group,
    route: Route<'a>,
    activity: Activity,
    bidder: Bidder<'a, Job, Bid>,
    contracts: BTreeMap<Job, Contract<'a, Job, Bid>>,
    late_jobs: Vec<Job>,
}

impl Agent for Truck {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let day = cx.shared::<Day>()?;
        if self.planned_stops.is_none() {
            self.directory.register(cx, HAULAGE).await?;
        }
        let mut tour = Tour {
            cx,
            day,
            orders: cx.group("order")?,
            route: Route::new(&day.instance, self.planned_stops.take().unwrap_or_default()),
            activity: Activity::Working,
            bidder: Bidder::new(cx),
            contracts: BTreeMap::new(),
            late_jobs: Vec::new(),
        };
        tour.bid_until(day.instance.task(weser::logistics::DEPOT).earliest).await;
        if !tour.has_or_gets_work().await {
            return Ok(());
        }
        cx.kpi_add("vehicles", 1);
        while tour.has_or_gets_work().await {
            tour.make_next_call().await?;
        }
        tour.activity = Activity::GoingHome;
        tour.drive().await;
        Ok(())
    }
}

impl Tour<'_> {
    /// A truck with an empty route waits where it is, for as long as it can still get home in time.
    async fn has_or_gets_work(&mut self) -> bool {
        if self.route.is_empty() {
            self.activity = Activity::Idle;
            self.bid_until(self.route.time_to_return()).await;
        }
        if self.route.is_empty() {
            self.route.wait_until(self.route.time_to_return());
        }
        self.activity = Activity::Working;
        !self.route.is_empty()
    }

    async fn drive(&mut self) -> Visit {
        let visit = self.route.set_out();
        self.bid_until(visit.start).await;
        self.cx.kpi_add("distance", visit.distance);
        self.cx.kpi_add("late", visit.late);
        visit
    }

    async fn make_next_call(&mut self) -> Result<()> {
        let Visit { task, arrival, start, departure, load, distance, late, .. } =
            self.drive().await;
        let job = self.day.instance.order_of(task);
        let is_pickup = self.day.instance.orders()[job].pickup == task;
        let (kind, order) = (if is_pickup { "pickup" } else { "delivery" }, self.orders.id(job));
        self.cx.record(
            "stops",
            &Stop { task, kind, order, arrival, start, departure, load, distance, late },
        )?;
        self.late_jobs.extend(late.then_some(job));
        self.bid_until(departure).await;
        if !is_pickup {
            let receipt = Receipt { late: self.late_jobs.contains(&job) };
            match self.contracts.remove(&job) {
                Some(contract) => contract.done(&receipt),
                None => self
                    .cx
                    .send(Message::new(Performative::Inform).to(order).with_content(&receipt)),
            }
        }
        Ok(())
    }

    /// Lets time pass until the instance's clock shows `minute`, or an idle truck wins an order.
    async fn bid_until(&mut self, minute: f64) {
        let (cx, until) = (self.cx, self.day.time(minute));
        while let Some(event) = cx.timeout_at(until, self.bidder.next()).await {
            match event {
                Event::Call(call) => match self.fit(*call.job()) {
                    Some(insertion) => {
                        self.bidder.propose(
                            call,
                            Bid { opens: self.route.is_unused(), cost: insertion.cost() },
                        );
                    }
                    None => self.bidder.refuse(call, "it does not fit"),
                },
                // Other bids may have won since this one was made, so the fit is worked out again.
                Event::Won(contract) => match self.fit(*contract.job()) {
                    Some(insertion) => {
                        self.route.insert(insertion);
                        self.contracts.insert(*contract.job(), contract);
                    }
                    None => contract.fail("it no longer fits"),
                },
                Event::Lost(_) | Event::Cancelled(_) => {}
            }
            if self.activity == Activity::Idle && !self.route.is_empty() {
                return;
            }
        }
    }

    fn fit(&mut self, job: Job) -> Option<Insertion> {
        match self.activity {
            Activity::GoingHome => return None,
            // The clock, which is rounded, matters only to a truck that stands. One that works
            // keeps to its own exact times.
            Activity::Idle => self
                .route
                .wait_until(self.day.minute(self.cx.now()).min(self.route.time_to_return())),
            Activity::Working => {}
        }
        self.route.cheapest_insertion(self.day.instance.orders()[job])
    }
}
