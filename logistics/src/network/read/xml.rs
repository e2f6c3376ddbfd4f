//! XML as a series of elements. It follows no DOCTYPE and expands no entity that a file declares.

use std::borrow::Cow;
use std::fmt;

use quick_xml::XmlVersion;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use weser_platform::{Error, InputFile, Result};

use crate::lines::excerpt;
use crate::progress::Progress;

pub(super) struct Document<'a> {
    pub file: &'a InputFile,
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    depth: usize,
    /// An offset in the text with its line, from which later lines are counted.
    counted: (usize, usize),
}

/// An element's start, and the text that follows it directly.
pub(super) struct Element<'a> {
    file: &'a InputFile,
    pub line: usize,
    /// How many elements it lies in.
    pub depth: usize,
    pub name: String,
    attributes: Vec<(String, String)>,
    /// All that follows its start.
    rest: &'a str,
}

impl<'a> Document<'a> {
    pub fn new(file: &'a InputFile, text: &'a str) -> Document<'a> {
        Document {
            file,
            text,
            reader: quick_xml::Reader::from_str(text),
            depth: 0,
            counted: (0, 1),
        }
    }

    pub fn next(&mut self) -> Result<Option<Element<'a>>> {
        loop {
            let line = self.line_at(self.reader.buffer_position());
            match self.reader.read_event() {
                Ok(Event::Start(start)) => {
                    let rest = self.text.get(self.reader.buffer_position() as usize..);
                    let element = self.element(&start, line, rest.unwrap_or_default());
                    self.depth += 1;
                    return element.map(Some);
                }
                Ok(Event::Empty(start)) => return self.element(&start, line, "").map(Some),
                Ok(Event::End(_)) => self.depth = self.depth.saturating_sub(1),
                Ok(Event::Eof) if self.depth == 0 => return Ok(None),
                Ok(Event::Eof) => {
                    return Err(self
                        .file
                        .error(line, "the file ends within an element; is it cut off?"));
                }
                Ok(_) => {}
                Err(error) => return Err(malformed(self.file, line, error)),
            }
        }
    }

    pub fn report_to(&self, progress: &mut Progress) {
        progress.report(self.reader.buffer_position() as usize, self.text.len());
    }

    fn element(&self, start: &BytesStart<'_>, line: usize, rest: &'a str) -> Result<Element<'a>> {
        let mut attributes = Vec::new();
        // The check for repeated names takes quadratic time, and the first of them counts anyway.
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(self.file, line, error))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.map_err(|error| malformed(self.file, line, error))?;
            attributes.push((attribute.key.as_ref().to_owned(), value.trim().to_owned()));
        }
        let name = start.local_name().as_ref().to_owned();
        Ok(Element { file: self.file, line, depth: self.depth, name, attributes, rest })
    }

    fn line_at(&mut self, offset: u64) -> usize {
        let (from, line) = self.counted;
        let passed = self.text.as_bytes().get(from..offset as usize).unwrap_or_default();
        self.counted = (from + passed.len(), line + passed.iter().filter(|&&b| b == b'\n').count());
        self.counted.1
    }
}

fn malformed(file: &InputFile, line: usize, error: impl fmt::Display) -> Error {
    let cause: String = error.to_string().chars().take(200).collect();
    file.error(line, format_args!("this is not well-formed XML: {cause}"))
}

impl<'a> Element<'a> {
    /// The text up to the next tag, without comments, and with XML's own escapes undone.
    pub fn text(&self) -> Result<Cow<'a, str>> {
        let (mut text, mut rest) = (String::new(), self.rest);
        loop {
            let (plain, markup) = rest.split_at(rest.find('<').unwrap_or(rest.len()));
            let plain = unescape(plain).map_err(|error| malformed(self.file, self.line, error))?;
            let enclosed = |opening, closing| markup.strip_prefix(opening)?.split_once(closing);
            let comment = || enclosed("<!--", "-->").map(|(_, after)| ("", after));
            let Some((literal, after)) = enclosed("<![CDATA[", "]]>").or_else(comment) else {
                return Ok(match plain {
                    Cow::Borrowed(plain) if text.is_empty() => plain.trim().into(),
                    _ => (text + &plain).trim().to_owned().into(),
                });
            };
            text.extend([&*plain, literal]);
            rest = after;
        }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name)
            .ok_or_else(|| self.error(format_args!("the <{}> has no `{name}`", self.name)))
    }

    /// Reads `text` as the value of `name`.
    pub fn number(&self, name: &str, text: &str) -> Result<f64> {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| {
            self.error(format_args!("the {name} `{}` is not a number", excerpt(text)))
        })
    }

    pub fn error(&self, cause: impl fmt::Display) -> Error {
        self.file.error(self.line, cause)
    }
}
