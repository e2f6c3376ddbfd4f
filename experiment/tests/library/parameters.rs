//! From a scenario's keys to a model's typed parameters.

use serde::Deserialize;
use weser::RunError;
use weser::prelude::*;

use crate::support::{listener, note, notes, run, scenario};

#[derive(Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Rule {
    Nearest,
    Cheapest,
}

#[derive(Debug, Deserialize)]
struct Depot {
    opens: Duration,
    map: Option<InputFile>,
}

#[derive(Debug, Deserialize)]
struct Params {
    label: String,
    share: f64,
    rule: Rule,
    depots: Vec<Depot>,
}

fn typed() -> Model {
    let echo = |world: &mut World, Params { label, share, rule, depots }: Params| {
        let maps = depots
            .iter()
            .flat_map(|depot| &depot.map)
            .map(InputFile::text)
            .collect::<Result<Vec<_>>>()?;
        let opens: Vec<_> = depots.iter().map(|depot| depot.opens).collect();
        let text = format!("{label} {share} {rule:?} {opens:?} {maps:?}");
        world.add_many("echo", 2, move |_| {
            let text = text.clone();
            async move |cx: &Context| Ok(note(cx, &text))
        });
        Ok(())
    };
    Model::new("typed", echo)
        .scenario("[params]\nlabel = 'x'\nshare = 1\nrule = 'nearest'\ndepots = []")
}

fn refusal(scenario: Scenario) -> String {
    match scenario.run(Layout::threads(1)) {
        Err(RunError::Input(message)) => message,
        other => panic!("{other:?}"),
    }
}

#[test]
fn later_sources_win_and_nested_files_reach_the_hosts() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scenario.toml");
    let text = "model = 'typed'\nseed = 18446744073709551615\n[params]\nshare = 0.25\nlabel = 'file'\n\
                depots = [{ opens = '1h 30min' }, { opens = '1.5s', map = 'map.txt' }]";
    std::fs::write(&path, text).unwrap();
    std::fs::write(folder.path().join("map.txt"), "roads").unwrap();
    let scenario = Scenario::from_file(&path, &[typed()])
        .unwrap()
        .set("label", "007")
        .set("params.rule", "cheapest");
    assert_eq!(notes(&run(&scenario))[1], r#"0 echo-1 007 0.25 Cheapest [5400s, 1.5s] ["roads"]"#);
}

#[test]
fn a_wrong_key_or_value_is_named_with_its_source() {
    for (key, value, expected) in [
        ("shrae", "1", "--set shrae=1: unknown parameter `shrae`; did you mean `share`?"),
        ("end", "1h", "did you mean `time.end`?"),
        ("share", "half", "--set share=half: `share`: invalid type: string \"half\""),
        ("rule", "best", "`best` is none of: nearest, cheapest"),
        ("depots", "[{ opens = 5 }]", "`depots.0.opens`: a span of time has a unit"),
        (
            "depots",
            "[{ open = '5s' }]",
            "unknown key `params.depots.0.open`; did you mean `opens`?",
        ),
        ("time.end", "5M", "`5M` is no span of time"),
        ("time.latency", "{ min = '2s', max = '1s' }", "max of 1s is below its min of 2s"),
    ] {
        let message = refusal(Scenario::new(typed()).set(key, value));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_model_that_contradicts_itself_or_a_senseless_layout_runs_nothing() {
    let twice = scenario(|world| {
        world.add_many("truck", 3, |_| listener);
        world.add("truck-1", listener);
        Ok(())
    });
    assert!(refusal(twice).contains("declares `truck-1` twice"));
    let error = Scenario::new(typed()).run(Layout::threads(0)).unwrap_err();
    assert_eq!(error.to_string(), "the number of threads is 0, and must be from 1 to 1024");
}
