//! The view of a run while it goes on.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde_json::json;
use weser_controller::Progress;
use weser_platform::kernel::{Blueprint, Cell, Moment, read_window};

use super::conversations::{Conversations, Focus};
use super::page::page;
use super::server::{self, Reply, Request};
use super::stored::{quote_large_integers, without_folders};
use super::{Control, Gatherer, Row, Value};
use crate::results::Summary;
use crate::{AgentId, Time};

/// A page that has asked within this time is taken to be open, and gets as long again to fetch the end.
const PRESENCE: Duration = Duration::from_secs(3);

/// The run's side of it.
#[derive(Clone)]
pub(crate) struct LiveView {
    blueprint: Arc<Blueprint>,
    state: Arc<Mutex<State>>,
}

struct State {
    control: Control,
    gatherer: Gatherer,
    conversations: Option<Conversations>,
    run: serde_json::Value,
    messages: u64,
    /// Changes whenever the page's data does.
    version: u64,
    is_over: bool,
    last_heard: Option<Instant>,
    /// What an open page has still to fetch after the end.
    unfetched: Vec<&'static str>,
}

impl LiveView {
    /// Serves it on this port of the loopback address, and gives the page's URL.
    pub fn serve(
        blueprint: Arc<Blueprint>,
        summary: &Summary,
        control: Control,
        port: u16,
    ) -> Result<(LiveView, String), String> {
        let conversations = blueprint.is_traced().then(|| Conversations::new(Focus::default()));
        let (gatherer, messages, version, is_over, last_heard, unfetched) = Default::default();
        let run = shown(summary);
        let state = State {
            control,
            gatherer,
            conversations,
            run,
            messages,
            version,
            is_over,
            last_heard,
            unfetched,
        };
        let view = LiveView { blueprint, state: Arc::new(Mutex::new(state)) };
        let served = view.clone();
        Ok((view, server::serve(port, move |request| served.answer(request))?))
    }

    pub fn leave(&self, next: Time) -> Time {
        self.state().control.leave(next)
    }

    pub fn progress(&self, progress: Progress) {
        self.state().messages = progress.delivered;
    }

    pub fn row(&self, table: &str, time: Time, agent: AgentId, columns: &[(&str, Cell<'_>)]) {
        let name = |&(_, cell): &(&str, Cell<'_>)| {
            if let Cell::Agent(id) = cell { self.blueprint.name_of(id) } else { String::new() }
        };
        let names: Vec<_> = columns.iter().map(name).collect();
        let fields = columns.iter().zip(&names).filter(|((column, _), _)| *column != "geometry");
        let fields: Vec<_> =
            fields.map(|(&(column, cell), name)| (column, value(cell, name))).collect();
        let mut state = self.state();
        state.version += 1;
        state.gatherer.add(&Row {
            table,
            time: time.as_secs_f64(),
            agent: &self.blueprint.name_of(agent),
            fields: &fields,
        });
    }

    pub fn trace(&self, window: Moment, turns: &[u8]) {
        let mut entries = Vec::new();
        drop(read_window(window, turns, |_| true, &mut entries));
        entries.sort_by_key(|entry| entry.time);
        if let Some(conversations) = &mut self.state().conversations {
            entries.iter().for_each(|entry| conversations.add(entry, self.blueprint.roster()));
        }
    }

    /// Lets a page that is open fetch the end, after which it needs no server.
    pub fn finish(&self, summary: &Summary) {
        let mut state = self.state();
        (state.run, state.messages, state.is_over) = (shown(summary), summary.messages, true);
        state.version += 1;
        state.unfetched = ["data"]
            .into_iter()
            .chain(state.conversations.as_ref().map(|_| "conversations"))
            .collect();
        drop(state);
        let (began, is_awaited) = (Instant::now(), |state: MutexGuard<'_, State>| {
            !state.unfetched.is_empty()
                && state.last_heard.is_some_and(|heard| heard.elapsed() < PRESENCE)
        });
        while is_awaited(self.state()) && began.elapsed() < 5 * PRESENCE {
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn answer(&self, request: &Request<'_>) -> Option<Reply> {
        let mut state = self.state();
        let number =
            || request.query.parse::<f64>().ok().filter(|number| (1e-9..=1e12).contains(number));
        let (pace, is_paused) = (state.control.pace, state.control.is_paused);
        let mut reply = match (request.is_post, request.path) {
            (false, "") => Reply::html(page(&json!({ "kind": "live" }))),
            (false, "data") => Reply::json(&state.data()),
            (false, "conversations") => {
                Reply::json(&json!(state.conversations.as_ref()?.packed(self.blueprint.roster())))
            }
            (false, "status") => Reply::json(&state.status(self.blueprint.settings().end)),
            (true, order) => {
                match order {
                    "pause" | "resume" => state.control.set(pace, order == "pause"),
                    "pace" => state.control.set(number(), is_paused),
                    "step" => state.control.step(number().map(Duration::from_secs_f64)),
                    _ => return None,
                }
                Reply::json(&state.status(self.blueprint.settings().end))
            }
            _ => return None,
        };
        state.last_heard = Some(Instant::now());
        if state.is_over {
            let (view, path) = (self.clone(), request.path.to_owned());
            reply.when_sent = Box::new(move || view.state().unfetched.retain(|&part| part != path));
        }
        Some(reply)
    }
}

impl State {
    fn data(&self) -> serde_json::Value {
        let mut data = self.gatherer.to_json();
        (data["run"], data["isTraced"], data["notes"]) =
            (self.run.clone(), json!(self.conversations.is_some()), json!([]));
        data
    }

    fn status(&self, end: Time) -> serde_json::Value {
        let state = match (self.is_over, self.control.is_still()) {
            (true, _) => "over",
            (false, true) => "paused",
            (false, false) => "running",
        };
        json!({
            "state": state,
            "time": if self.is_over { self.run["simulated_seconds"].clone() } else { json!(self.control.clock().as_secs_f64()) },
            "end": (end != Time::NEVER).then(|| end.as_secs_f64()),
            "pace": self.control.pace,
            "messages": self.messages,
            "version": self.version,
        })
    }
}

fn shown(summary: &Summary) -> serde_json::Value {
    let mut run = json!(summary);
    without_folders(&mut run);
    quote_large_integers(&mut run);
    run
}

fn value<'a>(cell: Cell<'a>, name: &'a str) -> Value<'a> {
    match cell {
        Cell::Bool(truth) => Value::Number(truth.into()),
        Cell::Integer(number) => Value::Number(number as f64),
        Cell::Float(number) if number.is_finite() => Value::Number(number),
        Cell::Empty | Cell::Float(_) | Cell::Text("") => Value::Blank,
        Cell::Text(text) => Value::Text(text),
        Cell::Agent(_) => Value::Text(name),
    }
}
