//! Fields as the CSV files have them.

use std::fmt::Write;

use weser_platform::kernel::{Cell, Roster};

use crate::Time;

pub(crate) fn write_cell(out: &mut String, cell: Cell<'_>, roster: &Roster) {
    match cell {
        Cell::Empty => {}
        Cell::Bool(truth) => write_plain(out, format_args!("{truth}")),
        Cell::Integer(number) => write_plain(out, format_args!("{number}")),
        Cell::Float(number) => write_plain(out, format_args!("{number:?}")),
        Cell::Text(text) => write_text(out, text),
        Cell::Agent(id) => write_text(out, &roster.name_of(id)),
    }
}

fn write_plain(out: &mut String, value: std::fmt::Arguments<'_>) {
    out.write_fmt(value).expect("a string takes any text");
}

/// Exact to the nanosecond, which a float would not be.
pub(crate) fn write_seconds(out: &mut String, time: Time) {
    let (whole, fraction) = (time.as_nanos() / 1_000_000_000, time.as_nanos() % 1_000_000_000);
    write_plain(out, format_args!("{whole}"));
    if fraction > 0 {
        write_plain(out, format_args!(".{fraction:09}"));
        out.truncate(out.trim_end_matches('0').len());
    }
}

/// Reads what [`write_seconds`] wrote.
pub(crate) fn read_seconds(text: &str) -> Option<Time> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let nanos = Some(format!("{fraction:0<9}")).filter(|digits| digits.len() == 9)?.parse().ok()?;
    Time::ZERO.checked_add(std::time::Duration::new(whole.parse().ok()?, nanos))
}

/// Quotes as RFC 4180 says. An apostrophe keeps a spreadsheet from running text as a formula.
pub(crate) fn write_text(out: &mut String, text: &str) {
    let guard = if looks_like_formula(text) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        write_plain(out, format_args!("\"{guard}{}\"", text.replace('"', "\"\"")));
    } else {
        out.extend([guard, text]);
    }
}

/// Apostrophes are looked past, so that a text that has one of its own gets another, and the guard
/// can always be taken off again.
fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// A field of a table as it was recorded.
pub(crate) fn without_guard(field: &str) -> &str {
    field.strip_prefix('\'').filter(|text| looks_like_formula(text)).unwrap_or(field)
}
