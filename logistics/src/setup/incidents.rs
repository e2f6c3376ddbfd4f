//! Closures, breakdowns and cancellations, as a scenario lists them or asks for them at random.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use anyhow::ensure;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer};
use weser_platform::{Random, Result, World, bad_parameter};

use super::Params;
use super::split::PART;
use crate::Network;
use crate::lines::{LARGEST_NUMBER, excerpt};
use crate::problem::{Breakdown, Order, Problem};
use crate::travel::{Closure, RoadSite};
use crate::window::OPEN;
use weser_agents::sheet::{Calendar, DayEdge};

/// Each has the routes mended twice.
pub(super) const MOST_CLOSURES: usize = 1000;
/// In minutes, of a random closure or repair.
const OUTAGE: (f64, f64) = (30.0, 180.0);
const HOUR: f64 = 60.0;

#[derive(Deserialize)]
pub(super) struct ClosureKeys {
    from: Id,
    to: Id,
    at: String,
    until: Option<String>,
    #[serde(default)]
    one_way: bool,
}

#[derive(Deserialize)]
pub(super) struct BreakdownKeys {
    truck: Id,
    at: String,
    repair: Option<Duration>,
}

#[derive(Deserialize)]
pub(super) struct CancellationKeys {
    order: Id,
    at: String,
}

/// Written with or without quotes.
struct Id(String);

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Id, D::Error> {
        struct IdVisitor;

        impl Visitor<'_> for IdVisitor {
            type Value = Id;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an id")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Id, E> {
                Ok(Id(text.to_owned()))
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Id, E> {
                Ok(Id(number.to_string()))
            }
        }

        deserializer.deserialize_any(IdVisitor)
    }
}

fn minute(key: &str, text: &str, calendar: &Calendar) -> Result<f64> {
    let bad = |fault: &dyn fmt::Display| bad_parameter(key, format!("`{}` {fault}", excerpt(text)));
    let minute = calendar.minute(text, DayEdge::Start).map_err(|fault| bad(&fault))?;
    ensure!(minute >= 0.0, bad(&"lies before the `start`"));
    Ok(minute)
}

/// A time at which some order is likely to be under way.
fn busy_minute(orders: &[Order], first_shift: f64, random: &Random) -> f64 {
    let order = &orders[random.below(orders.len())];
    let from = order.release.max(order.pickup.earliest).max(first_shift);
    random.uniform(from, order.delivery.latest.clamp(from, from + 4.0 * HOUR))
}

pub(super) fn closures(
    params: &Params,
    network: &Network,
    sites: &[RoadSite],
    (orders, calendar): (&[Order], &Calendar),
    world: &World,
) -> Result<Vec<Closure>> {
    let cause = format!("there may be up to {MOST_CLOSURES}");
    ensure!(params.closures.len() <= MOST_CLOSURES, bad_parameter("closures", cause));
    let listed = params.closures.iter().enumerate();
    let listed =
        listed.map(|(index, keys)| keys.read(&format!("closures.{index}"), network, calendar));
    let mut closures = listed.collect::<Result<Vec<_>>>()?;

    let random = world.random("closures");
    for _ in 0..params.random_closures {
        // A link on the way between two sites is one that trucks use.
        let [from, to] = [(); 2].map(|()| sites[random.below(sites.len())]);
        let path = from.spot().zip(to.spot()).and_then(|(from, to)| network.fastest(from, to));
        let pieces = path.map(|path| path.pieces).unwrap_or_default();
        if let Some(piece) = random.choose(&pieces) {
            let from = busy_minute(orders, 0.0, &random);
            let until = from + random.uniform(OUTAGE.0, OUTAGE.1);
            let pieces = network.with_parallels(&[piece.leg.whole()], false);
            closures.push(Closure { pieces, from, until });
        }
    }
    Ok(closures)
}

impl ClosureKeys {
    fn read(&self, key: &str, network: &Network, calendar: &Calendar) -> Result<Closure> {
        let node = |name, id: &Id| {
            network.find(&id.0).map_err(|e| bad_parameter(&format!("{key}.{name}"), e))
        };
        let pieces =
            network.road_between(node("from", &self.from)?, node("to", &self.to)?, self.one_way);
        ensure!(
            !pieces.is_empty(),
            bad_parameter(key, "no road leads from its `from` to its `to`")
        );

        let (from, until_key) =
            (minute(&format!("{key}.at"), &self.at, calendar)?, format!("{key}.until"));
        let until =
            self.until.as_ref().map_or(Ok(OPEN), |text| minute(&until_key, text, calendar))?;
        ensure!(until > from, bad_parameter(&until_key, "the road must open after it closes"));
        Ok(Closure { pieces, from, until })
    }
}

/// Orders or trucks by their ids, whatever kind of space these have.
struct Finder {
    what: &'static str,
    indices: BTreeMap<String, usize>,
}

impl Finder {
    fn new<'a>(what: &'static str, names: impl Iterator<Item = &'a String>) -> Finder {
        Finder { what, indices: names.map(|name| with_plain_spaces(name)).zip(0..).collect() }
    }

    /// The one with this id, or else the parts that it was split into.
    fn find(&self, key: &str, id: &Id) -> Result<Vec<usize>> {
        let id = with_plain_spaces(&id.0);
        if let Some(&index) = self.indices.get(&id) {
            return Ok(vec![index]);
        }
        let part = |number| self.indices.get(&format!("{id}{PART}{number}")).copied();
        let parts: Vec<_> = (1..).map_while(part).collect();
        let what = self.what;
        let example = excerpt(self.indices.keys().next().map_or("", String::as_str));
        let cause = format!("there is no {what} `{}`; the ids look like `{example}`", excerpt(&id));
        ensure!(!parts.is_empty(), bad_parameter(&format!("{key}.{what}"), cause));
        Ok(parts)
    }
}

fn with_plain_spaces(id: &str) -> String {
    id.replace(char::is_whitespace, " ")
}

/// That many of the indices below `all`.
fn sample(key: &str, count: usize, all: usize, random: &Random) -> Result<Vec<usize>> {
    ensure!(count <= all, bad_parameter(key, format!("must be from 0 to {all}")));
    let mut indices: Vec<_> = (0..if count == 0 { 0 } else { all }).collect();
    random.shuffle(&mut indices);
    indices.truncate(count);
    Ok(indices)
}

pub(super) fn add_breakdowns(problem: &mut Problem, params: &Params, world: &World) -> Result<()> {
    let Problem { vehicles, orders, calendar, .. } = problem;
    let finder = Finder::new("truck", vehicles.iter().map(|vehicle| &vehicle.name));
    for (index, keys) in params.breakdowns.iter().enumerate() {
        let key = format!("breakdowns.{index}");
        let at = minute(&format!("{key}.at"), &keys.at, calendar)?;
        let repair = keys.repair.map(|span| span.as_secs_f64() / 60.0);
        let cause = "it is over a year; leave it out for a truck that is never repaired";
        ensure!(
            repair < Some(LARGEST_NUMBER / 190.0),
            bad_parameter(&format!("{key}.repair"), cause)
        );
        vehicles[finder.find(&key, &keys.truck)?[0]].breakdowns.push(Breakdown { at, repair });
    }
    let random = world.random("breakdowns");
    for truck in sample("random_breakdowns", params.random_breakdowns, vehicles.len(), &random)? {
        let at = busy_minute(orders, vehicles[truck].shift_start, &random);
        let repair = random.chance(0.5).then(|| random.uniform(OUTAGE.0, OUTAGE.1));
        vehicles[truck].breakdowns.push(Breakdown { at, repair });
    }
    vehicles
        .iter_mut()
        .for_each(|it| it.breakdowns.sort_by(|one, other| one.at.total_cmp(&other.at)));
    Ok(())
}

pub(super) fn add_cancellations(
    problem: &mut Problem,
    params: &Params,
    world: &World,
) -> Result<()> {
    let Problem { orders, calendar, .. } = problem;
    let random = world.random("cancellations");
    for index in sample("random_cancellations", params.random_cancellations, orders.len(), &random)?
    {
        let Order { release, pickup, cancelled_at, .. } = &mut orders[index];
        *cancelled_at = random.uniform(*release, release.max(pickup.earliest) + HOUR);
    }
    if params.cancellations.is_empty() {
        return Ok(());
    }
    let finder = Finder::new("order", orders.iter().map(|order| &order.name));
    for (index, keys) in params.cancellations.iter().enumerate() {
        let key = format!("cancellations.{index}");
        let at = minute(&format!("{key}.at"), &keys.at, calendar)?;
        for index in finder.find(&key, &keys.order)? {
            orders[index].cancelled_at = orders[index].cancelled_at.min(at);
        }
    }
    Ok(())
}
