//! What is too much to take in is refused, with a message that names the limit.

use std::fs::File;

use weser::prelude::*;
use weser::{RunError, bail};

use super::capped;
use crate::networks::gzipped;
use crate::support::{LINE, Sandbox, with_line};

const MATSIM: &str = include_str!("../../fixtures/three.xml");
const MIB: u64 = 1 << 20;

/// `weser` with these words has to refuse them as bad input.
#[track_caller]
fn assert_refused(sandbox: &Sandbox, words: &str, limit: &str) {
    capped(sandbox, words).expect(2).saying(limit);
}

#[test]
fn a_file_that_is_too_large_is_refused_unread() {
    let sandbox = Sandbox::new();
    for (file, mebibytes, words, limit) in [
        ("large.toml", 16, "run large.toml", "limit of 16 MiB"),
        ("large", 1024, "run life --set=pattern=large", "limit of 1024 MiB"),
        ("large", 1024, "route large 1 2", "limit of 1024 MiB"),
        ("large", 1024, "acl large", "limit of 1 GiB"),
        ("run/run.json", 256, "report run", "limit of 256 MiB"),
        ("sweep/sweep.json", 256, "report sweep", "limit of 256 MiB"),
    ] {
        sandbox.write(file, "");
        File::create(sandbox.path(file)).unwrap().set_len(mebibytes * MIB + 1).unwrap();
        assert_refused(&sandbox, words, limit);
    }
}

#[test]
fn a_network_that_unpacks_to_too_much_is_never_held() {
    let sandbox = Sandbox::new();
    sandbox.write("bomb.gz", gzipped(vec![0; MIB as usize]).repeat(1025));
    assert_refused(&sandbox, "route bomb.gz 1 2", "unpacks to more than the limit of 1024 MiB");
}

#[test]
fn a_scenario_that_nests_too_deep_overflows_no_stack() {
    let sandbox = Sandbox::new();
    let key = |parts| vec!["a"; parts].join(".");
    for keys in [
        format!("{} = [1]", key(30)),
        // TOML's parser bounds the parts of a key and the depth of braces, but not their product.
        format!("{}b = [1]{}", format!("{} = {{", key(78)).repeat(78), "}".repeat(78)),
        format!("\"{}\" = [1]", key(200_000)),
    ] {
        sandbox.write("deep.toml", format!("model = \"pingpong\"\n[sweep.vary]\n{keys}\n"));
        let limit = "deep.toml:3: keys and values nest deeper than the limit of 32";
        assert_refused(&sandbox, "sweep deep.toml --out=out", limit);
    }
    assert_refused(&sandbox, &format!("run pingpong --set={}=1", key(33)), "at most 32 parts");
}

#[test]
fn a_sheet_is_refused_at_its_first_row_too_many() {
    let sandbox = Sandbox::with_town();
    let rows = "a\n".repeat(5_000_000);
    sandbox.write("fleet.csv", format!("id,depot\n{rows}"));
    let limit = "fleet.csv:100002: the file has more than the limit of 100000 rows";
    assert_refused(&sandbox, "run scenario.toml", limit);
    sandbox.write("orders.csv", format!("id,pickup,delivery\n{rows}"));
    let limit = "orders.csv:1000002: the file has more than the limit of 1000000 rows";
    assert_refused(&sandbox, "run scenario.toml", limit);
}

#[test]
fn what_a_file_holds_is_bounded() {
    let sandbox = Sandbox::with_town();
    let closure = "{ from = 1, to = 2, at = \"08:00\", until = \"09:00\" },";
    let orders = "run freight --set=network=link.csv --set=orders_file=file";
    let matsim = MATSIM.replace("\"1500\"", "\"100000001\"");
    for (text, words, limit) in [
        (with_line(LINE, 1, "2 100000001 1"), "run freight --set=instance=file", "of 100000000"),
        ("id,pickup,delivery,load\nA,100,101,100000001\n".into(), orders, "of 100000000"),
        (format!("{}id,pickup,delivery\n", "title\n".repeat(51)), orders, "at most 50 other rows"),
        (
            format!("id,pickup,delivery{0}\nA,1,2{0}\n", ",x".repeat(16_382)),
            orders,
            "limit is 16384",
        ),
        (matsim, "route file 1 2", "from 0 to 100000000"),
        (
            format!("model = \"freight\"\nparams.closures = [{}]", closure.repeat(1001)),
            "run file",
            "up to 1000",
        ),
        (format!("(inform {})", ":X-a 1 ".repeat(100_001)), "acl file", "limit of 100000"),
    ] {
        sandbox.write("file", text);
        assert_refused(&sandbox, words, limit);
    }
}

#[test]
fn a_fleet_has_no_more_sets_of_roads_than_are_prepared() {
    let sandbox = Sandbox::new();
    let lines = |line: fn(u32) -> String| (4..=40).map(line).collect::<String>();
    let ways = lines(|tonnes| {
        let tags = format!(r#"<tag k="highway" v="road"/><tag k="maxweight" v="{tonnes}"/>"#);
        format!(r#"<way id="{tonnes}"><nd ref="1"/><nd ref="2"/>{tags}</way>"#)
    });
    let nodes = r#"<node id="1" lat="50" lon="9"/><node id="2" lat="50.1" lon="9"/>"#;
    sandbox.write("x.osm", format!("<osm>{nodes}{ways}</osm>"));
    let trucks = lines(|tonnes| format!("T{tonnes},1,{tonnes}\n"));
    sandbox.write("fleet.csv", format!("id,depot,gross_weight\n{trucks}"));
    let words = "run freight --set=network=x.osm --set=fleet_file=fleet.csv";
    assert_refused(&sandbox, words, "the limit of 32");
}

#[test]
fn a_parameter_past_its_limit_is_refused() {
    let sandbox = Sandbox::new();
    for (model, setting, limit) in [
        ("pingpong", "time.resolution=3651d", "at most 10 years"),
        ("pingpong", "time.latency=3651d", "at most 10 years"),
        ("pingpong", "time.end=585y", "584 years"),
        ("pingpong", "limits.inbox=0", "1 or more"),
        ("pingpong", "limits.phases=0", "from 1 to"),
        ("freight", "orders=1000001", "to 1000000"),
        ("freight", "trucks=100001", "to 100000"),
        ("freight", "bays=100001", "to 100000"),
        ("freight", "offers=100001", "to 100000"),
        ("freight", "candidates=100001", "to 100000"),
        ("freight", "random_closures=1001", "to 1000"),
        ("freight", "capacity=inf", "to 100000000"),
        ("freight", "travel_spread=nan", "not a number"),
        ("emergency", "doctors=1001", "to 1000"),
        ("emergency", "hours=1000001", "at most 1000000"),
        ("emergency", "arrivals_an_hour=1e-7", "from 0.000001 to 1000000"),
        ("h1n1", "people=10000001", "to 10000000"),
        ("h1n1", "operations=10001", "at most 10000"),
        ("hospital", "casualties=1000001", "at most 1000000"),
        ("life", "width=32769", "to 32768"),
        ("life", "groups=100001", "to 100000"),
        ("life", "generations=1000000001", "at most 1000000000"),
        ("market", "farms=100001", "at most 100000"),
        ("market", "hours=100001", "at most 100000"),
        ("phold", "agents=100000001", "to 100000000"),
        ("phold", "population=100001", "at most 1000000000"),
        ("tileworld", "size=5001", "to 5000"),
        ("tileworld", "sensor_range=51", "to 50"),
        ("tileworld", "stores=2047", "up to 1023"),
    ] {
        assert_refused(&sandbox, &format!("run {model} --set={setting}"), limit);
    }
}

#[test]
fn a_flag_past_its_limit_is_refused() {
    let sandbox = Sandbox::new();
    for (words, limit) in [
        ("run pingpong --threads=1025", "to 1024"),
        ("run pingpong --hosts=4097", "to 4096"),
        ("run pingpong --fanout=4097", "to 4096"),
        ("run pingpong --timeout=31d", "to 30d"),
        ("run pingpong --pace=1e13", "to 1e12"),
        (&format!("run pingpong --run-name={}", "a".repeat(101)), "at most 100 bytes"),
        ("sweep pingpong --out=out --jobs=4097", "to 4096"),
        ("sweep pingpong --out=out --replications=1000001", "to 1,000,000"),
    ] {
        assert_refused(&sandbox, words, limit);
    }
}

/// In this process and so without the cap, since no bundled model comes near these.
#[test]
fn what_a_model_declares_records_and_says_is_bounded() {
    #[derive(serde::Serialize)]
    struct Note {
        text: String,
    }
    fn error_of(agents: usize, deed: fn(&Context) -> Result<()>) -> String {
        let model = Model::new("test", move |world: &mut World| {
            world.add_many("agent", agents, move |_| async move |cx: &Context| deed(cx));
            Ok(())
        });
        Scenario::new(model)
            .run(Layout::threads(1))
            .err()
            .as_ref()
            .map(RunError::to_string)
            .unwrap()
    }
    fn note(length: usize) -> Note {
        Note { text: "x".repeat(length) }
    }
    for (error, limit) in [
        (error_of(1_000_000_001, |_| Ok(())), "limit of 1000000000 agents"),
        (error_of(1, |cx| cx.record("notes", &note(16 << 20))), "the limit is 16 MiB"),
        (error_of(1, |cx| cx.record(&"a".repeat(65), &note(1))), "64"),
    ] {
        assert!(error.contains(limit), "{error}");
    }
    let error = error_of(1, |_| bail!("{}", "§".repeat(64 << 10)));
    assert_eq!(error.matches('§').count() * "§".len(), 64 << 10);
}
