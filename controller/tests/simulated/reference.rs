//! The contract, carried out one event at a time from one sorted queue.

use std::collections::{BTreeMap, VecDeque};

use weser_platform::{AgentId, Performative};

use crate::mind::{Filter, Instant, Letter, Mind, Perceptions, Setting, Wish, id};

/// What both schedulers must agree on.
#[derive(Debug, Default, PartialEq)]
pub struct Story {
    pub perceptions: Perceptions,
    /// Time, agent, and the length of the agent's log when it recorded the row.
    pub rows: Vec<(u64, AgentId, u64)>,
    pub failure: Option<(u64, AgentId)>,
    pub delivered: u64,
    pub unread: u64,
    pub waiting: u64,
}

/// How a child's id is made is the platform's business, so the reference is told.
pub type Births = BTreeMap<(AgentId, u64), AgentId>;

/// When, the receiver, the sender, the agent that a failure is about, and a running count.
type Order = (Instant, AgentId, AgentId, AgentId, u64);

/// The phases that `settle` and `end_of_step` wait for.
const STAGE: u32 = 4096;
const CLOSING: u32 = 0xff00_0000;

#[derive(Clone, Copy)]
enum Event {
    Wake,
    Mail(Letter),
    Call(Request),
    /// To the call with this count. It has no number if the call failed.
    Answer(u64, Option<u64>),
}

#[derive(Clone, Copy)]
struct Request {
    caller: AgentId,
    number: u64,
    /// Its count, if it wants an answer.
    call: Option<u64>,
}

#[derive(Clone, Copy)]
enum Task {
    Ready,
    Sleeping(u64),
    Receiving(Filter, Option<u64>),
    Calling(u64, Option<u64>),
    Pausing(u64),
    Serving { deadline: u64, keeps: bool },
    Finished,
}

struct Agent {
    mind: Mind,
    start: u64,
    tasks: Vec<Task>,
    inbox: Vec<Letter>,
    calls: VecDeque<Request>,
    kept: VecDeque<Request>,
    answers: BTreeMap<u64, Option<u64>>,
}

struct Reference<'a> {
    setting: Setting,
    births: &'a Births,
    queue: BTreeMap<Order, Event>,
    count: u64,
    agents: BTreeMap<AgentId, Agent>,
    last_arrivals: BTreeMap<(AgentId, AgentId), u64>,
    now: u64,
    phase: u32,
    end: u64,
    story: Story,
}

pub fn run(setting: Setting, births: &Births) -> Story {
    let mut run = Reference {
        setting,
        births,
        queue: BTreeMap::new(),
        count: 0,
        agents: BTreeMap::new(),
        last_arrivals: BTreeMap::new(),
        now: 0,
        phase: 0,
        end: setting.end,
        story: Story::default(),
    };
    (0..setting.agents).for_each(|number| run.create(id(number), 0, 0));
    while let Some(((instant, own, ..), event)) =
        run.queue.pop_first().filter(|(order, _)| order.0.0 < run.end)
    {
        (run.now, run.phase) = instant;
        run.deliver(own, event);
        let more_is_due =
            run.queue.first_key_value().is_some_and(|(next, _)| (next.0, next.1) == (instant, own));
        if !more_is_due && run.agents.get(&own).is_some_and(|agent| agent.start <= run.now) {
            run.step(own);
        }
    }
    run.story.waiting = run.agents.len() as u64;
    std::mem::take(&mut run.agents).into_iter().for_each(|(own, agent)| run.bury(own, agent));
    run.story.rows.sort_by_key(|&(time, agent, _)| (time, agent));
    let failed_at = run.story.failure.map_or(u64::MAX, |(time, _)| time);
    run.story.rows.retain(|&(time, ..)| time <= failed_at);
    run.story
}

impl Reference<'_> {
    fn round_up(&self, time: u64) -> u64 {
        time.next_multiple_of(self.setting.resolution)
    }

    fn after_lookahead(&self) -> u64 {
        self.round_up(self.now + self.setting.min_latency)
    }

    fn enqueue(&mut self, time: u64, to: AgentId, letter: Option<Letter>) {
        let sender = letter.map_or(to, |letter| letter.sender);
        let about = letter.and_then(|letter| letter.body.err()).unwrap_or(sender);
        self.count += 1;
        self.queue.insert(
            ((time, 0), to, sender, about, self.count),
            letter.map_or(Event::Wake, Event::Mail),
        );
    }

    fn enqueue_in_phase(&mut self, phase: u32, (from, to): (AgentId, AgentId), event: Event) {
        self.count += 1;
        self.queue.insert(((self.now, phase), to, from, from, self.count), event);
    }

    fn answer(&mut self, own: AgentId, request: Request, number: Option<u64>) {
        if let Some(call) = request.call {
            self.enqueue_in_phase(
                self.phase + 1,
                (own, request.caller),
                Event::Answer(call, number),
            );
        }
    }

    fn pause(&mut self, own: AgentId, phase: u32) -> Task {
        let call = self.count;
        self.enqueue_in_phase(phase, (own, own), Event::Answer(call, None));
        Task::Pausing(call)
    }

    fn alarm(&mut self, own: AgentId, span: u64) -> u64 {
        let time = self.round_up(self.now + span);
        if time > self.now {
            self.enqueue(time, own, None);
        }
        time
    }

    fn create(&mut self, own: AgentId, generation: u32, start: u64) {
        let mind = Mind::new(self.setting, own, generation);
        let (tasks, (inbox, calls, kept, answers)) =
            (vec![Task::Ready; mind.tasks], Default::default());
        self.agents.insert(own, Agent { mind, start, tasks, inbox, calls, kept, answers });
        self.enqueue(start, own, None);
    }

    fn bury(&mut self, own: AgentId, agent: Agent) {
        self.story.unread += (agent.inbox.len() + agent.calls.len()) as u64;
        agent.kept.iter().chain(&agent.calls).for_each(|&request| self.answer(own, request, None));
        if !agent.mind.log.is_empty() {
            self.story.perceptions.insert(own, agent.mind.log);
        }
    }

    fn deliver(&mut self, to: AgentId, event: Event) {
        if let Some(agent) = self.agents.get_mut(&to) {
            match event {
                Event::Wake => return,
                Event::Mail(letter) => {
                    assert_eq!(letter.received, self.now);
                    agent.inbox.push(letter);
                }
                Event::Call(request) => agent.calls.push_back(request),
                Event::Answer(call, number) => _ = agent.answers.insert(call, number),
            }
            self.story.delivered += 1;
        } else if let Event::Call(request) = event {
            self.answer(to, request, None);
        } else if let Event::Mail(letter) = event
            && letter.body.is_ok()
            && to != AgentId::AMS
        {
            let received = self.after_lookahead();
            let failure = Letter {
                received,
                sender: AgentId::AMS,
                act: Performative::Failure,
                body: Err(to),
            };
            self.enqueue(received, letter.sender, Some(failure));
        }
    }

    /// Each task in turn goes on until it has to wait.
    fn step(&mut self, own: AgentId) {
        let mut agent = self.agents.remove(&own).unwrap();
        for task in 0..agent.tasks.len() {
            while self.resume(own, &mut agent, task) {
                let wish = agent.mind.next_wish();
                if let Wish::Fail = wish {
                    self.story.failure.get_or_insert((self.now, own));
                    self.end = self.end.min(self.after_lookahead());
                    return self.bury(own, agent);
                }
                agent.tasks[task] = self.carry_out(own, &mut agent, task, wish);
            }
        }
        if agent.tasks.iter().all(|task| matches!(task, Task::Finished)) {
            self.bury(own, agent);
        } else {
            self.agents.insert(own, agent);
        }
    }

    fn carry_out(&mut self, own: AgentId, agent: &mut Agent, task: usize, wish: Wish) -> Task {
        match wish {
            Wish::Send { to, act, number, is_large, delay } => {
                let last = self.last_arrivals.entry((own, to)).or_default();
                *last = (*last).max(self.now + self.setting.latency(is_large));
                let received = (*last + delay).next_multiple_of(self.setting.resolution);
                self.enqueue(
                    received,
                    to,
                    Some(Letter { received, sender: own, act, body: Ok(number) }),
                );
            }
            Wish::Sleep(span) => return Task::Sleeping(self.alarm(own, span)),
            Wish::Receive { filter, timeout } => {
                return Task::Receiving(filter, timeout.map(|span| self.alarm(own, span)));
            }
            Wish::Look(filter) => {
                let found: Vec<_> =
                    agent.inbox.iter().filter(|letter| passes(filter, letter)).collect();
                agent.mind.note((self.now, self.phase), task, (found.len(), found.first()));
            }
            Wish::Record => self.story.rows.push((self.now, own, agent.mind.log.len() as u64)),
            Wish::Spawn => {
                let child = *self
                    .births
                    .get(&(own, agent.mind.children))
                    .expect("the platform spawned this one too");
                agent.mind.note_child(child);
                self.create(child, agent.mind.generation + 1, self.after_lookahead());
            }
            Wish::Call { to, number, timeout } => {
                let call = self.count;
                let request = Request { caller: own, number, call: Some(call) };
                self.enqueue_in_phase(self.phase + 1, (own, to), Event::Call(request));
                return Task::Calling(call, timeout.map(|span| self.alarm(own, span)));
            }
            Wish::Tell { to, number } => {
                let request = Request { caller: own, number, call: None };
                self.enqueue_in_phase(self.phase + 1, (own, to), Event::Call(request));
            }
            Wish::Serve { timeout, keeps } => {
                return Task::Serving { deadline: self.alarm(own, timeout), keeps };
            }
            Wish::Refuse => agent
                .kept
                .pop_front()
                .into_iter()
                .for_each(|request| self.answer(own, request, None)),
            Wish::Settle => return self.pause(own, (self.phase / STAGE + 1) * STAGE),
            Wish::EndOfStep if self.phase < CLOSING => return self.pause(own, CLOSING),
            Wish::EndOfStep => agent.mind.note((self.now, self.phase), task, "went on"),
            Wish::Stop => self.end = self.end.min(self.after_lookahead()),
            Wish::Fail | Wish::Finish => return Task::Finished,
        }
        Task::Ready
    }

    /// Whether the task's wait is over.
    fn resume(&mut self, own: AgentId, agent: &mut Agent, task: usize) -> bool {
        let now = (self.now, self.phase);
        let is_ahead = |deadline: Option<u64>| deadline.is_none_or(|deadline| deadline > now.0);
        match agent.tasks[task] {
            Task::Ready => {}
            Task::Sleeping(until) if until <= self.now => agent.mind.note(now, task, "woke"),
            Task::Receiving(filter, deadline) => {
                let found = agent.inbox.iter().position(|letter| passes(filter, letter));
                if found.is_none() && is_ahead(deadline) {
                    return false;
                }
                agent.mind.note_letter(now, task, found.map(|index| agent.inbox.remove(index)));
            }
            Task::Calling(call, deadline)
                if agent.answers.contains_key(&call) || !is_ahead(deadline) =>
            {
                agent.mind.note(now, task, agent.answers.remove(&call));
            }
            Task::Pausing(call) if agent.answers.contains_key(&call) => {
                agent.mind.note(now, task, "went on")
            }
            Task::Serving { deadline, keeps }
                if !agent.calls.is_empty() || deadline <= self.now =>
            {
                let request = agent.calls.pop_front();
                agent.mind.note(now, task, request.map(|it| (it.caller, it.number)));
                match request {
                    Some(request) if keeps => agent.kept.push_back(request),
                    Some(request) => self.answer(own, request, Some(2 * request.number)),
                    None => {}
                }
            }
            _ => return false,
        }
        true
    }
}

fn passes(filter: Filter, letter: &Letter) -> bool {
    match filter {
        Filter::Any => true,
        Filter::Act(act) => letter.act == act,
        Filter::NotAct(act) => letter.act != act,
        Filter::From(agent) => letter.sender == agent,
        Filter::ActFrom(act, agent) => letter.act == act && letter.sender == agent,
        Filter::ActOrFrom(act, agent) => letter.act == act || letter.sender == agent,
        Filter::Even => letter.body.is_ok_and(|number| number % 2 == 0),
    }
}
