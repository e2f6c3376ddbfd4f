//! A disaster model and a virus model, written apart, share one hospital's beds and funds and an
//! ambulance. It is the example of OpenSim, by Singh and Padgham (2014).

mod disaster;
mod virus;

use serde::Deserialize;
use weser::coupling::{Coupling, Equal, Link, Part, Priority, Proportional, Resource};
use weser::prelude::*;
use weser::{bad_parameter, ensure};

use disaster::Disaster;
use virus::Virus;

#[derive(Clone, Copy, Deserialize)]
struct Params {
    beds: u32,
    funds: u32,
    policy: Policy,
    casualties: u32,
    people: u32,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Policy {
    Equal,
    Proportional,
    /// The disaster comes first.
    Priority,
}

fn hospital(world: &mut World, params: Params) -> Result<()> {
    for (key, count) in [("casualties", params.casualties), ("people", params.people)] {
        ensure!(count <= 1_000_000, bad_parameter(key, "must be at most 1000000"));
    }
    ensure!(world.end() != Time::NEVER, "this model needs a `time.end`");
    let with_policy = |resource: Resource| match params.policy {
        Policy::Equal => resource.policy(Equal),
        Policy::Proportional => resource.policy(Proportional),
        Policy::Priority => resource.policy(Priority),
    };
    let mut coupling = Coupling::new([
        with_policy(Resource::whole("beds", params.beds.into())),
        with_policy(Resource::real("funds", params.funds.into())),
        Resource::serial("ambulance"),
    ])?;

    let disaster =
        Part::new("disaster", hours(1)).priority(1).link("beds").link("funds").link("ambulance");
    coupling.component(world, disaster, move || Disaster::new(params.casualties))?;
    // It has names and units of its own.
    let virus = Part::new("virus", hours(4))
        .link(Link::new("beds", "free_places"))
        .link(Link::new("funds", "budget_k").in_units_of(1000.0))
        .link(Link::new("ambulance", "transport"));
    coupling.component(world, virus, move || Virus::new(params.people))?;
    coupling.add(world, "manager");
    Ok(())
}

pub fn model() -> Model {
    Model::new("hospital", hospital)
        .about("A disaster model and a virus model share beds, funds and an ambulance, by rollback")
        .scenario(include_str!("scenario.toml"))
}
