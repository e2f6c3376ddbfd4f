//! Phold with no agents and no content: what ordering the messages costs by itself.

use std::collections::VecDeque;

use clap::Parser;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use weser_peers::{LATENCY_MICROS, Phold, PholdDelay, SEED, report_messages};

/// Runs phold as a bare loop over one sorted bucket a window.
#[derive(Parser)]
enum Workload {
    /// Each delivery sends one message to a random agent, after a random delay.
    Phold(Phold),
}

fn main() {
    let Workload::Phold(size) = Workload::parse();
    report_messages(run(size));
}

fn run(size: Phold) -> u64 {
    let mut rng = Pcg64::seed_from_u64(SEED);
    let mut next_message = |now: u64| Message {
        due: now + rng.sample(PholdDelay),
        receiver: rng.gen_range(0..size.agents),
    };

    let mut calendar = Calendar::default();
    for _ in 0..u64::from(size.agents) * u64::from(size.population) {
        calendar.insert(next_message(0));
    }

    let mut delivered = 0;
    while let Some(bucket) = calendar.pop_sorted() {
        for message in bucket {
            if message.due > size.last_micros() {
                return delivered;
            }
            delivered += 1;
            calendar.insert(next_message(message.due));
        }
    }
    delivered
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Message {
    due: u64,
    receiver: u32,
}

/// Pending messages by window. A window is one latency long, so nothing sent in it is due in it.
#[derive(Default)]
struct Calendar {
    first_window: u64,
    buckets: VecDeque<Vec<Message>>,
}

impl Calendar {
    fn insert(&mut self, message: Message) {
        let index = (message.due / LATENCY_MICROS - self.first_window) as usize;
        if index >= self.buckets.len() {
            self.buckets.resize_with(index + 1, Vec::new);
        }
        self.buckets[index].push(message);
    }

    fn pop_sorted(&mut self) -> Option<Vec<Message>> {
        let mut bucket = self.buckets.pop_front()?;
        self.first_window += 1;
        bucket.sort_unstable();
        Some(bucket)
    }
}
