//! Calls to services in traces and replays. That every model has one trace on all layouts, and that
//! its agents replay, is tested beside this.

use crate::hosts::site::Site;

const H1N1: &str = "run h1n1 --set=people=200 --set=time.end=8d --threads=2 --trace --out=out";

#[test]
fn a_trace_shows_each_call_and_its_answer_in_a_later_phase_of_one_time() {
    let site = Site::weser();
    site.exits(0, H1N1);
    let events = site.events("out --agent=surgery");
    let calls: Vec<_> = events.iter().filter(|event| event["sender"] == "surgery").collect();
    // Every six hours it discharges once and admits three times.
    assert_eq!(calls.len(), 8 * 4 * 4);
    for call in calls {
        let is_answer = |it: &&serde_json::Value| {
            it["agent"] == "surgery" && it["conversation"] == call["conversation"]
        };
        let answer = events.iter().find(is_answer).unwrap();
        assert_eq!([&call["agent"], &answer["sender"]], ["resolver"; 2]);
        assert_eq!(answer["time"], call["time"]);
        assert!(
            Some(0) < call["phase"].as_u64() && call["phase"].as_u64() < answer["phase"].as_u64(),
            "{call} {answer}"
        );
    }
    site.exits(0, "trace out --agent=surgery --until=1").printing("(request").printing("Act");
}

#[test]
fn a_service_and_its_caller_each_follow_the_record_until_something_differs() {
    let site = Site::weser();
    site.exits(0, H1N1);
    for (agent, change) in [("resolver", "funds=20000"), ("surgery", "operations=2")] {
        site.exits(0, &format!("replay out --agent={agent}"))
            .printing("did all that the record has");
        site.exits(1, &format!("replay out --agent={agent} --set={change}"))
            .printing("departs from the record at 00:00:00");
    }
}
