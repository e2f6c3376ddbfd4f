//! Tables as people save them: CSV in its dialects and, with the feature `workbooks`, Excel and
//! OpenDocument files.
//!
//! A model lists the [`Column`]s that it knows in a [`Vocabulary`]. A [`Reader`] finds the row of
//! titles, and which title stands for which column. Where that is not enough, the user settles it
//! with a [`Mapping`]. Each mistake is a [`SheetError`] that names its file, line and column.
//!
//! ```
//! use weser_agents::sheet::{Column, Quantity, Reader, Unit, Vocabulary};
//! use weser_platform::InputFile;
//!
//! const PATIENTS: Vocabulary = Vocabulary::new(&[
//!     Column::text("name", &["patient name?"]).required(),
//!     Column::number("weight", &["weight"]).measuring(&[Quantity::Mass]),
//! ])
//! .with_words(&[("weight", "gewicht poids")]);
//!
//! let file = InputFile::new("ward.csv", "Ward 3\nPatient;Gewicht (g);Bed\nAda;3250,5;7\n");
//! let sheet = Reader::new(&PATIENTS).read(&file)?;
//! for row in sheet.rows() {
//!     assert_eq!(row.required("name")?.text(), "Ada");
//!     assert_eq!(row.required("weight")?.measure(Unit::KILOGRAM)?, 3.2505);
//! }
//! assert_eq!(
//!     sheet.account()?,
//!     "ward.csv has 1 row. Read: `Patient` as name, `Gewicht (g)` as weight. Not read: `Bed`."
//! );
//! # Ok::<(), weser_platform::Error>(())
//! ```

mod account;
mod calendar;
mod cell;
mod error;
mod extra_rows;
mod header;
mod mapping;
mod number;
mod period;
mod reader;
mod records;
mod stamp;
mod title;
mod unit;
mod vocabulary;
#[cfg(feature = "workbooks")]
mod workbook;

use std::fmt;

use weser_platform::{Error, Result};

pub use calendar::{BareTime, Calendar, DayEdge};
pub use cell::Cell;
use error::Origin;
pub use error::SheetError;
use header::Header;
pub use mapping::Mapping;
use number::DecimalMark;
pub use period::Period;
pub use reader::Reader;
use records::Record;
pub use stamp::{DateOrder, TimeFault, clock_time};
pub use title::plain_letters;
pub use unit::{Quantity, Unit};
pub use vocabulary::{Column, Vocabulary};

/// A table whose columns have been found by their titles. Its methods take a column's own name.
pub struct Sheet {
    origin: Origin,
    header: Header,
    records: Vec<Record>,
    decimal_mark: DecimalMark,
    /// The lines of totals, of repeated titles and of notes.
    left_out: Vec<usize>,
    /// Of a workbook, those that were not read.
    other_worksheets: Vec<String>,
}

/// A row of a [`Sheet`] that is not blank.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    sheet: &'a Sheet,
    record: &'a Record,
}

impl Sheet {
    /// The rows below the titles, without those of totals.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.records.iter().map(|record| Row { sheet: self, record })
    }

    /// The name of its file, without the folders.
    pub fn name(&self) -> &str {
        self.origin.base_name()
    }

    /// The name of its worksheet, if the file is a workbook.
    pub fn worksheet(&self) -> Option<&str> {
        self.origin.worksheet.as_deref()
    }

    /// The names of the columns that it has.
    pub fn columns(&self) -> impl Iterator<Item = &'static str> {
        self.header.found.iter().map(|found| found.column.name)
    }

    /// All of its titles as the file has them, whether or not they stand for a column.
    pub fn titles(&self) -> impl Iterator<Item = &str> {
        self.header.titles.iter().map(|title| title.text.as_str())
    }

    /// Whether a title stands for this column.
    pub fn has(&self, column: &str) -> bool {
        self.header.place(column).is_some()
    }

    /// The title that stands for a column, as the file has it.
    pub fn title(&self, column: &str) -> Option<&str> {
        self.header.place(column).map(|place| self.header.titles[place].text.as_str())
    }

    /// Whether the user has named the title of this column.
    pub fn is_mapped(&self, column: &str) -> bool {
        self.header.found(column).is_some_and(|found| found.is_mapped)
    }

    /// The texts of a column that are not blank. A look at them does not count as reading the
    /// column, so it can decide whether to.
    pub fn texts(&self, column: &str) -> impl Iterator<Item = &str> + Clone + use<'_> {
        let place = self.header.place(column);
        let texts = self.records.iter().filter_map(move |record| Some(record.field(place?)));
        texts.filter(|text| !text.is_empty())
    }

    /// The flag that gives a column the title `title`, or `None` if the reader has no [`Mapping`].
    pub fn setting(&self, column: &str, title: &str) -> Option<String> {
        self.origin.setting(column, title)
    }

    /// An error about the table as a whole, which is laid at the line of its titles.
    pub fn error(&self, cause: impl fmt::Display) -> SheetError {
        self.origin.error(self.header.line, cause)
    }

    /// An error about a column as a whole, which is laid at its title.
    pub fn column_error(&self, column: &str, cause: impl fmt::Display) -> SheetError {
        match self.header.place(column) {
            Some(place) => self.error_at(self.header.line, place, cause),
            None => self.error(format_args!("`{column}`: {cause}")),
        }
    }

    fn error_at(&self, line: usize, place: usize, cause: impl fmt::Display) -> SheetError {
        let title = self.header.titles.get(place).map_or("", |title| &title.text);
        self.origin.error(line, cause).in_column(place, title)
    }
}

impl<'a> Row<'a> {
    /// The sheet that it is a row of.
    pub fn sheet(self) -> &'a Sheet {
        self.sheet
    }

    /// Where it starts in its file or worksheet, counted from 1.
    pub fn line(self) -> usize {
        self.record.line
    }

    /// Its cell in a column, unless that is blank or the sheet lacks the column. From then on the
    /// sheet's [account](Sheet::account) has the column as read.
    pub fn cell(self, column: &str) -> Option<Cell<'a>> {
        let found = self.sheet.header.found(column)?;
        found.is_read.set(true);
        self.cell_at(found.place)
    }

    /// Its text in a column, unless that is blank. A look at it does not count as reading the column.
    pub fn peek(self, column: &str) -> Option<&'a str> {
        self.cell_at(self.sheet.header.place(column)?).map(Cell::text)
    }

    /// Its cell at a place, counted from 0, unless that is blank.
    pub fn cell_at(self, place: usize) -> Option<Cell<'a>> {
        let text = self.record.field(place);
        (!text.is_empty()).then(|| Cell::in_row(self, place, text))
    }

    /// How many places it has, up to the last that is not blank.
    pub fn width(self) -> usize {
        self.record.width()
    }

    /// Its cell in a column, which must not be blank.
    pub fn required(self, column: &str) -> Result<Cell<'a>> {
        self.cell(column).ok_or_else(|| self.error(column, "it is blank, but needs a value"))
    }

    /// The number in a column, if there is one. It must not be negative.
    pub fn amount(self, column: &str) -> Result<Option<f64>> {
        self.cell(column).map(Cell::amount).transpose()
    }

    /// A [`SheetError`] about its cell at a place, counted from 0.
    pub fn error_at(self, place: usize, cause: impl fmt::Display) -> Error {
        self.sheet.error_at(self.line(), place, cause).into()
    }

    /// A [`SheetError`] about its cell in a column.
    pub fn error(self, column: &str, cause: impl fmt::Display) -> Error {
        match self.sheet.header.place(column) {
            Some(place) => self.error_at(place, cause),
            None => self.sheet.origin.error(self.line(), format!("`{column}`: {cause}")).into(),
        }
    }
}
