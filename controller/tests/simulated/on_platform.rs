//! The random agents as real agents.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures::future::{Either, select, try_join_all};
use futures::stream::{FuturesUnordered, StreamExt};
use weser_controller::{Halt, Observer, Outcome};
use weser_platform::kernel::{Blueprint, Cell, Settings};
use weser_platform::{
    Agent, AgentId, Any, Call, Context, Error, Latency, Message, Result, Template, Time, World,
};

use crate::mind::{Filter, Letter, Mind, Perceptions, Setting, Wish};
use crate::reference::{Births, Story};

/// The agents' window to the test. They only write to it, so it cannot change what they do.
#[derive(Clone, Default)]
pub struct Witness {
    seen: Arc<Mutex<(Perceptions, Births)>>,
    pub rows: Vec<(u64, AgentId, u64)>,
}

impl Witness {
    pub fn blueprint(&self, setting: Setting) -> Arc<Blueprint> {
        let mut world = World::new(Settings {
            seed: setting.seed,
            resolution: Duration::from_nanos(setting.resolution),
            latency: Latency::Constant(Duration::from_nanos(setting.min_latency)),
            end: Time::from_nanos(setting.end),
            ..Settings::default()
        })
        .unwrap();
        if setting.latency_varies {
            world.latency_by(move |_, _, size| Duration::from_nanos(setting.latency(size > 40)));
        }
        let first = Wanderer { setting, generation: 0, seen: Arc::clone(&self.seen) };
        let create = move |_| first.clone();
        world.add_services("service", setting.services as usize, create.clone());
        world.add_many("agent", (setting.agents - setting.services) as usize, create);
        Arc::new(Blueprint::new(world).unwrap())
    }

    /// What happened, who was born, and the digest.
    pub fn testify(self, outcome: Outcome) -> Result<(Story, Births, u64), Halt> {
        let (tally, (perceptions, births)) =
            (outcome.account?.tally, self.seen.lock().unwrap().clone());
        let story = Story {
            perceptions,
            rows: self.rows,
            failure: outcome.failure.map(|failure| (failure.time.as_nanos(), failure.agent)),
            delivered: tally.delivered,
            unread: tally.unread,
            waiting: tally.waiting,
        };
        Ok((story, births, tally.digest()))
    }
}

impl Observer for Witness {
    fn row(
        &mut self,
        _: &str,
        time: Time,
        agent: AgentId,
        columns: &[(&str, Cell<'_>)],
    ) -> Result<(), Halt> {
        let [("seen", Cell::Integer(seen))] = *columns else { panic!("{columns:?}") };
        self.rows.push((time.as_nanos(), agent, seen as u64));
        Ok(())
    }
}

#[derive(serde::Serialize)]
struct Row {
    seen: usize,
}

#[derive(Clone)]
struct Wanderer {
    setting: Setting,
    generation: u32,
    seen: Arc<Mutex<(Perceptions, Births)>>,
}

/// Calls `$body` with the filter as a template of the platform's, each kind of its own type.
macro_rules! with_template {
    ($filter:expr, |$template:ident| $body:expr) => {
        match $filter {
            Filter::Any => with_template!(@ $template = Any, $body),
            Filter::Act(act) => with_template!(@ $template = act, $body),
            Filter::NotAct(act) => with_template!(@ $template = act.not(), $body),
            Filter::From(agent) => with_template!(@ $template = agent, $body),
            Filter::ActFrom(act, agent) => with_template!(@ $template = act.and(agent), $body),
            Filter::ActOrFrom(act, agent) => with_template!(@ $template = act.or(agent), $body),
            Filter::Even => with_template!(@ $template = is_even, $body),
        }
    };
    (@ $template:ident = $value:expr, $body:expr) => {{
        let $template = $value;
        $body
    }};
}

impl Agent for Wanderer {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let mind = RefCell::new(Mind::new(self.setting, cx.id(), self.generation));
        let kept = RefCell::default();
        let tasks = (0..mind.borrow().tasks).map(|task| {
            let work = self.work(cx, &mind, &kept, task);
            // Within a `FuturesUnordered` a task has a waker of its own, which takes another path.
            match (self.setting.seed as usize + task) % 3 {
                0 => Either::Left(async {
                    FuturesUnordered::from_iter([work]).next().await.unwrap()
                }),
                _ => Either::Right(work),
            }
        });
        try_join_all(tasks.collect::<Vec<_>>()).await.map(drop)
    }
}

impl Wanderer {
    async fn work<'a>(
        &self,
        cx: &'a Context,
        mind: &RefCell<Mind>,
        kept: &RefCell<VecDeque<Call<'a>>>,
        task: usize,
    ) -> Result<()> {
        let now = || (cx.now().as_nanos(), cx.phase());
        loop {
            let wish = mind.borrow_mut().next_wish();
            match wish {
                Wish::Send { to, act, number, is_large, delay } => {
                    let content = (number, " ".repeat(if is_large { 50 } else { 0 }));
                    cx.send_after(
                        Duration::from_nanos(delay),
                        Message::new(act).to(to).with_content(&content),
                    );
                }
                Wish::Sleep(span) => {
                    cx.sleep(Duration::from_nanos(span)).await;
                    mind.borrow_mut().note(now(), task, "woke");
                }
                Wish::Receive { filter, timeout } => {
                    let message =
                        with_template!(filter, |template| receive(cx, template, timeout).await);
                    mind.borrow_mut().note_letter(now(), task, message.as_ref().map(letter));
                }
                Wish::Look(filter) => {
                    let (count, first) =
                        with_template!(filter, |template| (cx.count(template), cx.peek(template)));
                    mind.borrow_mut().note(now(), task, (count, first.as_ref().map(letter)));
                }
                Wish::Record => cx.record("rows", &Row { seen: mind.borrow().log.len() })?,
                Wish::Spawn => {
                    let child =
                        cx.spawn(Wanderer { generation: self.generation + 1, ..self.clone() });
                    self.seen.lock().unwrap().1.insert((cx.id(), mind.borrow().children), child);
                    mind.borrow_mut().note_child(child);
                }
                Wish::Call { to, number, timeout } => {
                    let deadline =
                        timeout.map_or(Time::NEVER, |span| cx.now() + Duration::from_nanos(span));
                    let answer = cx.timeout_at(deadline, cx.call::<u64>(to, &number)).await;
                    mind.borrow_mut().note(now(), task, answer.map(Result::ok));
                }
                Wish::Tell { to, number } => cx.tell(to, &number),
                Wish::Serve { timeout, keeps } => {
                    let call = cx.timeout(Duration::from_nanos(timeout), cx.next_call()).await;
                    let asked =
                        call.as_ref().map(|call| (call.caller(), call.request::<u64>().unwrap()));
                    mind.borrow_mut().note(now(), task, asked);
                    match call.zip(asked) {
                        Some((call, _)) if keeps => kept.borrow_mut().push_back(call),
                        Some((call, (_, number))) => call.answer(&(2 * number)),
                        None => {}
                    }
                }
                Wish::Refuse => {
                    kept.borrow_mut().pop_front().into_iter().for_each(|call| call.fail("no"))
                }
                Wish::Settle => {
                    cx.settle().await;
                    mind.borrow_mut().note(now(), task, "went on");
                }
                Wish::EndOfStep => {
                    cx.end_of_step().await;
                    mind.borrow_mut().note(now(), task, "went on");
                }
                Wish::Stop => cx.stop_run(),
                Wish::Fail => return Err(Error::msg("on purpose")),
                Wish::Finish => return Ok(()),
            }
            if let log @ [_, ..] = &mind.borrow().log[..] {
                let mut seen = self.seen.lock().unwrap();
                let told = seen.0.entry(cx.id()).or_default();
                told.extend_from_slice(&log[told.len()..]);
            }
        }
    }
}

async fn receive(
    cx: &Context,
    template: impl Template + Copy,
    timeout: Option<u64>,
) -> Option<Message> {
    match timeout.map(Duration::from_nanos) {
        None => Some(cx.receive(template).await),
        Some(span) if span.subsec_nanos() % 2 == 0 => cx.timeout(span, cx.receive(template)).await,
        // The same by hand, with the timer first, so that it is dropped after it has been polled.
        Some(span) => match select(cx.sleep(span), cx.receive(template)).await {
            Either::Left(_) => cx.try_receive(template),
            Either::Right((message, _)) => Some(message),
        },
    }
}

fn letter(message: &Message) -> Letter {
    let number = || message.content::<(u64, &str)>().unwrap().0;
    Letter {
        received: message.received().as_nanos(),
        sender: message.sender(),
        act: message.performative(),
        body: message.unreachable_agent().map_or_else(|| Ok(number()), Err),
    }
}

fn is_even(message: &Message) -> bool {
    letter(message).body.is_ok_and(|number| number % 2 == 0)
}
