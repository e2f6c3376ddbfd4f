//! The map of a problem without roads.

use weser_platform::Result;

use super::matrix::Matrix;
use super::notes::Notes;
use super::points::Axes;
use super::sites::{Key, Sites};
use super::{Params, USUAL_DETOUR, USUAL_SPEED};
use crate::lines::excerpt;
use crate::network::{Point, metres_between};
use crate::problem::Vehicle;
use crate::travel::{Direct, Map};

/// In metres. A place is astray if it lies this far from the middle of all, and far beyond the rest.
const ASTRAY: f64 = 500_000.0;

pub(super) fn of_straight_lines(
    sites: &Sites<'_>,
    vehicles: &[Vehicle],
    params: &Params,
    notes: &mut Notes,
) -> Result<Map> {
    let speed = params.speed.unwrap_or(USUAL_SPEED);
    let detour = params.detour.unwrap_or(USUAL_DETOUR);
    let points: Vec<_> = sites.all.iter().filter_map(|site| site.point).collect();
    let is_geographic = sites.axes == Axes::Degrees;
    if is_geographic {
        check_strays(sites, &points, notes)?;
    }
    let have_own_speeds = vehicles.iter().any(|vehicle| vehicle.mobility.slowness != 1.0);
    if params.speed.is_some() && vehicles.iter().all(|vehicle| vehicle.mobility.slowness != 1.0) {
        notes.warn("The parameter `speed` reaches no truck, since each has a speed of its own.");
    }
    let pace = if have_own_speeds { "their own speeds".into() } else { format!("{speed} km/h") };
    notes.say(format!(
        "With no `network`, trucks drive {detour} times the straight line (`detour`), at {pace} \
         (`speed`)."
    ));
    Ok(Map::Direct(Direct::straight(names(sites), points, is_geographic, speed, detour)))
}

pub(super) fn of_matrix(
    sites: &Sites<'_>,
    matrix: &Matrix,
    params: &Params,
    notes: &mut Notes,
) -> Map {
    let index = |key| if let Key::Listed(index) = key { Some(index) } else { None };
    let indices: Vec<_> = sites.all.iter().filter_map(|site| index(site.key)).collect();
    let table = matrix.table(&indices, params.speed, notes);
    let points: Option<Vec<_>> = sites.all.iter().map(|site| site.point).collect();
    if let Some(site) = sites.all.iter().find(|site| site.point.is_none()) {
        let name = excerpt(&site.name);
        notes.say(format!("There is no map, since `{name}` has no coordinates (`places_file`)."));
    }
    let is_geographic = sites.axes == Axes::Degrees;
    Map::Direct(Direct::tabled(
        names(sites),
        points.unwrap_or_default(),
        is_geographic,
        vec![table],
    ))
}

fn names(sites: &Sites<'_>) -> Vec<String> {
    sites.all.iter().map(|site| site.name.clone()).collect()
}

/// Nothing snaps a point to a road here, so nothing else would notice coordinates that are swapped,
/// or that a failed search for an address has left at zero.
fn check_strays(sites: &Sites<'_>, points: &[Point], notes: &mut Notes) -> Result<()> {
    let median = |values: &mut dyn Iterator<Item = f64>| {
        let mut values: Vec<_> = values.collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    let middle =
        (median(&mut points.iter().map(|it| it.0)), median(&mut points.iter().map(|it| it.1)));
    let usual = median(&mut points.iter().map(|&point| metres_between(middle, point)));
    let is_astray = |point| metres_between(middle, point) > ASTRAY.max(20.0 * usual);
    let mut strays =
        sites.all.iter().zip(points).filter(|(_, point)| is_astray(**point)).peekable();
    let first = strays.peek().copied();
    let shown = |name: &str, (east, north): Point| {
        let kilometres = metres_between(middle, (east, north)) / 1000.0;
        format!(
            "`{}` at {north}, {east} lies {kilometres:.0} km from the other places",
            excerpt(name)
        )
    };
    for (site, &(east, north)) in strays {
        let question = if east == 0.0 && north == 0.0 {
            "was its address not found?"
        } else if east.abs() <= 90.0 && !is_astray((north, east)) {
            "are its latitude and longitude swapped?"
        } else {
            continue;
        };
        let cause = format!("{}; {question}", shown(&site.name, (east, north)));
        return Err(site.cell.expect("a point comes from a cell").error(cause));
    }
    if let Some((site, &point)) = first {
        notes.warn(format!("{}; check its coordinates.", shown(&site.name, point)));
    }
    Ok(())
}
