//! A problem from sheets and parameters, with what they leave out made up.

use anyhow::ensure;
use weser_agents::sheet::{Calendar, Sheet};
use weser_platform::{Result, World};

use super::days::Days;
use super::depots::{self, Depots};
use super::fields::Usual;
use super::files::{Calendars, Sheets};
use super::fleet::{FleetReader, Trucks};
use super::matrix::Matrix;
use super::measures::Measures;
use super::notes::Notes;
use super::orders::{Layout, OrderReader};
use super::points::Axes;
use super::sites::{Ground, Sites};
use super::stops::{self, Elsewhere, Role};
use super::times::Times;
use super::{Params, USUAL_SPEED, generated, incidents, map, region, road_users, skills, split};
use crate::network::{Atlas, NetworkOptions};
use crate::problem::{Order, Problem, Vehicle};
use crate::travel::{Map, Roads};

/// What the orders and the trucks are read with.
struct Assembly<'a> {
    params: &'a Params,
    sheets: &'a Sheets,
    usual: &'a Usual,
    calendars: Calendars,
    measures: Measures<'a>,
    sites: Sites<'a>,
    depots: Depots,
    notes: Notes,
}

pub(super) fn problem(params: &Params, calendar: Calendar, world: &mut World) -> Result<Problem> {
    let mut notes = Notes::default();
    let options = network_options(params);
    let atlas = atlas(params, &options, world)?;
    let sheets = Sheets::read(params)?;
    let matrix = Matrix::read(params, &calendar, &mut notes)?;
    let axes = match atlas {
        Some(_) => Axes::Degrees,
        None => sheets.axes(params.coordinates, &mut notes)?,
    };
    let usual = Usual::of(params);
    let calendars = sheets.calendars(calendar, &mut notes);
    let measures =
        Measures::pair(sheets.orders.as_ref(), sheets.fleet.as_ref(), &usual, &mut notes)?;

    // The trucks come first, since which roads a place can lie on depends on them.
    let has_fixed_times = atlas.is_some() || matrix.as_ref().is_some_and(Matrix::has_times);
    let reader = FleetReader {
        usual: &usual,
        measures: &measures,
        calendar: &calendars.fleet,
        speed: (!has_fixed_times).then(|| params.speed.unwrap_or(USUAL_SPEED)),
    };
    let mut trucks = reader.read(sheets.fleet.as_ref(), &mut notes)?;
    let network = match atlas {
        Some(atlas) => Some(road_users::network(atlas, &mut trucks, &options, &mut notes)?),
        None => {
            road_users::warn_without_roads(trucks[0].fields, &mut notes);
            None
        }
    };
    let ground = match (&network, &matrix) {
        (Some(network), _) => Ground::Roads(network),
        (None, Some(matrix)) => Ground::Matrix(matrix),
        (None, None) => Ground::StraightLines,
    };
    let mut assembly = Assembly {
        params,
        sheets: &sheets,
        usual: &usual,
        calendars,
        measures,
        sites: Sites::new(ground, axes),
        depots: Depots::default(),
        notes,
    };
    let (orders, vehicles) = assembly.read(trucks, world)?;

    let Assembly { calendars, measures, sites, mut notes, .. } = assembly;
    let calendar = calendars.orders;
    let measures = measures.names();
    sheets.account(&mut notes)?;
    usual.warn_of_unused(&mut notes);
    skills::warn_of_missing(&orders, &vehicles, &mut notes);
    let map = match ground {
        Ground::StraightLines => map::of_straight_lines(&sites, &vehicles, params, &mut notes)?,
        Ground::Matrix(matrix) => map::of_matrix(&sites, matrix, params, &mut notes),
        Ground::Roads(roads) => {
            let is_on_roads = |order: &Order| {
                let mut places = [order.pickup.place, order.delivery.place].into_iter().flatten();
                !places.any(|place| sites.is_off_road(place))
            };
            sites.moves.account(roads, orders.iter().any(is_on_roads), &mut notes)?;
            let sites = sites.on_roads();
            let network = network.expect("these are its roads");
            let closures =
                incidents::closures(params, &network, &sites, (&orders, &calendar), world)?;
            Map::Roads(Box::new(Roads::new(network, sites, &closures)))
        }
    };
    notes.hand_to(world);
    Ok(Problem { calendar, measures, ..Problem::new(orders, vehicles, map) })
}

fn network_options(params: &Params) -> NetworkOptions {
    let Params { time_unit, length_unit, speed_unit, snap_limit, .. } = *params;
    let crs = params.crs.as_ref().map(|written| written.0.clone());
    NetworkOptions { time_unit, length_unit, speed_unit, crs, snap_limit, ..Default::default() }
}

/// The user's own orders need no roads, and generated ones get a generated region.
fn atlas(params: &Params, options: &NetworkOptions, world: &World) -> Result<Option<Atlas>> {
    let profile = params.profile.as_ref().and_then(|written| written.0.parse().ok());
    let options = NetworkOptions { profile: profile.unwrap_or_default(), ..options.clone() };
    match &params.network {
        Some(files) => files.read(&options).map(Some),
        None if params.orders_file.is_some() => Ok(None),
        None => region::generate(&world.random("region")).map(Some),
    }
}

impl<'a> Assembly<'a> {
    fn read(
        &mut self,
        mut trucks: Vec<Trucks<'a>>,
        world: &World,
    ) -> Result<(Vec<Order>, Vec<Vehicle>)> {
        let Sheets { orders, fleet, depots, places } = self.sheets;
        if let Some(sheet) = places {
            self.sites.learn(sheet)?;
        }
        if let Some(sheet) = depots {
            ensure!(
                sheet.rows().len() > 0,
                sheet.error("it has 0 depots, and must have at least 1")
            );
            self.depots.add(sheet, sheet.rows(), &mut self.sites, &self.calendars.fleet)?;
        }
        let orders = match (orders, self.sites.ground) {
            (Some(sheet), _) => self.read_orders(sheet, &trucks)?,
            (None, Ground::Roads(network)) => {
                if fleet.is_none() {
                    generated::equip(&mut trucks[0], self.usual);
                }
                let random = world.random("orders");
                generated::orders(self.params.orders, network, &mut self.sites, &random)
            }
            (None, _) => unreachable!("orders are generated on roads"),
        };
        if fleet.is_none() && self.usual.peek("skills").is_none() {
            trucks[0].vehicle.skills = skills::needed_by(&orders);
        }
        let kinds: Vec<_> = trucks.iter().map(|trucks| &trucks.vehicle).collect();
        let are_counted = self.measures.are_counted();
        let orders =
            split::split(orders, &kinds, &are_counted, self.params.split, &mut self.notes)?;
        if fleet.is_none() {
            self.make_up_fleet(&mut trucks[0], &orders, world);
        }
        let vehicles = self.vehicles(&trucks, &orders)?;
        Ok((orders, vehicles))
    }

    fn read_orders(&mut self, sheet: &'a Sheet, trucks: &[Trucks<'_>]) -> Result<Vec<Order>> {
        let layout = Layout::of(sheet, &self.sites)?;
        let calendar = &self.calendars.orders;
        let fleet = self.sheets.fleet.as_ref();
        let parameter = self.usual.peek("depot").map(|cell| cell.text());
        let naming = fleet.filter(|fleet| !depots::START.has_coordinates(fleet));
        let elsewhere = Elsewhere {
            has_depot: parameter.is_some()
                || !self.depots.usual.is_empty()
                || fleet.is_some_and(|fleet| depots::START.are_in(fleet)),
            names: naming.iter().flat_map(|fleet| fleet.texts("depot")).chain(parameter).collect(),
        };
        let roles = match layout {
            Layout::Pairs { .. } => vec![Role::Delivery; sheet.rows().len()],
            Layout::Collections => vec![Role::Collection; sheet.rows().len()],
            Layout::Stops { stop } => stops::roles(
                sheet,
                stop.name,
                &elsewhere,
                &self.measures,
                &self.sites,
                &mut self.notes,
            )?,
        };
        if roles.contains(&Role::Depot) {
            let rows = sheet.rows().zip(&roles).filter(|(_, role)| **role == Role::Depot);
            self.depots.add(sheet, rows.map(|(row, _)| row), &mut self.sites, calendar)?;
        }
        if self.depots.usual.is_empty() && !elsewhere.has_depot {
            self.depots.usual.extend(self.sites.place_called_depot()?);
        }
        let has_pairs = matches!(layout, Layout::Pairs { .. });
        let lacks_depot = !elsewhere.has_depot && self.depots.usual.is_empty();

        let shifts = || trucks.iter().flat_map(|trucks| &trucks.hours.shifts);
        let work_nights = shifts().any(|shift| shift.is_of_any_day && shift.passes_midnight)
            && trucks.iter().all(|trucks| !trucks.hours.shifts.is_empty());
        let evening = shifts().map(|shift| shift.opens).reduce(f64::min).filter(|_| work_nights);
        let times = Times::new(sheet, has_pairs, Days::new(self.params.days, calendar), evening);
        let priority_order = self.params.priority_order;
        let measures = &self.measures;
        let reader = OrderReader { sheet, layout, measures, calendar, times, priority_order };
        let orders = reader.read(&roles, &mut self.sites, &mut self.notes)?;
        if lacks_depot && !has_pairs {
            let cause =
                format!("each row is a stop, but there is no depot; {}", depots::WAYS_TO_GIVE);
            return Err(sheet.error(cause).settled_by(self.sites.depot_setting()).into());
        }
        Ok(orders)
    }

    /// Says how many trucks there are, and finds depots for them if none is given.
    fn make_up_fleet(&mut self, trucks: &mut Trucks<'_>, orders: &[Order], world: &World) {
        let are_generated = self.sheets.orders.is_none();
        let needed = self.params.trucks.unwrap_or(generated::trucks_for(orders));
        trucks.count = match self.params.trucks {
            None if !are_generated => generated::ample_trucks_for(orders),
            _ => needed,
        };
        let lacks_depot = self.depots.usual.is_empty() && self.usual.peek("depot").is_none();
        if lacks_depot {
            let random = world.random("fleet");
            self.depots.usual = generated::depots(needed, orders, &mut self.sites, &random);
        }
        if lacks_depot && !are_generated {
            self.notes.warn("No `depot` is given, so the trucks start at places of the orders.");
        }
        if !are_generated {
            let count = trucks.count;
            self.notes.say(format!("With no `fleet_file`, the number of `trucks` is {count}."));
        }
    }

    fn vehicles(&mut self, all: &[Trucks<'a>], orders: &[Order]) -> Result<Vec<Vehicle>> {
        let mut days = Days::new(self.params.days, &self.calendars.fleet);
        let hours = || all.iter().map(|trucks| &trucks.hours);
        let are_daily = hours().any(|hours| hours.are_daily()) || self.depots.have_hours();
        if self.params.days.is_none() && are_daily {
            days = days.covering(orders, &mut self.notes);
        }
        let has_windows =
            |order: &Order| order.pickup_windows().len() + order.delivery_windows().len() > 2;
        if self.params.days.is_some() && !are_daily && !orders.iter().any(has_windows) {
            self.notes.warn("`days` does nothing, since no shift or window is a time of day.");
        }
        let mut vehicles = Vec::new();
        for trucks in all {
            for number in 0..trucks.count {
                let mut vehicle = trucks.vehicle.clone();
                vehicle.name = match trucks.fields.row {
                    None => format!("truck-{number}"),
                    Some(_) if trucks.count > 1 => format!("{}-{}", vehicle.name, number + 1),
                    Some(_) => vehicle.name,
                };
                self.depots.station(
                    &mut vehicle,
                    trucks.fields,
                    &mut self.sites,
                    &mut self.notes,
                )?;
                let depot_hours = self.depots.hours_of(vehicle.depot);
                trucks.hours.give_to(&mut vehicle, depot_hours, days, &mut self.notes)?;
                vehicles.push(vehicle);
            }
        }
        Ok(vehicles)
    }
}
