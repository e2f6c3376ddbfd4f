//! A pool of doctors: its waiting room is a plain set, and its clinic a row of cubicles.

use serde::{Deserialize, Serialize};
use weser::groups::{Action, Exchange, Grid, Observer, Others, SemanticGroup, Surroundings};
use weser::prelude::*;

use super::floor::{self, Area};
use super::{Params, Patient, WALK, in_minutes, minute};

/// The chance in each minute that a waiting patient gets one category more urgent.
const WORSENING: f64 = 0.002;

pub struct WaitingRoom {
    index: usize,
    /// When each doctor is free, as the clinic has said.
    doctors: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub enum RoomMail {
    Patient(Patient),
    Doctors(Vec<f64>),
}

pub struct Clinic {
    index: usize,
    /// Those whose consultation is over.
    leaving: Vec<Patient>,
}

/// A doctor, and the patient who is `ready` when that doctor is free.
#[derive(Clone, Copy, Default)]
pub struct Cubicle {
    free_at: f64,
    patient: Option<Patient>,
}

impl WaitingRoom {
    pub fn new(_: &Context, index: usize) -> Result<(WaitingRoom, Vec<Patient>)> {
        Ok((WaitingRoom { index, doctors: Vec::new() }, Vec::new()))
    }

    /// The doctor who is free first, when, and the most urgent of those who are waiting by then.
    fn next_call(&self, patients: &[Patient]) -> Option<(usize, f64, usize)> {
        let (doctor, free) =
            self.doctors.iter().enumerate().min_by(|one, other| one.1.total_cmp(other.1))?;
        let start = patients.iter().map(|patient| patient.ready).min_by(f64::total_cmp)?.max(*free);
        let waiting = patients.iter().enumerate().filter(|(_, patient)| patient.ready <= start);
        let first = waiting.min_by(|(_, a), (_, b)| {
            a.category.cmp(&b.category).then(a.ready.total_cmp(&b.ready))
        })?;
        Some((doctor, start, first.0))
    }
}

impl SemanticGroup for WaitingRoom {
    type Members = Vec<Patient>;
    type Mail = RoomMail;

    fn act(&mut self, patient: &mut Patient, _: Others<Patient>, action: &mut Action) {
        patient.category -= usize::from(patient.category > 0 && action.random().chance(WORSENING));
    }

    fn cleanup(&mut self, patients: &mut Vec<Patient>, exchange: &Exchange) -> Result<()> {
        let cx = exchange.cx();
        while let Some((doctor, start, first)) =
            self.next_call(patients).filter(|it| it.1 <= minute(cx.now()))
        {
            let patient = patients.swap_remove(first);
            let kpi = if patient.has_been_tested { "review_wait_minutes" } else { "wait_minutes" };
            patient.note(cx, kpi, start - patient.ready)?;
            self.doctors[doctor] = start + patient.consultation;
            let called = Patient { ready: self.doctors[doctor], ..patient };
            exchange.send(cx.group("clinic")?.id(self.index), &(doctor, called));
            floor::show(cx, &patient, Some(Area::Cubicle(self.index, doctor)))?;
        }
        Ok(())
    }

    fn receive(&mut self, patients: &mut Vec<Patient>, _: AgentId, mail: RoomMail) -> Result<()> {
        match mail {
            RoomMail::Patient(patient) => patients.push(patient),
            RoomMail::Doctors(free_at) => self.doctors = free_at,
        }
        Ok(())
    }

    fn observe(&self, patients: &Vec<Patient>, observer: &Observer) -> Result<()> {
        observer.measure("patients", patients.len() as f64)
    }
}

impl Clinic {
    pub fn new(cx: &Context, index: usize) -> Result<(Clinic, Grid<Cubicle>)> {
        let cubicles = Grid::new(cx.shared::<Params>()?.doctors, 1, Cubicle::default(), |_, _| {
            Cubicle::default()
        });
        Ok((Clinic { index, leaving: Vec::new() }, cubicles))
    }
}

impl SemanticGroup for Clinic {
    type Members = Grid<Cubicle>;
    /// A doctor's next patient.
    type Mail = (usize, Patient);

    fn setup(&mut self, cubicles: &mut Grid<Cubicle>, exchange: &Exchange) -> Result<()> {
        let free_at = cubicles.rows().flatten().map(|cubicle| cubicle.free_at).collect();
        exchange.send(exchange.cx().group("room")?.id(self.index), &RoomMail::Doctors(free_at));
        Ok(())
    }

    fn act(&mut self, cubicle: &mut Cubicle, _: Surroundings<Cubicle>, action: &mut Action) {
        action.count_interactions(cubicle.patient.is_some().into());
        self.leaving
            .extend(cubicle.patient.take_if(|patient| patient.ready <= minute(action.now())));
    }

    fn cleanup(&mut self, _: &mut Grid<Cubicle>, exchange: &Exchange) -> Result<()> {
        let (cx, random) = (exchange.cx(), exchange.cx().random());
        let params = cx.shared::<Params>()?;
        for patient in self.leaving.drain(..) {
            if !patient.has_been_tested && random.chance(params.lab_share) {
                let (lab, consultation) =
                    (random.below(params.labs), random.exponential(in_minutes(params.review)));
                let tested = Patient {
                    ready: patient.ready + WALK,
                    consultation,
                    has_been_tested: true,
                    ..patient
                };
                exchange.send(cx.group("lab")?.id(lab), &tested);
                floor::show(cx, &patient, Some(Area::Lab(lab)))?;
            } else {
                cx.kpi_add("patients", 1);
                patient.note(cx, "stay_minutes", patient.ready - patient.arrived)?;
                floor::show(cx, &patient, None)?;
            }
        }
        Ok(())
    }

    fn receive(
        &mut self,
        cubicles: &mut Grid<Cubicle>,
        _: AgentId,
        (doctor, patient): Self::Mail,
    ) -> Result<()> {
        // A consultation may be shorter than a step.
        let cubicle = &mut cubicles.row_mut(0)[doctor];
        self.leaving.extend(cubicle.patient.replace(patient));
        cubicle.free_at = patient.ready;
        Ok(())
    }

    fn observe(&self, cubicles: &Grid<Cubicle>, observer: &Observer) -> Result<()> {
        observer.measure(
            "patients",
            cubicles.rows().flatten().filter(|it| it.patient.is_some()).count() as f64,
        )
    }
}
