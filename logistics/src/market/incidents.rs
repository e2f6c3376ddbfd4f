//! What a truck does when a road closes, it breaks down, or an order is called off.

use weser_platform::Result;

use super::driver::{Doing, Driver};
use super::talk::{Mishap, News};
use crate::problem::{Breakdown, Kind};
use crate::route::Stop;
use crate::window::{OPEN, Window};

impl<'a> Driver<'a> {
    /// Takes the fastest way that is open now, from the next node on.
    pub fn heed_roads(&mut self) -> Result<()> {
        self.count_driving()?;
        let problem = &self.day.problem;
        self.route.drive_on(problem.map.at(self.road_change, self.route.vehicle.mobility));
        self.road_change = problem.map.next_change(self.road_change).unwrap_or(OPEN);
        if let (Doing::Driving(journey), Some(goal)) = (&mut self.doing, self.goal) {
            journey.cut_short(self.clock);
            journey.extend_to(goal.place, &self.route.travel, self.clock);
        }
        Ok(())
    }

    /// Has the truck stand still as soon as it is neither serving a stop nor bound.
    pub fn hold_up(&mut self, minutes: f64) {
        let place = self.breakdowns.partition_point(|it| it.at <= self.clock);
        self.breakdowns
            .insert(place, Breakdown { at: self.clock, repair: Some(minutes.min(OPEN / 100.0)) });
    }

    pub fn break_down(&mut self) -> Result<()> {
        let breakdown = self.breakdowns.pop_front().expect("one is due");
        if let Some(repair) = breakdown.repair {
            self.repaired_at = self.repaired_at.max(self.clock) + repair;
            self.logbook.note_repair(Window { earliest: self.clock, latest: self.repaired_at });
            self.count_driving()?;
            if let Doing::Driving(journey) = &mut self.doing {
                journey.halt(self.clock, self.repaired_at);
            }
            return Ok(());
        }
        let wreck = Doing::BrokenDown(self.whereabouts());
        if matches!(self.doing, Doing::Driving(_)) {
            self.end_journey()?;
        }
        self.doing = wreck;
        let orders: Vec<_> = self.orders.keys().copied().collect();
        for &order in &orders {
            let is_on_board = self.custody(order).is_on_board;
            self.report(
                order,
                if is_on_board { News::Stranded(Mishap::Breakdown) } else { News::Returned },
            );
            self.pass_on(order);
        }
        self.goal = None;
        self.route.remove(&orders);
        Ok(())
    }

    /// Returns an order, if the truck has it and has not begun to load it.
    pub fn give_back(&mut self, order: usize) {
        if self.orders.get(&order).is_none_or(|custody| custody.is_on_board) {
            return;
        }
        if self.goal.is_some_and(|goal| goal.is_of(order)) {
            self.abandon_goal();
        }
        self.route.remove(&[order]);
        self.report(order, News::Returned);
        self.pass_on(order);
        self.update_start();
    }

    /// Stops at the next node, and gives the stop that the truck was making for.
    fn abandon_goal(&mut self) -> Stop<'a> {
        let goal = self.goal.take().expect("there is a goal to abandon");
        let mut place = goal.place;
        match &mut self.doing {
            Doing::Driving(journey) => {
                journey.cut_short(self.clock);
                place = journey.end();
            }
            waiting => *waiting = Doing::Standing,
        }
        self.route.call_off(&goal, place);
        goal
    }

    /// Brings the route up to date after anything has happened, and tells the orders that it affects.
    pub fn take_stock(&mut self) {
        if !self.is_bound {
            if let (Doing::Driving(journey), Some(goal)) = (&self.doing, self.goal)
                && journey.end() != goal.place
            {
                let goal = self.abandon_goal();
                self.route.follow(goal.visit().as_slice());
            }
            while self.drop_what_is_cut_off() {}
        }
        self.update_start();
        if !self.is_bound && self.day.problem.plan.is_none() {
            self.warn_of_lateness();
        }
    }

    /// An order on board waits for the road to open, for as long as any road still will.
    fn drop_what_is_cut_off(&mut self) -> bool {
        let route = &self.route;
        if route.has_all_its_ways() {
            return false;
        }
        let last_task = route.stops.iter().rposition(|stop| !stop.is_home());
        let stops = &route.stops[..last_task.map_or(0, |last| last + 1)];
        let Some(cut) = stops.iter().position(|stop| !stop.hop.exists()) else { return false };
        // If the stop can be reached from here, an earlier one leads into a dead end. An order that
        // is not loaded yet can give way for one that is.
        let is_reachable = route.travel.hop(route.start.place, stops[cut].place).exists();
        // What cannot get home holds up the orders of the shifts to come.
        let blocked = cut + stops[cut..].iter().take_while(|stop| stop.is_home()).count();
        let suspects = &stops[if is_reachable { 0 } else { cut }..=blocked];
        let mut suspects = suspects.iter().rev().filter_map(|stop| stop.order);
        if let Some(order) = suspects.find(|order| !self.orders[&order.index].is_on_board) {
            self.give_back(order.index);
            return true;
        }
        if self.road_change < OPEN {
            return false;
        }
        let order = stops[blocked].order.expect("the returns are passed over");
        self.route.write_off(order);
        self.logbook.write_off(order);
        self.report(order.index, News::Stranded(Mishap::NoRoad));
        self.pass_on(order.index);
        true
    }

    fn warn_of_lateness(&mut self) {
        let route = &self.route;
        let stops = route.stops.iter().enumerate();
        let late = stops.filter(|(index, stop)| stop.lateness(route.timing(*index).start) > 0.0);
        let late: Vec<_> = late.filter_map(|(_, stop)| Some(stop.order?.index)).collect();
        if late.is_empty() && !self.has_warned {
            return;
        }
        let free: Vec<_> = route.orders_at(Kind::Pickup).map(|order| order.index).collect();
        for order in free {
            let is_late = late.contains(&order);
            if !std::mem::replace(&mut self.custody(order).is_warned, is_late) && is_late {
                self.report(order, News::AtRisk);
            }
        }
        self.has_warned = self.orders.values().any(|custody| custody.is_warned);
    }
}
