//! What a trace holds, and how it is printed.

use serde_json::{Value, json};

use super::{FAMILIES, json_lines, tiny_scenarios};
use crate::hosts::site::Site;

const MARKET: &str = "run market --set=hours=1 --set=buyers=6 --trace --out=out";

#[track_caller]
fn assert_one_trace(site: &Site, scenario: &str, status: i32) {
    let run = |flags| {
        site.exits(status, &format!("run {scenario} {flags} --out=out --overwrite"));
        site.results()
    };
    let (untraced, mut first) = (run(""), None);
    for layout in ["--trace", "--trace --threads=3", "--trace --hosts=3 --threads=2 --fanout=1"] {
        let case = format!("{scenario} {layout}");
        run(layout).assert_same_as(&untraced, &case);
        let trace = site.bytes("out/run.trace");
        assert!(*first.get_or_insert(trace.clone()) == trace, "the trace of {case} differs");
    }
    let deliveries = site.exits(0, "trace out");
    assert_eq!(deliveries.stderr, "");
    site.sandbox.write("out.acl", deliveries.stdout);
    let read_back = site.exits(0, "acl out.acl --json").stdout.lines().count();
    assert!(read_back > 0 && untraced.summary["messages"] == read_back, "{scenario}: {read_back}");
}

#[test]
fn every_model_has_one_trace_on_all_layouts_with_each_delivery_once() {
    let site = Site::weser();
    for scenario in tiny_scenarios(&site) {
        assert_one_trace(&site, &scenario, 0);
    }
}

#[test]
fn so_have_spawns_bounces_losses_and_failures() {
    let site = Site::troubles();
    for (scenario, status) in FAMILIES {
        assert_one_trace(&site, scenario, status);
    }
    let (summary, events) = (site.results().summary, site.events("out"));
    let count = |key: &str, value: &str| events.iter().filter(|event| event[key] == value).count();
    assert!(summary["lost"].as_u64() > Some(0), "{summary}");
    assert!(summary["undeliverable"].as_u64() > Some(0), "{summary}");
    assert!(count("sender", "ams") > 0, "no bounce arrives");
    assert_eq!(summary["agents"], 5 + count("event", "spawn"));
    let failure =
        json!({ "time": 43.3, "event": "end", "agent": "closer", "error": "it is closing time" });
    assert!(events.contains(&failure), "{events:?}");
}

#[test]
fn filters_of_one_kind_mean_any_and_those_of_different_kinds_all() {
    let site = Site::weser();
    site.exits(0, MARKET);
    let all = site.events("out");
    let assert_keeps = |flags: &str, keeps: &dyn Fn(&Value) -> bool| {
        let expected: Vec<_> = all.iter().filter(|event| keeps(event)).cloned().collect();
        assert!((1..all.len()).contains(&expected.len()), "{flags} shows nothing of the filter");
        assert!(site.events(&format!("out {flags}")) == expected, "{flags}");
    };
    let has =
        |event: &Value, name: &str| ["agent", "sender", "child"].iter().any(|it| event[it] == name);
    let time = |event: &Value| event["time"].as_f64().unwrap();
    assert!(all.is_sorted_by_key(time));

    let child = all.iter().find_map(|event| event["child"].as_str()).unwrap();
    assert_keeps(&format!("--agent={child}"), &|it| has(it, child));
    assert_keeps("--agent=buyer-1 --agent=broker", &|it| has(it, "buyer-1") || has(it, "broker"));
    assert_keeps("--performative=cfp --performative=ACCEPT_PROPOSAL", &|it| {
        it["performative"] == "cfp" || it["performative"] == "accept-proposal"
    });
    let call = all.iter().rfind(|event| event["performative"] == "cfp").unwrap();
    let (id, receiver) = (call["conversation"].as_str().unwrap(), call["agent"].as_str().unwrap());
    assert_keeps(&format!("--conversation={}", &id[..9]), &|it| it["conversation"] == id);
    assert_keeps(&format!("--conversation={id} --agent={receiver} --performative=cfp"), &|it| {
        it["conversation"] == id && has(it, receiver) && it["performative"] == "cfp"
    });
    let edge = time(call);
    assert_keeps(&format!("--from={edge}"), &|it| time(it) >= edge);
    assert_keeps(&format!("--until={edge}"), &|it| time(it) < edge);
    for flags in ["--from=10min --until=00:45:30", "--from=00:10 --until=2730"] {
        assert_keeps(flags, &|it| (600.0..2730.0).contains(&time(it)));
    }

    site.exits(2, "trace out --agent=byer-1").saying("it has buyer-0 to buyer-5");
    site.exits(2, "trace out --from=noon").saying("like 90min");
    site.exits(2, "trace out --performative=shout").saying("accept-proposal");
}

#[test]
fn odd_names_and_contents_stay_text_in_every_form() {
    let site = Site::troubles();
    site.exits(0, "run family --trace --out=out");
    let events = site.events("out --agent==1+1 --agent=<script>/3 --performative=inform");
    site.sandbox.write("out.acl", site.exits(0, "trace out --performative=inform").stdout);
    let messages = json_lines(&site.exits(0, "acl out.acl --json").stdout);
    assert_eq!(messages.len(), events.len());
    for (message, event) in messages.iter().zip(&events) {
        assert_eq!([&message["receiver"][0]["name"], &event["receiver"]], ["=1+1"; 2]);
        assert_eq!(message["sender"]["name"], event["sender"]);
        assert_eq!(message["X-time"], event["time"].to_string());
    }
    let third = events.iter().find(|event| event["sender"] == "<script>/3").unwrap();
    assert_eq!(third["content"], "a \"b\",\nc\\");

    let first = &site.rows("out/heard.csv")[0];
    assert_eq!([&first["agent"], &first["from"], &first["word"]], ["'=1+1", "<script>/1", "'-2"]);
    site.exits(0, "report out");
    assert!(!site.text("out/report.html").contains("<script>/"));
}

#[test]
fn a_cut_trace_is_printed_with_a_warning_and_a_damaged_one_is_refused() {
    let site = Site::weser();
    site.exits(0, "run pingpong --set=hops=20 --trace --out=out");
    let (mut bytes, whole) = (site.bytes("out/run.trace"), site.exits(0, "trace out").stdout);
    let middle = bytes.len() / 2;
    site.sandbox.write("out/run.trace", &bytes[..middle]);
    let part = site.exits(0, "trace out").saying("is cut off at").stdout;
    assert!(whole.starts_with(&part) && (5..15).contains(&part.lines().count()), "{part}");
    site.exits(0, "replay out --agent=player-1").saying("is cut off at");
    site.sandbox.write("out/run.trace", &bytes[..20]);
    site.exits(2, "replay out --agent=player-1").saying("is cut off at");

    bytes[middle] ^= 0x10;
    site.sandbox.write("out/run.trace", bytes);
    site.exits(2, "trace out").saying("is damaged after");
    site.exits(0, "run pingpong --set=hops=20 --out=out --overwrite");
    site.exits(2, "trace out").saying("run with --trace");
}

#[test]
fn content_of_the_wrong_type_needs_no_trace_to_be_noticed() {
    let exit = Site::troubles().exits(0, "run muddle").saying("the cfp from caller-0 is no `u32`");
    assert_eq!(exit.stderr.matches("not-understood").count(), 3, "{}", exit.stderr);
}
