//! `diff` of two stored runs.

use crate::hosts::site::Site;

#[test]
fn traces_show_the_cause_and_tables_only_its_effect() {
    let site = Site::troubles();
    for (folder, flags) in [
        ("a", "--trace"),
        ("b", "--trace --set=last_word=ciao"),
        ("plain-a", "--hosts=2"),
        ("plain-b", "--set=last_word=ciao"),
    ] {
        site.exits(0, &format!("run family {flags} --out={folder}"));
    }
    site.exits(0, "diff a plain-a").printing("The runs are the same");

    // The fourth child is spawned at 40 s and starts at 41 s, and its word arrives at 42 s.
    let traced = site.exits(1, "diff a b").printing("part at 00:00:41, at the agent <script>/4:");
    let side = |label: &str| traced.stdout.lines().find(|it| it.trim().starts_with(label)).unwrap();
    assert!(side("a:").contains("bye") && side("b:").contains("ciao"), "{}", traced.stdout);
    traced.printing(r#"params.last_word: "bye" and "ciao""#);

    let plain = site.exits(1, "diff a plain-b").printing("part at 00:00:42, at the agent =1+1:");
    plain.printing("word=bye").printing("word=ciao").printing("With --trace on both runs");
    site.exits(2, "diff a nowhere").saying("is this the folder of a run?");
}

#[test]
fn a_killed_run_is_compared_as_far_as_it_came() {
    let site = Site::troubles();
    site.exits(0, "run steady --trace --out=whole");
    site.exits(0, "run steady --trace --seed=2 --out=other");
    site.raise("slow");
    let mut run = site.start("run steady --trace --out=out");
    site.await_rows(&mut run);
    run.wait_until("writing its trace", |_| site.text("out/run.json").contains("run.trace"));
    drop(run);

    let exit = site.exits(1, "diff whole out").printing("The runs agree as far as both go.");
    exit.printing("is cut off at").printing("out did not complete");
    site.exits(1, "diff out other").printing("The runs part at 00:00:00");
    site.exits(2, "verify out").saying("was broken off");
}
