//! The board knows in which zones each truck has work, so that an order need not ask them all. It
//! sees no route and decides nothing. In a batch's rounds it keeps the orders that have no truck, for
//! bundles to take in. When every order is done, it sends the trucks home.

use std::collections::{BTreeMap, BTreeSet};

use weser_platform::Performative::{Inform, QueryRef};
use weser_platform::{Context, Result};

use super::talk::{Listing, Lot, Need, Notice, Search, message};
use super::{Day, Haulage};
use crate::problem::Kind;
use crate::travel::Mobility;

/// The chance that a truck is passed over as a guest for a farther one.
const SKIP: f64 = 0.3;
/// The chance that a truck which cannot carry an order is a guest in its bundle, for the other orders.
const UNFIT_GUEST: f64 = 0.3;
/// Of idle trucks in one zone that are alike, an order asks no more than this, and so hears of more
/// kinds.
const MOST_OF_A_KIND: usize = 3;

/// The orders that go into a bundle are the nearest of this many that wait.
const WAITING_SAMPLE: usize = 16;

struct Board<'a> {
    cx: &'a Context,
    day: &'a Day,
    /// The trucks of each zone. The idle ones are listed by their kinds.
    busy: Vec<BTreeSet<usize>>,
    idle: Vec<BTreeMap<usize, BTreeSet<usize>>>,
    /// Each truck's last.
    notices: Vec<Notice>,
    /// The orders that have no truck, between their turns.
    waiting: BTreeMap<usize, Lot>,
}

pub(super) async fn run(cx: &Context) -> Result<()> {
    let day = cx.shared::<Day>()?;
    let Haulage { trucks, orders } = day.agents;
    super::tracks::record_roads(cx, day)?;
    let mut board = Board {
        cx,
        day,
        busy: vec![BTreeSet::new(); day.zones.count()],
        idle: vec![BTreeMap::new(); day.zones.count()],
        notices: vec![Notice::Done; trucks.len()],
        waiting: BTreeMap::new(),
    };
    for (truck, vehicle) in day.problem.vehicles.iter().enumerate() {
        board.list(truck, Notice::Idle(day.zones.of(vehicle.depot).unwrap_or_default()));
    }
    let mut open_orders = orders.len();
    let mut open_trucks = trucks.len();
    while open_trucks > 0 {
        let letter = cx.receive([QueryRef, Inform]).await;
        if letter.performative() == QueryRef {
            let search = letter.content()?;
            let listing = Listing { trucks: board.trucks(&search), orders: board.lend(&search) };
            cx.send(letter.reply(Inform).with_content(&listing));
        } else if let Some(truck) = trucks.index_of(letter.sender()) {
            let notice = letter.content()?;
            open_trucks -= usize::from(notice == Notice::Done);
            board.list(truck, notice);
        } else if let Notice::Waiting(lots) = letter.content()? {
            board.waiting.extend(lots.into_iter().map(|lot| (lot.0, lot)));
        } else {
            open_orders -= 1;
            if open_orders == 0 {
                for truck in trucks.ids() {
                    cx.send(message(Inform, truck).with_content(&Notice::Done));
                }
            }
        }
    }
    Ok(())
}

impl Board<'_> {
    fn list(&mut self, truck: usize, notice: Notice) {
        let kind = self.day.kinds.of(truck);
        match &self.notices[truck] {
            Notice::Busy(zones) => {
                for &zone in zones {
                    self.busy[usize::from(zone)].remove(&truck);
                }
            }
            &Notice::Idle(zone) => {
                let kinds = &mut self.idle[usize::from(zone)];
                let alike = kinds.get_mut(&kind).expect("it is listed");
                alike.remove(&truck);
                if alike.is_empty() {
                    kinds.remove(&kind);
                }
            }
            Notice::Waiting(_) | Notice::Done => {}
        }
        match &notice {
            Notice::Busy(zones) => {
                for &zone in zones {
                    self.busy[usize::from(zone)].insert(truck);
                }
            }
            &Notice::Idle(zone) => {
                self.idle[usize::from(zone)].entry(kind).or_default().insert(truck);
            }
            Notice::Waiting(_) | Notice::Done => {}
        }
        self.notices[truck] = notice;
    }

    fn lend(&mut self, search: &Search) -> Vec<Lot> {
        if search.waiting == 0 || self.waiting.is_empty() {
            return Vec::new();
        }
        let mut lent: Vec<_> = self.waiting.remove(&search.order).into_iter().collect();
        if search.need == Need::Withdrawal {
            return lent;
        }
        let problem = &self.day.problem;
        let travel = problem.map.open(Mobility::USUAL);
        let place = |order: usize| problem.orders[order].place_near(Kind::Pickup);
        let minutes = |order: usize| travel.hop(place(search.order), place(order)).minutes;
        let first = self.cx.random().below(problem.orders.len());
        let sample = self.waiting.range(first..).chain(self.waiting.range(..first));
        let mut sample: Vec<_> = sample.take(WAITING_SAMPLE).map(|(&order, _)| order).collect();
        // Where they are few, any of them may be the one that fits.
        if sample.len() == WAITING_SAMPLE {
            sample.sort_by(|&one, &other| minutes(one).total_cmp(&minutes(other)));
        } else {
            self.cx.random().shuffle(&mut sample);
        }
        sample.truncate(search.waiting - lent.len());
        lent.extend(sample.iter().filter_map(|order| self.waiting.remove(order)));
        lent
    }

    fn trucks(&self, search: &Search) -> Vec<usize> {
        if search.need == Need::Withdrawal {
            return Vec::new();
        }
        let Day { problem, zones, timetable, kinds, .. } = self.day;
        let random = self.cx.random();
        let order = &problem.orders[search.order];
        let now = timetable.minute(self.cx.now());
        let earliest = order.pickup.earliest.max(order.delivery.earliest).max(now);
        let latest = order.pickup.latest.min(order.delivery.latest);
        let may_serve = |truck: usize| {
            let vehicle = &problem.vehicles[truck];
            vehicle.shift_start <= latest
                && vehicle.shift_end >= earliest
                && vehicle.can_carry(order)
        };
        if search.need == Need::Everyone {
            let is_there = |&truck: &usize| self.notices[truck] != Notice::Done;
            return (0..self.notices.len()).filter(is_there).filter(|&it| may_serve(it)).collect();
        }
        let is_for_bundle = search.need == Need::Guests;
        let is_passed_over = || is_for_bundle && random.chance(SKIP);
        let task = if search.near_delivery { Kind::Delivery } else { Kind::Pickup };
        let around = zones.around(order.place_near(task)).iter().map(|&zone| usize::from(zone));
        // Within a zone the list starts anywhere, so that no truck is always asked first.
        let first = random.below(self.notices.len());

        let mut found = Vec::with_capacity(search.busy + search.idle);
        let lists = around.clone().map(|zone| &self.busy[zone]).filter(|list| !list.is_empty());
        for truck in lists.flat_map(|list| starting_at(list, first)) {
            if found.len() >= search.busy {
                break;
            }
            let is_welcome = || may_serve(truck) || (is_for_bundle && random.chance(UNFIT_GUEST));
            if !found.contains(&truck) && is_welcome() && !is_passed_over() {
                found.push(truck);
            }
        }

        // A call for bids takes more idle trucks where busy ones are few.
        let wanted = search.idle + if is_for_bundle { found.len() } else { search.busy };
        let first_kind = random.below(kinds.count());
        for kinds in around.map(|zone| &self.idle[zone]).filter(|kinds| !kinds.is_empty()) {
            let lists = kinds.range(first_kind..).chain(kinds.range(..first_kind));
            let lists = lists.map(|(_, alike)| starting_at(alike, first));
            for truck in lists.flat_map(|alike| alike.take(MOST_OF_A_KIND)) {
                if found.len() >= wanted {
                    return found;
                }
                if may_serve(truck) && !is_passed_over() {
                    found.push(truck);
                }
            }
        }
        found
    }
}

fn starting_at(trucks: &BTreeSet<usize>, first: usize) -> impl Iterator<Item = usize> {
    trucks.range(first..).chain(trucks.range(..first)).copied()
}

/// Leaves orders that have no truck with the board.
pub(super) fn leave(cx: &Context, day: &Day, lots: Vec<Lot>) {
    if !lots.is_empty() {
        cx.send(message(Inform, day.board).with_content(&Notice::Waiting(lots)));
    }
}

pub(super) async fn search(cx: &Context, day: &Day, search: &Search) -> Result<Listing> {
    let conversation = cx.new_conversation();
    cx.send(message(QueryRef, day.board).with_conversation(conversation).with_content(search));
    Ok(cx.receive(conversation).await.content()?)
}
