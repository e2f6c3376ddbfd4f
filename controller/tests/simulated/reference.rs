//! The contract, carried out one event at a time from one sorted queue.

use std::collections::BTreeMap;

use weser_platform::{AgentId, Performative};

use crate::mind::{Filter, Letter, Mind, Perceptions, Setting, Wish, id};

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

/// Time, receiver, sender, the agent that a failure is about, and a running count.
type Order = (u64, AgentId, AgentId, AgentId, u64);

#[derive(Clone, Copy)]
enum Task {
    Ready,
    Sleeping(u64),
    Receiving(Filter, Option<u64>),
    Finished,
}

struct Agent {
    mind: Mind,
    start: u64,
    tasks: Vec<Task>,
    inbox: Vec<Letter>,
}

struct Reference<'a> {
    setting: Setting,
    births: &'a Births,
    /// `None` just wakes the agent.
    queue: BTreeMap<Order, Option<Letter>>,
    count: u64,
    agents: BTreeMap<AgentId, Agent>,
    last_arrivals: BTreeMap<(AgentId, AgentId), u64>,
    now: u64,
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
        end: setting.end,
        story: Story::default(),
    };
    (0..setting.agents).for_each(|number| run.create(id(number), 0, 0));
    while let Some(((now, own, ..), letter)) =
        run.queue.pop_first().filter(|(order, _)| order.0 < run.end)
    {
        run.now = now;
        letter.into_iter().for_each(|letter| run.deliver(own, letter));
        let more_is_due =
            run.queue.first_key_value().is_some_and(|(next, _)| (next.0, next.1) == (now, own));
        if !more_is_due && run.agents.get(&own).is_some_and(|agent| agent.start <= now) {
            run.step(own);
        }
    }
    run.story.waiting = run.agents.len() as u64;
    std::mem::take(&mut run.agents).into_iter().for_each(|(own, agent)| run.bury(own, agent));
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
        self.queue.insert((time, to, sender, about, self.count), letter);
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
        self.agents.insert(
            own,
            Agent { tasks: vec![Task::Ready; mind.tasks], mind, start, inbox: Vec::new() },
        );
        self.enqueue(start, own, None);
    }

    fn bury(&mut self, own: AgentId, agent: Agent) {
        self.story.unread += agent.inbox.len() as u64;
        if !agent.mind.log.is_empty() {
            self.story.perceptions.insert(own, agent.mind.log);
        }
    }

    fn deliver(&mut self, to: AgentId, letter: Letter) {
        assert_eq!(letter.received, self.now);
        if let Some(agent) = self.agents.get_mut(&to) {
            agent.inbox.push(letter);
            self.story.delivered += 1;
        } else if letter.body.is_ok() && to != AgentId::AMS {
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
            while agent.resume(task, self.now) {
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
                agent.mind.note(self.now, task, (found.len(), found.first()));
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
            Wish::Stop => self.end = self.end.min(self.after_lookahead()),
            Wish::Fail | Wish::Finish => return Task::Finished,
        }
        Task::Ready
    }
}

impl Agent {
    /// Whether the task's wait is over.
    fn resume(&mut self, task: usize, now: u64) -> bool {
        match self.tasks[task] {
            Task::Ready => {}
            Task::Sleeping(until) if until <= now => self.mind.note(now, task, "woke"),
            Task::Receiving(filter, deadline) => {
                let found = self.inbox.iter().position(|letter| passes(filter, letter));
                if found.is_none() && deadline.is_none_or(|deadline| deadline > now) {
                    return false;
                }
                self.mind.note_letter(now, task, found.map(|index| self.inbox.remove(index)));
            }
            Task::Sleeping(_) | Task::Finished => return false,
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
