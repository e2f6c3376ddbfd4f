//! The matrices of the vehicles' profiles, and the map that they make.

use std::collections::BTreeMap;

use super::json::{Object, Value};
use super::sites::Sites;
use super::{Reader, StraightLines};
use crate::lines::{LARGEST_NUMBER, ReadError, excerpt};
use crate::travel::{Direct, Hop, Map, Mobility, Place};

pub(super) const USUAL_PROFILE: &str = "car";

/// What the file gives for one profile.
#[derive(Clone, Copy)]
pub(super) struct Matrices<'a> {
    pub durations: Value<'a>,
    pub distances: Option<Value<'a>>,
    pub costs: Option<Value<'a>>,
}

/// The profiles that vehicles have.
pub(super) struct Profiles<'a> {
    /// Each has its place among the map's tables. Those without matrices share the last table.
    given: Vec<(String, Matrices<'a>)>,
    without_matrices: Vec<String>,
    unused: Vec<String>,
}

impl<'a> Profiles<'a> {
    pub fn read(root: &Object<'a>, vehicles: &[Object<'a>]) -> Result<Profiles<'a>, ReadError> {
        let mut all = read_matrices(root)?;
        let mut names = vehicles.iter().map(name_of).collect::<Result<Vec<_>, _>>()?;
        names.sort();
        names.dedup();
        let mut given = Vec::new();
        let mut without_matrices = Vec::new();
        for name in names {
            match all.remove(&name) {
                Some(matrices) => given.push((name, matrices)),
                None => without_matrices.push(name),
            }
        }
        Ok(Profiles { given, without_matrices, unused: all.into_keys().collect() })
    }

    pub fn have_matrices(&self) -> bool {
        !self.given.is_empty()
    }

    pub fn lack_matrices(&self) -> bool {
        !self.without_matrices.is_empty()
    }

    /// A vehicle's table on the map, and its matrices.
    pub fn of(&self, vehicle: &Object<'a>) -> Result<(usize, Option<Matrices<'a>>), ReadError> {
        let name = name_of(vehicle)?;
        Ok(match self.given.binary_search_by(|(given, _)| given.cmp(&name)) {
            Ok(table) => (table, Some(self.given[table].1)),
            Err(_) => (self.given.len(), None),
        })
    }
}

fn name_of(vehicle: &Object<'_>) -> Result<String, ReadError> {
    let name = vehicle.get("profile").map(Value::name).transpose()?;
    Ok(name.filter(|name| !name.is_empty()).unwrap_or(USUAL_PROFILE.to_owned()))
}

fn read_matrices<'a>(root: &Object<'a>) -> Result<BTreeMap<String, Matrices<'a>>, ReadError> {
    let mut all = BTreeMap::new();
    match (root.get("matrices"), root.get("matrix")) {
        (Some(_), Some(older)) => {
            return Err(older.error("the file has `matrices` too; remove one of the two"));
        }
        (None, Some(durations)) => {
            let matrices = Matrices { durations, distances: None, costs: None };
            all.insert(USUAL_PROFILE.to_owned(), matrices);
        }
        (Some(profiles), None) => {
            for (name, value) in profiles.members()? {
                let object = value.object("profile", &["durations", "distances", "costs"])?;
                let matrices = Matrices {
                    durations: object.required("durations")?,
                    distances: object.get("distances"),
                    costs: object.get("costs"),
                };
                all.insert(name, matrices);
            }
        }
        (None, None) => {}
    }
    Ok(all)
}

/// A file's map, and what its distances are.
pub(super) struct Ways {
    pub map: Map,
    pub are_kilometres: bool,
    pub use_straight_lines: bool,
}

impl Reader<'_> {
    pub fn ways(&mut self, lines: StraightLines) -> Result<Ways, ReadError> {
        let Reader { profiles, sites, notes, .. } = self;
        let StraightLines { speed, detour } = lines;
        let is_geographic = sites.are_on_earth();
        let straight = is_geographic.then(|| {
            Map::Direct(Direct::straight(sites.names(), sites.points(), true, speed, detour))
        });
        if !profiles.unused.is_empty() {
            let unused = listed(&profiles.unused);
            notes.push(format!("No vehicle has the profile {unused}, so its matrices are unused."));
        }
        if profiles.lack_matrices() {
            notes.push(format!(
                "The profile {} has no matrix, so its vehicles drive {detour} times the straight \
                 line (`detour`) at {speed} km/h (`speed`).",
                listed(&profiles.without_matrices)
            ));
        }
        let mut use_straight_lines = profiles.lack_matrices();
        let straight = match straight {
            Some(map) if !profiles.have_matrices() => {
                return Ok(Ways { map, are_kilometres: true, use_straight_lines });
            }
            other => other,
        };

        let mut tables = Vec::new();
        let mut are_kilometres = true;
        for (name, matrices) in &profiles.given {
            let profile = format!("The profile `{}`", excerpt(name));
            let seconds = cells(matrices.durations, sites)?;
            let lengths = match (matrices.costs, matrices.distances, &straight) {
                (Some(costs), ..) => {
                    notes.push(format!("{profile} has `costs`, which `distance` then adds up."));
                    are_kilometres = false;
                    cells(costs, sites)?
                }
                (None, Some(distances), _) => {
                    cells(distances, sites)?.iter().map(|metres| metres / 1000.0).collect()
                }
                (None, None, Some(map)) => {
                    notes.push(format!(
                        "{profile} has no `distances`, so they are {detour} times the straight \
                         line (`detour`)."
                    ));
                    use_straight_lines = true;
                    table_of(map).iter().map(|hop| hop.distance).collect()
                }
                (None, None, None) => {
                    notes.push(format!(
                        "{profile} has no `distances`, so `distance` adds up its `durations`, in \
                         seconds."
                    ));
                    are_kilometres = false;
                    seconds.clone()
                }
            };
            tables.push(seconds.into_iter().zip(lengths).map(hop).collect());
        }
        if profiles.lack_matrices() {
            let Some(map) = &straight else {
                return Err(profiles.given[0].1.durations.error(format_args!(
                    "the profile {} has no such matrix, and not every place has a longitude and a \
                     latitude; add one or the other",
                    listed(&profiles.without_matrices)
                )));
            };
            tables.push(table_of(map));
        }
        let map = Map::Direct(Direct::tabled(sites.names(), sites.points(), is_geographic, tables));
        Ok(Ways { map, are_kilometres, use_straight_lines })
    }
}

fn hop((seconds, distance): (f64, f64)) -> Hop {
    let is_way = seconds.is_finite() && distance.is_finite();
    if is_way { Hop { minutes: seconds / 60.0, distance } } else { Hop::NO_WAY }
}

fn listed(names: &[String]) -> String {
    let quoted = names.iter().take(10).map(|name| format!("`{}`", excerpt(name)));
    quoted.collect::<Vec<_>>().join(" or ")
}

fn table_of(map: &Map) -> Vec<Hop> {
    let travel = map.open(Mobility::USUAL);
    let places = || (0..map.sites() as u32).map(Place);
    let pairs = places().flat_map(|from| places().map(move |to| (from, to)));
    pairs.map(|(from, to)| travel.hop(from, to)).collect()
}

/// A matrix's value from each site to each, row by row. It is infinite where there is no way, which
/// files write as `null` or as a huge number.
fn cells(matrix: Value<'_>, sites: &Sites<'_>) -> Result<Vec<f64>, ReadError> {
    let rows = matrix.list()?;
    let size = rows.len();
    let mut indices = Vec::new();
    for site in &sites.all {
        let index = site.row.filter(|&index| index < size).ok_or_else(|| {
            site.value.fault(format_args!("is beyond a matrix of {size} rows, which count from 0"))
        })?;
        indices.push(index);
    }
    let mut cells = Vec::new();
    for &from in &indices {
        let row = rows[from].list()?;
        if row.len() != size {
            let cause = format!("this row has {} values, but there are {size} rows", row.len());
            return Err(rows[from].error(cause));
        }
        for &to in &indices {
            let value = if row[to].is_null() { f64::INFINITY } else { row[to].non_negative()? };
            if from == to && value.is_finite() && value > 0.0 {
                return Err(row[to].fault("is the way from a place to itself; write 0"));
            }
            cells.push(if value < LARGEST_NUMBER { value } else { f64::INFINITY });
        }
    }
    Ok(cells)
}
