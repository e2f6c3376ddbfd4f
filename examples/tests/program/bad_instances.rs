//! Instances and plans that are missing, cut off or contradictory.

use weser::{Layout, Scenario};

use crate::support::{CITY, CITY_PLAN, LINE, LINE_PLAN, PLANE, PLANE_PLAN, Sandbox, with_line};

const WITH_PLAN: [&str; 3] = ["freight", "--set=instance=day.txt", "--set=plan=day.routes"];

#[track_caller]
fn assert_instance_refused(contents: impl AsRef<[u8]>, line: usize, cause: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("day.txt", contents);
    let place = format!("day.txt:{line}: ");
    sandbox.assert_refused(&["freight", "--set=instance=day.txt"], &place, cause);
}

/// Every start of the text that lacks more than white space.
fn cuts(text: &str) -> impl Iterator<Item = &str> {
    (0..text.trim_end().len()).map(|length| &text[..length])
}

/// Runs freight with the text as its `instance` or its `plan`; in this process, for thousands of cuts.
fn line_at_fault(sandbox: &Sandbox, key: &str, text: &str) -> Option<usize> {
    sandbox.write(key, text);
    sandbox.write("day.toml", "model = 'freight'\n[params]\noffers = 0");
    let scenario =
        Scenario::from_file(sandbox.path("day.toml"), &weser_examples::models()).unwrap();
    let scenario =
        ["instance", key].iter().fold(scenario, |it, key| it.set(key, sandbox.path(key).display()));
    let error = scenario.run(Layout::threads(1)).err()?.to_string();
    let place = error.split_once(&format!("{key}:")).and_then(|(_, rest)| rest.split_once(':'));
    Some(place.expect(&error).0.parse().expect(&error))
}

#[test]
fn a_missing_file_is_refused_where_it_is_named() {
    let sandbox = Sandbox::new();
    sandbox.assert_refused(&WITH_PLAN[..2], "--set instance=day.txt: ", "cannot read day.txt");
    sandbox.write("day.toml", "model = 'freight'\n[params]\ninstance = 'day.txt'\n");
    sandbox.assert_refused(&["day.toml"], "day.toml:3: ", "cannot read day.txt");
    sandbox.write("day.txt", LINE);
    sandbox.assert_refused(&WITH_PLAN, "--set plan=day.routes: ", "cannot read day.routes");
}

#[test]
fn a_file_of_another_kind_is_refused() {
    assert_instance_refused("", 1, "the file is empty");
    assert_instance_refused("id,x,y\n0,1,1\n", 1, "starts no instance of Li & Lim");
    assert_instance_refused(b"\x1f\x8b\x08\0\0\0", 1, "compressed");
    assert_instance_refused(LINE_PLAN, 3, "the file is a plan and not an instance");
}

/// A Li & Lim file does not state its size, so one that is cut between whole orders is a sound
/// instance. In `PLANE`, as in the published files, pairs reach across every such place.
#[test]
fn an_instance_that_is_cut_off_at_any_byte_is_an_error() {
    let sandbox = Sandbox::new();
    for text in [PLANE, CITY] {
        assert_eq!(line_at_fault(&sandbox, "instance", text), None);
        for cut in cuts(text) {
            let line = line_at_fault(&sandbox, "instance", cut).expect(cut);
            assert!((1..=cut.lines().count().max(1)).contains(&line), "{line} in {cut}");
        }
    }
}

#[test]
fn a_plan_that_is_cut_off_at_any_byte_is_an_error() {
    let sandbox = Sandbox::new();
    for (instance, text) in [(PLANE, PLANE_PLAN), (CITY, CITY_PLAN)] {
        sandbox.write("instance", instance);
        assert_eq!(line_at_fault(&sandbox, "plan", text), None);
        for cut in cuts(text) {
            let last = cut.lines().count().max(1);
            assert_eq!(line_at_fault(&sandbox, "plan", cut), Some(last), "{cut}");
        }
    }
}

#[test]
fn a_cut_off_instance_is_refused() {
    let first_lines =
        |text: &str, count| text.split_inclusive('\n').take(count).collect::<String>();
    assert_instance_refused(first_lines(LINE, 7), 7, "is the file cut off?");
    assert_instance_refused(first_lines(LINE, 7) + "6 -50 0", 8, "expected 9 values");
    assert_instance_refused(first_lines(CITY, 15), 15, "ends after 4 of 13 nodes");
    assert_instance_refused(first_lines(CITY, 38), 38, "ends with no EOF");
}

#[test]
fn a_contradictory_li_lim_instance_is_refused() {
    for (line, text, cause) in [
        (1, "0 10 1", "leaves nobody to drive"),
        (1, "2 -10 1", "the capacity `-10` is negative"),
        (2, "0 0 0 5 0 200 0 0 0", "task 0 is the depot"),
        (3, "2 10 0 6 0 40 5 0 2", "the id `2` should be 1"),
        (3, "1 ten 0 6 0 40 5 0 2", "the x `ten` is not a number"),
        (3, "1 NaN 0 6 0 40 5 0 2", "is not a number"),
        (3, "1 10,5 0 6 0 40 5 0 2", "has a comma"),
        (3, "1 10 0 6 50 40 5 0 2", "lies before the earliest time"),
        (3, "1 10 0 7 0 40 5 0 2", "a demand of 7 and its delivery (line 4) one of -6"),
        (3, "1 10 0 6 0 40 5 0 4", "does not name it back"),
        (3, "1 10 0 6 0 40 5 0 1", "does not name it back"),
        (3, "1 10 0 6 0 40 5 0 9", "the last task is 6"),
        (3, "1 10 0 6 0 40 5 0 0", "either its pickup or its delivery"),
    ] {
        assert_instance_refused(with_line(LINE, line, text), line, cause);
    }
}

#[test]
fn a_contradictory_sartori_buriol_instance_is_refused() {
    for (line, text, blamed_line, cause) in [
        (5, "SIZE: 14", 25, "SIZE is 14, but there are 13 nodes"),
        (6, "SIZE: 13", 6, "SIZE is given twice"),
        (8, "ROUTE-TIME: 60", 8, "differs from the depot's latest time"),
        (10, "", 11, "the header gives no CAPACITY"),
        (26, "0 30 9", 26, "this row has 3 travel times"),
        (26, "0 -30 9 19 37 25 36 35 32 37 38 30 42", 26, "`-30` is negative"),
        (39, "EOF\n1 2 3", 40, "more text after EOF"),
    ] {
        assert_instance_refused(with_line(CITY, line, text), blamed_line, cause);
    }
}

#[test]
fn a_size_that_is_too_small_is_not_taken_for_a_cut_off_file() {
    assert_instance_refused(with_line(CITY, 5, "SIZE: 11"), 23, "the 11 nodes that SIZE announces");
}

#[test]
fn a_plan_that_cannot_be_driven_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("day.txt", LINE);
    for (plan, line, cause) in [
        ("Solution\n", 1, "no line like `Route 1 : 5 3 7`"),
        ("Route 1 : 1 2 3 4\n", 1, "no route has task 5"),
        ("Route 1 : 1 2 3 4\nRoute 2 : 5 6 7", 2, "none of the instance's tasks"),
        ("Route 1 : 1 2 3 4\nRoute 2 : 5 6 1 2", 2, "is already on line 1"),
        ("Route 1 : 2 1 3 4\nRoute 2 : 5 6", 1, "not earlier on this route"),
        ("Route 1 : 1 2 3\nRoute 2 : 5 6 4", 2, "not earlier on this route"),
        ("Route 1 : 1 3 2 4\nRoute 2 : 5 6", 1, "over the capacity of 10"),
        ("Route 1 : 1 2 3 4\n5 6", 2, "expected a route"),
    ] {
        sandbox.write("day.routes", plan);
        sandbox.assert_refused(&WITH_PLAN, &format!("day.routes:{line}: "), cause);
    }
    sandbox.write("day.routes", "Route 1 : 1 2\nRoute 2 : 3 4\nRoute 3 : 5 6");
    sandbox.assert_refused(&WITH_PLAN, "--set plan=", "3 routes, but there are 2 trucks");
}
