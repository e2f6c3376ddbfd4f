//! The trucks, from their sheet and from the parameters.

use anyhow::ensure;
use weser_agents::sheet::{Calendar, Cell, Row, Sheet, Unit, plain_letters};
use weser_platform::Result;

use super::fields::{Fields, Usual};
use super::hours::Hours;
use super::ids::Ids;
use super::measures::Measures;
use super::notes::{Lines, Notes};
use super::titles::is_word_for;
use super::{MOST_TRUCKS, skills};
use crate::problem::{DrivingRule, Limits, Vehicle};
use crate::travel::Place;

/// In kilograms a kilometre. They assume a diesel truck that burns 23 litres in 100 km empty and 34
/// full, and 2.65 kg of CO2 from each litre.
pub(super) const USUAL_CO2: (f64, f64) = (0.61, 0.9);

/// One or more trucks that are alike. They have no depot or shifts yet.
pub(super) struct Trucks<'a> {
    pub vehicle: Vehicle,
    /// Without a sheet it is 0, until the orders are known.
    pub count: usize,
    pub hours: Hours<'a>,
    pub fields: Fields<'a>,
}

pub(super) struct FleetReader<'a, 'b> {
    pub usual: &'a Usual,
    pub measures: &'b Measures<'a>,
    pub calendar: &'b Calendar,
    /// In km/h, that of the map if a truck can have another.
    pub speed: Option<f64>,
}

impl<'a> FleetReader<'a, '_> {
    pub fn read(&self, sheet: Option<&'a Sheet>, notes: &mut Notes) -> Result<Vec<Trucks<'a>>> {
        let Some(sheet) = sheet else {
            return Ok(vec![self.trucks(
                Fields { row: None, usual: self.usual },
                String::new(),
                0,
            )?]);
        };
        ensure!(sheet.rows().len() > 0, sheet.error("it has 0 trucks, and must have at least 1"));
        ensure!(sheet.columns().next().is_some(), sheet.missing("id", ""));
        if sheet.has("speed") && self.speed.is_none() {
            notes.warn(
                "A truck's own speed is not read, since the roads or the matrix give the times.",
            );
        }
        let count_column = count_column(sheet);
        let names: &[_] =
            if count_column == "number" { &["id", "name"] } else { &["id", "number", "name"] };
        let mut ids = Ids::new(sheet, names, "truck");
        let has_truths = skills::has_truths(sheet, "available");
        let says_if_cooled = skills::has_truths(sheet, "cooled");
        let mut all = Vec::new();
        let mut total = 0;
        for row in sheet.rows() {
            let available = has_truths.then(|| row.cell("available")).flatten();
            let is_available = available.map_or(Ok(true), Cell::truth)?;
            let count = if is_available { count(row, count_column)? } else { 0 };
            total += count;
            let cause = format!("with these there are more than the limit of {MOST_TRUCKS} trucks");
            ensure!(total <= MOST_TRUCKS, row.error(count_column, cause));
            if count == 0 {
                notes.say("Trucks that are not available, or whose count is 0, are left out.");
            } else {
                let name = ids.read(row)?;
                let fields = Fields { row: Some(row), usual: self.usual };
                let mut trucks = self.trucks(fields, name, count)?;
                if says_if_cooled {
                    trucks.vehicle.skills =
                        skills::read(fields.cell("skills"), row.cell("cooled"))?;
                }
                all.push(trucks);
            }
        }
        ensure!(total > 0, sheet.error("it has 0 available trucks, and must have at least 1"));
        warn_of_blank_capacities(&all, notes);
        Ok(all)
    }

    fn trucks(&self, fields: Fields<'a>, name: String, count: usize) -> Result<Trucks<'a>> {
        let mut vehicle = Vehicle::new(name, Place::ANYWHERE);
        vehicle.set_capacities(&self.measures.capacities(fields)?);
        vehicle.skills = skills::read(fields.cell("skills"), None)?;
        vehicle.limits = self.limits(fields)?;
        vehicle.driving_rules =
            fields.cell("driving_rules").map_or(Ok(Vec::new()), driving_rules)?;
        vehicle.reloads = fields.cell("reload").map_or(Ok(true), Cell::truth)?;
        vehicle.reload_time =
            fields.cell("reload_time").map_or(Ok(0.0), |it| it.span(self.calendar))?;
        if let Some(usual) = self.speed
            && let Some(cell) = fields.own("speed")
        {
            let speed = cell.rate(Some(Unit::KILOMETRE), Unit::HOUR)?;
            ensure!((0.1..=1000.0).contains(&speed), cell.fault("is not from 0.1 to 1000 km/h"));
            vehicle.mobility.slowness = usual / speed;
        }
        read_costs(fields, &mut vehicle)?;
        Ok(Trucks { vehicle, count, hours: Hours::read(fields, self.calendar)?, fields })
    }

    fn limits(&self, fields: Fields<'_>) -> Result<Limits> {
        let limit = |column, read: &dyn Fn(Cell<'_>) -> Result<f64>| {
            fields.cell(column).map_or(Ok(f64::INFINITY), read)
        };
        Ok(Limits {
            distance: limit("range", &|cell| cell.measure(Unit::KILOMETRE))?,
            stops: limit("max_stops", &|cell| whole(cell))?,
            driving: limit("max_driving", &|cell| cell.span(self.calendar))?,
            duration: limit("max_duration", &|cell| cell.span(self.calendar))?,
        })
    }
}

/// Such a truck takes all the work, and its row may be a mere remark.
fn warn_of_blank_capacities(all: &[Trucks<'_>], notes: &mut Notes) {
    let is_unlimited = |trucks: &&Trucks<'_>| trucks.vehicle.capacities().all(f64::is_infinite);
    let unlimited: Vec<_> =
        all.iter().filter(is_unlimited).filter_map(|it| it.fields.row).collect();
    let mut lines = Lines::default();
    for row in &unlimited {
        lines.add(row.line());
    }
    if let Some(lines) = unlimited.first().and_then(|row| lines.of(row.sheet().name()))
        && unlimited.len() < all.len()
    {
        notes.warn(format!("The truck on {lines} has no capacity, so it carries any load."));
    }
}

fn read_costs(fields: Fields<'_>, vehicle: &mut Vehicle) -> Result<()> {
    let price = |column, per, usual| fields.cell(column).map_or(Ok(usual), |it| it.rate(None, per));
    vehicle.fixed_cost = fields.cell("fixed_cost").map_or(Ok(0.0), Cell::amount)?;
    vehicle.cost_per_km = price("cost_per_km", Unit::KILOMETRE, 1.0)?;
    vehicle.cost_per_hour = price("cost_per_hour", Unit::HOUR, 0.0)?;
    vehicle.cost_per_driving_hour = price("cost_per_driving_hour", Unit::HOUR, 0.0)?;
    let co2 = |column, usual| {
        let cell = fields.own(column).or_else(|| fields.own("co2")).or_else(|| fields.cell(column));
        cell.map_or(Ok(usual), |cell| cell.rate(Some(Unit::KILOGRAM), Unit::KILOMETRE))
    };
    vehicle.co2 = (co2("co2_empty", USUAL_CO2.0)?, co2("co2_full", USUAL_CO2.1)?);
    Ok(())
}

fn driving_rules(cell: Cell<'_>) -> Result<Vec<DrivingRule>> {
    match (cell.text().to_lowercase().as_str(), Cell::truth_of(cell.text())) {
        ("eu", _) => Ok(DrivingRule::EU.to_vec()),
        ("none", _) | (_, Some(false)) => Ok(Vec::new()),
        _ => Err(cell.fault("is neither eu nor none")),
    }
}

/// `number of trucks` counts them, and so does a bare `number` over one row. `truck number` names one.
fn count_column(sheet: &Sheet) -> &'static str {
    let title = plain_letters(sheet.title("number").unwrap_or_default());
    let is_bare = is_word_for("number", &title);
    let is_in_front = title.starts_with('n') && title.ends_with('s');
    let counts = is_in_front || is_bare && sheet.rows().len() == 1;
    if counts && !sheet.has("count") && !sheet.is_mapped("number") { "number" } else { "count" }
}

fn count(row: Row<'_>, column: &str) -> Result<usize> {
    Ok(row.cell(column).map_or(Ok(1.0), whole)? as usize)
}

fn whole(cell: Cell<'_>) -> Result<f64> {
    let number = cell.amount()?;
    ensure!(number.fract() == 0.0, cell.fault("is not a whole number"));
    Ok(number)
}
