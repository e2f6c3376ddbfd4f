//! The versions of the stored files, and the types of their columns. `examples/tests/python` has
//! pandas read the tables.

use crate::hosts::site::Site;

#[test]
fn a_later_format_is_refused_by_name() {
    let site = Site::troubles();
    site.exits(0, "run dice --trace --out=out");
    let mut trace = site.bytes("out/run.trace");
    trace["WESER TRACE\n".len()] = 7;
    site.sandbox.write("out/run.trace", trace);
    for command in ["trace out", "replay out --agent=player", "verify out"] {
        site.exits(2, command).saying("run.trace has trace format 7");
    }

    site.edit("out/run.json", r#""format": 1"#, r#""format": 8"#);
    for command in ["run out", "verify out", "diff out out", "report out", "replay out --agent=a"] {
        site.exits(2, command).saying("run.json has format 8");
    }

    let sweep = "sweep dice --replications=1 --out=s";
    site.exits(0, sweep);
    site.edit("s/sweep.json", r#""format": 1"#, r#""format": 9"#);
    for command in [sweep, "merge s", "verify s", "report s"] {
        site.exits(2, command).saying("sweep.json has format 9");
    }
}

#[test]
fn each_column_gets_the_narrowest_type_that_holds_all_its_values() {
    let site = Site::troubles();
    site.exits(0, "run sampler --parquet --out=out");
    let summary = site.results().summary;
    let columns = summary["columns"]["samples"].as_array().unwrap().iter();
    let types: Vec<_> = columns.map(|column| column["type"].as_str().unwrap()).collect();
    assert_eq!(types.join(" "), "float text integer integer bool unsigned float float text empty");
    assert!(site.bytes("out/samples.parquet").ends_with(b"PAR1"));
}
