//! One scenario and one seed give one result, however the work is spread.

use crate::support::{CITY, CITY_PLAN, PLANE, Process, Results, Sandbox, small};

/// Each with the hosts, and the threads on all of them, that the run must report.
const LAYOUTS: [(&[&str], u32, u32); 5] = [
    (&["--threads=2"], 1, 2),
    (&["--threads=7"], 1, 7),
    (&["--hosts=2", "--threads=2"], 2, 4),
    (&["--hosts=3"], 3, 3),
    (&["--hosts=7", "--fanout=2"], 7, 7),
];

fn assert_one_result(sandbox: &Sandbox, scenario: &[&str]) {
    let alone = sandbox.run(&[scenario, &["--threads=1"]].concat());
    assert!(alone.summary["messages"].as_u64() > Some(0), "nothing happens in {scenario:?}");
    for (layout, hosts, threads) in LAYOUTS {
        let run = sandbox.run(&[scenario, layout].concat());
        run.assert_same_as(&alone, &format!("{scenario:?} on {layout:?}"));
        assert_eq!([&run.summary["hosts"], &run.summary["threads"]], [hosts, threads]);
    }
}

#[test]
fn every_model_has_one_result_on_all_layouts() {
    let sandbox = Sandbox::new();
    for model in sandbox.models() {
        assert_one_result(&sandbox, &[&[model.as_str()], small(&model)].concat());
    }
}

#[test]
fn another_seed_gives_another_digest() {
    let sandbox = Sandbox::new();
    for model in sandbox.models() {
        let run = |seed| sandbox.run(&[&[model.as_str(), seed], small(&model)].concat());
        assert_ne!(run("--seed=1").digest(), run("--seed=2").digest(), "{model}");
    }
}

#[test]
fn an_instance_under_random_latency_has_one_result_on_all_layouts() {
    let sandbox = Sandbox::new();
    sandbox.write("plane.txt", PLANE);
    let latency = r#"--set=time.latency={min="10ms",mean="2s"}"#;
    assert_one_result(
        &sandbox,
        &["freight", "--set=instance=plane.txt", "--set=offers=4", latency],
    );
}

#[test]
fn a_plan_has_one_result_on_all_layouts() {
    let sandbox = Sandbox::new();
    sandbox.write("city.txt", CITY);
    sandbox.write("city.routes", CITY_PLAN);
    assert_one_result(&sandbox, &["freight", "--set=instance=city.txt", "--set=plan=city.routes"]);
}

#[test]
fn a_controller_and_hosts_started_by_hand_give_the_same_result() {
    let start = |sandbox: &Sandbox, arguments: &[&str]| {
        let token = "a token that only this test's processes share";
        Process::start(sandbox.command(arguments).env("WESER_TOKEN", token))
    };
    // The hosts have a folder without the instance, so it can only reach them over the network.
    let (here, elsewhere) = (Sandbox::new(), Sandbox::new());
    here.write("plane.txt", PLANE);
    let scenario = ["freight", "--set=instance=plane.txt", "--set=offers=4"];

    let command = ["controller", "--listen=127.0.0.1:0", "--hosts=2", "--out=out"];
    let mut controller = start(&here, &[&command[..], &scenario].concat());
    let address = controller.word_after("listening on ");
    let hosts = ["--threads=1", "--threads=3"]
        .map(|threads| start(&elsewhere, &["host", "--join", &address, threads]));
    controller.finish().expect(0);
    for host in hosts {
        host.finish().expect(0);
    }

    let run = Results::read(&here.path("out"));
    run.assert_same_as(&here.run(&scenario), "hosts started by hand");
    assert_eq!([&run.summary["hosts"], &run.summary["threads"]], [2, 4]);
}
