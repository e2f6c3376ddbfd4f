//! FIPA's brokering and recruiting: a request goes through a middle agent to whoever fits a
//! description.
//!
//! A broker gathers the answers and relays them. A recruiter has them go straight to the initiator.
//! The agents that do the work see a plain request either way, and use
//! [`request::serve`](crate::request::serve).

use std::collections::BTreeMap;
use std::time::Duration;

use futures::StreamExt;
use futures::future::try_join3;
use futures::stream::FuturesUnordered;
use rmpv::Value;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use weser_platform::Performative::{Agree, Inform, Proxy, Request};
use weser_platform::{AgentId, Context, Message, Result, Template, Time};

use crate::conversation::{
    self, BROKERING, Exchange, Protocol, RECRUITED, RECRUITING, REQUEST, answers, party,
};
use crate::{Breach, Caller, Decline, Pending};

/// Each agent that the request went to, in the order of the ids, with its result.
pub type Results<T> = Vec<(AgentId, Result<T, Breach>)>;

#[derive(Serialize, Deserialize)]
struct Errand<D, A> {
    to: D,
    action: A,
    /// Who gets a recruit's answer, if not the initiator.
    answer_to: Option<AgentId>,
}

/// What a middle agent tells the initiator.
#[derive(Serialize, Deserialize)]
enum Word<T> {
    Forwarded(Vec<AgentId>),
    Relayed(AgentId, Result<T, Breach>),
    Done,
}

/// Has `broker` ask those who fit `description` to carry out `action`, and waits at most `patience`
/// for their results. The outer error is the broker's own, as when nobody fits.
pub async fn ask<T: DeserializeOwned>(
    cx: &Context,
    broker: AgentId,
    description: &(impl Serialize + ?Sized),
    action: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Result<Results<T>, Breach> {
    gather(proxy(
        cx,
        &BROKERING,
        broker,
        &Errand { to: description, action, answer_to: None },
        patience,
    ))
    .await
}

/// As [`ask`], but the results come straight from those who do the work, which saves a hop. One who
/// has ended shows as timed out, since only the recruiter hears of that. Nor can the recruits be
/// cancelled: they stop at the deadline.
pub async fn recruit<T: DeserializeOwned>(
    cx: &Context,
    recruiter: AgentId,
    description: &(impl Serialize + ?Sized),
    action: &(impl Serialize + ?Sized),
    patience: Duration,
) -> Result<Results<T>, Breach> {
    gather(proxy(
        cx,
        &RECRUITING,
        recruiter,
        &Errand { to: description, action, answer_to: None },
        patience,
    ))
    .await
}

/// As [`recruit`], but the answers go to `receiver`'s inbox, as messages of `fipa-request`. It gives
/// the agents who were asked.
///
/// # Panics
/// If `receiver` is this agent, for which there is [`recruit`].
pub async fn recruit_for(
    cx: &Context,
    recruiter: AgentId,
    description: &(impl Serialize + ?Sized),
    action: &(impl Serialize + ?Sized),
    receiver: AgentId,
    patience: Duration,
) -> Result<Vec<AgentId>, Breach> {
    assert!(receiver != cx.id(), "to get the answers yourself, use `recruit`");
    let mut pending = proxy(
        cx,
        &RECRUITING,
        recruiter,
        &Errand { to: description, action, answer_to: Some(receiver) },
        patience,
    );
    loop {
        let word = pending.next().await?;
        if let Word::<Value>::Forwarded(targets) = pending.exchange.content(&word)? {
            pending.finish();
            return Ok(targets);
        }
    }
}

fn proxy<'a>(
    cx: &'a Context,
    protocol: &'static Protocol,
    agent: AgentId,
    errand: &impl Serialize,
    patience: Duration,
) -> Pending<'a> {
    Pending::start(Exchange::open(cx, protocol), Proxy, agent, errand, Some(patience))
}

/// A recruit's answer may overtake the word that it was asked, and that word may be lost.
async fn gather<T: DeserializeOwned>(mut pending: Pending<'_>) -> Result<Results<T>, Breach> {
    let (cx, mail) =
        (pending.exchange.cx, pending.exchange.id().and(answers(pending.exchange.protocol)));
    let (mut results, mut targets) = (BTreeMap::new(), None::<Vec<AgentId>>);
    // The targets before this one have all answered.
    let mut settled = 0;
    while targets.as_ref().is_none_or(|targets| settled < targets.len()) {
        let (target, result) = match cx.timeout_at(pending.deadline, cx.receive(mail)).await {
            Some(answer) if answer.in_reply_to() == Some(RECRUITED) => {
                match answer.performative() {
                    Agree => continue,
                    Inform => (party(&answer), pending.exchange.content(&answer)),
                    _ => (party(&answer), Err(Breach::told_by(cx, &answer))),
                }
            }
            answer => match pending.note(answer) {
                Ok(None) => continue,
                Ok(Some(word)) => match pending.exchange.content::<Word<Value>>(&word)? {
                    Word::Relayed(target, Ok(_)) => (target, relayed_result(cx, target, &word)),
                    Word::Relayed(target, Err(breach)) => (target, Err(breach)),
                    Word::Forwarded(asked) => {
                        settled = targets
                            .get_or_insert(asked)
                            .iter()
                            .take_while(|&id| results.contains_key(id))
                            .count();
                        continue;
                    }
                    Word::Done => break,
                },
                Err(breach) if targets.is_none() && results.is_empty() => return Err(breach),
                Err(_) => break,
            },
        };
        results.entry(target).or_insert(result);
        settled += targets
            .iter()
            .flat_map(|targets| &targets[settled..])
            .take_while(|&id| results.contains_key(id))
            .count();
    }
    pending.finish();
    let Some(targets) = targets else { return Ok(results.into_iter().collect()) };
    let result_of = |target| {
        (target, results.remove(&target).unwrap_or_else(|| Err(Breach::timed_out(cx, target))))
    };
    Ok(targets.into_iter().map(result_of).collect())
}

fn relayed_result<T: DeserializeOwned>(
    cx: &Context,
    target: AgentId,
    word: &Message,
) -> Result<T, Breach> {
    match word.content() {
        Ok(Word::Relayed(_, result)) => result,
        Ok(_) => unreachable!("it has been read as a relayed result before"),
        Err(error) => Err(Breach::wrong_content(cx, target, &error)),
    }
}

/// Makes this agent a broker and a recruiter for as long as it is awaited. `find` turns a
/// description into the agents that fit, as by searching a directory. Actions and results of any
/// type pass through.
pub async fn serve<D: DeserializeOwned>(
    cx: &Context,
    find: impl AsyncFn(D, &Caller<'_>) -> Result<Vec<AgentId>, Decline>,
) -> Result<()> {
    let targets_for = async |description, caller: &Caller<'_>| {
        let mut targets = find(description, caller).await?;
        caller.agree();
        targets.sort_unstable();
        targets.dedup();
        if targets.is_empty() {
            Err(Decline::fail("nobody fits the description"))
        } else {
            Ok(targets)
        }
    };
    let broker = conversation::serve(cx, &BROKERING, async |errand: Errand<D, Value>, caller| {
        let targets = targets_for(errand.to, caller).await?;
        caller.inform(&Word::<()>::Forwarded(targets.clone()));
        let patience = caller.deadline().map(|deadline| deadline - cx.now());
        let ask = |target| {
            Pending::start(Exchange::open(cx, &REQUEST), Request, target, &errand.action, patience)
        };
        let asked = targets.into_iter().map(|target| (target, ask(target)));
        let mut results: FuturesUnordered<_> = asked
            .map(async |(target, pending)| Word::Relayed(target, pending.result::<Value>().await))
            .collect();
        while let Some(word) = results.next().await {
            caller.inform(&word);
        }
        Ok(Word::<()>::Done)
    });
    let recruiter =
        conversation::serve(cx, &RECRUITING, async |errand: Errand<D, Value>, caller| {
            let targets = targets_for(errand.to, caller).await?;
            let mut request =
                Message::new(Request).to_all(targets.iter().copied()).with_protocol(REQUEST.name);
            request =
                caller.opening.conversation().into_iter().fold(request, Message::with_conversation);
            request = request
                .with_reply_to(errand.answer_to.unwrap_or(caller.id()))
                .with_reply_with(RECRUITED);
            cx.send(
                request
                    .with_reply_by(caller.deadline().unwrap_or(Time::NEVER))
                    .with_content(&errand.action),
            );
            Ok(Word::<()>::Forwarded(targets))
        });
    // The platform returns a request for a recruit that has ended to the recruiter, who has moved on.
    let sweeper = async {
        let is_returned = |message: &Message| message.in_reply_to() == Some(RECRUITED);
        loop {
            cx.receive(AgentId::AMS.and(is_returned)).await;
        }
    };
    try_join3(broker, recruiter, sweeper).await.map(|((), (), ())| ())
}
