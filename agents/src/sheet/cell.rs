//! A cell as text, a number, a measure or a yes.

use std::fmt;

use weser_platform::{Error, Result, bad_parameter};

use super::error::{LARGEST_NUMBER, excerpt};
use super::number::DecimalMark;
use super::title::{Title, plain_letters, words};
use super::unit::{Quantity, Unit};
use super::{Row, Sheet};

const CURRENCY_SIGNS: [char; 6] = ['€', '$', '£', '¥', '₹', ' '];
const YES: &str = "1 true t yes y x ja j wahr oui vrai si sim tak active aktiv ativo activo да 是";
const NO: &str = "0 false f no n nein falsch non faux nao nee nie inactive inaktiv inativo \
                  inactivo нет 否";

/// A field that is not blank, or a parameter that is written like one.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub(super) text: &'a str,
    source: Source<'a>,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Sheet { row: Row<'a>, place: usize },
    Parameter { key: &'a str },
}

impl<'a> Cell<'a> {
    /// A parameter's value, to be read as a cell is. Its errors name the parameter.
    pub fn of_parameter(key: &'a str, text: &'a str) -> Cell<'a> {
        Cell { text: text.trim(), source: Source::Parameter { key } }
    }

    pub(super) fn in_row(row: Row<'a>, place: usize, text: &'a str) -> Cell<'a> {
        Cell { text, source: Source::Sheet { row, place } }
    }

    /// Its text, without the space around it.
    pub fn text(self) -> &'a str {
        self.text
    }

    /// The title of its column. That of a parameter is blank.
    pub fn column_title(self) -> &'a str {
        self.title().map_or("", |title| &title.text)
    }

    /// Where it stands, such as `line 3 of stops.csv` or ``the parameter `depot` ``.
    pub fn origin(self) -> String {
        match self.source {
            Source::Sheet { row, .. } => format!("line {} of {}", row.line(), row.sheet.name()),
            Source::Parameter { key } => format!("the parameter `{key}`"),
        }
    }

    /// A part of its text, to be read as a cell in the same place.
    pub fn part(self, text: &'a str) -> Cell<'a> {
        Cell { text: text.trim(), ..self }
    }

    /// A number from -100,000,000 to 100,000,000, by the decimal mark of its sheet.
    pub fn number(self) -> Result<f64> {
        match self.source {
            Source::Sheet { row, place } if !row.record.is_stored_number(place) => {
                self.read_number(row.sheet.decimal_mark)
            }
            Source::Sheet { .. } => self.read_number(DecimalMark::Point),
            Source::Parameter { .. } => self.read_number(DecimalMark::Usually('.')),
        }
    }

    /// A number that is not negative. It may have the sign of a currency.
    pub fn amount(self) -> Result<f64> {
        let bare = self.text.trim_matches(|c: char| CURRENCY_SIGNS.contains(&c) || c == '\u{a0}');
        let number = if bare.is_empty() { self } else { self.part(bare) }.number()?;
        if number < 0.0 { Err(self.fault("is negative")) } else { Ok(number) }
    }

    /// An angle from `-limit` to `limit`, such as `-8.5` or `8.5° W`.
    pub fn degrees(self, limit: f64) -> Result<f64> {
        let digits = self.text.trim_end_matches(['N', 'E', 'S', 'W', '°', ' ']);
        let has_digits = digits.contains(|c: char| c.is_ascii_digit());
        let sign = if self.text.ends_with(['S', 'W']) { -1.0 } else { 1.0 };
        // No angle has thousands, so its one mark is the decimal one.
        let mark = if digits.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
        let degrees = if has_digits { self.part(digits) } else { self }.read_number(mark)?;
        if degrees.abs() > limit {
            return Err(self.fault(format!("is not from -{limit} to {limit} degrees")));
        }
        Ok(sign * degrees)
    }

    /// What a text such as `yes`, `TRUE`, `0` or `nein` says, if it is one of these.
    pub fn truth_of(text: &str) -> Option<bool> {
        if let "0" | "1" = text {
            return Some(text == "1");
        }
        let is_plain = !text.starts_with(['-', '.']);
        let letters = plain_letters(text.strip_suffix(".0").unwrap_or(text));
        let is_among = |words: &str| is_plain && words.split_whitespace().any(|it| it == letters);
        if is_among(YES) { Some(true) } else { is_among(NO).then_some(false) }
    }

    /// A yes or a no.
    pub fn truth(self) -> Result<bool> {
        Cell::truth_of(self.text).ok_or_else(|| self.fault("is neither yes nor no"))
    }

    /// The unit of a quantity that its text ends with, or else its column's title.
    pub fn unit(self, quantity: Quantity) -> Option<Unit> {
        self.own_unit(quantity).or_else(|| self.title()?.unit(quantity))
    }

    /// An amount in a unit. It is converted from the one that the cell or its title states.
    pub fn measure(self, unit: Unit) -> Result<f64> {
        self.check_units(&[unit.quantity()])?;
        let amount = self.part(self.number_and_unit().0).amount()?;
        self.within_limit(self.unit(unit.quantity()).unwrap_or(unit).convert(amount, unit))
    }

    /// An amount of one unit for each of another, such as km/h. Without the first it is money, whose
    /// currency does not matter, though cents do.
    pub fn rate(self, unit: Option<Unit>, per: Unit) -> Result<f64> {
        let amount = self.part(self.number_and_unit().0).amount()?;
        let amount = if let Some(unit) = unit {
            self.check_units(&[unit.quantity(), per.quantity()])?;
            self.unit(unit.quantity()).unwrap_or(unit).convert(amount, unit)
        } else {
            let title =
                self.title().into_iter().flat_map(|it| it.words.iter().chain(&it.bracketed));
            let stated: Vec<_> = title.cloned().chain(words(self.number_and_unit().1)).collect();
            let has = |wanted: &[&str]| stated.iter().any(|word| wanted.contains(&word.as_str()));
            let hundredths = [has(&["ct", "cent", "cents", "pence"]), has(&["100"])];
            hundredths.iter().filter(|&&is_so| is_so).fold(amount, |amount, _| amount / 100.0)
        };
        self.within_limit(per.convert(amount, self.unit(per.quantity()).unwrap_or(per)))
    }

    /// An error whose cause goes on from the cell's text.
    pub fn fault(self, fault: impl fmt::Display) -> Error {
        self.error(format_args!("`{}` {fault}", excerpt(self.text)))
    }

    /// An error about this cell or parameter.
    pub fn error(self, cause: impl fmt::Display) -> Error {
        self.error_settled_by(cause, None)
    }

    /// An error about this cell or parameter, which ends with the flag that would settle it.
    pub fn error_settled_by(self, cause: impl fmt::Display, setting: Option<String>) -> Error {
        match (self.source, setting) {
            (Source::Sheet { row, place }, setting) => {
                row.sheet.error_at(row.line(), place, cause).settled_by(setting).into()
            }
            (Source::Parameter { key }, Some(flag)) => {
                bad_parameter(key, format!("{cause}: {flag}"))
            }
            (Source::Parameter { key }, None) => bad_parameter(key, cause),
        }
    }

    pub(super) fn title(self) -> Option<&'a Title> {
        match self.source {
            Source::Sheet { row, place } => row.sheet.header.titles.get(place),
            Source::Parameter { .. } => None,
        }
    }

    /// Its text up to the last digit before any letter, and the rest. An exponent is no letter.
    pub(super) fn number_and_unit(self) -> (&'a str, &'a str) {
        let is_exponent = |at: usize| {
            let after = self.text[at..].strip_prefix(['e', 'E']);
            after.is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit() || "+-".contains(c)))
        };
        let mut letters = self.text.char_indices();
        let unit = letters.find(|&(at, c)| (c.is_alphabetic() || c == '/') && !is_exponent(at));
        match unit.map(|(at, _)| self.text.split_at(at)) {
            Some((number, unit)) if number.contains(|c: char| c.is_ascii_digit()) => {
                (number.trim_end(), unit)
            }
            _ => (self.text, ""),
        }
    }

    pub(super) fn own_unit(self, quantity: Quantity) -> Option<Unit> {
        let unit = self.number_and_unit().1;
        if unit.is_empty() {
            return None;
        }
        words(unit).iter().rev().find_map(|word| Unit::spelt(word, quantity))
    }

    /// Refuses a unit in the cell or in its title that could not be converted.
    fn check_units(self, quantities: &[Quantity]) -> Result<()> {
        let own = Title { bracketed: words(self.number_and_unit().1), ..Title::default() };
        if let Some(word) = own.strange_units(quantities).next() {
            return Err(self.fault(format!("is not a number, and `{word}` is no unit that fits")));
        }
        let Some(title) = self.title() else { return Ok(()) };
        let has_unit = self.unit(quantities[0]).is_some();
        let is_in_the_way = |word: &&str| !has_unit || word.parse::<u32>().is_ok();
        match title.strange_units(quantities).find(is_in_the_way) {
            Some(word) => Err(self.error(format_args!(
                "`{word}` in the title is no unit that fits this column; end the title with one \
                 in brackets"
            ))),
            None => Ok(()),
        }
    }

    fn read_number(self, mark: DecimalMark) -> Result<f64> {
        self.within_limit(mark.read(self.text).map_err(|fault| self.fault(fault))?)
    }

    fn within_limit(self, number: f64) -> Result<f64> {
        if number.abs() > LARGEST_NUMBER {
            return Err(self.fault("is beyond the limit of 100000000"));
        }
        Ok(number)
    }
}

impl Sheet {
    /// What a column's title has in brackets, unless that is a mere remark such as `optional`.
    pub fn bracketed(&self, column: &str) -> Option<String> {
        let title = &self.header.titles[self.header.place(column)?];
        let words: Vec<_> = title.strange_units(&[]).collect();
        (!words.is_empty()).then(|| words.join(" "))
    }
}
