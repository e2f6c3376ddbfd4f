//! What a sweep's tables say, and which sweeps are refused.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::hosts::site::Site;

#[test]
fn seeds_differ_are_shared_by_the_points_and_give_each_row_again() {
    let site = Site::troubles();
    site.exits(0, "sweep dice --vary=stake=1..2 --vary=label=a,007 --replications=3 --out=s");
    let (rows, seeds) = (site.rows("s/runs.csv"), site.column("s/runs.csv", "seed"));
    assert_eq!(seeds, [&seeds[..3]; 4].concat());
    assert_eq!(BTreeSet::from_iter(&seeds).len(), 3);
    assert_eq!(BTreeSet::from_iter(site.column("s/runs.csv", "digest")).len(), 12);
    for row in &rows {
        let [run, stake, label, seed] = ["run", "stake", "label", "seed"].map(|name| &row[name]);
        let values = format!("--set=stake={stake} --set=label={label} --seed={seed}");
        site.exits(0, &format!("run dice {values} --out={run}"));
        let alone = site.run_in(run);
        assert_eq!(alone.digest(), row["digest"]);
        assert_eq!(alone.kpi("score"), row["score"].parse::<f64>().unwrap());
    }
    site.exits(0, "run s/runs/p4-r2").printing(&rows[10]["digest"]);

    site.exits(0, "sweep dice --seed=2 --replications=3 --out=other");
    assert!(site.column("other/runs.csv", "seed").iter().all(|seed| !seeds.contains(seed)));
}

#[test]
fn intervals_and_paired_differences_are_those_worked_out_on_paper() {
    let site = Site::troubles();
    let sweep = "sweep dice --vary=stake=1,2 --replications=3 --out=s";
    site.exits(0, sweep);
    let scores =
        [("p1-r1", 1), ("p1-r2", 4), ("p1-r3", 7), ("p2-r1", 2), ("p2-r2", 6), ("p2-r3", 10)];
    for (run, score) in scores {
        let mut summary: Value = site.run_in(&format!("s/runs/{run}")).summary;
        summary["kpis"] = serde_json::json!({ "score": score });
        summary["sums"] = serde_json::json!([]);
        site.sandbox.write(&format!("s/runs/{run}/run.json"), summary.to_string());
    }
    let assert_row = |index: usize, expected: &str| {
        let row = &site.rows("s/summary.csv")[index];
        let names = "n mean sd ci_low ci_high pairs diff diff_ci_low diff_ci_high".split(' ');
        let figure = |name| row[name].parse().map_or("-".to_owned(), |it: f64| format!("{it:.3}"));
        assert_eq!(names.map(figure).collect::<Vec<_>>().join(" "), expected);
    };
    // With 2 degrees of freedom t is 4.30265, and t / sqrt(3) is 2.48414. That times a deviation of 3
    // is 7.452, and times 4 it is 9.937. The differences 1, 2 and 3 have a deviation of 1.
    site.exits(0, sweep);
    assert_row(0, "3.000 4.000 3.000 -3.452 11.452 - - - -");
    assert_row(1, "3.000 6.000 4.000 -3.937 15.937 3.000 2.000 -0.484 4.484");

    // Without the first score, 4 and 7 have a deviation of 3 / sqrt(2), and t is 12.70620. So the
    // margin is 1.5 t. The pairs that are left differ by -2 and -3, with a margin of 0.5 t.
    site.edit("s/runs/p1-r1/run.json", r#"{"score":1}"#, "{}");
    site.exits(0, &format!("{sweep} --baseline=stake=2"));
    assert_row(0, "2.000 5.500 2.121 -13.559 24.559 2.000 -2.500 -8.853 3.853");
    assert_row(1, "3.000 6.000 4.000 -3.937 15.937 - - - -");
}

#[test]
fn a_counter_that_never_fires_counts_as_zero_and_a_mean_of_nothing_is_left_out() {
    let site = Site::troubles();
    site.exits(0, "sweep dice --set=label=counting --replications=8 --out=s");
    let is_high = |roll: &&String| roll.parse::<f64>().unwrap() > 3.0;
    let high = site.column("s/runs.csv", "roll").iter().filter(is_high).count();
    assert!((1..8).contains(&high));
    let rows = site.rows("s/summary.csv");
    let of = |kpi: &str, column: &str| {
        rows.iter().find(|row| row["kpi"] == kpi).unwrap()[column].parse::<f64>().unwrap()
    };
    assert_eq!((of("high_rolls", "n"), of("high_rolls", "mean")), (8.0, high as f64 / 8.0));
    assert_eq!(of("score_above_3", "n"), high as f64);
}

#[test]
fn a_scenario_file_gives_the_sweep_that_flags_give_with_paths_relative_to_itself() {
    let site = Site::troubles();
    for (file, text) in [("study/a.txt", "1"), ("study/b.txt", "123"), ("a.txt", "a decoy")] {
        site.sandbox.write(file, text);
    }
    let keys = "replications = 2\nvary.sheet = ['a.txt', 'b.txt']\nvary.stake = [1, 2]";
    site.sandbox
        .write("study/s.toml", format!("model = 'dice'\n[sweep]\n{keys}\nbaseline.stake = 2"));
    site.exits(0, "sweep study/s.toml --out=file");
    let flags = "--vary=sheet=study/a.txt,study/b.txt --vary=stake=1,2 --baseline=stake=2";
    site.exits(0, &format!("sweep dice {flags} --replications=2 --out=flags"));
    let flagged = site.sweep_tables("flags").map(|table| table.replace("study/", ""));
    assert_eq!(site.sweep_tables("file"), flagged);

    // A flag replaces a list, and the baseline stays as long as it is in the new one.
    site.exits(0, "sweep study/s.toml --set=params.sheet=a.txt --vary=stake=3,2 --out=mixed");
    let rows = site.rows("mixed/summary.csv");
    assert!(!rows[0].contains_key("sheet"));
    let rolls = rows.iter().filter(|row| row["kpi"] == "roll");
    let pairs: Vec<_> = rolls.map(|row| [&row["stake"], &row["pairs"]]).collect();
    assert_eq!(pairs, [["3", "2"], ["2", ""]]);
}

#[test]
fn a_run_that_fails_is_refused_or_crashes_gets_its_row_and_the_rest_go_on() {
    let site = Site::troubles();
    site.raise("crash");
    let sweep = "sweep dice --vary=fate=odd,fail,crash,well --replications=1 --jobs=1 --out=s";
    site.exits(1, sweep).saying("3 of 4 runs failed");
    assert_eq!(site.column("s/runs.csv", "status"), ["failed", "failed", "failed", "complete"]);
    let causes = ["`odd` is none of", "player failed at 00:00:00: the die fell", "SIGABRT"];
    for (error, cause) in site.column("s/runs.csv", "error").iter().zip(causes) {
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(BTreeSet::from_iter(site.column("s/summary.csv", "fate")), ["well".into()].into());

    // A failure is a result, and a crash is tried again.
    site.lower("crash");
    site.lower("begun");
    site.exits(1, sweep).saying("2 of 4 runs failed");
    assert_eq!(site.text("begun").lines().count(), 1);
    assert_eq!(site.column("s/runs.csv", "status"), ["failed", "failed", "complete", "complete"]);
}

#[test]
fn values_that_look_like_formulas_stay_text() {
    let site = Site::troubles();
    site.exits(0, "sweep dice --vary=label==1+1,@a,-1-1,-1,'x,y' --replications=1 --out=s");
    let labels = ["'=1+1", "'@a", "'-1-1", "-1", "'x,y'"];
    assert_eq!(site.column("s/runs.csv", "label"), labels);
    let mut summed_up = site.column("s/summary.csv", "label");
    summed_up.dedup();
    assert_eq!(summed_up, labels);
}

#[test]
fn a_bad_sweep_is_refused_before_anything_is_written() {
    let site = Site::troubles();
    for (flags, cause) in [
        ("--vary=stake=1..1000 --replications=1000000", "has 1,000,000,000 runs"),
        ("--vary=stake=1..1000000000", "at most 1,000,000 runs"),
        ("--vary=stake=1,2 --replications=18446744073709551615", "countless runs"),
        ("--replications=0", "has 0 runs"),
        ("--vary=steak=1,2", "unknown parameter `steak`; did you mean `stake`?"),
        ("--vary=fate=odd,even", "`odd` is none of"),
        ("--vary=seed=1,2", "`seed` cannot be varied"),
        ("--vary=stake=1,1", "has the value `1` twice"),
        ("--vary=stake=1,2 --vary=params.stake=3,4", "is varied twice"),
        ("--vary=label=[a,b", "lacks its partner"),
        ("--vary=stake=1,2 --baseline=stake=3", "none of the values of `stake`"),
        ("--vary=stake=1,2 --baseline=label=a", "`label`, which is not varied"),
        ("--part=0/2", "counting from 1"),
    ] {
        site.exits(2, &format!("sweep dice {flags} --out=s")).saying(cause);
        assert!(!site.has("s") && !site.has("begun"), "{flags}");
    }
}

#[test]
fn a_sweep_replaces_no_file_that_is_not_its_own() {
    let site = Site::troubles();
    site.sandbox.write("s/runs/mine.txt", "mine");
    site.exits(2, "sweep dice --overwrite --out=s").saying("is in the way");
    assert_eq!(site.text("s/runs/mine.txt"), "mine");
}
