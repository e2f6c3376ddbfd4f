//! The earliest row in which two runs' tables differ.

use std::collections::BTreeSet;

use csv::StringRecord;

use super::{Parting, have_same_file};
use crate::Time;
use crate::results::{StoredRun, TableReader, without_guard};

pub(super) fn parting(runs: [&StoredRun; 2]) -> Result<Option<Parting>, String> {
    let names: BTreeSet<_> = runs.iter().flat_map(|run| run.kept_tables()).collect();
    let mut first: Option<Parting> = None;
    for name in names {
        let file = format!("{name}.csv");
        let is_unkept = |run: &&StoredRun| run.tables.contains_key(name) && !run.has(&file);
        let are_both_kept = runs.iter().all(|run| run.has(&file));
        if runs.iter().any(is_unkept) || are_both_kept && have_same_file(runs, &file)? {
            continue;
        }
        let open = |run: &StoredRun| run.has(&file).then(|| run.table(name)).transpose();
        let parting = table_parting(
            name,
            [open(runs[0])?, open(runs[1])?],
            runs.map(StoredRun::is_finished),
        )?;
        first = first.into_iter().chain(parting).min_by_key(|parting| parting.time);
    }
    Ok(first)
}

fn table_parting(
    name: &str,
    mut tables: [Option<TableReader>; 2],
    are_whole: [bool; 2],
) -> Result<Option<Parting>, String> {
    let mut rows = [StringRecord::new(), StringRecord::new()];
    let headers = tables.each_ref().map(|table| table.as_ref().map(|it| &it.columns));
    let have_same_columns = headers[0] == headers[1];
    let times = loop {
        let mut next =
            |side: usize| tables[side].as_mut().map_or(Ok(None), |it| it.next(&mut rows[side]));
        match [next(0)?, next(1)?] {
            [None, None] => return Ok(None),
            times if (0..2).any(|side| times[side].is_none() && !are_whole[side]) => {
                return Ok(None);
            }
            [Some(_), Some(_)] if have_same_columns && rows[0] == rows[1] => {}
            times => break times.map(|time| time.unwrap_or(Time::NEVER)),
        }
    };
    let earlier = usize::from(times[1] < times[0]);
    let (time, agent) = (times[earlier], &rows[earlier][1]);
    let side = |side: usize| {
        let table =
            tables[side].as_ref().filter(|_| times[side] == time && &rows[side][1] == agent)?;
        let fields = table.columns.iter().zip(&rows[side]).skip(2);
        let field = |(column, text): (&str, &str)| {
            format!(" {column}={}", text.chars().take(80).collect::<String>())
        };
        Some(format!("recorded in `{name}`:{}", fields.map(field).collect::<String>()))
    };
    Ok(Some(Parting { time, agent: without_guard(agent).to_owned(), sides: [side(0), side(1)] }))
}
