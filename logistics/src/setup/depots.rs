//! The depots, and which of them each truck starts and ends at.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::ensure;
use weser_agents::sheet::{Calendar, Cell, Period, Row, Sheet, plain_letters};
use weser_platform::Result;

use super::fields::Fields;
use super::notes::Notes;
use super::points::PlaceColumns;
use super::sites::{NAMES, Sites};
use crate::problem::Vehicle;
use crate::travel::Place;

pub(super) const START: PlaceColumns =
    PlaceColumns { name: "depot", lat: "depot_lat", lon: "depot_lon", x: "depot_x", y: "depot_y" };
const END: PlaceColumns =
    PlaceColumns { name: "end", lat: "end_lat", lon: "end_lon", x: "end_x", y: "end_y" };
pub(super) const WAYS_TO_GIVE: &str = "mark its row with the `kind` depot, give a `depots_file`, \
                                       or name it";

#[derive(Default)]
pub(super) struct Depots {
    /// Those that the trucks without one of their own are spread over.
    pub usual: Vec<Place>,
    hours: BTreeMap<Place, Vec<Period>>,
    stationed: usize,
}

impl Depots {
    /// Takes in the rows of a `depots_file`, or those that are marked among the stops.
    pub fn add<'a>(
        &mut self,
        sheet: &'a Sheet,
        rows: impl IntoIterator<Item = Row<'a>>,
        sites: &mut Sites<'a>,
        calendar: &Calendar,
    ) -> Result<()> {
        PlaceColumns::STOP.check(sheet)?;
        let columns = PlaceColumns { name: sites.name_column(sheet), ..PlaceColumns::STOP };
        ensure!(columns.are_in(sheet), sheet.missing("lat", ", nor `x` or `place`"));
        let mut known: BTreeSet<_> = self.usual.iter().copied().collect();
        for row in rows {
            let names = Vec::from_iter(NAMES.into_iter().filter_map(|column| row.cell(column)));
            let label = names.first().map_or("depot", |name| name.text());
            let place = sites.read(row, &columns, label)?.ok_or_else(|| columns.blank(row))?;
            for name in names {
                sites.call_depot(name.text(), place);
            }
            let mut hours = row.cell("window").map_or(Ok(Vec::new()), |it| it.periods(calendar))?;
            hours.extend(Period::between(row.cell("earliest"), row.cell("latest"), calendar)?);
            if known.insert(place) {
                self.usual.push(place);
                self.hours.extend((!hours.is_empty()).then_some((place, hours)));
            }
        }
        Ok(())
    }

    pub fn have_hours(&self) -> bool {
        !self.hours.is_empty()
    }

    /// When a depot is open. If the list is empty, it always is.
    pub fn hours_of(&self, place: Place) -> &[Period] {
        self.hours.get(&place).map_or(&[], Vec::as_slice)
    }

    /// Gives a truck its depot and its end.
    pub fn station<'a>(
        &mut self,
        vehicle: &mut Vehicle,
        fields: Fields<'a>,
        sites: &mut Sites<'a>,
        notes: &mut Notes,
    ) -> Result<()> {
        let depot = match place_of(fields, &START, sites)? {
            Some(depot) => depot,
            None => self.next(fields, sites, notes)?,
        };
        let says = |words: [&str; 3]| {
            let is_one = |cell: Cell<'_>| {
                words.contains(&plain_letters(cell.text()).as_str())
                    && !sites.is_on_ground(cell.text())
                    && sites.depot_called(cell.text()).is_none()
            };
            fields.cell("end").is_some_and(is_one)
        };
        let stays_out = fields.own("returns").map(Cell::truth).transpose()? == Some(false);
        let has_own_end = [END.lat, END.x].iter().any(|column| fields.own(column).is_some());
        vehicle.end = if !has_own_end && (stays_out || says(["anywhere", "open", "none"])) {
            Place::ANYWHERE
        } else if !has_own_end && says(["depot", "start", "home"]) {
            depot
        } else {
            place_of(fields, &END, sites)?.unwrap_or(depot)
        };
        sites.check_depot(depot)?;
        sites.check_depot(vehicle.end)?;
        vehicle.depot = depot;
        vehicle.drop_off = depot;
        Ok(())
    }

    fn next(&mut self, fields: Fields<'_>, sites: &Sites<'_>, notes: &mut Notes) -> Result<Place> {
        if let Some(row) = fields.row.filter(|_| self.usual.is_empty()) {
            let cause =
                format!("this truck has no depot; give it a column `depot`, {WAYS_TO_GIVE}");
            return Err(row.error("depot", format!("{cause}: {}", sites.depot_setting())));
        }
        if self.usual.len() > 1 && fields.row.is_some() {
            notes.say(format!(
                "Trucks without a depot are spread over the {} depots.",
                self.usual.len()
            ));
        }
        self.stationed += 1;
        Ok(self.usual[(self.stationed - 1) % self.usual.len()])
    }
}

/// The place in a truck's row, or else in the parameter. A depot's name comes before a node's.
fn place_of<'a>(
    fields: Fields<'a>,
    columns: &PlaceColumns,
    sites: &mut Sites<'a>,
) -> Result<Option<Place>> {
    if let Some(row) = fields.row {
        columns.check(row.sheet())?;
        let called = row.cell(columns.name).and_then(|name| sites.depot_called(name.text()));
        let position = sites.axes.read(row, columns)?;
        if called.is_some() && position.is_none() {
            return Ok(called);
        }
        if let Some(place) = sites.read(row, columns, columns.name)? {
            return Ok(Some(place));
        }
    }
    let Some(name) = fields.usual.cell(columns.name) else { return Ok(None) };
    sites.depot_called(name.text()).map_or_else(|| sites.named(name), Ok).map(Some)
}
