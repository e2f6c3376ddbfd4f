//! Tables, KPIs and the digest.

use std::collections::BTreeSet;

use serde::Serialize;
use weser::prelude::*;

use crate::support::{inform, listener, note, run, run_to_failure, scenario};

type Deed = fn(&Context) -> Result<()>;

fn two_agents(first: Deed, second: Deed) -> Scenario {
    scenario(move |world| {
        world.add("=first", async move |cx: &Context| first(cx));
        world.add("second", async move |cx: &Context| second(cx));
        Ok(())
    })
}

#[test]
fn every_kind_of_value_has_its_form_in_a_table() {
    #[derive(Serialize)]
    enum Kind {
        Pickup,
    }
    #[derive(Serialize)]
    struct Row {
        whole: u64,
        negative: i8,
        float: f64,
        short: f32,
        truth: bool,
        nothing: Option<u8>,
        kind: Kind,
        at: Time,
        span: Duration,
        who: AgentId,
        text: &'static str,
        formula: &'static str,
    }
    let record = |cx: &Context| {
        let (at, span, who) = (Time::ZERO + millis(1500), micros(250), cx.agent("second")?);
        let (kind, text, formula) = (Kind::Pickup, "a \"b\",\nc", "-1+1");
        let row = Row {
            whole: u64::MAX,
            negative: -3,
            float: 2.0,
            short: 0.1,
            truth: true,
            nothing: None,
            kind,
            at,
            span,
            who,
            text,
            formula,
        };
        cx.record("all", &row)
    };
    assert_eq!(
        run(&two_agents(record, |_| Ok(()))).table("all").unwrap(),
        "time,agent,whole,negative,float,short,truth,nothing,kind,at,span,who,text,formula\n\
         0,'=first,18446744073709551615,-3,2.0,0.1,true,,Pickup,1.5,0.00025,second,\"a \"\"b\"\",\nc\",'-1+1\n"
    );
}

#[derive(Serialize)]
struct One<T> {
    value: T,
}

#[test]
fn a_row_that_fits_no_table_says_why() {
    #[derive(Serialize)]
    struct Timed {
        time: u32,
    }
    let faults: [(Deed, _); 5] = [
        (|cx| cx.record("../notes", &One { value: 1 }), "a table's name is"),
        (|cx| cx.record("t", &(1, 2)), "a struct with named fields"),
        (|cx| cx.record("t", &One { value: [1, 2] }), "column `value`"),
        (|cx| cx.record("t", &Timed { time: 1 }), "already has a column `time`"),
        (
            |cx| cx.record("notes", &One { value: 1 }),
            "columns (value) in `notes`, whose columns are (text)",
        ),
    ];
    for (record, expected) in faults {
        let (run, error) = run_to_failure(&two_agents(|cx| Ok(note(cx, "kept")), record));
        assert!(error.starts_with("second failed") && error.contains(expected), "{error}");
        assert_eq!(run.table("notes"), Some("time,agent,text\n0,'=first,kept\n"));
    }
}

#[test]
fn many_rows_stay_in_order_across_pauses() {
    let run = run(&scenario(|world| {
        world.add_many("agent", 3, |index| {
            async move |cx: &Context| {
                for value in 0..20_000u32 {
                    cx.record("rows", &One { value })?;
                    cx.sleep(millis(u64::from(value % 2) * (index as u64 + 1))).await;
                }
                Ok(())
            }
        });
        Ok(())
    }));
    let rows: Vec<(f64, String, u32)> = run.rows("rows").unwrap();
    assert!(rows.len() == 60_000 && rows.is_sorted());
}

#[test]
fn kpis_are_exact_whatever_the_order_of_their_terms() {
    let run = run(&scenario(|world| {
        world.kpi_add("untouched", 0);
        world.kpi_add("sum", 1);
        world.add_many("agent", 4, |index| {
            async move |cx: &Context| {
                let value: f64 = [1e20, 3.0, -1e20, 5.0][index];
                cx.kpi_add("sum", value);
                cx.kpi_mean("mean", value);
                Ok(cx.kpi_max("max", -value.abs()))
            }
        });
        Ok(())
    }));
    assert_eq!(
        run.kpis().collect::<Vec<_>>(),
        [("max", -3.0), ("mean", 2.0), ("sum", 9.0), ("untouched", 0.0)]
    );
}

#[test]
fn a_kpi_without_a_sound_value_fails_the_run() {
    let (_, error) = run_to_failure(&two_agents(|_| Ok(()), |cx| Ok(cx.kpi_add("cost", f64::NAN))));
    assert!(
        error.starts_with("second failed") && error.contains("`cost` the value NaN"),
        "{error}"
    );
    let (_, error) =
        run_to_failure(&two_agents(|cx| Ok(cx.kpi_add("x", 1)), |cx| Ok(cx.kpi_max("x", 1))));
    assert!(error.contains("`x` is used as more than one of"), "{error}");
}

#[test]
fn the_digest_notices_every_kind_of_difference() {
    let deeds: [fn(&Context, Message); 20] = [
        |_, _| {},
        |cx, m| cx.send(m),
        |cx, m| cx.send_after(millis(1), m),
        |cx, m| cx.send(m.with_content("y")),
        |cx, m| cx.send(m.with_content(&"y".repeat(99))),
        |cx, m| cx.send(m.with_conversation(cx.new_conversation())),
        |cx, m| cx.send(m.with_protocol("fipa-query")),
        |cx, m| cx.send(m.with_protocol("other")),
        |cx, m| cx.send(m.with_reply_by(Time::ZERO)),
        |cx, m| cx.send(m.with_ontology("o")),
        |cx, m| cx.send(m.with_language("o")),
        |cx, m| cx.send(Message::new(Performative::Agree).to_all(m.receivers()).with_content("x")),
        |cx, _| cx.send(inform(cx.group("sink").unwrap().id(1), "x")),
        |cx, m| [m.clone(), m.with_content("y")].into_iter().for_each(|m| cx.send(m)),
        |cx, m| [m.clone().with_content("y"), m].into_iter().for_each(|m| cx.send(m)),
        |cx, _| note(cx, "x"),
        |cx, _| note(cx, "y"),
        |cx, _| cx.kpi_add("x", 1),
        |cx, _| cx.kpi_add("x", 2),
        |cx, _| _ = cx.spawn(listener),
    ];
    let digest = |deed: fn(&Context, Message), lifetime| {
        let scenario = scenario(move |world| {
            let sinks =
                world.add_many("sink", 2, |_| async |cx: &Context| Ok(cx.sleep(hours(1)).await));
            world.add("doer", async move |cx: &Context| {
                deed(cx, inform(sinks.id(0), "x"));
                Ok(cx.sleep(seconds(lifetime)).await)
            });
            Ok(())
        });
        scenario.run(Layout::threads(1)).unwrap().digest().to_owned()
    };
    let digests: BTreeSet<_> =
        deeds.iter().map(|&deed| digest(deed, 0)).chain([digest(deeds[0], 1)]).collect();
    assert_eq!(digests.len(), deeds.len() + 1);
}
