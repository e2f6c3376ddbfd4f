//! Where input files are looked for, and the ways in which they may be saved.

use crate::support::{CITY, CITY_PLAN, LINE, PLANE, PLANE_PLAN, Sandbox, small, with_line};

const SCENARIO: &str = "model = \"freight\" # Köln\nseed = 7\n\n[params]\ninstance = \"day.txt\"\n";

type Save = fn(&str) -> Vec<u8>;

const WAYS_TO_SAVE: [(&str, Save); 5] = [
    ("CRLF", |text| crlf(text).into()),
    ("a byte-order mark", |text| marked(text).into()),
    ("UTF-16LE", |text| marked(&crlf(text)).encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("UTF-16BE", |text| marked(text).encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("unmarked UTF-16", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
];

fn crlf(text: &str) -> String {
    text.lines().map(|line| line.to_owned() + "\r\n").collect()
}

fn marked(text: &str) -> String {
    format!("\u{feff}{text}")
}

#[test]
fn files_read_alike_however_they_are_saved() {
    for (instance, plan) in [(PLANE, PLANE_PLAN), (CITY, CITY_PLAN)] {
        let run = |save: Save| {
            let sandbox = Sandbox::new();
            sandbox.write("day.toml", save(SCENARIO));
            sandbox.write("day.txt", save(instance));
            // Without its header, so that a mark comes right before a route.
            sandbox.write("day.routes", save(&plan[plan.find("Route").unwrap()..]));
            sandbox.run(&["day.toml", "--set=plan=day.routes"])
        };
        let plain = run(|text| text.into());
        assert_eq!(plain.summary["seed"], 7);
        for (way, save) in WAYS_TO_SAVE {
            run(save).assert_same_as(&plain, way);
        }
    }
}

#[test]
fn errors_name_the_same_line_however_a_file_is_saved() {
    let sandbox = Sandbox::new();
    for (_, save) in WAYS_TO_SAVE {
        sandbox.write("day.toml", save(&with_line(SCENARIO, 5, "truks = 2")));
        sandbox.assert_refused(&["day.toml"], "day.toml:5: ", "did you mean `trucks`?");
        sandbox.write("day.toml", save(SCENARIO));
        sandbox.write("day.txt", save(&with_line(LINE, 4, "2 20 0")));
        sandbox.assert_refused(&["day.toml"], "day.txt:4: ", "expected 9 values");
    }
}

#[test]
fn a_path_is_relative_to_the_file_or_the_command_that_names_it() {
    let sandbox = Sandbox::new();
    sandbox.write("my study/day.toml", SCENARIO);
    sandbox.write("my study/day.txt", CITY);
    sandbox.write("day.txt", LINE);
    assert_eq!(sandbox.run(&["my study/day.toml"]).kpi("orders"), 6.0);
    assert_eq!(sandbox.run(&["my study/day.toml", "--set=instance=day.txt"]).kpi("orders"), 3.0);
}

#[test]
fn a_printed_scenario_runs_as_the_built_in_one_does() {
    let sandbox = Sandbox::new();
    for model in sandbox.models() {
        sandbox.write("printed.toml", sandbox.weser(&["models", &model]).expect(0).stdout);
        let run = |scenario| sandbox.run(&[&[scenario], small(&model)].concat());
        run("printed.toml").assert_same_as(&run(&model), &model);
    }
}
