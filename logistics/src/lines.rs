//! Reading files of numbers line by line, with errors that name the line.

use weser_platform::{Error, InputFile};

/// Larger numbers are slips, and as minutes would overflow the clock along a route.
pub(crate) const LARGEST_NUMBER: f64 = 1e8;

/// What is wrong with a file, and where.
#[derive(Debug)]
pub(crate) struct ReadError {
    /// Counted from 1.
    pub line: usize,
    pub cause: String,
}

impl ReadError {
    pub fn in_file(self, file: &InputFile) -> Error {
        file.error(self.line, self.cause)
    }
}

/// A line that is not blank, without the space around it.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

pub(crate) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let numbered = (1..).zip(text.lines()).map(|(number, text)| Line { number, text: text.trim() });
    numbered.filter(|line| !line.text.is_empty())
}

/// An error about what is missing at the end of a file.
pub(crate) fn at_end(text: &str, cause: impl Into<String>) -> ReadError {
    ReadError { line: lines(text).last().map_or(1, |line| line.number), cause: cause.into() }
}

/// Enough of a text to recognise it by.
pub(crate) fn excerpt(text: &str) -> String {
    let start: String =
        text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if start.len() < text.len() { format!("{start}...") } else { start }
}

impl<'a> Line<'a> {
    pub fn error(self, cause: impl Into<String>) -> ReadError {
        ReadError { line: self.number, cause: cause.into() }
    }

    /// Exactly these fields, each with its name.
    pub fn fields<const N: usize>(
        self,
        names: [&'static str; N],
    ) -> Result<[Field<'a>; N], ReadError> {
        let found = self.text.split_whitespace().count();
        if found != N {
            let (names, text) = (names.join(", "), excerpt(self.text));
            return Err(
                self.error(format!("expected {N} values ({names}) but found {found} in `{text}`"))
            );
        }
        let mut texts = self.text.split_whitespace();
        Ok(names.map(|name| self.field(name, texts.next().unwrap_or_default())))
    }

    pub fn field(self, name: &'static str, text: &'a str) -> Field<'a> {
        Field { line: self, name, text }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    line: Line<'a>,
    name: &'static str,
    text: &'a str,
}

impl Field<'_> {
    pub fn number(self) -> Result<f64, ReadError> {
        match self.text.parse::<f64>() {
            Ok(number) if number.abs() <= LARGEST_NUMBER => Ok(number),
            Ok(number) if number.is_finite() => Err(self.error("is beyond the limit of 100000000")),
            _ if self.text.contains(',') => {
                Err(self.error("has a comma; write numbers like 1234.5"))
            }
            _ => Err(self.error("is not a number")),
        }
    }

    pub fn non_negative(self) -> Result<f64, ReadError> {
        Some(self.number()?)
            .filter(|&number| number >= 0.0)
            .ok_or_else(|| self.error("is negative"))
    }

    pub fn whole(self) -> Result<usize, ReadError> {
        let number = Some(self.non_negative()?).filter(|number| number.fract() == 0.0);
        number.map(|number| number as usize).ok_or_else(|| self.error("is not a whole number"))
    }

    /// A whole number of any size, without the zeros before it.
    pub fn id(self) -> Result<String, ReadError> {
        let digits = self.text.strip_suffix(".0").unwrap_or(self.text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return self.whole().map(|number| number.to_string());
        }
        let zeros = digits[..digits.len() - 1].bytes().take_while(|&byte| byte == b'0').count();
        Ok(digits[zeros..].to_owned())
    }

    /// Whether it is `inf`, or so large that it stands for that.
    pub fn is_infinite(self) -> bool {
        self.text.parse().is_ok_and(|number: f64| number >= 1e30)
    }

    pub fn error(self, fault: &str) -> ReadError {
        self.line.error(format!("the {} `{}` {fault}", self.name, excerpt(self.text)))
    }
}
