//! From a scenario's parameters to a problem and its agents.

mod assembly;
mod checks;
mod days;
mod depots;
mod fields;
mod files;
mod fleet;
mod generated;
mod hours;
mod ids;
mod incidents;
mod instance;
mod map;
mod matrix;
mod measures;
mod moves;
mod notes;
mod orders;
mod points;
mod priorities;
mod region;
mod road_users;
mod sites;
mod skills;
mod split;
mod stops;
mod times;
mod titles;

use std::collections::BTreeMap;

use anyhow::ensure;
use serde::Deserialize;
use weser_agents::sheet::{BareTime, Calendar, DateOrder, clock_time};
use weser_platform::{InputFile, Result, World, bad_parameter};

use super::market::{self, Effort, Haulage};
use super::network::{LengthUnit, NetworkFiles, SpeedUnit, TimeUnit};
use super::problem::Problem;
use super::travel::{Pace, Rounding};
use super::{Dispatch, lines};
use fields::{Written, as_typed};
use files::Mappings;
use incidents::{BreakdownKeys, CancellationKeys, ClosureKeys};
use points::Axes;
use priorities::PriorityOrder;

/// This rises whenever a scenario that ran before gets another result.
const REVISION: u32 = 2;
const MOST_ORDERS: usize = 1_000_000;
const MOST_TRUCKS: usize = 100_000;
/// On straight lines, in km/h.
const USUAL_SPEED: f64 = 50.0;
const USUAL_DETOUR: f64 = 1.3;
const USUAL_CANDIDATES: usize = 24;

/// The parameters of [`add`], as a scenario gives them. `weser models freight` lists them.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Params {
    dispatch: Option<String>,
    offers: Option<u32>,
    candidates: Option<usize>,

    network: Option<NetworkFiles>,
    time_unit: Option<TimeUnit>,
    length_unit: Option<LengthUnit>,
    speed_unit: Option<SpeedUnit>,
    crs: Option<Written>,
    snap_limit: Option<f64>,
    speed: Option<f64>,
    detour: Option<f64>,
    coordinates: Option<Axes>,
    matrix_file: Option<InputFile>,
    matrix_unit: Option<String>,
    times_file: Option<InputFile>,
    times_unit: Option<String>,
    places_file: Option<InputFile>,

    orders_file: Option<InputFile>,
    fleet_file: Option<InputFile>,
    depots_file: Option<InputFile>,
    columns: Mappings,
    start: Option<String>,
    date_order: Option<DateOrder>,
    sheet_time_unit: Option<BareTime>,
    days: Option<u32>,
    split: bool,
    priority_order: Option<PriorityOrder>,
    orders: Option<usize>,
    trucks: Option<usize>,

    #[serde(deserialize_with = "as_typed")]
    depot: Option<Written>,
    #[serde(deserialize_with = "as_typed")]
    end: Option<Written>,
    profile: Option<Written>,
    gross_weight: Option<Written>,
    height: Option<Written>,
    width: Option<Written>,
    length: Option<Written>,
    capacity: Option<f64>,
    weight: Option<Written>,
    volume: Option<Written>,
    pallets: Option<Written>,
    skills: Option<Written>,
    shift: Option<Written>,
    shift_start: Option<Written>,
    shift_end: Option<Written>,
    r#break: Option<Written>,
    break_window: Option<Written>,
    driving_rules: Option<Written>,
    range: Option<Written>,
    max_stops: Option<Written>,
    max_driving: Option<Written>,
    max_duration: Option<Written>,
    reload: Option<Written>,
    reload_time: Option<Written>,
    cost_per_hour: Option<Written>,
    cost_per_driving_hour: Option<Written>,
    fixed_cost: Option<f64>,
    cost_per_km: Option<f64>,
    co2_empty: Option<f64>,
    co2_full: Option<f64>,

    instance: Option<InputFile>,
    plan: Option<InputFile>,
    rounding: Option<Rounding>,

    bays: Option<u32>,
    slowdown: BTreeMap<String, f64>,
    travel_spread: f64,
    closures: Vec<ClosureKeys>,
    breakdowns: Vec<BreakdownKeys>,
    cancellations: Vec<CancellationKeys>,
    random_closures: usize,
    random_breakdowns: usize,
    random_cancellations: usize,
}

/// Declares the agents `board`, `truck-0` and so on, and `order-0` and so on.
///
/// The parameter `dispatch` chooses among the rules by name, and without it the first holds.
pub fn add(
    world: &mut World,
    params: &Params,
    rules: impl IntoIterator<Item = Dispatch>,
) -> Result<Haulage> {
    params.check_ranges()?;
    params.check_combinations()?;
    world.revision("logistics", REVISION);
    let dispatch = params.choose(rules.into_iter().collect())?;
    let problem = params.problem(world)?;
    let usual_offers = Effort::usual_offers(&problem);
    let renegotiates = dispatch.renegotiates && problem.plan.is_none();
    let effort = Effort {
        candidates: params.candidates.unwrap_or(USUAL_CANDIDATES),
        offers: if renegotiates { params.offers.unwrap_or(usual_offers) } else { 0 },
    };
    market::declare(world, problem, dispatch, effort)
}

impl Params {
    fn choose(&self, rules: Vec<Dispatch>) -> Result<Dispatch> {
        let names: Vec<_> = rules.iter().map(|rule| rule.name.clone()).collect();
        let wanted = self.dispatch.as_ref().or(names.first()).map_or("", String::as_str);
        rules.into_iter().find(|rule| rule.name == wanted).ok_or_else(|| {
            let wanted = lines::excerpt(wanted);
            bad_parameter("dispatch", format!("`{wanted}` is none of: {}", names.join(", ")))
        })
    }

    fn problem(&self, world: &mut World) -> Result<Problem> {
        let calendar = Calendar::new(self.start.as_deref(), self.date_order)
            .map_err(|fault| bad_parameter("start", format!("it {fault}")))?
            .with_bare_times(self.sheet_time_unit);
        let mut problem = match &self.instance {
            Some(file) => instance::read(file, self, world)?,
            None => assembly::problem(self, calendar, world)?,
        };
        if self.start.is_some() && self.instance.is_some() {
            problem.calendar = calendar;
        }
        problem.pace = self.pace(&problem.calendar)?;
        problem.travel_spread = self.travel_spread;
        problem.bays = self.bays;
        incidents::add_breakdowns(&mut problem, self, world)?;
        incidents::add_cancellations(&mut problem, self, world)?;
        Ok(problem)
    }

    /// The parameters for all trucks, as the cells that they stand in for.
    fn of_trucks(&self) -> Vec<(&'static str, Option<String>)> {
        let written = [
            ("depot", &self.depot),
            ("end", &self.end),
            ("profile", &self.profile),
            ("gross_weight", &self.gross_weight),
            ("height", &self.height),
            ("width", &self.width),
            ("length", &self.length),
            ("weight", &self.weight),
            ("volume", &self.volume),
            ("pallets", &self.pallets),
            ("skills", &self.skills),
            ("shift", &self.shift),
            ("shift_start", &self.shift_start),
            ("shift_end", &self.shift_end),
            ("break", &self.r#break),
            ("break_window", &self.break_window),
            ("driving_rules", &self.driving_rules),
            ("range", &self.range),
            ("max_stops", &self.max_stops),
            ("max_driving", &self.max_driving),
            ("max_duration", &self.max_duration),
            ("reload", &self.reload),
            ("reload_time", &self.reload_time),
            ("cost_per_hour", &self.cost_per_hour),
            ("cost_per_driving_hour", &self.cost_per_driving_hour),
        ];
        let numbers = [
            ("capacity", self.capacity),
            ("fixed_cost", self.fixed_cost),
            ("cost_per_km", self.cost_per_km),
            ("co2_empty", self.co2_empty),
            ("co2_full", self.co2_full),
        ];
        let written = written.map(|(key, value)| (key, value.as_ref().map(|it| it.0.clone())));
        let numbers = numbers.map(|(key, value)| (key, value.map(|it| it.to_string())));
        written.into_iter().chain(numbers).collect()
    }

    fn pace(&self, calendar: &Calendar) -> Result<Pace> {
        let period = |(time, &factor): (&String, &f64)| {
            let bad = |cause| bad_parameter(&format!("slowdown.{time}"), cause);
            let minute = clock_time(time).filter(|&minute| minute < 24.0 * 60.0);
            let minute = minute.ok_or_else(|| bad("the key is no time of day, like \"07:30\""))?;
            ensure!((0.1..=100.0).contains(&factor), bad("must be from 0.1 to 100"));
            Ok((minute, factor))
        };
        let periods = self.slowdown.iter().map(period).collect::<Result<_>>()?;
        Ok(Pace::new(periods, calendar.first_minute_of_day()))
    }
}
