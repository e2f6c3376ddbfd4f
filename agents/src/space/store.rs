//! A store: it answers for its own variables, and passes other accesses on through its ports.

use std::collections::{BTreeMap, VecDeque};
use std::pin::Pin;
use std::task::Poll;

use futures::future::{LocalBoxFuture, poll_fn};
use futures::stream::{FuturesUnordered, StreamExt};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use weser_platform::{Agent, AgentId, Call, Context, Result, Time};

use super::cells::{CellId, Cells, PORTS, UP};
use super::declare::Running;
use super::geometry::contains;
use super::holdings::Holdings;
use super::talk::{Key, Matches, Query, Request, Trail, Write};
use super::variable::Variable;
use super::{Attribute, Space};
use crate::Value;

pub(super) struct StoreAgent(pub usize);

/// The order of its hash maps never shows.
pub(super) struct Store<'a> {
    pub cx: &'a Context,
    pub running: &'a Running,
    pub space: &'a Space,
    pub index: usize,
    pub holdings: Holdings,
    /// The port to each variable that lies below. Any other is sought upward, and the root speaks for
    /// those that do not exist.
    pub routes: FxHashMap<Key, usize>,
    pub cells: Cells,
    /// This time step's, each with the leaf that it came from.
    pub writes: BTreeMap<Key, Vec<(usize, Write, Call<'a>)>>,
    /// The places of this time step's variables that favour another store.
    pub restless: Vec<usize>,
    /// When each of these places got a new value, which makes its old one worth freeing in due time.
    pub ageing: VecDeque<(Time, usize)>,
    pub costs: Costs,
    /// Each ends with whether the time step has.
    pub chores: FuturesUnordered<LocalBoxFuture<'a, Result<bool>>>,
    is_closing_awaited: bool,
}

/// Of one time step.
#[derive(Default)]
pub(super) struct Costs {
    pub accesses: u32,
    pub hops: u32,
    pub access_cost: f64,
}

impl Agent for StoreAgent {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let mut store = Store::new(cx, cx.shared()?, self.0);
        let mut next_call = cx.next_call();
        poll_fn(|task| {
            while let Poll::Ready(call) = Pin::new(&mut next_call).poll(task) {
                next_call = cx.next_call();
                store.take(call)?;
            }
            while let Poll::Ready(Some(is_step_over)) = store.chores.poll_next_unpin(task) {
                if is_step_over? {
                    store.is_closing_awaited = false;
                    store.commit();
                }
            }
            store.pass_on_ranges();
            Poll::Pending
        })
        .await
    }
}

impl<'a> Store<'a> {
    fn new(cx: &'a Context, running: &'a Running, index: usize) -> Store<'a> {
        let (holdings, routes, cells, writes, restless, ageing, costs, chores) = Default::default();
        let (space, is_closing_awaited) = (&running.space, false);
        let mut store = Store {
            cx,
            running,
            space,
            index,
            holdings,
            routes,
            cells,
            writes,
            restless,
            ageing,
            costs,
            chores,
            is_closing_awaited,
        };
        for (key, value) in &space.first {
            if index == 0 {
                store.house(key.clone(), Variable::new(Some(value.clone())));
            } else if let Some(cell) = CellId::of(space, key.0, value) {
                store.cells.set_beyond(cell, UP, true);
            }
        }
        // Every store knows the first variables by itself.
        (0..PORTS).for_each(|port| drop(store.cells.take_news(port)));
        store
    }

    pub fn neighbour(&self, port: usize) -> Option<AgentId> {
        let index = if port == UP { self.index.checked_sub(1)? / 2 } else { 2 * self.index + port };
        (index < self.running.stores.len()).then(|| self.running.stores.id(index))
    }

    fn take(&mut self, call: Call<'a>) -> Result<()> {
        let port = (0..PORTS).find(|&port| self.neighbour(port) == Some(call.caller()));
        let mut request = call.request()?;
        if let Request::Read(trail, ..) | Request::Write(trail, ..) | Request::Query(trail, ..) =
            &request
        {
            (self.costs.hops, self.costs.accesses) =
                (self.costs.hops + 1, self.costs.accesses + u32::from(trail.1 == 1));
            if !std::mem::replace(&mut self.is_closing_awaited, true) {
                let cx = self.cx;
                self.chores.push(Box::pin(async move {
                    cx.end_of_step().await;
                    Ok(true)
                }));
            }
        }
        if let Request::Read(trail, key, _) | Request::Write(trail, key, _) = &mut request
            && let Some(next) = self.way_to(key)
        {
            trail.1 += 1;
            match (matches!(request, Request::Read(..)), call.wants_answer()) {
                (true, _) => self.relay::<Option<Value>>(call, next, &request),
                (false, true) => self.relay::<bool>(call, next, &request),
                (false, false) => self.cx.tell(next, &request),
            }
            return Ok(());
        }
        match (request, port) {
            (Request::Read(trail, key, time), _) => {
                let place = self.holdings.place_of(&key);
                self.costs.access_cost += f64::from(trail.1);
                if let Some(place) = place {
                    self.note_use(place, trail.0);
                }
                call.answer(&place.and_then(|place| self.holdings.variable(place).value_at(time)));
            }
            (Request::Write(trail, key, write), _) => {
                self.costs.access_cost += f64::from(trail.1);
                self.writes.entry(key).or_default().push((trail.0, write, call));
            }
            (Request::Query(trail, attribute, query), _) => {
                self.query(call, port, trail, attribute, query)
            }
            (Request::Ranges(news), Some(port)) => {
                for (cell, is_occupied) in news {
                    self.cells.set_beyond(cell, port, is_occupied);
                }
            }
            (Request::Migrants(migrants), _) => self.send_on(migrants),
            (Request::Freed(keys), _) => self.forget_routes(keys),
            (Request::Ranges(_), None) => call.fail("only a neighbour tells of ranges"),
        }
        Ok(())
    }

    /// The next store on the way to a variable, unless this is the one to deal with it.
    fn way_to(&self, key: &Key) -> Option<AgentId> {
        self.holdings
            .place_of(key)
            .is_none()
            .then(|| self.neighbour(self.routes.get(key).copied().unwrap_or(UP)))?
    }

    fn relay<T: Serialize + DeserializeOwned + 'a>(
        &self,
        call: Call<'a>,
        next: AgentId,
        request: &Request,
    ) {
        let answer = self.cx.call::<T>(next, request);
        self.chores.push(Box::pin(async move {
            call.answer(&answer.await?);
            Ok(false)
        }));
    }

    pub fn note_use(&mut self, place: usize, leaf: usize) {
        if let Some(rule) = &self.space.migration {
            let variable = self.holdings.variable_mut(place);
            variable.note_access(leaf, rule);
            self.restless.extend((variable.favourite != self.index).then_some(place));
        }
    }

    /// It goes on only through the ports beyond which a cell that it touches is occupied.
    fn query(
        &mut self,
        call: Call<'a>,
        from: Option<usize>,
        trail: Trail,
        attribute: Attribute,
        mut query: Query,
    ) {
        if let Query::Around(centre, radius @ f64::INFINITY, count @ ..usize::MAX) = &mut query
            && from.is_none()
        {
            *radius = self.cells.reach_for(self.space, attribute, *centre, *count);
        }
        let (places, ports) = self.search(attribute, &query);
        for &place in &places {
            self.costs.access_cost += f64::from(trail.1);
            self.note_use(place, trail.0);
        }
        let matches = places.iter().filter_map(|&place| {
            Some((&self.holdings.key(place).1, self.holdings.variable(place).value()?))
        });
        let request = Request::Query(Trail(trail.0, trail.1 + 1), attribute, query);
        let onward = (0..PORTS)
            .filter(|&port| ports[port] && Some(port) != from)
            .filter_map(|port| self.neighbour(port));
        let answers: Vec<_> = onward.map(|next| self.cx.call::<Matches>(next, &request)).collect();
        if answers.is_empty() {
            return call.answer(&matches.collect::<Vec<_>>());
        }
        let mut matches: Matches = matches.map(|it| (it.0.clone(), it.1.clone())).collect();
        self.chores.push(Box::pin(async move {
            for answer in answers {
                matches.append(&mut answer.await?);
            }
            call.answer(&matches);
            Ok(false)
        }));
    }

    /// The places of its own matches, and the ports beyond which there may be more.
    fn search(&self, attribute: Attribute, query: &Query) -> (Vec<usize>, [bool; PORTS]) {
        let geometry = self.space.geometry;
        let rectangles = match query {
            Query::Between(low, high) => {
                vec![[low, high].map(|end| [end.real().unwrap_or(0.0), 0.0])]
            }
            Query::Inside(rectangle) => geometry.pieces(*rectangle),
            Query::Around(centre, radius, _) => geometry.around(*centre, *radius),
        };
        let distance = |centre, value: &Value| {
            value.point().map_or(f64::NAN, |it| geometry.distance(centre, it.into()))
        };
        let is_a_match = |value: &Value| match query {
            Query::Between(low, high) => [(low, value), (value, high)]
                .iter()
                .all(|(a, b)| a.compare(b).is_some_and(|it| it.is_le())),
            Query::Inside(_) => value
                .point()
                .is_some_and(|point| rectangles.iter().any(|it| contains(it, point.into()))),
            Query::Around(centre, radius, _) => distance(*centre, value) <= *radius,
        };
        let value_at = |place: usize| self.holdings.variable(place).value();
        let (mut places, mut ports) = (Vec::new(), [false; PORTS]);
        for cells in self.cells.touching(self.space, attribute, &rectangles) {
            ports = std::array::from_fn(|port| ports[port] || cells.occupied_beyond(port) > 0);
            places.extend(cells.places());
        }
        places.retain(|&place| value_at(place).is_some_and(is_a_match));
        if let Query::Around(centre, _, count) = *query
            && places.len() > count
        {
            let how_far = |place| value_at(place).map_or(f64::NAN, |it| distance(centre, it));
            places.sort_by(|&one, &other| {
                let by_object = || self.holdings.key(one).cmp(self.holdings.key(other));
                how_far(one).total_cmp(&how_far(other)).then_with(by_object)
            });
            places.truncate(count);
        }
        (places, ports)
    }
}
