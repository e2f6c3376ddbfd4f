//! Writing ACL strings, in a form that JADE reads too.

use std::fmt::{self, Display, Formatter};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{AclAgent, AclMessage, BASE64_MARK};

impl Display for AclMessage {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "({}", self.performative)?;
        self.sender.iter().try_for_each(|sender| write!(f, " :sender {sender}"))?;
        write_list(f, "receiver (set", self.receivers.iter())?;
        write_list(f, "reply-to (set", self.reply_to.iter())?;
        if let Some(content) = &self.content {
            // JADE counts characters where FIPA counts bytes, so the counted form is safe only in ASCII.
            match str::from_utf8(content) {
                Ok(text) if text.is_ascii() || !text.ends_with('\\') => {
                    write!(f, " :content {}", Quoted(text))
                }
                _ => write!(
                    f,
                    " :content \"{}\" :X-{} {}",
                    STANDARD.encode(content),
                    BASE64_MARK.0,
                    BASE64_MARK.1
                ),
            }?;
        }
        write_value(f, "reply-with", &self.reply_with)?;
        write_value(f, "in-reply-to", &self.in_reply_to)?;
        write_value(f, "encoding", &self.encoding)?;
        write_value(f, "language", &self.language)?;
        write_value(f, "ontology", &self.ontology)?;
        self.reply_by.iter().try_for_each(|time| write!(f, " :reply-by {time}"))?;
        write_value(f, "protocol", &self.protocol)?;
        write_value(f, "conversation-id", &self.conversation_id)?;
        write_user_parameters(f, &self.user_parameters)
    }
}

impl Display for AclAgent {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "(agent-identifier :name {}", Value(&self.name))?;
        write_list(f, "addresses (sequence", self.addresses.iter().map(|address| Value(address)))?;
        write_list(f, "resolvers (sequence", self.resolvers.iter())?;
        write_user_parameters(f, &self.user_parameters)
    }
}

fn write_value(f: &mut Formatter<'_>, key: &str, value: &Option<String>) -> fmt::Result {
    value.iter().try_for_each(|value| write!(f, " :{key} {}", Value(value)))
}

fn write_list(
    f: &mut Formatter<'_>,
    opening: &str,
    mut items: impl ExactSizeIterator<Item: Display>,
) -> fmt::Result {
    if items.len() == 0 {
        return Ok(());
    }
    write!(f, " :{opening}")?;
    items.try_for_each(|item| write!(f, " {item}"))?;
    f.write_str(")")
}

/// They come last, so this also closes the parenthesis. A key has to be a word, whatever it holds.
fn write_user_parameters(f: &mut Formatter<'_>, parameters: &[(String, String)]) -> fmt::Result {
    for (key, value) in parameters {
        write!(
            f,
            " :X-{} {}",
            key.replace(|c| c <= ' ' || c == '(' || c == ')', "_"),
            Value(value)
        )?;
    }
    f.write_str(")")
}

/// A word if it plainly is one, and otherwise a string.
pub(super) struct Value<'a>(pub &'a str);

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_word = self.0.starts_with(|c: char| c.is_ascii_alphabetic())
            && self.0.bytes().all(|byte| byte.is_ascii_graphic() && !b"()\"\\".contains(&byte));
        if is_word { f.write_str(self.0) } else { Quoted(self.0).fmt(f) }
    }
}

struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // A final backslash would escape the closing quote, and has no escape of its own.
        if self.0.ends_with('\\') {
            write!(f, "#{}\"{}", self.0.len(), self.0)
        } else {
            write!(f, "\"{}\"", self.0.replace('"', "\\\""))
        }
    }
}
