//! The `acl` command.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::public_data;
use crate::support::{Sandbox, read};

const TWO_MESSAGES: &str = "(CFP :sender (agent-identifier :name \"Köln\" :addresses (sequence http://a))\n \
     :content \"3 \\\"pallets\\\"\" :X-note 1)\n(inform :content AP8= :X-JADE-Encoding Base64)\n";

fn objects(sandbox: &Sandbox, file: &str) -> Vec<Value> {
    let lines = sandbox.weser(&["acl", file, "--json"]).expect(0).stdout;
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_message_becomes_one_object_however_the_file_was_saved() {
    let sender = json!({ "name": "Köln", "addresses": ["http://a"] });
    let expected = [
        json!({ "performative": "cfp", "sender": sender, "content": "3 \"pallets\"", "X-note": "1" }),
        json!({ "performative": "inform", "content-base64": "AP8=" }),
    ];
    let marked = format!("\u{feff}{}", TWO_MESSAGES.replace('\n', "\r\n"));
    let wide = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let sandbox = Sandbox::new();
    let saved: [Vec<u8>; 3] = [TWO_MESSAGES.into(), marked.into_bytes(), wide];
    for bytes in saved {
        sandbox.write("two.acl", bytes);
        assert_eq!(objects(&sandbox, "two.acl"), expected);
    }
}

#[test]
fn content_is_decoded_once_whatever_shares_the_key_of_its_mark() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "marked.acl",
        "(inform :content AP8= :X-JADE-Encoding Base64 :X-JADE-Encoding other)
         (inform :content YWJjZA== :X-JADE-Encoding Base64 :X-jade-encoding BASE64)",
    );
    let expected = [
        json!({ "performative": "inform", "content-base64": "AP8=", "X-JADE-Encoding": "other" }),
        json!({ "performative": "inform", "content": "abcd" }),
    ];
    assert_eq!(objects(&sandbox, "marked.acl"), expected);
    sandbox.write("again.acl", sandbox.weser(&["acl", "marked.acl"]).expect(0).stdout);
    assert_eq!(objects(&sandbox, "again.acl"), expected);
}

#[test]
fn a_fault_is_placed_and_the_messages_before_it_are_not_lost() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.acl", "(agree)\n\n  (inform :colour red)");
    let exit = sandbox.weser(&["acl", "bad.acl"]).expect(2);
    assert_eq!(exit.stdout, "(agree)\n");
    assert!(
        exit.stderr.starts_with("error: bad.acl:3:11: `:colour` is unknown"),
        "{}",
        exit.stderr
    );
}

#[test]
#[ignore = "needs WESER_DATA"]
fn jades_own_messages_read_as_expected_and_survive_writing() {
    let (folder, sandbox) = (public_data::folder().join("acl"), Sandbox::new());
    let expected = read(&folder.join("expected.csv"));
    let rows: Vec<(String, usize, String, String)> =
        csv::Reader::from_reader(expected.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty());
    for rows in rows.chunk_by(|a, b| a.0 == b.0) {
        let file = folder.join(&rows[0].0).display().to_string();
        let messages = objects(&sandbox, &file);
        assert_eq!(messages.len(), rows.len(), "{file}");
        for (message, (_, number, performative, parameters)) in messages.iter().zip(rows) {
            let keys: BTreeSet<_> =
                message.as_object().unwrap().keys().map(String::as_str).collect();
            assert_eq!(
                keys,
                parameters.split_whitespace().chain(["performative"]).collect(),
                "{file}, {number}"
            );
            assert_eq!(message["performative"], *performative, "{file}, {number}");
        }
        sandbox.write("again.acl", sandbox.weser(&["acl", &file]).expect(0).stdout);
        assert_eq!(objects(&sandbox, "again.acl"), messages, "{file}");
    }
}
