//! Triage and the laboratories: some staff, who take patients in the order of their coming.

use weser::groups::{Action, Exchange, Observer, Others, SemanticGroup};
use weser::prelude::*;

use super::care::RoomMail;
use super::floor::{self, Area};
use super::{Params, Patient, WALK, in_minutes, minute};

/// The shares of the five categories of triage, from the most urgent.
const CATEGORIES: [f64; 5] = [0.01, 0.14, 0.38, 0.39, 0.08];

pub struct Station {
    params: Params,
    /// When each of the staff is free.
    staff: Vec<f64>,
    /// At triage: the next patient's number and time.
    next_arrival: Option<(u64, f64)>,
}

pub struct Visit {
    patient: Patient,
    /// Once somebody has taken the patient on.
    until: Option<f64>,
    is_over: bool,
}

impl Station {
    pub fn triage(cx: &Context) -> Result<(Station, Vec<Visit>)> {
        let params = *cx.shared::<Params>()?;
        floor::draw(cx, &params)?;
        let next_arrival = Some((1, cx.random().exponential(60.0 / params.arrivals_an_hour)));
        Ok((Station { params, staff: vec![0.0; params.nurses], next_arrival }, Vec::new()))
    }

    pub fn lab(cx: &Context, _: usize) -> Result<(Station, Vec<Visit>)> {
        let params = *cx.shared::<Params>()?;
        Ok((
            Station { params, staff: vec![0.0; params.technicians], next_arrival: None },
            Vec::new(),
        ))
    }

    fn let_in(&mut self, cx: &Context, visits: &mut Vec<Visit>) -> Result<()> {
        let (params, random) = (&self.params, cx.random());
        while let Some((number, arrived)) =
            self.next_arrival.filter(|&(_, time)| time <= minute(cx.now()))
        {
            let mut lot = random.uniform(0.0, 1.0);
            let is_drawn = |share: &f64| {
                lot -= share;
                lot < 0.0
            };
            let patient = Patient {
                number,
                category: CATEGORIES.iter().position(is_drawn).unwrap_or(CATEGORIES.len() - 1),
                clinic: random.below(params.clinics),
                arrived,
                ready: arrived,
                consultation: random.exponential(in_minutes(params.treatment)),
                has_been_tested: false,
            };
            floor::show(cx, &patient, Some(Area::Triage))?;
            visits.push(Visit { patient, until: None, is_over: false });
            self.next_arrival =
                Some((number + 1, arrived + random.exponential(60.0 / params.arrivals_an_hour)));
        }
        Ok(())
    }
}

impl SemanticGroup for Station {
    type Members = Vec<Visit>;
    type Mail = Patient;

    fn setup(&mut self, visits: &mut Vec<Visit>, exchange: &Exchange) -> Result<()> {
        let cx = exchange.cx();
        self.let_in(cx, visits)?;
        let (kpi, mean) = match self.next_arrival {
            Some(_) => ("triage_wait_minutes", self.params.triage),
            None => ("lab_wait_minutes", self.params.test),
        };
        visits.sort_by(|one, other| one.patient.ready.total_cmp(&other.patient.ready));
        for Visit { patient, until, .. } in visits
            .iter_mut()
            .filter(|it| it.until.is_none() && it.patient.ready <= minute(cx.now()))
        {
            let free = self
                .staff
                .iter_mut()
                .min_by(|one, other| one.total_cmp(other))
                .expect("there is staff");
            let start = free.max(patient.ready);
            patient.note(cx, kpi, start - patient.ready)?;
            *free = *until.insert(start + cx.random().exponential(in_minutes(mean)));
        }
        Ok(())
    }

    fn act(&mut self, visit: &mut Visit, _: Others<Visit>, action: &mut Action) {
        visit.is_over = visit.until.is_some_and(|until| until <= minute(action.now()));
        action.count_interactions(visit.is_over.into());
    }

    fn cleanup(&mut self, visits: &mut Vec<Visit>, exchange: &Exchange) -> Result<()> {
        for Visit { patient, until, .. } in visits.extract_if(.., |visit| visit.is_over) {
            let ready = until.unwrap_or(patient.ready) + WALK;
            let room = exchange.cx().group("room")?.id(patient.clinic);
            exchange.send(room, &RoomMail::Patient(Patient { ready, ..patient }));
            floor::show(exchange.cx(), &patient, Some(Area::Room(patient.clinic)))?;
        }
        Ok(())
    }

    fn receive(&mut self, visits: &mut Vec<Visit>, _: AgentId, patient: Patient) -> Result<()> {
        visits.push(Visit { patient, until: None, is_over: false });
        Ok(())
    }

    fn observe(&self, visits: &Vec<Visit>, observer: &Observer) -> Result<()> {
        observer.measure("patients", visits.len() as f64)
    }
}
