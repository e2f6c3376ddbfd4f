//! An epidemic whose treatments need a local antiviral, and a bed and public funds that elective
//! surgery draws on too. It is the example of Scerri, Drogoul, Hickmott and Padgham (2010).

mod epidemic;

use serde::Deserialize;
use weser::prelude::*;
use weser::shared_state::{
    Action, Comparison, Fairness, Level, Module, SharedState, Variable, VariableId,
};
use weser::{Ticker, bad_parameter, ensure};

use epidemic::Epidemic;

const DAY: Duration = hours(24);
const MOST_PEOPLE: usize = 10_000_000;
/// In dollars.
const OPERATION: i64 = 4000;

#[derive(Clone, Copy, Deserialize)]
struct Params {
    people: usize,
    infected: usize,
    contagion: f64,
    antivirals: u32,
    beds: u32,
    funds: u32,
    grant: u32,
    operations: u32,
    fairness: Fairness,
}

#[derive(Clone, Copy)]
struct Hospital {
    beds: VariableId,
    funds: VariableId,
}

impl Hospital {
    fn admission(self, price: i64) -> Action {
        Action::new().add(self.beds, -1).add(self.funds, -price)
    }
}

/// The rival module, with a step of six hours. Its patients stay for a day.
async fn surgery(cx: &Context, hospital: Hospital, operations: u32) -> Result<()> {
    let (module, mut ticker) = (Module::join(cx, Level::WORLD)?, Ticker::new(cx, DAY / 4));
    let mut stays = std::collections::VecDeque::from([0; 4]);
    loop {
        let leaving = stays.pop_front().unwrap_or(0);
        ensure!(
            module.act(Action::new().add(hospital.beds, leaving)).await?.is_approved(),
            "a bed is one too many"
        );
        let mut admitted = 0;
        for patient in 0..operations as usize {
            admitted += u32::from(
                module.act_for(patient, hospital.admission(OPERATION)).await?.is_approved(),
            );
        }
        stays.push_back(admitted);
        cx.kpi_add("operations", admitted);
        cx.kpi_add("operations_put_off", operations - admitted);
        ticker.tick().await;
    }
}

/// An event-driven module: it tops the funds up when they run low, at most once a week.
async fn treasury(cx: &Context, funds: VariableId, grant: u32) -> Result<()> {
    let module = Module::join(cx, Level::WORLD)?;
    let mut interest = module.interest_in([funds])?;
    loop {
        let top_up =
            Action::new().require(funds, Comparison::Below, 3 * OPERATION).add(funds, grant);
        if module.act(top_up).await?.is_approved() {
            cx.kpi_add("granted", grant);
            cx.sleep(DAY * 7).await;
        } else {
            interest.next().await?;
        }
    }
}

fn h1n1(world: &mut World, params: Params) -> Result<()> {
    ensure!(
        (1..=MOST_PEOPLE).contains(&params.people),
        bad_parameter("people", format!("must be from 1 to {MOST_PEOPLE}"))
    );
    ensure!(
        params.infected <= params.people,
        bad_parameter("infected", "cannot be more than `people`")
    );
    ensure!(
        (0.0..=100.0).contains(&params.contagion),
        bad_parameter("contagion", "must be from 0 to 100")
    );
    ensure!(params.operations <= 10_000, bad_parameter("operations", "must be at most 10000"));
    ensure!(world.end() != Time::NEVER, "this model needs a `time.end`");

    let mut state = SharedState::new();
    let beds =
        state.declare(Variable::new("beds", params.beds).at_least(0).at_most(params.beds))?;
    let funds = state.declare(Variable::new("funds", params.funds).at_least(0))?;
    state.fairness(params.fairness, 1);
    state.add(world);

    let hospital = Hospital { beds, funds };
    world.add("epidemic", Epidemic { params, hospital });
    world.add("surgery", async move |cx: &Context| surgery(cx, hospital, params.operations).await);
    world.add("treasury", async move |cx: &Context| treasury(cx, funds, params.grant).await);
    for kpi in [
        "infections",
        "treated",
        "turned_away",
        "died",
        "operations",
        "operations_put_off",
        "granted",
    ] {
        world.kpi_add(kpi, 0);
        world.unit(kpi, if kpi == "granted" { "$" } else { "" });
    }
    Ok(())
}

pub fn model() -> Model {
    Model::new("h1n1", h1n1)
        .about(
            "An epidemic and elective surgery draw on the same beds and funds, by atomic actions",
        )
        .scenario(include_str!("scenario.toml"))
}
