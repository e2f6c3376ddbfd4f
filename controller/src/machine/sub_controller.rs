//! One host's part in advancing time.
//!
//! Under a grant from its parent, a sub-controller holds as many rounds among its threads and
//! subtrees as the grant allows, and only then reports. So work that stays within a subtree never
//! waits for the rest of the tree.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use weser_platform::Time;
use weser_platform::kernel::{Failure, Moment};

use super::barrier::Barrier;
use super::frame::{PIECE_BYTES, Section};
use super::ledger::{Ledger, Notices};
use super::worker::{Parcel, Parcels};
use super::{Account, Batch, Frame, Grant, Notice, Order, Peer, Report, Topology, Turn, Violation};

/// A host that holds this many bytes of rows reports, so that they reach the disk.
const ROWS_BEFORE_REPORT: usize = 1 << 20;

/// Something for the driver to do. Those for one thread or peer must keep their order.
pub enum Output {
    /// Have this thread run, and bring its answer to [`SubController::handle_turn`].
    Run(u32, Order),
    /// Bring this thread's totals to [`SubController::handle_account`].
    Finish(u32),
    /// Send a frame.
    Send(Peer, Frame),
}

enum State {
    AwaitingGrant,
    Granted(Session),
    Finishing { account: Box<Account>, missing: usize },
}

/// The work under one grant.
struct Session {
    /// The grant's limit, cut back to before the first mail that leaves the subtree is due.
    through: Moment,
    pause: bool,
    failure: Option<Box<Failure>>,
    delivered: u64,
    rounds: u64,
    /// The most rounds that any subtree has held within the current one.
    rounds_below: u64,
}

#[derive(Default)]
struct Child {
    notices: Notices,
    rows: Vec<u8>,
}

/// The barrier's members are this host's threads, followed by its children.
pub struct SubController {
    topology: Arc<Topology>,
    host: u32,
    state: State,
    barrier: Barrier,
    end: Time,
    /// For each thread, the mail to go with its next order.
    mailboxes: Vec<Parcels>,
    threads_running: usize,
    children: Vec<Child>,
    ledger: Ledger,
    /// This round's mail for other hosts.
    unsent: BTreeMap<u32, Batch>,
    /// The mail that has left the subtree under this grant.
    leaving: Notices,
    rows: Vec<u8>,
    outputs: VecDeque<Output>,
}

impl SubController {
    /// The sub-controller of one host, waiting for its first grant.
    pub fn new(topology: Arc<Topology>, host: u32) -> SubController {
        let (threads, children) = (topology.threads(host) as usize, topology.children(host));
        SubController {
            barrier: Barrier::new(threads + children.len()),
            mailboxes: (0..threads).map(|_| Parcels::new()).collect(),
            children: children.map(|_| Child::default()).collect(),
            topology,
            host,
            state: State::AwaitingGrant,
            end: Time::NEVER,
            threads_running: 0,
            ledger: Ledger::default(),
            unsent: BTreeMap::new(),
            leaving: Notices::default(),
            rows: Vec::new(),
            outputs: VecDeque::new(),
        }
    }

    /// The next thing to do.
    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// Has the host report at the end of the current round, however far its grant reaches.
    pub fn pause(&mut self) {
        if let State::Granted(session) = &mut self.state {
            session.pause = true;
        }
    }

    /// Whether running threads should stop at their next window.
    pub fn is_pausing(&self) -> bool {
        matches!(self.state, State::Granted(Session { pause: true, .. }))
    }

    /// Takes a frame from another process.
    pub fn handle_frame(&mut self, from: Peer, frame: Frame) -> Result<(), Violation> {
        let from_parent = from == self.topology.parent(self.host);
        let children = self.topology.children(self.host);
        let child = match from {
            Peer::Host(host) if children.contains(&host) => Some((host - children.start) as usize),
            _ => None,
        };
        let running = child.filter(|child| self.barrier.is_running(self.mailboxes.len() + child));
        let idle = matches!(self.state, State::AwaitingGrant);
        match (frame, running) {
            (Frame::Mail(batch), _) => self.handle_mail(batch)?,
            (Frame::Grant(grant), _) if from_parent && idle => self.handle_grant(grant)?,
            (Frame::Finish, _) if from_parent && idle => self.finish(),
            (Frame::Rows(piece), Some(child)) => self.children[child].rows.extend(piece),
            (Frame::Report(report), Some(child)) => self.handle_report(child, report)?,
            (Frame::Account(account), _) if child.is_some() => self.handle_account(*account)?,
            _ => return Err(Violation("a frame came out of turn")),
        }
        self.advance();
        Ok(())
    }

    /// Takes what a thread did with its order.
    pub fn handle_turn(&mut self, thread: u32, turn: Turn) {
        for (thread, outgoing) in turn.near {
            self.hold_for(thread, outgoing.earliest, Parcel::FromThisHost(outgoing));
        }
        for (host, section) in turn.far {
            self.add_to_batch(host, section);
        }
        self.threads_running -= 1;
        if self.threads_running == 0 {
            while let Some((host, batch)) = self.unsent.pop_first() {
                self.send_batch(host, batch);
            }
        }
        self.barrier.report(thread as usize, turn.next);
        self.absorb(turn.end, turn.rows.0, turn.failure, turn.delivered, 1);
        self.advance();
    }

    /// Takes the totals of a thread or a subtree.
    pub fn handle_account(&mut self, part: Account) -> Result<(), Violation> {
        let State::Finishing { account, missing: missing @ 1.. } = &mut self.state else {
            return Err(Violation("totals came out of turn"));
        };
        account.merge(part);
        *missing -= 1;
        if *missing == 0 {
            let frame = Frame::Account(std::mem::take(account));
            self.outputs.push_back(Output::Send(self.topology.parent(self.host), frame));
        }
        Ok(())
    }

    fn handle_grant(&mut self, grant: Grant) -> Result<(), Violation> {
        self.end = self.end.min(grant.end);
        self.state = State::Granted(Session {
            through: grant.through,
            pause: false,
            failure: None,
            delivered: 0,
            rounds: 0,
            rounds_below: 0,
        });
        self.route_all(grant.expect)
    }

    fn handle_report(&mut self, child: usize, report: Report) -> Result<(), Violation> {
        self.barrier.report(self.mailboxes.len() + child, report.next);
        let rows = std::mem::take(&mut self.children[child].rows);
        self.absorb(report.end, rows, report.failure, report.delivered, report.rounds);
        self.route_all(report.sent)
    }

    fn handle_mail(&mut self, batch: Batch) -> Result<(), Violation> {
        self.ledger.arrived(batch.earliest());
        for Section { thread, earliest, messages } in batch.sections {
            if thread as usize >= self.mailboxes.len() {
                return Err(Violation("mail came for a thread that does not exist"));
            }
            self.hold_for(thread, earliest, Parcel::Encoded(messages));
        }
        Ok(())
    }

    fn hold_for(&mut self, thread: u32, earliest: Moment, parcel: Parcel) {
        self.barrier.note_mail(thread as usize, earliest);
        self.mailboxes[thread as usize].push(parcel);
    }

    fn add_to_batch(&mut self, host: u32, section: Section) {
        let batch = self.unsent.entry(host).or_default();
        let full = (batch.bytes() >= PIECE_BYTES).then(|| std::mem::take(batch));
        batch.sections.push(section);
        if let Some(full) = full {
            self.send_batch(host, full);
        }
    }

    fn send_batch(&mut self, host: u32, batch: Batch) {
        self.route(Notice { host, earliest: batch.earliest(), batches: 1 });
        self.outputs.push_back(Output::Send(Peer::Host(host), Frame::Mail(batch)));
    }

    fn route_all(&mut self, notices: Vec<Notice>) -> Result<(), Violation> {
        if notices.iter().any(|notice| notice.host >= self.topology.hosts()) {
            return Err(Violation("mail was announced for a host that does not exist"));
        }
        notices.into_iter().for_each(|notice| self.route(notice));
        Ok(())
    }

    fn route(&mut self, notice: Notice) {
        if notice.host == self.host {
            self.ledger.announced(notice);
        } else if let Some(child) = self.topology.child_towards(self.host, notice.host) {
            let child = (child - self.topology.children(self.host).start) as usize;
            self.barrier.note_mail(self.mailboxes.len() + child, notice.earliest);
            self.children[child].notices.add(notice);
        } else {
            let session = self.session();
            session.through = session.through.min(notice.earliest.just_before());
            self.leaving.add(notice);
        }
    }

    fn absorb(
        &mut self,
        end: Time,
        rows: Vec<u8>,
        failure: Option<Box<Failure>>,
        delivered: u64,
        rounds: u64,
    ) {
        self.end = self.end.min(end);
        self.rows.extend_from_slice(&rows);
        let session = self.session();
        if let Some(failure) = failure {
            session.failure = session.failure.take().into_iter().chain([failure]).min();
        }
        session.delivered = session.delivered.saturating_add(delivered);
        session.rounds_below = session.rounds_below.max(rounds);
    }

    fn session(&mut self) -> &mut Session {
        match &mut self.state {
            State::Granted(session) => session,
            _ => unreachable!("members run only under a grant"),
        }
    }

    /// Starts the next round or reports, once the last round and its mail are in.
    fn advance(&mut self) {
        let State::Granted(session) = &mut self.state else { return };
        if !self.barrier.all_have_reported() || !self.ledger.has_all_announced() {
            return;
        }
        session.rounds = session.rounds.saturating_add(std::mem::take(&mut session.rounds_below));
        let next = self.barrier.commitment();
        let pause = session.pause && session.rounds > 0 || self.rows.len() >= ROWS_BEFORE_REPORT;
        if pause || next > session.through || next.start() >= self.end {
            return self.report(next);
        }
        let (end, first_child) = (self.end, self.topology.children(self.host).start);
        self.barrier.start_round(session.through, |member, through| {
            self.outputs.push_back(match member.checked_sub(self.mailboxes.len()) {
                None => {
                    self.threads_running += 1;
                    let mail = std::mem::take(&mut self.mailboxes[member]);
                    Output::Run(member as u32, Order { through, end, mail })
                }
                Some(child) => {
                    let grant = Grant { through, end, expect: self.children[child].notices.take() };
                    Output::Send(Peer::Host(first_child + child as u32), Frame::Grant(grant))
                }
            });
        });
    }

    fn report(&mut self, next: Moment) {
        let parent = self.topology.parent(self.host);
        for piece in std::mem::take(&mut self.rows).chunks(PIECE_BYTES) {
            self.outputs.push_back(Output::Send(parent, Frame::Rows(piece.to_vec())));
        }
        let (end, sent) = (self.end, self.leaving.take());
        let Session { failure, delivered, rounds, .. } = self.session();
        let (failure, delivered, rounds) = (failure.take(), *delivered, *rounds);
        let report = Report { next, end, sent, failure, delivered, rounds };
        self.outputs.push_back(Output::Send(parent, Frame::Report(report)));
        self.state = State::AwaitingGrant;
    }

    fn finish(&mut self) {
        let threads = (0..self.mailboxes.len() as u32).map(Output::Finish);
        let children = self.topology.children(self.host);
        let missing = threads.len() + children.len();
        self.outputs.extend(children.map(|child| Output::Send(Peer::Host(child), Frame::Finish)));
        self.outputs.extend(threads);
        self.state = State::Finishing { account: Box::default(), missing };
    }
}
