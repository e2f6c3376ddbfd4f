//! The integration manager: it steps the components that are due, side by side, and merges their changes.

use std::cell::RefCell;

use futures::future::{try_join, try_join_all};
use serde::Serialize;
use weser_platform::{Agent, Context, Result, Time};

use super::Coupling;
use super::declare::Access;
use super::settlement::{Settlement, Stock};
use super::talk::Request;

/// A conflict that has been resolved this often in one step is taken never to settle.
const MOST_ROUNDS: usize = 100;

pub(super) struct Manager {
    pub coupling: Coupling,
    pub end: Time,
}

/// The stock before the last step, and from just after that step's time on.
struct Shown {
    before: Stock,
    step: Time,
    after: Stock,
}

#[derive(Serialize)]
struct Row<'a> {
    id: &'a str,
    value: f64,
    user: Option<&'a str>,
}

impl Agent for Manager {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let amounts: Vec<_> =
            self.coupling.resources.iter().map(|resource| resource.start).collect();
        let stock = Stock { holders: vec![None; amounts.len()], amounts };
        let shown =
            RefCell::new(Shown { before: stock.clone(), step: Time::ZERO, after: stock.clone() });
        try_join(self.conduct(cx, stock, &shown), self.answer(cx, &shown)).await.map(drop)
    }
}

impl Manager {
    async fn conduct(&self, cx: &Context, mut stock: Stock, shown: &RefCell<Shown>) -> Result<()> {
        let Manager { coupling: coupling @ Coupling { parts, .. }, end } = self;
        // Exact, and rounded to the grid one by one, so that rounding cannot build up.
        let mut steps = vec![Time::ZERO; parts.len()];
        let on_grid = |time: Time| {
            time.as_nanos().checked_next_multiple_of(cx.resolution().as_nanos() as u64)
        };
        let is_in_the_run =
            |time: &Time| on_grid(*time).is_some_and(|nanos| nanos < end.as_nanos());
        while let Some(next) = steps.iter().copied().min().filter(is_in_the_run) {
            cx.sleep_until(next).await;
            let mut due: Vec<_> =
                (0..parts.len()).filter(|&part| steps[part] <= cx.now()).collect();
            cx.random().shuffle(&mut due);
            stock = self.settle(cx, &stock, &due).await?;

            let commit = |&part: &usize| {
                cx.call::<bool>(parts[part].0, &Request::Commit(stock.as_seen_by(part, coupling)))
            };
            for (&part, is_done) in due.iter().zip(try_join_all(due.iter().map(commit)).await?) {
                let next = steps[part].checked_add(parts[part].1.part.step).filter(|_| !is_done);
                steps[part] = next.unwrap_or(Time::NEVER);
                // Nobody else could ever have what a finished component has kept.
                for (holder, amount) in
                    stock.holders.iter_mut().zip(&mut stock.amounts).filter(|_| is_done)
                {
                    holder.take_if(|holder| *holder == part).inspect(|_| *amount = 0.0);
                }
            }
            self.publish(cx, &stock, &mut shown.borrow_mut())?;
        }
        for (part, &(id, _)) in parts.iter().enumerate() {
            cx.tell(id, &Request::Finish(stock.as_seen_by(part, coupling)));
        }
        Ok(())
    }

    /// Steps these components, and rolls back those in conflict until there is none.
    async fn settle(&self, cx: &Context, stock: &Stock, due: &[usize]) -> Result<Stock> {
        let mut settlement = Settlement::new(&self.coupling, stock, due);
        let mut stepping: Vec<_> = (0..due.len()).map(|stepper| (stepper, 0)).collect();
        for round in 0..MOST_ROUNDS {
            let step = |&(stepper, _): &(usize, usize)| {
                let perceived = settlement.perceived_by(stepper);
                let request = if round == 0 {
                    Request::Step(cx.random().bits(), perceived)
                } else {
                    Request::Again(perceived)
                };
                cx.call(self.coupling.parts[due[stepper]].0, &request)
            };
            for (&(stepper, _), taken) in
                stepping.iter().zip(try_join_all(stepping.iter().map(step)).await?)
            {
                settlement.steppers[stepper].taken = taken;
            }
            stepping = settlement.resolve()?;
            if stepping.is_empty() {
                return Ok(settlement.outcome());
            }
        }
        Err(settlement.unsettled(stepping[0].1, stepping[0].0))
    }

    fn publish(&self, cx: &Context, stock: &Stock, shown: &mut Shown) -> Result<()> {
        let earlier = std::mem::replace(&mut shown.after, stock.clone());
        if std::mem::replace(&mut shown.step, cx.now()) != cx.now() {
            shown.before = earlier;
        }
        for (place, resource) in self.coupling.resources.iter().enumerate() {
            let user = stock.holders[place].filter(|_| resource.access == Access::Serial);
            let user = user.map(|part| self.coupling.parts[part].1.part.name.as_str());
            cx.record("resources", &Row { id: &resource.name, value: stock.amounts[place], user })?;
        }
        Ok(())
    }

    async fn answer(&self, cx: &Context, shown: &RefCell<Shown>) -> Result<()> {
        loop {
            let call = cx.next_call().await;
            let Shown { before, step, after } = &*shown.borrow();
            match self.coupling.place_of(call.request()?) {
                Ok(place) => {
                    call.answer(&if cx.now() > *step { after } else { before }.amounts[place])
                }
                Err(error) => call.fail(&error.to_string()),
            }
        }
    }
}
