//! Who carries it, and by what rules.

use std::iter::once;

use super::order::Order;
use crate::travel::{Hop, Mobility, Place};
use crate::window::{OPEN, SLACK, Window};

/// A truck's data.
#[derive(Clone, Debug, PartialEq)]
pub struct Vehicle {
    /// Its id in the file.
    pub name: String,
    /// What it can carry. Where loads have several [measures](crate::Route::measures), this is the
    /// first of its [`capacities`](Vehicle::capacities).
    pub capacity: f64,
    /// When it may first leave its depot.
    pub shift_start: f64,
    /// When it should be back from its last shift.
    pub shift_end: f64,
    /// What it costs if it is used at all.
    pub fixed_cost: f64,
    /// What each kilometre costs.
    pub cost_per_km: f64,
    /// What each hour costs from its first work in a shift to its last, waiting and breaks included.
    pub cost_per_hour: f64,
    /// What each hour on the move costs besides.
    pub cost_per_driving_hour: f64,
    /// What it has that orders may need, such as `cooled`.
    pub skills: Vec<String>,
    /// What it may do in one shift.
    pub limits: Limits,
    /// After how much driving it must rest. There are at most two such rules.
    pub driving_rules: Vec<DrivingRule>,
    /// Whether it may call at its depot again within a shift.
    pub reloads: bool,
    /// How long such a call takes, beside the service of its orders.
    pub reload_time: f64,
    /// By each measure after the first.
    pub(crate) other_capacities: Vec<f64>,
    /// Kilograms of CO2 a kilometre, empty and full.
    pub(crate) co2: (f64, f64),
    /// Where it starts, and loads what comes from the depot. It may be [`Place::ANYWHERE`].
    pub(crate) depot: Place,
    /// Where it unloads what goes to the depot. It may be [`Place::ANYWHERE`].
    pub(crate) drop_off: Place,
    /// Where each of its shifts ends. It may be [`Place::ANYWHERE`].
    pub(crate) end: Place,
    pub(crate) mobility: Mobility,
    /// What putting it to use weighs in a decision beside its fixed cost. It is more than any
    /// route's length where a benchmark ranks by vehicles first, and else 0.
    pub(crate) opening_penalty: f64,
    /// In the order of their times.
    pub(crate) breakdowns: Vec<Breakdown>,
    /// In the order in which they are taken.
    pub(crate) breaks: Vec<Break>,
    shifts: Vec<Window>,
}

/// What a truck may do in one shift. Each limit is infinite unless it is given.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Its range, in kilometres.
    pub distance: f64,
    /// How many pickups and deliveries it may make away from its depot.
    pub stops: f64,
    /// How many minutes it may be on the move.
    pub driving: f64,
    /// How many minutes may pass from its first work to its last.
    pub duration: f64,
}

/// A truck that has driven for so long must stand still. Any standstill without work that is as
/// long as the rest counts as one, and starts the count anew.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrivingRule {
    /// In minutes on the move.
    pub driving: f64,
    /// In minutes.
    pub rest: f64,
}

/// A standstill without work that must begin within a window. It may interrupt a drive, but no service.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Break {
    /// When it may begin, from the first window to the last. There is at least one.
    pub windows: Vec<Window>,
    /// In minutes.
    pub duration: f64,
    /// The last moment at which it can begin and leave time for the breaks after it.
    pub(crate) due: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Breakdown {
    pub at: f64,
    /// Without one, the truck is out for good.
    pub repair: Option<f64>,
}

impl Limits {
    pub(crate) const NONE: Limits = Limits {
        distance: f64::INFINITY,
        stops: f64::INFINITY,
        driving: f64::INFINITY,
        duration: f64::INFINITY,
    };
}

impl DrivingRule {
    pub(crate) const MOST: usize = 2;
    /// Articles 7, 6 and 8 of Regulation (EC) 561/2006, without their splits and exceptions.
    pub(crate) const EU: [DrivingRule; 2] =
        [DrivingRule { driving: 270.0, rest: 45.0 }, DrivingRule { driving: 540.0, rest: 660.0 }];
}

impl Break {
    /// Takes one or more windows in any order.
    pub(crate) fn new(windows: Vec<Window>, duration: f64) -> Break {
        let windows = Window::merged(windows);
        Break { due: windows[windows.len() - 1].latest, windows, duration }
    }

    pub(crate) fn latest_start(&self) -> f64 {
        self.windows[self.windows.len() - 1].latest
    }
}

impl Vehicle {
    /// What it can carry by each [measure](crate::Route::measures).
    pub fn capacities(&self) -> impl Iterator<Item = f64> {
        once(self.capacity).chain(self.other_capacities.iter().copied())
    }

    /// When it may work, from the first shift to the last.
    pub fn shifts(&self) -> &[Window] {
        &self.shifts
    }

    /// The breaks that it must take at set times, in their order.
    pub fn breaks(&self) -> impl Iterator<Item = &Break> {
        self.breaks.iter()
    }

    /// Whether its route ends where it starts.
    pub fn returns_to_depot(&self) -> bool {
        self.end == self.depot && !self.ends_anywhere()
    }

    /// Whether its route ends at its last stop.
    pub fn ends_anywhere(&self) -> bool {
        self.end == Place::ANYWHERE
    }

    /// Whether it has the skills for an order, and room for it when it is empty.
    pub fn can_carry(&self, order: &Order) -> bool {
        self.is_large_enough_for(order) && self.has_skills_for(order)
    }

    /// A truck with no limit of any kind, whose kilometre costs 1, and which returns to its depot.
    pub(crate) fn new(name: String, depot: Place) -> Vehicle {
        Vehicle {
            name,
            capacity: f64::INFINITY,
            shift_start: 0.0,
            shift_end: OPEN,
            fixed_cost: 0.0,
            cost_per_km: 1.0,
            cost_per_hour: 0.0,
            cost_per_driving_hour: 0.0,
            skills: Vec::new(),
            limits: Limits::NONE,
            driving_rules: Vec::new(),
            reloads: true,
            reload_time: 0.0,
            other_capacities: Vec::new(),
            co2: (0.0, 0.0),
            depot,
            drop_off: depot,
            end: depot,
            mobility: Mobility::USUAL,
            opening_penalty: 0.0,
            breakdowns: Vec::new(),
            breaks: Vec::new(),
            shifts: vec![Window::ALWAYS],
        }
    }

    /// Takes one amount for each of the problem's measures, of which there is at least one.
    pub(crate) fn set_capacities(&mut self, capacities: &[f64]) {
        self.capacity = capacities[0];
        self.other_capacities = capacities[1..].to_vec();
    }

    /// Takes one or more shifts in any order.
    pub(crate) fn set_shifts(&mut self, shifts: Vec<Window>) {
        self.shifts = Window::merged(shifts);
        self.shift_start = self.shifts[0].earliest;
        self.shift_end = self.shifts[self.shifts.len() - 1].latest;
    }

    pub(crate) fn is_large_enough_for(&self, order: &Order) -> bool {
        let fits = |(load, capacity): (f64, f64)| load <= capacity + SLACK;
        order.loads().zip(self.capacities()).all(fits)
            && order.returns.iter().copied().zip(self.capacities()).all(fits)
    }

    pub(crate) fn has_skills_for(&self, order: &Order) -> bool {
        order.skills.iter().all(|skill| self.skills.contains(skill))
    }

    /// What putting it to use weighs in a decision.
    pub(crate) fn opening_cost(&self) -> f64 {
        self.fixed_cost + self.opening_penalty
    }

    /// On empty roads, and without the wages by the hour.
    #[inline]
    pub(crate) fn cost_of(&self, hop: Hop) -> f64 {
        hop.distance * self.cost_per_km + hop.minutes * (self.cost_per_driving_hour / 60.0)
    }

    /// Whether time that it stands between two works of a shift costs money, or counts for a limit.
    pub(crate) fn minds_waiting(&self) -> bool {
        self.cost_per_hour > 0.0 || self.limits.duration.is_finite()
    }

    /// Whether it matters when and where it stands, so that it must keep to a schedule.
    pub(crate) fn has_rules_of_time(&self) -> bool {
        self.minds_waiting()
            || !self.breaks.is_empty()
            || !self.driving_rules.is_empty()
            || self.roams()
    }

    /// Whether it spends the time between shifts wherever it is.
    #[inline]
    pub(crate) fn roams(&self) -> bool {
        self.ends_anywhere() && self.shifts.len() > 1
    }

    /// Works out when each break is due, once all are known.
    pub(super) fn settle_breaks(&mut self) {
        let mut end_by = f64::INFINITY;
        for pause in self.breaks.iter_mut().rev() {
            let begin_by = end_by - pause.duration;
            let window = pause.windows.iter().rfind(|window| window.earliest <= begin_by);
            pause.due = window.map_or(pause.windows[0].earliest, |it| it.latest.min(begin_by));
            end_by = pause.due;
        }
    }
}
