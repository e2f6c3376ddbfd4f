//! Reading ACL strings.

use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::date::Date;
use super::{AclAgent, AclMessage, BASE64_MARK, DEEPEST, without_x};
use crate::Performative;
use crate::acl::CONTENT_LIMIT;

/// The most agents, addresses or user parameters in one list.
const LONGEST_LIST: usize = 100_000;

/// What is wrong with an ACL string, and where.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
#[non_exhaustive]
pub struct AclError {
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: String,
}

/// Reads messages that follow one another, and ends after the first fault.
///
/// Keywords may be in any case, and of a repeated parameter the last counts.
pub fn read(text: &[u8]) -> impl Iterator<Item = Result<AclMessage, AclError>> {
    let mut reader = Reader { text, at: 0 };
    std::iter::from_fn(move || {
        reader.peek()?;
        Some(reader.message().inspect_err(|_| reader.at = text.len()))
    })
}

/// Exactly one message.
impl FromStr for AclMessage {
    type Err = AclError;

    fn from_str(text: &str) -> Result<AclMessage, AclError> {
        let mut reader = Reader { text: text.as_bytes(), at: 0 };
        let message = reader.message()?;
        match reader.peek() {
            None => Ok(message),
            Some(_) => Err(reader.error(reader.at, "there is more text after the message")),
        }
    }
}

struct Reader<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Reader<'a> {
    fn message(&mut self) -> Result<AclMessage, AclError> {
        let start = self.open("a message")?;
        let (at, name) = self.word("a performative")?;
        let known = Performative::ALL.into_iter().find(|act| act.name().eq_ignore_ascii_case(name));
        let mut message =
            AclMessage::new(known.ok_or_else(|| {
                self.error(at, format!("`{}` is no performative", excerpt(name)))
            })?);
        while !self.close(start)? {
            let (at, key) = self.key()?;
            match key.to_ascii_lowercase().as_str() {
                "sender" => message.sender = Some(self.agent(0)?),
                "receiver" => message.receivers = self.list("set", |reader| reader.agent(0))?,
                "reply-to" => message.reply_to = self.list("set", |reader| reader.agent(0))?,
                "content" => message.content = Some(self.atom("the content in quotes")?),
                "reply-with" => message.reply_with = Some(self.expression()?),
                "in-reply-to" => message.in_reply_to = Some(self.expression()?),
                "encoding" => message.encoding = Some(self.expression()?),
                "language" => message.language = Some(self.expression()?),
                "ontology" => message.ontology = Some(self.expression()?),
                "reply-by" => message.reply_by = Some(self.date()?),
                "protocol" => message.protocol = Some(self.text_atom("a protocol's name")?),
                "conversation-id" => message.conversation_id = Some(self.expression()?),
                _ => self.user_parameter(at, key, &mut message.user_parameters)?,
            }
        }
        // First, since the mark says how the content is written whatever else has its key.
        self.undo_base64(&mut message, start)?;
        keep_last_of_each(&mut message.user_parameters);
        Ok(message)
    }

    fn undo_base64(&self, message: &mut AclMessage, start: usize) -> Result<(), AclError> {
        let is_mark = |(key, value): &(String, String)| {
            key.eq_ignore_ascii_case(BASE64_MARK.0) && value.eq_ignore_ascii_case(BASE64_MARK.1)
        };
        if let Some(content) = &mut message.content
            && message.user_parameters.iter().any(is_mark)
        {
            content.retain(|byte| !byte.is_ascii_whitespace());
            *content = STANDARD.decode(&content).map_err(|_| {
                self.error(start, "this message's content is marked as Base64, but is not")
            })?;
            message.user_parameters.retain(|parameter| !is_mark(parameter));
        }
        Ok(())
    }

    fn agent(&mut self, depth: usize) -> Result<AclAgent, AclError> {
        let start = self.open_with("agent-identifier")?;
        if depth == DEEPEST {
            return Err(
                self.error(start, format!("resolvers nest deeper than the limit of {DEEPEST}"))
            );
        }
        let mut agent = AclAgent::default();
        while !self.close(start)? {
            let (at, key) = self.key()?;
            match key.to_ascii_lowercase().as_str() {
                "name" => agent.name = self.text_atom("a name")?,
                "addresses" => {
                    agent.addresses =
                        self.list("sequence", |reader| reader.text_atom("an address"))?
                }
                "resolvers" => {
                    agent.resolvers = self.list("sequence", |reader| reader.agent(depth + 1))?
                }
                _ => self.user_parameter(at, key, &mut agent.user_parameters)?,
            }
        }
        keep_last_of_each(&mut agent.user_parameters);
        Ok(agent)
    }

    fn user_parameter(
        &mut self,
        at: usize,
        key: &str,
        parameters: &mut Vec<(String, String)>,
    ) -> Result<(), AclError> {
        let unknown = || {
            self.error(
                at,
                format!(
                    "`:{}` is unknown here; a parameter of your own starts with `:X-`",
                    excerpt(key)
                ),
            )
        };
        let key = without_x(key).ok_or_else(unknown)?;
        self.check_length(parameters.len(), at)?;
        parameters.push((key.to_owned(), self.expression()?));
        Ok(())
    }

    fn list<T>(
        &mut self,
        kind: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, AclError>,
    ) -> Result<Vec<T>, AclError> {
        let (start, mut items) = (self.open_with(kind)?, Vec::new());
        while !self.close(start)? {
            self.check_length(items.len(), self.at)?;
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn check_length(&self, len: usize, at: usize) -> Result<(), AclError> {
        if len < LONGEST_LIST {
            Ok(())
        } else {
            Err(self.error(at, format!("a list is longer than the limit of {LONGEST_LIST}")))
        }
    }

    fn date(&mut self) -> Result<String, AclError> {
        let (at, text) = self.word("a time")?;
        let malformed =
            || self.error(at, format!("`{}` is no time like 20200131T235959000Z", excerpt(text)));
        Date::read(text).map(|_| text.to_owned()).ok_or_else(malformed)
    }

    /// One in parentheses is kept as it is written.
    fn expression(&mut self) -> Result<String, AclError> {
        if self.peek() != Some(b'(') {
            return self.text_atom("a value");
        }
        let (start, mut depth) = (self.open("a value")?, 1);
        while depth > 0 {
            if self.close(start)? {
                depth -= 1;
            } else if self.peek() != Some(b'(') {
                self.atom("a value")?;
            } else if depth < DEEPEST {
                (self.at, depth) = (self.at + 1, depth + 1);
            } else {
                return Err(self.error(
                    self.at,
                    format!("parentheses nest deeper than the limit of {DEEPEST}"),
                ));
            }
        }
        self.check_size(self.at - start, start)?;
        self.utf8(&self.text[start..self.at], start).map(str::to_owned)
    }

    fn text_atom(&mut self, expected: &str) -> Result<String, AclError> {
        self.peek();
        let (start, bytes) = (self.at, self.atom(expected)?);
        self.utf8(&bytes, start).map(str::to_owned)
    }

    /// A string in either of its forms, or a word.
    fn atom(&mut self, expected: &str) -> Result<Vec<u8>, AclError> {
        match self.peek() {
            Some(b'"') => self.quoted(),
            Some(b'#') => self.counted().map(<[u8]>::to_vec),
            _ => self.word(expected).map(|(_, word)| word.as_bytes().to_vec()),
        }
    }

    /// The one escape is `\"`.
    fn quoted(&mut self) -> Result<Vec<u8>, AclError> {
        let (start, mut bytes) = (self.at, Vec::new());
        self.at += 1;
        loop {
            let (byte, width) =
                match self.text[self.at..] {
                    [b'\\', b'"', ..] => (b'"', 2),
                    [b'"', ..] => break,
                    [byte, ..] => (byte, 1),
                    [] => return Err(self.error(
                        start,
                        "this string has no closing quote; a backslash before a quote escapes it",
                    )),
                };
            bytes.push(byte);
            self.at += width;
            self.check_size(bytes.len(), start)?;
        }
        self.at += 1;
        Ok(bytes)
    }

    /// `#`, a count, one quote, and then that many bytes.
    fn counted(&mut self) -> Result<&'a [u8], AclError> {
        let (start, rest) = (self.at, &self.text[self.at + 1..]);
        let (digits, rest) =
            rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let (false, [b'"', rest @ ..]) = (digits.is_empty(), rest) else {
            return Err(self.error(start, "a `#` starts a count of bytes, as in #3\"abc"));
        };
        let count = self.utf8(digits, start)?.parse().unwrap_or(usize::MAX);
        self.check_size(count, start)?;
        let cut_off = || {
            self.error(
                start,
                format!("this string announces {count} bytes, but only {} follow", rest.len()),
            )
        };
        let bytes = rest.get(..count).ok_or_else(cut_off)?;
        self.at += digits.len() + 2 + count;
        Ok(bytes)
    }

    fn check_size(&self, bytes: usize, start: usize) -> Result<(), AclError> {
        // Room for the largest content in Base64.
        if bytes <= 2 * CONTENT_LIMIT {
            Ok(())
        } else {
            Err(self.error(start, "this value is longer than the limit of 32 MiB"))
        }
    }

    fn key(&mut self) -> Result<(usize, &'a str), AclError> {
        let (at, word) = self.word("a parameter or `)`")?;
        let no_key = || {
            self.error(
                at,
                format!("expected a parameter such as `:content`, but found `{}`", excerpt(word)),
            )
        };
        word.strip_prefix(':').map(|key| (at, key)).ok_or_else(no_key)
    }

    fn word(&mut self, expected: &str) -> Result<(usize, &'a str), AclError> {
        self.peek();
        let (start, rest) = (self.at, &self.text[self.at..]);
        let len =
            rest.iter().take_while(|&&byte| byte > b' ' && byte != b'(' && byte != b')').count();
        if len == 0 {
            return Err(self.unexpected(expected));
        }
        self.check_size(len, start)?;
        self.at += len;
        Ok((start, self.utf8(&rest[..len], start)?))
    }

    fn open(&mut self, expected: &str) -> Result<usize, AclError> {
        if self.peek() != Some(b'(') {
            return Err(self.unexpected(&format!("`(` to start {expected}")));
        }
        self.at += 1;
        Ok(self.at - 1)
    }

    fn open_with(&mut self, keyword: &str) -> Result<usize, AclError> {
        let expected = format!("`({keyword} ...)`");
        let (start, (at, word)) = (self.open(&expected)?, self.word(&expected)?);
        let other =
            || self.error(at, format!("expected {expected}, but found `{}`", excerpt(word)));
        word.eq_ignore_ascii_case(keyword).then_some(start).ok_or_else(other)
    }

    /// Takes the parenthesis that closes the one at `start`, if that comes next.
    fn close(&mut self, start: usize) -> Result<bool, AclError> {
        let next = self
            .peek()
            .ok_or_else(|| self.error(start, "this `(` is never closed; is the text cut off?"))?;
        self.at += usize::from(next == b')');
        Ok(next == b')')
    }

    /// Skips white space, and gives the byte after it.
    fn peek(&mut self) -> Option<u8> {
        self.at += self.text[self.at..].iter().take_while(|&&byte| byte <= b' ').count();
        self.text.get(self.at).copied()
    }

    fn utf8<'b>(&self, bytes: &'b [u8], start: usize) -> Result<&'b str, AclError> {
        str::from_utf8(bytes).map_err(|_| {
            self.error(
                start,
                "this is not UTF-8, and only content may hold other bytes; save it as UTF-8",
            )
        })
    }

    fn unexpected(&self, expected: &str) -> AclError {
        let rest = String::from_utf8_lossy(&self.text[self.at..self.text.len().min(self.at + 200)]);
        let found = rest
            .split_whitespace()
            .next()
            .map_or("the end of the text".to_owned(), |word| format!("`{}`", excerpt(word)));
        self.error(self.at, format!("expected {expected}, but found {found}"))
    }

    fn error(&self, at: usize, cause: impl Into<String>) -> AclError {
        let before = &self.text[..at];
        let on_line = before.iter().rev().take_while(|&&byte| byte != b'\n');
        AclError {
            line: 1 + before.iter().filter(|&&byte| byte == b'\n').count(),
            // A character has one byte that is no continuation.
            column: 1 + on_line.filter(|&&byte| byte & 0xc0 != 0x80).count(),
            cause: cause.into(),
        }
    }
}

fn keep_last_of_each(parameters: &mut Vec<(String, String)>) {
    let mut seen = std::collections::BTreeSet::new();
    parameters.reverse();
    parameters.retain(|(key, _)| seen.insert(key.clone()));
    parameters.reverse();
}

fn excerpt(text: &str) -> String {
    text.chars().take(40).collect()
}
