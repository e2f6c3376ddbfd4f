//! What the random agents want to do. The platform and the reference each carry it out in their own
//! way, and report back what the agent perceives.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use weser_platform::{AgentId, Performative};

pub const ACTS: [Performative; 3] =
    [Performative::Inform, Performative::Request, Performative::Failure];

/// Everything that each agent perceived, in its own order.
pub type Perceptions = BTreeMap<AgentId, Vec<String>>;

/// A time and a phase.
pub type Instant = (u64, u32);

/// A random model. Times are in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub seed: u64,
    pub agents: u32,
    pub resolution: u64,
    pub min_latency: u64,
    pub latency_varies: bool,
    pub end: u64,
    /// The scale of sleeps and delays: from many events a window to many windows an event.
    pub pace: u64,
    pub may_end_early: bool,
    /// This many of the agents, from the first on, take calls.
    pub services: u32,
}

impl Setting {
    pub fn draw(seed: u64) -> Setting {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let resolution = random.random_range(1..5);
        let pace = [3, 20, 300, 3000][random.random_range(0..4)];
        let agents = random.random_range(1..14);
        Setting {
            seed,
            agents,
            resolution,
            min_latency: resolution + random.random_range(0..12),
            latency_varies: random.random(),
            end: if random.random() { random.random_range(1..10 * pace + 50) } else { u64::MAX },
            pace,
            may_end_early: random.random_bool(0.3),
            services: if random.random() { random.random_range(1..=agents.min(4)) } else { 0 },
        }
    }

    /// A large message is slow, so a small one after it has to be held back.
    pub fn latency(&self, is_large: bool) -> u64 {
        self.min_latency + if self.latency_varies && is_large { 2 * self.pace } else { 0 }
    }
}

pub fn id(declared: u32) -> AgentId {
    rmp_serde::from_slice(&rmp_serde::to_vec(&declared).unwrap()).unwrap()
}

#[derive(Clone, Copy, Debug)]
pub enum Filter {
    Any,
    Act(Performative),
    NotAct(Performative),
    From(AgentId),
    ActFrom(Performative, AgentId),
    ActOrFrom(Performative, AgentId),
    Even,
}

#[derive(Clone, Copy, Debug)]
pub enum Wish {
    Send {
        to: AgentId,
        act: Performative,
        number: u64,
        is_large: bool,
        delay: u64,
    },
    Sleep(u64),
    Receive {
        filter: Filter,
        timeout: Option<u64>,
    },
    Look(Filter),
    Record,
    Spawn,
    /// Without a timeout it waits for ever.
    Call {
        to: AgentId,
        number: u64,
        timeout: Option<u64>,
    },
    Tell {
        to: AgentId,
        number: u64,
    },
    /// Takes the next call, and keeps it or else answers with twice its number.
    Serve {
        timeout: u64,
        keeps: bool,
    },
    /// Fails the call that it has kept longest.
    Refuse,
    Settle,
    EndOfStep,
    Stop,
    Fail,
    Finish,
}

/// A message as an agent sees it.
#[derive(Clone, Copy, Debug)]
pub struct Letter {
    pub received: u64,
    pub sender: AgentId,
    pub act: Performative,
    /// The content, or the agent that a returned message did not reach.
    pub body: Result<u64, AgentId>,
}

/// One agent's state, shared by its concurrent tasks.
pub struct Mind {
    pub tasks: usize,
    pub log: Vec<String>,
    pub generation: u32,
    pub children: u64,
    setting: Setting,
    random: ChaCha8Rng,
    wishes_left: u32,
    is_service: bool,
    acquaintances: Vec<AgentId>,
}

impl Mind {
    pub fn new(setting: Setting, own: AgentId, generation: u32) -> Mind {
        let name = format!("{own:?}")
            .bytes()
            .fold(0, |hash: u64, byte| hash.wrapping_mul(131) ^ u64::from(byte));
        let mut random = ChaCha8Rng::seed_from_u64(setting.seed ^ name.rotate_left(24));
        // The last of them never existed.
        let mut acquaintances: Vec<_> =
            (0..4).map(|_| id(random.random_range(0..setting.agents))).collect();
        acquaintances.push(id(setting.agents + 3));
        let (tasks, wishes_left) = (random.random_range(1..4), random.random_range(0..60));
        Mind {
            tasks,
            log: Vec::new(),
            generation,
            children: 0,
            setting,
            random,
            wishes_left,
            is_service: (0..setting.services).any(|number| id(number) == own),
            acquaintances,
        }
    }

    pub fn next_wish(&mut self) -> Wish {
        let Some(left) = self.wishes_left.checked_sub(1) else { return Wish::Finish };
        self.wishes_left = left;
        if self.setting.services > 0 && self.random.random() {
            return self.wish_in_phases();
        }
        match self.random.random_range(0..200) {
            0..80 => Wish::Send {
                to: self.somebody(),
                act: self.act(),
                number: self.random.random_range(0..1000),
                is_large: self.random.random(),
                delay: if self.random.random() { 0 } else { self.span() },
            },
            80..105 => Wish::Sleep(self.span()),
            105..155 => Wish::Receive { filter: self.filter(), timeout: Some(self.span()) },
            155..165 => Wish::Receive { filter: self.filter(), timeout: None },
            165..180 => Wish::Look(self.filter()),
            180..186 if self.generation < 3 => Wish::Spawn,
            186 if self.setting.may_end_early => Wish::Stop,
            187..190 if self.setting.may_end_early => Wish::Fail,
            _ => Wish::Record,
        }
    }

    fn wish_in_phases(&mut self) -> Wish {
        let to = id(self.random.random_range(0..self.setting.services));
        let number = self.random.random_range(0..1000);
        match self.random.random_range(0..if self.is_service { 30 } else { 10 }) {
            0..2 => Wish::Call { to, number, timeout: None },
            2..6 => Wish::Call { to, number, timeout: Some(self.span()) },
            6..8 => Wish::Tell { to, number },
            8 => Wish::Settle,
            9 => Wish::EndOfStep,
            10..13 => Wish::Refuse,
            _ => Wish::Serve { timeout: self.span(), keeps: self.random.random_bool(0.2) },
        }
    }

    pub fn note(&mut self, now: Instant, task: usize, what: impl std::fmt::Debug) {
        self.log.push(format!("at {now:?}, task {task}: {what:?}"));
    }

    pub fn note_letter(&mut self, now: Instant, task: usize, letter: Option<Letter>) {
        self.acquaintances.extend(letter.map(|letter| letter.sender));
        self.note(now, task, letter);
    }

    pub fn note_child(&mut self, child: AgentId) {
        self.children += 1;
        self.acquaintances.extend([child, child]);
    }

    fn span(&mut self) -> u64 {
        self.random.random_range(0..2 * self.setting.pace)
    }

    fn act(&mut self) -> Performative {
        ACTS[self.random.random_range(0..ACTS.len())]
    }

    fn somebody(&mut self) -> AgentId {
        self.acquaintances[self.random.random_range(0..self.acquaintances.len())]
    }

    fn filter(&mut self) -> Filter {
        match self.random.random_range(0..9) {
            0 => Filter::Act(self.act()),
            1 => Filter::NotAct(self.act()),
            2 => Filter::From(self.somebody()),
            3 => Filter::ActFrom(self.act(), self.somebody()),
            4 => Filter::ActOrFrom(self.act(), self.somebody()),
            5 => Filter::Even,
            _ => Filter::Any,
        }
    }
}
