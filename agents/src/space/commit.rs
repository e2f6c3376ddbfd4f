//! What a store does when a time step ends: it settles the writes, frees old values, lets variables
//! migrate, and tells its neighbours of the ranges. All of that is done before the next time.

use std::time::Duration;

use weser_platform::{Call, Time};

use super::cells::{CellId, PORTS, UP};
use super::store::{Costs, Store};
use super::talk::{Condition, Key, Request, Write, Writer};
use super::variable::Variable;

impl<'a> Store<'a> {
    pub fn commit(&mut self) {
        let (cx, Costs { accesses, hops, access_cost }) =
            (self.cx, std::mem::take(&mut self.costs));
        cx.kpi_add("accesses", accesses);
        cx.kpi_add("access_cost", access_cost);
        cx.kpi_ratio("mean_hops", hops, accesses);
        for (key, writes) in std::mem::take(&mut self.writes) {
            self.settle(key, writes);
        }
        self.free_old_values();
        self.let_migrate();
    }

    /// The first time at which this step's writes can be read.
    fn next_time(&self) -> Time {
        self.cx.now().checked_add(Duration::from_nanos(1)).unwrap_or(Time::NEVER)
    }

    fn settle(&mut self, key: Key, mut writes: Vec<(usize, Write, Call<'a>)>) {
        let mut place = self.holdings.place_of(&key);
        let present = place.and_then(|place| self.holdings.variable(place).value());
        let holds = |Write(_, condition, _): &Write| match condition {
            Condition::Exists => present.is_some(),
            Condition::Is(expected) => expected.as_ref() == present,
            Condition::OwnerGone => true,
        };
        let rank = |&index: &usize| {
            let Writer(agent, count) = writes[index].1.0;
            let drawn = format!("{agent:?} {} {} {}", self.cx.now().as_nanos(), key.0.0, key.1);
            (
                matches!(writes[index].1.1, Condition::OwnerGone),
                xxhash_rust::xxh3::xxh3_64_with_seed(drawn.as_bytes(), self.running.seed),
                agent,
                count,
            )
        };
        let winner = match &(0..writes.len())
            .filter(|&index| holds(&writes[index].1))
            .collect::<Vec<_>>()[..]
        {
            &[only] => Some(only),
            rivals => rivals.iter().copied().max_by_key(rank),
        };
        if let Some(winner) = winner {
            let place =
                *place.get_or_insert_with(|| self.holdings.insert(key, Variable::new(None)));
            let (since, value) = (self.next_time(), writes[winner].1.2.take());
            self.leave_cell(place);
            self.holdings.variable_mut(place).set(since, value);
            self.enter_cell(place);
            self.let_age(place);
        }
        for (index, (leaf, _, call)) in writes.into_iter().enumerate() {
            if let Some(place) = place {
                self.note_use(place, leaf);
            }
            let cx = self.cx;
            if call.wants_answer() {
                self.chores.push(Box::pin(async move {
                    cx.sleep(cx.resolution()).await;
                    call.answer(&(Some(index) == winner));
                    Ok(false)
                }));
            }
        }
    }

    pub fn house(&mut self, key: Key, variable: Variable) {
        let place = self.holdings.insert(key, variable);
        self.enter_cell(place);
        self.let_age(place);
    }

    fn cell_of(&self, place: usize) -> Option<CellId> {
        CellId::of(self.space, self.holdings.key(place).0, self.holdings.variable(place).value()?)
    }

    fn enter_cell(&mut self, place: usize) {
        if let Some(cell) = self.cell_of(place) {
            self.cells.enter(cell, place);
        }
    }

    fn leave_cell(&mut self, place: usize) {
        if let Some(cell) = self.cell_of(place) {
            self.cells.leave(cell, place);
        }
    }

    fn let_age(&mut self, place: usize) {
        if self.holdings.variable(place).has_past() {
            self.ageing.push_back((self.next_time(), place));
        }
    }

    fn free_old_values(&mut self) {
        let Some(oldest) = (self.next_time() - Time::ZERO).checked_sub(self.space.history) else {
            return;
        };
        let (oldest, mut freed) = (Time::ZERO + oldest, Vec::new());
        while let Some((_, place)) = self.ageing.pop_front_if(|(since, _)| *since <= oldest) {
            // One that has migrated ages in its new store. Ageing does no harm to its successor here.
            if !self.holdings.holds(place) {
                continue;
            }
            let variable = self.holdings.variable_mut(place);
            variable.forget_before(oldest);
            if !variable.has_past() && variable.value().is_none() {
                freed.push(self.holdings.remove(place).0);
            }
        }
        self.forget_routes(freed);
    }

    pub fn forget_routes(&mut self, keys: Vec<Key>) {
        keys.iter().for_each(|key| _ = self.routes.remove(key));
        if let Some(parent) = self.neighbour(UP) {
            keys.chunks(1000).for_each(|keys| self.cx.tell(parent, &Request::Freed(keys.to_vec())));
        }
    }

    fn let_migrate(&mut self) {
        let (Some(rule), now, mut migrants) = (self.space.migration, self.cx.now(), Vec::new())
        else {
            return;
        };
        for place in std::mem::take(&mut self.restless) {
            if self.holdings.holds(place)
                && self.holdings.variable_mut(place).departs_from(self.index, now, &rule)
            {
                self.leave_cell(place);
                migrants.push(self.holdings.remove(place));
            }
        }
        if !migrants.is_empty() {
            self.cx.kpi_add("migrations", migrants.len() as f64);
            self.send_on(migrants);
        }
    }

    /// Houses the migrants that have arrived, and sends the others one store on.
    pub fn send_on(&mut self, migrants: Vec<(Key, Variable)>) {
        let mut onward: [Vec<_>; PORTS] = Default::default();
        for (key, variable) in migrants {
            self.routes.remove(&key);
            let mut upward = std::iter::successors(Some(variable.favourite), |store| {
                Some(store.checked_sub(1)? / 2)
            });
            match upward.find(|&store| store > 0 && (store - 1) / 2 == self.index) {
                Some(child) => {
                    self.routes.insert(key.clone(), child - 2 * self.index);
                    onward[child - 2 * self.index].push((key, variable));
                }
                None if variable.favourite == self.index => self.house(key, variable),
                None => onward[UP].push((key, variable)),
            }
        }
        for (port, migrants) in onward.into_iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            // In pieces, which keeps each below the limit of a message.
            let (next, mut migrants) = (
                self.neighbour(port).expect("a leaf lies that way"),
                migrants.into_iter().peekable(),
            );
            while migrants.peek().is_some() {
                self.cx.tell(next, &Request::Migrants(migrants.by_ref().take(100).collect()));
            }
        }
    }

    pub fn pass_on_ranges(&mut self) {
        for port in 0..PORTS {
            let (news, neighbour) = (self.cells.take_news(port), self.neighbour(port));
            if let Some(neighbour) = neighbour.filter(|_| !news.is_empty()) {
                self.cx.kpi_add("range_updates", news.len() as f64);
                news.chunks(100_000)
                    .for_each(|news| self.cx.tell(neighbour, &Request::Ranges(news.to_vec())));
            }
        }
    }
}
