//! The page of a run's folder, or of a sweep's.

use csv::StringRecord;
use serde_json::json;

use super::conversations::{Conversations, Focus};
use super::page::page;
use super::{Gatherer, Row, Value};
use crate::results::{ColumnType, StoredRun, grouped, without_guard};
use crate::sweep::Findings;
use crate::trace::{TRACE_FILE, TraceReader};

const MOST_POINTS: u64 = 2000;
/// Of one KPI at one point, and of the runs that failed.
const MOST_VALUES: usize = 50;

pub(crate) fn run_page(run: &StoredRun, focus: Focus) -> Result<String, String> {
    let mut gatherer = Gatherer::default();
    for table in run.kept_tables() {
        gather_table(run, table, &mut gatherer)?;
    }
    let (mut data, mut notes) = (gatherer.to_json(), Vec::new());
    if run.has(TRACE_FILE) {
        let (mut trace, mut conversations) =
            (TraceReader::open(&run.folder)?, Conversations::new(focus));
        while let Some(entry) = trace.next_entry()? {
            conversations.add(&entry, &trace.roster);
        }
        data["conversations"] = json!(conversations.packed(&trace.roster));
        notes.extend(
            trace.cut().map(|_| "The trace is cut off, so the last conversations are missing."),
        );
    }
    (data["run"], data["isTraced"], data["notes"]) =
        (run.json.clone(), json!(run.has(TRACE_FILE)), json!(notes));
    without_folders(&mut data["run"]);
    quote_large_integers(&mut data["run"]);
    Ok(page(&data))
}

/// A report gets passed around, and where its inputs lay is nobody's business.
pub(super) fn without_folders(run: &mut serde_json::Value) {
    let mut inputs = run["inputs"].take();
    for input in inputs.as_array_mut().into_iter().flatten().rev().filter(|it| it.is_object()) {
        let path = std::path::Path::new(input["path"].as_str().unwrap_or_default());
        let name = json!(path.file_name().unwrap_or_default().to_string_lossy());
        let pointer =
            format!("/scenario/{}", input["key"].as_str().unwrap_or_default().replace('.', "/"));
        run.pointer_mut(&pointer).into_iter().for_each(|value| *value = name.clone());
        (input["path"], input["relative_path"]) = (name, serde_json::Value::Null);
    }
    run["inputs"] = inputs;
}

/// JavaScript would round them, and show a seed that gives another run.
pub(super) fn quote_large_integers(value: &mut serde_json::Value) {
    if let Some(table) = value.as_object_mut() {
        table.values_mut().for_each(quote_large_integers);
    } else if value.as_u64().is_some_and(|integer| integer > 1 << f64::MANTISSA_DIGITS) {
        *value = json!(value.to_string());
    }
}

fn gather_table(run: &StoredRun, table: &str, gatherer: &mut Gatherer) -> Result<(), String> {
    let (mut reader, mut record) = (run.table(table)?, StringRecord::new());
    let names = reader.columns.clone();
    // A run that was killed has not said what its columns hold.
    let is_text = |place: usize| {
        let column = run.columns.get(table).and_then(|columns| columns.get(place));
        column.map_or(&names[place] == "picture", |column| column.kind == ColumnType::Text)
    };
    let are_text: Vec<_> = (0..names.len()).map(is_text).collect();
    while let Some(time) = reader.next(&mut record)? {
        let fields = names.iter().zip(&record).zip(&are_text).skip(2);
        let fields: Vec<_> = fields
            .map(|((name, text), &is_text)| (without_guard(name), value(text, is_text)))
            .collect();
        gatherer.add(&Row {
            table,
            time: time.as_secs_f64(),
            agent: without_guard(&record[1]),
            fields: &fields,
        });
    }
    Ok(())
}

fn value(text: &str, is_text: bool) -> Value<'_> {
    match (text, text.parse::<f64>()) {
        ("", _) => Value::Blank,
        _ if is_text => Value::Text(without_guard(text)),
        ("true" | "false", _) => Value::Number((text == "true").into()),
        (_, Ok(number)) if number.is_finite() => Value::Number(number),
        (_, Ok(_)) => Value::Blank,
        _ => Value::Text(without_guard(text)),
    }
}

pub(crate) fn sweep_page(findings: &Findings<'_>) -> String {
    let (plan, mut notes) = (findings.plan, Vec::new());
    let point = |point: u64| {
        let kpi = |kpi: &String| {
            let mut finding = json!(findings.finding(point, kpi)?);
            finding["values"] = findings.values(point, kpi).flatten().take(MOST_VALUES).collect();
            Some((kpi.clone(), finding))
        };
        let kpis: serde_json::Map<_, _> = findings.kpis.iter().filter_map(kpi).collect();
        json!({ "places": plan.places(point), "baseline": plan.baseline_of(point), "kpis": kpis })
    };
    let (made, planned) = (findings.runs.len() as u64, plan.points() * plan.replications);
    if made < planned {
        notes.push(format!(
            "The sweep is unfinished: {} of its {} runs are made.",
            grouped(made),
            grouped(planned)
        ));
    }
    if plan.points() > MOST_POINTS {
        notes.push(format!(
            "Thinned: this shows the first {} points. summary.csv has all.",
            grouped(MOST_POINTS)
        ));
    }
    if plan.replications > MOST_VALUES as u64 {
        notes.push(format!("Thinned: the dots are the first {MOST_VALUES} runs of each point. The means are of all."));
    }
    let failures =
        || findings.runs.iter().filter_map(|(run, row)| Some((run, row.error.as_ref()?)));
    let failure = |(run, error): (&crate::sweep::RunId, &String)| json!({ "run": run.to_string(), "values": plan.values(run.point), "error": error });
    let mut shown_plan = json!(plan);
    quote_large_integers(&mut shown_plan);
    page(&json!({
        "kind": "sweep",
        "plan": shown_plan,
        "kpis": findings.kpis,
        "units": findings.units,
        "points": (0..plan.points().min(MOST_POINTS)).map(point).collect::<Vec<_>>(),
        "runs": made,
        "failed": failures().count(),
        "failures": failures().take(MOST_VALUES).map(failure).collect::<Vec<_>>(),
        "notes": notes,
    }))
}
