//! Every protocol with one peer meets every kind of trouble, from a peer that follows a script.

use weser::BreachKind::{self, Failed, Gone, NotUnderstood, Refused, TimedOut, WrongContent};
use weser::Performative::{self as Act, *};
use weser::prelude::*;
use weser::{brokering, propose, query, request_when, subscribe};

use crate::support::{note, notes, run, scenario};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Protocol {
    Request,
    QueryIf,
    QueryRef,
    RequestWhen,
    Propose,
    Subscribe,
    Brokering,
    Recruiting,
}

impl Protocol {
    pub const ALL: [Protocol; 8] = {
        use Protocol::*;
        [Request, QueryIf, QueryRef, RequestWhen, Propose, Subscribe, Brokering, Recruiting]
    };

    /// Asks about the number 7, and expects `true`.
    pub async fn ask(
        self,
        cx: &Context,
        peer: AgentId,
        patience: Duration,
    ) -> Result<bool, Breach> {
        let all = |results: brokering::Results<bool>| {
            results.into_iter().try_fold(true, |all, (_, result)| Ok(all && result?))
        };
        match self {
            Protocol::Request => request::call(cx, peer, &7, patience).await,
            Protocol::QueryIf => query::whether(cx, peer, &7, patience).await,
            Protocol::QueryRef => query::value(cx, peer, &7, patience).await,
            Protocol::RequestWhen => {
                request_when::start(cx, peer, &7, "now", patience).result().await
            }
            Protocol::Propose => propose::offer(cx, peer, &7, patience).await.map(|()| true),
            Protocol::Subscribe => {
                let mut values = subscribe::start(cx, peer, &7, patience).await?;
                cx.timeout(patience, values.next()).await.unwrap_or(Ok(false))
            }
            Protocol::Brokering => all(brokering::ask(cx, peer, "workers", &7, patience).await?),
            Protocol::Recruiting => {
                all(brokering::recruit(cx, peer, "workers", &7, patience).await?)
            }
        }
    }

    fn yes(self) -> Act {
        if self == Protocol::Propose { AcceptProposal } else { Inform }
    }

    fn no(self) -> Act {
        if self == Protocol::Propose { RejectProposal } else { Refuse }
    }
}

/// As a middle agent says that it found nobody to wait for.
#[derive(serde::Serialize)]
enum Word {
    Forwarded([AgentId; 0]),
}

/// The peer answers with each act after its delay in milliseconds; without a script it has ended.
/// The initiator waits 5 s and lives on. This gives its outcome, when it came, and what else the
/// peer heard.
fn against(
    protocol: Protocol,
    script: Option<Vec<(Act, u64)>>,
    sensible: bool,
) -> (String, Vec<String>) {
    let run = run(&scenario(move |world| {
        let script = script.clone();
        let peer = world.add("peer", async move |cx: &Context| {
            let Some(script) = &script else { return Ok(()) };
            let opening = cx.receive(Any).await;
            assert_eq!(opening.reply_by(), Some(Time::ZERO + seconds(5)));
            for &(act, delay) in script {
                let answer = match (act == protocol.yes() && sensible, protocol) {
                    (true, Protocol::Brokering | Protocol::Recruiting) => {
                        opening.reply(act).with_content(&Word::Forwarded([]))
                    }
                    (true, _) => opening.reply(act).with_content(&true),
                    (false, _) => opening.reply(act).with_content("because"),
                };
                cx.send_after(millis(delay), answer);
            }
            loop {
                note(cx, cx.receive(Any).await.performative());
            }
        });
        world.add("i", async move |cx: &Context| {
            note(
                cx,
                format!(
                    "{:?}",
                    protocol.ask(cx, peer, seconds(5)).await.map_err(|breach| breach.kind())
                ),
            );
            Ok(cx.sleep(hours(1)).await)
        });
        Ok(())
    }));
    assert_eq!(run.unread(), 0, "{protocol:?}");
    let (own, heard): (Vec<_>, Vec<_>) =
        notes(&run).into_iter().partition(|note| note.contains(" i "));
    (own.concat(), heard)
}

fn outcome(time: u32, result: Result<bool, BreachKind>) -> String {
    format!("{time} i {result:?}")
}

#[test]
fn a_refusal_a_failure_not_understood_and_an_ended_peer_each_have_their_breach() {
    for protocol in Protocol::ALL {
        for (act, kind) in
            [(protocol.no(), Refused), (Failure, Failed), (Act::NotUnderstood, NotUnderstood)]
        {
            assert_eq!(
                against(protocol, Some(vec![(act, 0)]), true),
                (outcome(2, Err(kind)), vec![]),
                "{protocol:?}"
            );
        }
        assert_eq!(against(protocol, None, true).0, outcome(2, Err(Gone)), "{protocol:?}");
    }
}

#[test]
fn an_answer_at_the_deadline_counts_and_after_it_the_peer_is_told_to_stop() {
    for protocol in Protocol::ALL {
        assert_eq!(
            against(protocol, Some(vec![(protocol.yes(), 3000)]), true).0,
            outcome(5, Ok(true)),
            "{protocol:?}"
        );
        for script in [vec![], vec![(protocol.yes(), 3001)]] {
            let (result, heard) = against(protocol, Some(script), true);
            assert_eq!(
                (result, heard[0].as_str()),
                (outcome(5, Err(TimedOut)), "6 peer cancel"),
                "{protocol:?}"
            );
        }
    }
}

#[test]
fn repeated_and_out_of_turn_answers_are_dropped() {
    for protocol in Protocol::ALL {
        let (yes, no) = (protocol.yes(), protocol.no());
        let script = vec![
            (Confirm, 0),
            (Agree, 0),
            (Cfp, 0),
            (Agree, 500),
            (yes, 1000),
            (yes, 1000),
            (no, 1000),
            (Failure, 9000),
        ];
        assert_eq!(against(protocol, Some(script), true).0, outcome(3, Ok(true)), "{protocol:?}");
    }
}

#[test]
fn a_result_of_the_wrong_type_is_a_breach_that_the_initiator_can_handle() {
    // An acceptance has no content to be wrong.
    for protocol in Protocol::ALL.into_iter().filter(|&protocol| protocol != Protocol::Propose) {
        assert_eq!(
            against(protocol, Some(vec![(Inform, 0)]), false).0,
            outcome(2, Err(WrongContent)),
            "{protocol:?}"
        );
    }
}
