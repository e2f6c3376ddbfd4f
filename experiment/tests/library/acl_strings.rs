//! FIPA's string encoding.

use weser::Random;
use weser::acl_string::{self, AclAgent, AclMessage};
use weser::prelude::*;

use crate::support::{note, notes, run, scenario};

fn with_random(test: fn(&Random)) {
    let model = scenario(move |world| Ok(test(&world.random("test"))));
    model.run(Layout::threads(1)).unwrap();
}

fn text(random: &Random) -> String {
    let pieces = [
        "\"",
        "\\",
        "\\\"",
        "(",
        ")",
        " ",
        "\n",
        "\r\n",
        "\0",
        "#3\"",
        ":content",
        "a",
        "7",
        "-",
        "@",
        "ü",
        "漢",
        "🚚",
        "{\"k\": [1]}",
    ];
    (0..random.below(6)).map(|_| *random.choose(&pieces).unwrap()).collect()
}

fn some<T>(random: &Random, most: usize, item: impl Fn(usize) -> T) -> Vec<T> {
    (0..random.below(most + 1)).map(item).collect()
}

fn agent(random: &Random, depth: usize) -> AclAgent {
    let mut agent = AclAgent::new(text(random));
    agent.addresses = some(random, 2, |_| text(random));
    agent.resolvers = some(random, depth, |_| self::agent(random, depth - 1));
    agent.user_parameters = some(random, 1, |_| ("ü\"".to_owned(), text(random)));
    agent
}

fn message(random: &Random) -> AclMessage {
    let maybe_text = || random.chance(0.5).then(|| text(random));
    let mut message = AclMessage::new(*random.choose(&Performative::ALL).unwrap());
    message.sender = random.chance(0.5).then(|| agent(random, 2));
    (message.receivers, message.reply_to) =
        (some(random, 2, |_| agent(random, 1)), some(random, 1, |_| agent(random, 0)));
    message.content = if random.chance(0.3) {
        Some(some(random, 9, |_| random.bits() as u8))
    } else {
        maybe_text().map(String::into_bytes)
    };
    (message.reply_with, message.in_reply_to, message.encoding) =
        (maybe_text(), maybe_text(), maybe_text());
    (message.language, message.ontology, message.protocol, message.conversation_id) =
        (maybe_text(), maybe_text(), maybe_text(), maybe_text());
    message.reply_by = random.chance(0.3).then(|| "+00000001T020304005Z".to_owned());
    message.user_parameters = some(random, 2, |index| (format!("key{index}"), text(random)));
    message
}

#[test]
fn any_message_survives_writing_and_reading_and_no_damage_causes_a_panic() {
    with_random(|random| {
        for _ in 0..3000 {
            let messages = [message(random), message(random)];
            let mut written = format!("{}\n{}", messages[0], messages[1]).into_bytes();
            let read: Result<Vec<_>, _> = acl_string::read(&written).collect();
            assert_eq!(read.as_deref(), Ok(&messages[..]), "{}", messages[0]);

            written.truncate(1 + random.below(written.len()));
            let at = random.below(written.len());
            written[at] = *random.choose(b"()\"#\\: 9\xff").unwrap();
            for survivor in acl_string::read(&written).flatten() {
                assert_eq!(survivor.to_string().parse().as_ref(), Ok(&survivor));
            }
        }
    });
}

#[test]
fn what_jade_writes_and_accepts_is_read() {
    let text = "(CFP :Sender ( Agent-Identifier :name \"a b\" :addresses (sequence ))\n :receiver (set) :content AP8=\n \
                :X-JADE-Encoding Base64 :ontology old :ontology (a \"b) c\" (1.5)) :reply-with #3\"a)b :language \"x\\\\\"y\\n\")";
    let message: AclMessage = text.parse().unwrap();
    assert_eq!(
        (message.sender.unwrap().name.as_str(), message.content),
        ("a b", Some(vec![0, 255]))
    );
    assert_eq!(
        [message.ontology, message.reply_with, message.language].map(Option::unwrap),
        ["(a \"b) c\" (1.5))", "a)b", "x\\\"y\\n"]
    );
    assert_eq!(message.user_parameters, []);
}

#[test]
fn a_malformed_string_gets_its_line_column_and_cause() {
    let (deep, resolvers) =
        ("(".repeat(100_000), "(agent-identifier :resolvers (sequence ".repeat(10_000));
    for (text, expected) in [
        ("inform", "line 1, column 1: expected `(` to start a message, but found `inform`"),
        ("(infrom)", "line 1, column 2: `infrom` is no performative"),
        ("(inform\n :content \"ü\" :colour red)", "line 2, column 15: `:colour` is unknown here"),
        ("(inform :content \"a\\\")", "line 1, column 18: this string has no closing quote"),
        ("(inform :content (a))", "line 1, column 18: expected the content in quotes"),
        (
            "(inform :receiver (agent-identifier :name a))",
            "line 1, column 20: expected `(set ...)`",
        ),
        ("(inform :content a", "line 1, column 1: this `(` is never closed"),
        (
            "(inform :content #9\"a)",
            "line 1, column 18: this string announces 9 bytes, but only 2 follow",
        ),
        (
            "(inform :content #99999999999999999999999\"a)",
            "line 1, column 18: this value is longer than the limit",
        ),
        (
            "(inform :reply-by 20011301T000000000Z)",
            "line 1, column 19: `20011301T000000000Z` is no time",
        ),
        (
            "(inform :content ! :X-JADE-Encoding Base64)",
            "line 1, column 1: this message's content is marked as Base64",
        ),
        ("(inform) (inform)", "line 1, column 10: there is more text"),
        (&format!("(inform :ontology {deep}"), "line 1, column 83: parentheses nest deeper"),
        (&format!("(inform :sender {resolvers}"), "line 1, column 2513: resolvers nest deeper"),
    ] {
        let error = text.parse::<AclMessage>().unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_message_displays_with_names_and_readable_content_and_a_string_can_be_sent() {
    #[derive(serde::Serialize)]
    struct Job {
        pallets: u32,
        stops: [&'static str; 2],
        cold: Option<bool>,
    }
    let run = run(&scenario(|world| {
        let depot = world.add("depot", async |cx: &Context| {
            loop {
                note(cx, cx.receive(Any).await);
            }
        });
        world.add("truck", async move |cx: &Context| {
            let job = Job { pallets: 3, stops: ["Bremen", "Bad Essen"], cold: None };
            cx.send(Message::new(Performative::Cfp).to(depot).with_content(&job).with_reply_by(cx.now() + minutes(495)));
            let text = "(inform :receiver (set (agent-identifier :name depot@site)) :content #2\"a\\ :reply-by +00000000T000100000 \
                        :protocol fipa-query :conversation-id c00000000000000ff :X-k 1)";
            cx.send(text.parse::<AclMessage>()?.to_message(cx)?);
            Ok(())
        });
        Ok(())
    }));
    let parties =
        ":sender (agent-identifier :name truck) :receiver (set (agent-identifier :name depot))";
    let job = r#""(:pallets 3 :stops (sequence Bremen \"Bad Essen\") :cold nil)""#;
    let rest = r#":reply-by 19700101T000100000Z :protocol fipa-query :conversation-id c00000000000000ff :X-k "1""#;
    let expected = [
        format!("1 depot (cfp {parties} :content {job} :reply-by 19700101T081500000Z)"),
        format!("1 depot (inform {parties} :content #2\"a\\ {rest})"),
    ];
    assert_eq!(notes(&run), expected);
}

#[test]
fn every_performative_and_awkward_content_survive_the_codec_and_the_wire() {
    const CONTENTS: [&[u8]; 5] = [
        br#"{"a": [1, {"b": "x,y"}], "c": "\"q\""}"#,
        b"ends in a backslash\\",
        b"  spaces at the edges ",
        "Größe 北京 🚚".as_bytes(),
        b"\0\xff\xfe(\"\r\n",
    ];
    let written = |number: usize| {
        let mut message = AclMessage::new(Performative::ALL[number]);
        message.receivers.push(AclAgent::new("far"));
        message.content = Some(CONTENTS[number % CONTENTS.len()].to_vec());
        message
    };
    let run = run(&scenario(move |world| {
        world.add("near", async move |cx: &Context| {
            for number in 0..22 {
                cx.send(written(number).to_string().parse::<AclMessage>()?.to_message(cx)?);
            }
            Ok(())
        });
        world.add("far", async move |cx: &Context| {
            for sent in (0..22).map(written) {
                let got: AclMessage = cx.receive(Any).await.to_string().parse()?;
                assert_eq!((got.performative, got.content), (sent.performative, sent.content));
                cx.kpi_add("whole", 1);
            }
            Ok(())
        });
        Ok(())
    }));
    assert_eq!(run.kpi("whole"), Some(22.0));
}
