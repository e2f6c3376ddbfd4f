//! What is too much to show is thinned, and a page says so.

use std::fmt::Write;
use std::ops::Range;

use base64::Engine;
use flate2::read::GzDecoder;
use serde_json::{Value, json};

use super::capped;
use crate::support::{Results, Sandbox, read};

/// The data within the report of the folder `out`.
fn report(sandbox: &Sandbox) -> Value {
    capped(sandbox, "report out").expect(0);
    let page = read(&sandbox.path("out/report.html"));
    let (_, data) = page.split_once("id=\"data\">").unwrap();
    serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap()
}

/// The report of a run with one table, whose rows are a second apart.
fn report_of(columns: &str, count: usize, row: impl Fn(usize) -> String) -> Value {
    let sandbox = Sandbox::new();
    sandbox.weser(&["run", "pingpong", "--set=hops=1", "--out=out"]).expect(0);
    let mut summary = Results::read(&sandbox.path("out")).summary;
    summary["files"] = json!(["table.csv"]);
    sandbox.write("out/run.json", summary.to_string());
    let rows = lines(0..count, |at| format!("{at},agent,{}", row(at)));
    sandbox.write("out/table.csv", format!("time,agent,{columns}\n{rows}"));
    report(&sandbox)
}

fn lines(numbers: Range<usize>, line: impl Fn(usize) -> String) -> String {
    numbers.fold(String::new(), |mut text, at| {
        writeln!(text, "{}", line(at)).unwrap();
        text
    })
}

fn joined(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(",")
}

fn len(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

/// How many items these lists have under a key, together.
fn total(lists: &Value, key: &str) -> usize {
    lists.as_array().unwrap().iter().map(|list| len(&list[key])).sum()
}

#[track_caller]
fn assert_noted(part: &Value, text: &str) {
    assert!(part["notes"].to_string().contains(text), "expected `{text}` in {}", part["notes"]);
}

#[test]
fn a_table_has_few_columns_bins_kinds_lines_and_charts() {
    let columns = joined(65, |at| format!("c{at}"));
    let wide = &report_of(&columns, 1, |_| joined(65, |at| at.to_string()))["tables"][0];
    assert_eq!(len(&wide["columns"]), 64);
    assert_noted(wide, "the first 64 columns");

    let long = &report_of("kind", 100_000, |at| format!("k{}", at % 20))["tables"][0];
    assert_eq!((len(&long["kinds"]), &long["kinds"][8]["name"]), (9, &json!("(others)")));
    assert!((129..=256).contains(&len(&long["kinds"][0]["counts"])));
    let counts = long["kinds"][8]["counts"].as_array().unwrap();
    assert_eq!(counts.iter().filter_map(Value::as_u64).sum::<u64>(), 60_000);

    for (subjects, lines) in [(8, 8), (9, 0)] {
        let page = report_of("id,stock", subjects, |at| format!("s{at},1"));
        assert_eq!(len(&page["tables"][0]["measures"][0]["lines"]), lines);
    }
    let topics = &report_of("measure,value", 25, |at| format!("m{at},1"))["tables"][0];
    assert_eq!(len(&topics["measures"]), 24);
    assert_noted(topics, "the first 24 measures");
}

#[test]
fn a_map_has_few_places_outlines_labels_and_pictures() {
    for (movers, note) in [(5000, "about 1 in 2"), (2, "only some of each mover's places")] {
        let map = &report_of("id,x,y", 400_000, |at| format!("m{},{at},1", at % movers))["map"];
        let places = total(&map["movers"], "frames") / 4;
        assert!((100_000..=300_000).contains(&places), "{places} places of {movers} movers");
        assert_noted(map, note);
    }

    let line = format!("\"LINESTRING ({})\"", joined(100, |at| format!("{at} 0")));
    let map = &report_of("label,outline", 2001, |at| format!("l{at},{line}"))["map"];
    assert_eq!((len(&map["outlines"]) * 100, len(&map["labels"])), (200_000, 2000));
    assert_noted(map, "the background is incomplete");

    let map = &report_of("until,path", 1, |_| format!("9,{line}"))["map"];
    assert_eq!(total(&map["movers"], "frames") / 4, 40);

    let picture = vec!["12".repeat(500); 1000].join("/");
    let map = &report_of("x,y,width,height,picture", 9, |_| format!("0,0,1,1,{picture}"))["map"];
    assert_eq!(total(&map["rasters"], "frames"), 5);
    assert_noted(map, "at 5 of its 9 times");
}

#[test]
fn a_timeline_has_few_spans_with_short_details() {
    let details = ["x".repeat(60), "y".repeat(60)].join(",");
    for (lanes, note) in [(1000, "about 1 in 2"), (2, "only the start")] {
        let row = |at| format!("l{},{at},{details}", at % lanes);
        let timeline = &report_of("id,until,one,two", 80_000, row)["timeline"];
        let spans = total(&timeline["lanes"], "spans");
        assert!((20_000..=60_000).contains(&spans), "{spans} spans in {lanes} lanes");
        let detail = timeline["lanes"][0]["spans"][0][3].as_str().unwrap();
        assert_eq!(detail.strip_suffix('…').map(str::len), Some(110));
        assert_noted(timeline, note);
    }
}

#[test]
fn a_page_has_few_messages() {
    for (scenario, shown, note) in [
        ("pingpong --set=hops=5000", 4000..4001, "its first 2000 messages"),
        ("phold --set=agents=1000 --set=time.end=250ms", 100_000..300_000, "about 1 in 2"),
    ] {
        let sandbox = Sandbox::new();
        capped(&sandbox, &format!("run {scenario} --threads=1 --trace --out=out")).expect(0);
        let page = report(&sandbox);
        let packed = page["conversations"].as_str().unwrap();
        let packed = base64::engine::general_purpose::STANDARD.decode(packed).unwrap();
        let text = std::io::read_to_string(GzDecoder::new(&packed[..])).unwrap();
        let mail: Value = serde_json::from_str(&text).unwrap();
        let messages = total(&mail["conversations"], "messages");
        assert!(shown.contains(&messages), "{messages} messages of {scenario}");
        assert_noted(&mail, note);
    }
}

#[test]
fn the_page_of_a_sweep_has_few_points_dots_and_failures() {
    let sandbox = Sandbox::new();
    let hops = format!("--vary=hops={}", joined(2001, |at| (at + 1).to_string()));
    let one_run = ["sweep", "pingpong", &hops, "--replications=1", "--part=1/2001", "--out=out"];
    sandbox.weser(&one_run).expect(0);
    let page = report(&sandbox);
    assert_eq!(len(&page["points"]), 2000);
    assert_noted(&page, "the first 2,000 points");

    // The run fails when its clock overflows.
    let sandbox = Sandbox::new();
    let words = "sweep pingpong --set=time.latency=3650d --vary=hops=1,99 --replications=51";
    sandbox.weser(&words.split(' ').chain(["--out=out"]).collect::<Vec<_>>()).expect(1);
    let page = report(&sandbox);
    assert_eq!(len(&page["points"][0]["kpis"]["hops"]["values"]), 50);
    assert_eq!((len(&page["failures"]), &page["failed"]), (50, &json!(51)));
    assert_noted(&page, "the first 50 runs");
}

#[test]
fn a_very_long_road_is_drawn_through_few_of_its_nodes() {
    let (sandbox, links) = (Sandbox::new(), 100_001);
    let nodes = lines(0..links + 1, |at| format!("{at},{},53", 8.0 + at as f64 * 1.5e-5));
    sandbox.write("node.csv", format!("node_id,x_coord,y_coord\n{nodes}"));
    let roads = lines(0..links, |at| format!("{at},{at},{},0,0.001,90", at + 1));
    let columns = "link_id,from_node_id,to_node_id,directed,length,free_speed";
    sandbox.write("link.csv", format!("{columns}\n{roads}"));
    sandbox.write("config.csv", "long_length,speed,crs\nkm,kph,4326\n");
    sandbox.write("orders.csv", format!("id,pickup,delivery\nA,0,{links}\n"));
    sandbox.write("fleet.csv", "id,depot\nT,0\n");
    let files = "--set=network=link.csv --set=orders_file=orders.csv --set=fleet_file=fleet.csv";
    capped(&sandbox, &format!("run freight {files} --threads=1 --out=out")).expect(0);

    let results = Results::read(&sandbox.path("out"));
    let most_points =
        |table| results.rows(table).iter().map(|row| row["path"].split(',').count()).max().unwrap();
    assert_eq!((most_points("legs"), most_points("moves")), (1000, 40));
    assert_eq!(results.rows("roads").len(), 20_000);
    let routes: Value = serde_json::from_str(&read(&sandbox.path("out/routes.geojson"))).unwrap();
    assert_eq!(len(&routes["features"][0]["geometry"]["coordinates"]), 100_000);
}
