//! The places that orders and depots lie at: spots on a network, names of a matrix, or points.

use std::collections::BTreeMap;

use anyhow::ensure;
use weser_agents::sheet::{Cell, Row, Sheet, plain_letters};
use weser_platform::Result;

use super::matrix::Matrix;
use super::moves::Moves;
use super::points::{Axes, PlaceColumns, Position};
use crate::network::Point;
use crate::travel::{Place, RoadSite};
use crate::{Network, Spot};

/// The columns that may hold what a place is called.
pub(super) const NAMES: [&str; 5] = ["place", "id", "customer", "name", "address"];

/// What the trucks drive on.
#[derive(Clone, Copy)]
pub(super) enum Ground<'a> {
    Roads(&'a Network),
    Matrix(&'a Matrix),
    StraightLines,
}

/// What makes two places the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Road(Spot),
    /// Its index in the matrix.
    Listed(usize),
    /// The bits of its coordinates. On roads, such a point is too far from them.
    Point([u64; 2]),
}

pub(super) struct Site<'a> {
    pub key: Key,
    /// On roads it is blank, since the network names it.
    pub name: String,
    pub point: Option<Point>,
    /// Where its point was first given.
    pub cell: Option<Cell<'a>>,
}

pub(super) struct Sites<'a> {
    pub ground: Ground<'a>,
    pub axes: Axes,
    pub all: Vec<Site<'a>>,
    pub moves: Moves<'a>,
    places: BTreeMap<Key, Place>,
    /// The coordinates of the `places_file`, by each name that it has for them.
    gazetteer: BTreeMap<String, Position<'a>>,
    depots: BTreeMap<String, Place>,
}

impl<'a> Sites<'a> {
    pub fn new(ground: Ground<'a>, axes: Axes) -> Sites<'a> {
        Sites {
            ground,
            axes,
            all: Vec::new(),
            moves: Moves::default(),
            places: BTreeMap::new(),
            gazetteer: BTreeMap::new(),
            depots: BTreeMap::new(),
        }
    }

    /// Takes in the coordinates of named places. Where several columns have a name, the first of
    /// [`NAMES`] holds.
    pub fn learn(&mut self, places: &'a Sheet) -> Result<()> {
        let columns = NAMES.into_iter().filter(|column| places.has(column));
        ensure!(columns.clone().count() > 0, places.missing("name", ""));
        ensure!(PlaceColumns::STOP.has_coordinates(places), places.missing("lat", ", nor `x`"));
        for (index, column) in columns.enumerate() {
            for row in places.rows() {
                let position = self.axes.read(row, &PlaceColumns::STOP)?;
                let Some((name, position)) = row.cell(column).zip(position) else { continue };
                let known = self.gazetteer.entry(name_key(name.text())).or_insert(position);
                let is_settled = index > 0 || known.point == position.point;
                ensure!(is_settled, name.fault("has other coordinates on an earlier line"));
            }
        }
        Ok(())
    }

    pub fn call_depot(&mut self, name: &str, place: Place) {
        self.depots.entry(name_key(name)).or_insert(place);
    }

    pub fn has_depots(&self) -> bool {
        !self.depots.is_empty()
    }

    pub fn depot_called(&self, name: &str) -> Option<Place> {
        self.depots.get(&name_key(name)).copied()
    }

    /// The place that the network, the matrix or the `places_file` calls `depot`.
    pub fn place_called_depot(&mut self) -> Result<Option<Place>> {
        self.knows("depot").then(|| self.named(Cell::of_parameter("depot", "depot"))).transpose()
    }

    /// The flag that names a depot on this ground.
    pub fn depot_setting(&self) -> String {
        let place = match (self.ground, self.axes) {
            (Ground::Roads(_), _) => "NODE, or depot=LAT,LON",
            (Ground::Matrix(_), _) => "NAME",
            (Ground::StraightLines, Axes::Degrees) => "LAT,LON",
            (Ground::StraightLines, _) => "X,Y",
        };
        format!("--set depot={place}")
    }

    /// Whether the network or the matrix has a place of this name.
    pub fn is_on_ground(&self, name: &str) -> bool {
        match self.ground {
            Ground::Roads(network) => network.node_called(name).is_some(),
            Ground::Matrix(matrix) => matrix.index(name).is_some(),
            Ground::StraightLines => false,
        }
    }

    /// Whether the network, the matrix or the `places_file` has a place of this name.
    pub fn knows(&self, name: &str) -> bool {
        self.is_on_ground(name) || self.gazetteer.contains_key(&name_key(name))
    }

    /// The column that says which place a row is. On roads only `place` holds a node's id, since
    /// the numbers of rows would pass for one.
    pub fn name_column(&self, sheet: &Sheet) -> &'static str {
        let is_known = |column: &str, text: &str| {
            let may_be_node = column == "place" || !matches!(self.ground, Ground::Roads(_));
            may_be_node && self.is_on_ground(text) || self.gazetteer.contains_key(&name_key(text))
        };
        let known = |column: &str| sheet.texts(column).filter(|it| is_known(column, it)).count();
        let best = NAMES.into_iter().rev().max_by_key(|column| known(column));
        best.filter(|column| known(column) > 0 && !sheet.is_mapped("place")).unwrap_or("place")
    }

    /// The place that a row gives by a name or by coordinates, unless both are blank. `label` is
    /// what the results call a point that has no name.
    pub fn read(
        &mut self,
        row: Row<'a>,
        columns: &PlaceColumns,
        label: &str,
    ) -> Result<Option<Place>> {
        let is_on_roads = matches!(self.ground, Ground::Roads(_));
        if is_on_roads
            && !NAMES.contains(&columns.name)
            && let Some(name) = row.cell(columns.name).filter(|it| self.is_on_ground(it.text()))
        {
            return self.named(name).map(Some);
        }
        let position = self.axes.read(row, columns)?;
        let place = match (self.ground, position) {
            (Ground::Matrix(_), _) | (_, None) => {
                row.cell(columns.name).map(|name| self.named(name)).transpose()?
            }
            (_, Some(position)) if NAMES.contains(&columns.name) => Some(self.at(position, label)?),
            (_, Some(position)) => {
                Some(self.at(position, row.cell(columns.name).map_or(label, Cell::text))?)
            }
        };
        if let Some((place, position)) = place.zip(position) {
            self.all[place.0 as usize].point.get_or_insert(position.point);
        }
        Ok(place)
    }

    /// The place that a text names: a node, a place of the matrix or of the `places_file`, a
    /// depot, or a pair of coordinates.
    pub fn named(&mut self, name: Cell<'a>) -> Result<Place> {
        let text = name.text();
        let listed = self.gazetteer.get(&name_key(text)).copied();
        match self.ground {
            Ground::Roads(network) if let Some(node) = network.node_called(text) => {
                return Ok(self.on_road(node.into()));
            }
            Ground::Matrix(matrix) if let Some(index) = matrix.index(text) => {
                return Ok(self.add(Key::Listed(index), matrix.name(index), listed));
            }
            _ => {}
        }
        if let Some(depot) = self.depot_called(text).filter(|_| listed.is_none()) {
            return Ok(depot);
        }
        let written = match self.ground {
            Ground::Matrix(matrix) => return Err(name.error(matrix.lacks(text))),
            _ => self.axes.parse(name)?,
        };
        match (listed.or(written), self.ground) {
            (Some(position), _) => self.at(position, text),
            (None, Ground::Roads(network)) => Err(name.error(network.lacks(text))),
            (None, _) if !self.gazetteer.is_empty() => {
                Err(name.fault("has no coordinates in the `places_file`"))
            }
            (None, _) => Err(name.fault(
                "has no coordinates, and addresses are not looked up; add a latitude and a \
                 longitude, or give a `places_file` that has them, a `matrix_file` or a `network`",
            )),
        }
    }

    pub fn on_road(&mut self, spot: Spot) -> Place {
        self.add(Key::Road(spot), "", None)
    }

    pub fn on_roads(&self) -> Vec<RoadSite> {
        let on_roads = |site: &Site<'_>| match site.key {
            Key::Road(spot) => RoadSite::On(spot),
            _ => RoadSite::Off(site.point.expect("it is a point that could not be snapped")),
        };
        self.all.iter().map(on_roads).collect()
    }

    pub fn is_off_road(&self, place: Place) -> bool {
        let is_a_point = |site: &Site<'_>| matches!(site.key, Key::Point(_));
        matches!(self.ground, Ground::Roads(_))
            && self.all.get(place.0 as usize).is_some_and(is_a_point)
    }

    /// An order may lie off the roads and be rejected, but a truck's depot or end may not.
    pub fn check_depot(&self, place: Place) -> Result<()> {
        if let Ground::Roads(network) = self.ground
            && self.is_off_road(place)
            && let Site { point: Some(point), cell: Some(cell), .. } = self.all[place.0 as usize]
        {
            return Err(cell.error(network.too_far(point)));
        }
        Ok(())
    }

    fn at(&mut self, position: Position<'a>, name: &str) -> Result<Place> {
        let Position { point: (east, north), cell } = position;
        if let Ground::Roads(network) = self.ground
            && let Some(snap) = self.moves.snap(network, position.point, cell)?
        {
            return Ok(self.on_road(snap.spot));
        }
        let name = match (name, self.axes) {
            ("", Axes::Degrees) => &format!("{north},{east}"),
            ("", _) => &format!("{east},{north}"),
            _ => name,
        };
        Ok(self.add(Key::Point([east.to_bits(), north.to_bits()]), name, Some(position)))
    }

    fn add(&mut self, key: Key, name: &str, position: Option<Position<'a>>) -> Place {
        let place = *self.places.entry(key).or_insert(Place(self.all.len() as u32));
        if place.0 as usize == self.all.len() {
            let point = position.map(|position| position.point);
            let cell = position.map(|position| position.cell);
            self.all.push(Site { key, name: name.to_owned(), point, cell });
        }
        place
    }
}

/// A name without what saving or typing it does to it: its case, its accents, its kinds of space,
/// the zeros before a whole number and the `.0` after one.
pub(super) fn name_key(name: &str) -> String {
    let mut key = String::new();
    for letter in name.split_whitespace().collect::<Vec<_>>().join(" ").chars() {
        match letter {
            '\u{300}'..='\u{36f}' => {}
            _ if letter.is_ascii() || !letter.is_alphabetic() => {
                key.push(letter.to_ascii_lowercase())
            }
            _ => key += &plain_letters(&letter.to_string()),
        }
    }
    let whole = key.strip_suffix(".0").unwrap_or(&key).parse::<u64>();
    whole.map_or(key, |number| number.to_string())
}
