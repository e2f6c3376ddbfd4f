//! Short ways to run a model and to see what its agents saw.

use weser::prelude::*;
use weser::{Run, RunError};

/// A scenario with a latency of one second, to keep the sums easy.
pub fn scenario(model: impl Fn(&mut World) -> Result<()> + Send + Sync + 'static) -> Scenario {
    Scenario::new(Model::new("test", model)).set("time.latency", "1s")
}

/// Runs it on several layouts, which must agree in everything, and gives one of the runs.
pub fn run(scenario: &Scenario) -> Run {
    let (run, error) = run_everywhere(scenario);
    assert_eq!(error, None);
    run
}

/// As [`run`], for a run that must fail; it also gives the error.
pub fn run_to_failure(scenario: &Scenario) -> (Run, String) {
    let (run, error) = run_everywhere(scenario);
    (run, error.expect("the run should fail"))
}

fn run_everywhere(scenario: &Scenario) -> (Run, Option<String>) {
    let on = |layout| {
        let result = scenario.run(layout);
        let error = result.as_ref().err().map(RunError::to_string);
        match result {
            Ok(run) => (run, error),
            Err(RunError::Failed(run)) => (*run, error),
            Err(other) => panic!("{other}"),
        }
    };
    let facts = |(run, error): &(Run, Option<String>)| {
        let (tables, kpis): (Vec<_>, Vec<_>) = (run.tables().collect(), run.kpis().collect());
        format!(
            "{error:?} {} {tables:?} {kpis:?} {} {} {}",
            run.digest(),
            run.end(),
            run.unread(),
            run.waiting()
        )
    };
    let sequential = on(Layout::threads(1));
    for layout in [Layout::threads(2), Layout::threads(5), Layout::hosts(2).with_threads(2)] {
        assert_eq!(facts(&on(layout)), facts(&sequential), "{layout:?}");
    }
    sequential
}

#[derive(serde::Serialize)]
struct Note {
    text: String,
}

/// Records something that the agent saw.
pub fn note(cx: &Context, text: impl std::fmt::Display) {
    cx.record("notes", &Note { text: text.to_string() }).unwrap();
}

/// What the agents noted, each as `seconds agent text`.
pub fn notes(run: &Run) -> Vec<String> {
    let rows: Vec<(String, String, String)> = run.rows("notes").unwrap_or_default();
    rows.into_iter().map(|(time, agent, text)| format!("{time} {agent} {text}")).collect()
}

pub fn inform(to: AgentId, text: &str) -> Message {
    Message::new(Performative::Inform).to(to).with_content(text)
}

/// An agent that notes the text of every message when it takes it.
pub async fn listener(cx: &Context) -> Result<()> {
    loop {
        note(cx, cx.receive(Any).await.content::<&str>()?);
    }
}

/// Holds the thread for a moment of wall-clock time, so that others overtake it.
pub fn dawdle(millis: u64) {
    std::thread::sleep(Duration::from_millis(millis));
}
