//! The trucks as the rules of the road see them, and the network that they need.

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::ensure;
use weser_agents::sheet::{Cell, Quantity, Unit};
use weser_platform::{Result, bad_parameter};

use super::fields::Fields;
use super::fleet::Trucks;
use super::notes::Notes;
use crate::network::{Atlas, Graph, Network, NetworkOptions, Profile, RoadUser, Size};

/// Each has the network prepared for it.
const MOST_GRAPHS: usize = 32;
const COLUMNS: [&str; 5] = ["profile", "gross_weight", "height", "width", "length"];

/// Gives each truck its graph. Trucks that differ, but not on these roads, share one.
pub(super) fn network(
    atlas: Atlas,
    all: &mut [Trucks<'_>],
    options: &NetworkOptions,
    notes: &mut Notes,
) -> Result<Network> {
    let atlas = Arc::new(atlas);
    let has_limits = atlas.has_signs();
    let users = all.iter().map(|trucks| road_user(trucks.fields, has_limits));
    let users = users.collect::<Result<Vec<_>>>()?;
    let mut graphs = Vec::<Arc<Graph>>::new();
    let mut known = Vec::<RoadUser>::new();
    for user in &users {
        if known.contains(user) {
            continue;
        }
        known.push(*user);
        if !graphs.iter().any(|graph| graph.serves(user)) {
            let cause = format!(
                "the trucks' weights and sizes open different roads to them in more than the limit \
                 of {MOST_GRAPHS} ways; round them up to a few classes"
            );
            ensure!(graphs.len() < MOST_GRAPHS, bad_parameter("fleet_file", cause));
            graphs.push(Arc::new(Graph::new(Arc::clone(&atlas), *user)));
        }
    }
    let network = Network::of(graphs, options)?;
    let graph_of = |user| network.graphs.iter().position(|graph| graph.serves(user));
    let tables: Vec<_> = known.iter().map(|user| graph_of(user).expect("one was made")).collect();
    for (trucks, user) in all.iter_mut().zip(&users) {
        let place = known.iter().position(|other| other == user).expect("all are known");
        trucks.vehicle.mobility.table = tables[place];
    }
    match &known[..] {
        [only] if has_limits => notes.say(format!("The roads are those for {only} (`profile`).")),
        [_, _, ..] if has_limits => {
            notes.say(format!("Each of {} kinds of vehicle keeps to its own roads.", known.len()));
        }
        _ => {}
    }
    if !has_limits && COLUMNS[1..].iter().any(|column| all[0].fields.usual.cell(column).is_some()) {
        notes.warn(
            "The network has no limits of weight or size, so those of the trucks do nothing.",
        );
    }
    Ok(network)
}

/// Says so if a parameter for the roads is given without any.
pub(super) fn warn_without_roads(fields: Fields<'_>, notes: &mut Notes) {
    for key in COLUMNS.into_iter().filter(|key| fields.usual.cell(key).is_some()) {
        notes.warn(format!("The parameter `{key}` does nothing without a `network`."));
    }
}

/// Its size is read only where it matters, since a sheet may give that of the hold by the same titles.
fn road_user(fields: Fields<'_>, has_limits: bool) -> Result<RoadUser> {
    let parse = |cell: Cell<'_>| cell.text().parse().map_err(|cause: String| cell.error(cause));
    let of_type = || {
        fields.row?.peek("name")?.parse().ok().filter(|_| fields.usual.peek("profile").is_none())
    };
    let profile = fields.cell("profile").map(parse).transpose()?.or_else(of_type);
    let mut user = RoadUser::new(profile.unwrap_or_default());
    if !has_limits || user.profile == Profile::Plain {
        return Ok(user);
    }
    let tonne = Unit::spelt("t", Quantity::Mass).expect("it is a unit");
    let metre = Unit::spelt("m", Quantity::Length).expect("it is a unit");
    let read =
        |column, unit, range| fields.cell(column).map(|it| measure(it, unit, range)).transpose();
    let weight = read("gross_weight", tonne, Size::WEIGHTS)?;
    // What weighs no more than a van is no larger either, unless the sheet says so.
    if profile.is_none() && weight.is_some_and(|it| it <= RoadUser::new(Profile::Van).size.weight) {
        user = RoadUser::new(Profile::Van);
    }
    let usual = user.size;
    user.size = Size {
        weight: weight.unwrap_or(usual.weight),
        height: read("height", metre, Size::HEIGHTS_AND_WIDTHS)?.unwrap_or(usual.height),
        width: read("width", metre, Size::HEIGHTS_AND_WIDTHS)?.unwrap_or(usual.width),
        length: read("length", metre, Size::LENGTHS)?.unwrap_or(usual.length),
    };
    Ok(user)
}

fn measure(cell: Cell<'_>, unit: Unit, range: RangeInclusive<f64>) -> Result<f64> {
    let amount = cell.measure(unit)?;
    let smaller = if unit.quantity() == Quantity::Mass { "kg" } else { "cm" };
    let fault = format!(
        "is not from {} to {} {unit}; if it is in another unit, such as {smaller}, write that after \
         it or in brackets after the title",
        range.start(),
        range.end()
    );
    ensure!(range.contains(&amount), cell.fault(fault));
    Ok(amount)
}
