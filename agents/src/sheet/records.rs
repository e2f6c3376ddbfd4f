//! Rows of fields, and how CSV is split into them.

use csv::{ReaderBuilder, StringRecord};

use super::error::Origin;

pub(super) const MOST_COLUMNS: usize = 16_384;
pub(super) const DELIMITERS: [u8; 4] = *b",;\t|";

/// A row that is not blank.
#[derive(Clone)]
pub(super) struct Record {
    /// Where it starts.
    pub line: usize,
    pub fields: StringRecord,
    /// Of a workbook's row, which fields were stored as numbers and not as text.
    pub are_numbers: Option<Vec<bool>>,
}

impl Record {
    /// A field without the space around it. One that the row lacks is blank.
    pub fn field(&self, place: usize) -> &str {
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
        let written = self.fields.get(place).unwrap_or_default();
        // Most fields are plain, and a network's tables have many millions.
        if let [first, .., last] | [first @ last] = written.as_bytes()
            && first.is_ascii_alphanumeric()
            && last.is_ascii_alphanumeric()
        {
            return written;
        }
        let text = written.trim_matches(is_padding);
        if self.are_numbers.is_some() {
            return text;
        }
        // CSV takes quotes off a field only if nothing stands before them.
        let is_padded = written.starts_with(is_padding);
        let quoted = text.strip_prefix('=').or(is_padded.then_some(text));
        quoted.and_then(unquoted).or_else(|| unguarded(text)).unwrap_or(text)
    }

    pub fn fields(&self) -> impl ExactSizeIterator<Item = &str> + DoubleEndedIterator {
        (0..self.fields.len()).map(|place| self.field(place))
    }

    /// How many fields it has, up to the last that is not blank.
    pub fn width(&self) -> usize {
        self.fields().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn is_stored_number(&self, place: usize) -> bool {
        self.are_numbers.as_ref().is_some_and(|numbers| numbers.get(place) == Some(&true))
    }
}

fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"').filter(|inner| !inner.contains('"'))
}

/// An apostrophe keeps a spreadsheet from taking text for a number or a formula. Before anything
/// else, as in `'90s`, it is part of the text.
fn unguarded(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\'')?;
    let is_number = rest.starts_with(|c: char| c.is_ascii_digit())
        && !rest.contains(|c: char| c.is_alphabetic());
    (is_number || rest.starts_with(['=', '+', '-', '@'])).then_some(rest)
}

pub(super) fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Record> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    // The reader's own count of lines is taken before the blank ones that it skips.
    let mut offset = 0;
    let mut line = 1;
    // Text in memory can fail neither as UTF-8 nor as input.
    let all = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let numbered = all.map(move |fields| {
        let start = fields.position().map_or(offset, |position| position.byte() as usize);
        let start = text.len() - text[start..].trim_start_matches('\n').len();
        line += text[offset..start].matches('\n').count();
        offset = start;
        Record { line, fields, are_numbers: None }
    });
    numbered.filter(|record| record.width() > 0)
}

/// What the rows of a CSV file have to fit.
pub(super) struct Shape {
    pub width: usize,
    pub delimiter: u8,
    pub ends_with_line_end: bool,
}

impl Shape {
    pub fn check(&self, records: &[Record], origin: &Origin) -> weser_platform::Result<()> {
        for (index, record) in records.iter().enumerate() {
            if let Some((place, cause)) = self.fault(record, index + 1 == records.len()) {
                return Err(origin.error(record.line, cause).in_column(place, "").into());
            }
        }
        Ok(())
    }

    fn fault(&self, record: &Record, is_last: bool) -> Option<(usize, String)> {
        let width = self.width;
        let delimiter = char::from(self.delimiter);
        let fields = record.fields().len();
        let is_a_row = |line: &str| line.matches(delimiter).count() + 1 >= width.max(2);
        let holds_rows = |field: &str| field.split('\n').skip(1).any(is_a_row);
        if let Some(place) = record.fields().position(holds_rows) {
            Some((place, "a quote is not closed, and takes in the rows below".to_owned()))
        } else if record.width() > MOST_COLUMNS {
            let cause = format!("the row has {fields} fields, and the limit is {MOST_COLUMNS}");
            Some((MOST_COLUMNS, cause))
        } else if record.width() > width {
            let cause = format!(
                "the row has {fields} fields, but the header {width}; put a field that holds \
                 `{delimiter}` in quotes"
            );
            Some((width, cause))
        } else if is_last && !self.ends_with_line_end && fields < width {
            Some((
                fields,
                format!("the file ends after {fields} of {width} fields; is it cut off?"),
            ))
        } else {
            None
        }
    }
}
