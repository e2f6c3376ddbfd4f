//! The floor plan, and where each patient is on it, for the report's map.

use serde::Serialize;
use weser::Shape;
use weser::prelude::*;

use super::{Params, Patient};

const CATEGORIES: [&str; 5] =
    ["1 resuscitation", "2 emergency", "3 urgent", "4 semi-urgent", "5 non-urgent"];
/// Of a room and the corridor beside it, in metres.
const ROOM: (f64, f64) = (12.0, 8.0);
const CORRIDOR: f64 = 2.0;

#[derive(Clone, Copy)]
pub enum Area {
    Triage,
    Room(usize),
    /// With its clinic and its doctor.
    Cubicle(usize, usize),
    Lab(usize),
}

#[derive(Serialize)]
struct Wall {
    outline: Shape,
    label: Option<String>,
}

#[derive(Serialize)]
struct Place {
    id: u64,
    kind: &'static str,
    x: Option<f64>,
    y: Option<f64>,
}

impl Area {
    /// Its south-west corner, and its size. Patients go from west to east.
    fn rectangle(self, params: &Params) -> ((f64, f64), (f64, f64)) {
        let corner = |column: f64, row: usize| {
            (column * (ROOM.0 + CORRIDOR), -(row as f64) * (ROOM.1 + CORRIDOR))
        };
        match self {
            Area::Triage => (corner(0.0, 0), ROOM),
            Area::Room(index) => (corner(1.0, index), ROOM),
            Area::Cubicle(clinic, doctor) => {
                let ((x, y), width) = (corner(2.0, clinic), ROOM.0 / params.doctors as f64);
                ((x + width * doctor as f64, y), (width, ROOM.1))
            }
            Area::Lab(index) => (corner(3.0, index), ROOM),
        }
    }
}

pub fn draw(cx: &Context, params: &Params) -> Result<()> {
    let rooms =
        (0..params.clinics).map(|index| (Area::Room(index), Some(format!("waiting room-{index}"))));
    let cubicles = (0..params.clinics).flat_map(|clinic| {
        (0..params.doctors).map(move |doctor| {
            (Area::Cubicle(clinic, doctor), (doctor == 0).then(|| format!("clinic-{clinic}")))
        })
    });
    let labs = (0..params.labs).map(|index| (Area::Lab(index), Some(format!("lab-{index}"))));
    let areas = [(Area::Triage, Some("triage".to_owned()))]
        .into_iter()
        .chain(rooms)
        .chain(cubicles)
        .chain(labs);
    for (area, label) in areas.filter(|_| params.map) {
        let ((x, y), (width, depth)) = area.rectangle(params);
        let outline = Shape::on_plane([
            (x, y + depth),
            (x + width, y + depth),
            (x + width, y),
            (x, y),
            (x, y + depth),
        ]);
        cx.record("walls", &Wall { outline, label })?;
    }
    Ok(())
}

/// Without an area the patient has gone home.
pub fn show(cx: &Context, patient: &Patient, area: Option<Area>) -> Result<()> {
    let params = cx.shared::<Params>()?;
    // Multiples of two irrational numbers spread the seats evenly, and draw nothing from the seed.
    let seat = |start: f64, size: f64, by: f64| {
        ((start + size * (0.1 + 0.8 * (patient.number as f64 * by).fract())) * 100.0).round()
            / 100.0
    };
    let (x, y) = area
        .map(|area| area.rectangle(params))
        .map(|(at, size)| (seat(at.0, size.0, 0.754_877_67), seat(at.1, size.1, 0.569_840_29)))
        .unzip();
    if params.map {
        cx.record("places", &Place { id: patient.number, kind: CATEGORIES[patient.category], x, y })
    } else {
        Ok(())
    }
}
