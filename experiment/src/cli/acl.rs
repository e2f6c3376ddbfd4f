//! The `acl` command.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use base64::Engine;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use serde_json::{Map, Value, json};

use super::Exit;
use super::process::print;
use crate::acl_string::{self, AclAgent, AclMessage};

const FILE_LIMIT: u64 = 1 << 30;

/// The messages before a fault are printed, and then the fault.
pub(super) fn convert(path: &Path, as_json: bool) -> Result<(), Exit> {
    let name =
        if path == Path::new("-") { "standard input".into() } else { path.to_string_lossy() };
    let bytes =
        read(path).map_err(|error| Exit::BadInput(format!("cannot read {name}: {error}")))?;
    let mut out = String::new();
    for message in acl_string::read(&as_utf8(&bytes)) {
        let message = message.or_else(|fault| {
            print(&out)?;
            Err(Exit::BadInput(format!("{name}:{}:{}: {}", fault.line, fault.column, fault.cause)))
        })?;
        out += &if as_json { message_to_json(&message).to_string() } else { message.to_string() };
        out.push('\n');
        if out.len() > 1 << 16 {
            print(&std::mem::take(&mut out))?;
        }
    }
    print(&out)
}

fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let too_large = || std::io::Error::other("it is larger than the limit of 1 GiB");
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin()),
        _ if std::fs::metadata(path)?.len() > FILE_LIMIT => return Err(too_large()),
        _ => Box::new(std::fs::File::open(path)?),
    };
    let mut bytes = Vec::new();
    if source.take(FILE_LIMIT + 1).read_to_end(&mut bytes)? as u64 > FILE_LIMIT {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Only UTF-16 is recoded. Anything else keeps its bytes and line ends, since content may be binary.
fn as_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    match &bytes[mark..] {
        rest if encoding == UTF_8 => rest.into(),
        rest => encoding.decode_without_bom_handling(rest).0.into_owned().into_bytes().into(),
    }
}

/// It has the parameters that the message has, under FIPA's names.
fn message_to_json(message: &AclMessage) -> Value {
    let agents = |agents: &[AclAgent]| {
        (!agents.is_empty()).then(|| agents.iter().map(agent_to_json).collect::<Value>())
    };
    let content = message.content.as_deref().map(|bytes| match str::from_utf8(bytes) {
        Ok(text) => ("content", json!(text)),
        Err(_) => {
            ("content-base64", json!(base64::engine::general_purpose::STANDARD.encode(bytes)))
        }
    });
    let parts = [
        ("performative", json!(message.performative.name())),
        ("sender", json!(message.sender.as_ref().map(agent_to_json))),
        ("receiver", json!(agents(&message.receivers))),
        ("reply-to", json!(agents(&message.reply_to))),
        ("reply-with", json!(message.reply_with)),
        ("in-reply-to", json!(message.in_reply_to)),
        ("encoding", json!(message.encoding)),
        ("language", json!(message.language)),
        ("ontology", json!(message.ontology)),
        ("reply-by", json!(message.reply_by)),
        ("protocol", json!(message.protocol)),
        ("conversation-id", json!(message.conversation_id)),
    ];
    object(parts.into_iter().chain(content), &message.user_parameters)
}

fn agent_to_json(agent: &AclAgent) -> Value {
    let resolvers: Vec<_> = agent.resolvers.iter().map(agent_to_json).collect();
    let lists = [("addresses", json!(agent.addresses)), ("resolvers", json!(resolvers))];
    object(
        [("name", json!(agent.name))]
            .into_iter()
            .chain(lists.into_iter().filter(|(_, list)| *list != json!([]))),
        &agent.user_parameters,
    )
}

fn object<'a>(
    parts: impl Iterator<Item = (&'a str, Value)>,
    user_parameters: &[(String, String)],
) -> Value {
    let given =
        parts.filter(|(_, value)| !value.is_null()).map(|(key, value)| (key.to_owned(), value));
    Value::Object(
        given
            .chain(user_parameters.iter().map(|(key, value)| (format!("X-{key}"), json!(value))))
            .collect::<Map<_, _>>(),
    )
}
