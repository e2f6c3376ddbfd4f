//! `verify`, of a scenario and of a folder.

use std::fs;

use crate::hosts::site::Site;

#[test]
fn a_scenario_is_verified_on_several_layouts() {
    let site = Site::troubles();
    let digest = site.reference("family").digest().to_owned();
    let exit = site.exits(0, "verify family --hosts=3").printing("in all 5 runs").printing(&digest);
    exit.saying("on 3 threads").saying("on 2 hosts of 2 threads").saying("on 3 hosts of 1 thread");
    site.exits(1, "verify family --set=ending=failure").saying("fails, alike on every layout");
    site.exits(2, "verify family --set=endng=stop").saying("did you mean `ending`?");
}

#[test]
fn a_read_of_the_wall_clock_is_traced_to_its_agent_and_time() {
    let site = Site::troubles();
    site.exits(0, "run hasty --trace --out=out");
    for command in ["verify hasty", "verify out"] {
        let exit = site.exits(1, command).saying("does not reproduce");
        exit.printing("The runs part at 00:10:00, at the agent clerk:").printing("the wall clock");
    }
}

#[test]
fn a_stored_run_reproduces_whatever_its_values_look_like() {
    let site = Site::troubles();
    for flags in [
        "--set=label=007 --set=stake=007",
        "--set=label=inf --set=stake=0.30000000000000004",
        "--set=label=true --set=stake=1e300 --trace",
        "--set=label=[1,2] --seed=18446744073709551615",
        "--set=label='1' --set=time.latency={min='1ms',mean='2s'} --no-tables",
    ] {
        site.exits(0, &format!("run dice {flags} --out=out --overwrite"));
        site.exits(0, "verify out").printing(site.results().digest());
    }
    site.exits(0, "verify out/run.json --hosts=2").printing("reproduces");
    let other = site.exits(1, "verify out --seed=2").printing("seed: 1 and 2");
    assert!(!other.stdout.contains("chance"), "{}", other.stdout);

    site.exits(1, "run dice --set=fate=fail --out=failed");
    site.exits(0, "verify failed");
}

#[test]
fn an_input_is_found_after_a_move_and_named_when_it_has_changed_or_gone() {
    let site = Site::troubles();
    site.sandbox.write("old/data/a.txt", "abc");
    site.exits(0, "run dice --set=sheet=old/data/a.txt --out=old/out");
    // The SHA-256 of "abc" is the standard's first example.
    let hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(site.run_in("old/out").summary["inputs"][0]["sha256"], hash);
    let rename = |from, to| fs::rename(site.sandbox.path(from), site.sandbox.path(to)).unwrap();
    rename("old", "new");
    site.exits(0, "verify new/out");

    site.sandbox.write("new/data/a.txt", "abcd");
    let changed = site.exits(1, "verify new/out").printing("the input `sheet`");
    changed.printing("new/data/a.txt, has changed: it had 3 bytes, and has 4");

    site.sandbox.write("new/data/a.txt", "abc");
    rename("new/data/a.txt", "b.txt");
    site.exits(1, "verify new/out").printing("a.txt, is gone");
    site.exits(0, "verify new/out --set=sheet=b.txt");
}

/// Tools that version data keep each file under its hash, and link to it.
#[test]
fn a_network_whose_files_are_links_is_found_again() {
    let site = Site::weser();
    let town = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("scenarios/town");
    for (number, file) in fs::read_dir(town).unwrap().map(Result::unwrap).enumerate() {
        let blob = format!("blobs/{number}");
        site.sandbox.write(&blob, fs::read(file.path()).unwrap());
        std::os::unix::fs::symlink(blob, site.sandbox.path("").join(file.file_name())).unwrap();
    }
    site.exits(0, "run scenario.toml --set=offers=1 --out=out");
    site.exits(0, "verify out");
}

#[test]
fn an_edited_file_is_noticed() {
    let site = Site::troubles();
    site.exits(0, "run sampler --trace --out=out");
    for (file, old, new, place) in [
        ("out/samples.csv", "007", "008", "part at 00:00:00.003, at the agent =1+1"),
        ("out/samples.csv", "count,gappy", "gappy,count", "gappy=-2"),
        ("out/places.geojson", "8.8", "9.9", "places.geojson differs"),
        ("out/run.json", r#""kpis": {"#, r#""kpis": {"profit": 1"#, "profit: 1 and none"),
    ] {
        let before = site.text(file);
        site.edit(file, old, new);
        site.exits(1, "verify out").printing(place).printing("a file was changed after its run");
        site.sandbox.write(file, before);
    }
    site.exits(0, "verify out");
}

#[test]
fn a_sweep_is_verified_with_its_tables() {
    let site = Site::troubles();
    site.exits(1, "sweep dice --vary=fate=well,odd --replications=2 --out=s");
    site.exits(0, "verify s").printing("reproduces, in 2 runs. It has no result of 2 other runs");
    site.edit("s/summary.csv", "well,roll,2,", "well,roll,20,");
    site.exits(1, "verify s").saying("summary.csv does not say what the runs do");
    site.edit("s/runs/p1-r2/throws.csv", "plain", "loaded");
    site.exits(1, "verify s").saying("p1-r2 does not reproduce");
    fs::remove_dir_all(site.sandbox.path("s/runs")).unwrap();
    site.exits(2, "verify s").saying("has no finished run");
}
