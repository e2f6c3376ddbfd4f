//! A trace's entries as ACL strings, as JSON, and in words.

use serde_json::{Map, Value, json};
use weser_platform::kernel::{Entry, Event, Roster, read_columns};

use crate::acl_string::AclMessage;
use crate::results::{write_cell, write_seconds};
use crate::{Message, Time};

/// A difference shows this many characters of each side.
const LONGEST_DESCRIPTION: usize = 2000;

fn as_acl(message: &Message, roster: &Roster) -> AclMessage {
    let mut acl = AclMessage::with_names(message, |id| roster.name_of(id));
    acl.user_parameters.extend(message.purpose().map(|purpose| ("weser".into(), purpose.into())));
    acl
}

fn seconds(time: Time) -> String {
    let mut text = String::new();
    write_seconds(&mut text, time);
    text
}

/// With the time of its delivery as `:X-time`.
pub(crate) fn acl_line(message: &Message, roster: &Roster) -> String {
    let mut acl = as_acl(message, roster);
    acl.user_parameters.push(("time".into(), seconds(message.received())));
    acl.to_string()
}

/// The content as an ACL string shows it.
pub(crate) fn readable_content(message: &Message) -> String {
    let content = AclMessage::with_names(message, |_| String::new()).content;
    String::from_utf8_lossy(&content.unwrap_or_default()).into_owned()
}

/// Of a delivery, a spawn or an end.
pub(crate) fn json_line(entry: &Entry, roster: &Roster) -> Option<String> {
    let (kind, details) = match &entry.event {
        Event::Delivery(message) => ("delivery", message_fields(message, roster)),
        Event::Spawn(child) => ("spawn", json!({ "child": roster.name_of(*child) })),
        Event::End => ("end", json!({})),
        Event::Failure(cause) => ("end", json!({ "error": cause })),
        _ => return None,
    };
    let mut fields = Map::from_iter([("agent".to_owned(), json!(roster.name_of(entry.agent)))]);
    fields.extend(details.as_object()?.clone().into_iter().filter(|(_, value)| !value.is_null()));
    fields.extend((entry.phase > 0).then(|| ("phase".to_owned(), json!(entry.phase))));
    // By hand, so that the time is exact and comes first.
    let rest = Value::Object(fields).to_string();
    Some(format!("{{\"time\":{},\"event\":\"{kind}\",{}", seconds(entry.time), &rest[1..]))
}

fn message_fields(message: &Message, roster: &Roster) -> Value {
    let acl = AclMessage::with_names(message, |id| roster.name_of(id));
    // JSON has no bytes, and no keys but text.
    let content = message
        .has_content()
        .then(|| message.content::<Value>().unwrap_or_else(|_| json!(readable_content(message))));
    let reply_to: Vec<_> = acl.reply_to.iter().map(|agent| &agent.name).collect();
    let parameters: Map<_, _> =
        acl.user_parameters.iter().map(|(k, v)| (k.clone(), json!(v))).collect();
    json!({
        "performative": acl.performative.name(),
        "sender": acl.sender.as_ref().map(|agent| &agent.name),
        "receiver": acl.receivers.first().map(|agent| &agent.name),
        "conversation": acl.conversation_id,
        "protocol": acl.protocol,
        "content": content,
        "reply_by": message.reply_by().map(Time::as_secs_f64),
        "reply_to": Some(reply_to).filter(|agents| !agents.is_empty()),
        "reply_with": acl.reply_with,
        "in_reply_to": acl.in_reply_to,
        "language": acl.language,
        "encoding": acl.encoding,
        "ontology": acl.ontology,
        "parameters": Some(parameters).filter(|parameters| !parameters.is_empty()),
        "purpose": message.purpose(),
    })
}

/// What the agent did, to follow its name. `sent` is the message, if it sent one that is known.
pub(crate) fn describe(event: &Event, sent: Option<&Message>, roster: &Roster) -> String {
    let text = match (event, sent) {
        (Event::Delivery(message), _) => format!("got {}", as_acl(message, roster)),
        (Event::Sent(_), Some(message)) => {
            format!("sent {}, due at {}", as_acl(message, roster), message.received())
        }
        (Event::Sent(fingerprint), None) => {
            format!("sent a message that never arrived ({fingerprint:08x})")
        }
        (Event::Row(table, values), _) => {
            let mut text = format!("recorded in `{table}`:");
            for (name, cell) in read_columns(values).unwrap_or_default() {
                text += &format!(" {name}=");
                write_cell(&mut text, cell, roster);
            }
            text
        }
        (Event::Kpi(name, value), _) => format!("gave the KPI `{name}` the value {value:?}"),
        (Event::Spawn(child), _) => format!("spawned {}", roster.name_of(*child)),
        (Event::End, _) => "ended".to_owned(),
        (Event::Failure(cause), _) => format!("failed: {cause}"),
        (Event::Stop, _) => "stopped the run".to_owned(),
    };
    let start: String = text.chars().take(LONGEST_DESCRIPTION).collect();
    if start.len() < text.len() { start + "..." } else { start }
}
