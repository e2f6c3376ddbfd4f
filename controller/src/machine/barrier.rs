//! Who may run how far.
//!
//! An act in one window takes effect in a later one. So a member may run every window up to and
//! including the earliest in which any *other* member might act. Only the members with the earliest
//! commitment have anything to run; the rest are left asleep.
//!
//! A lone leader is stopped one window short of that, so that it runs the shared window at the same
//! time as the other. If it ran it first, two busy members would leapfrog and never overlap.

use weser_platform::kernel::Moment;

/// The members are a host's threads and the subtrees below it. The barrier treats them alike.
pub(super) struct Barrier {
    members: Vec<Member>,
    running: usize,
}

#[derive(Clone, Copy)]
struct Member {
    /// As it last reported.
    next: Moment,
    /// The earliest mail sent to it since its last grant.
    mail: Moment,
    running: bool,
}

impl Member {
    fn commitment(&self) -> Moment {
        self.next.min(self.mail)
    }
}

impl Barrier {
    pub fn new(members: usize) -> Barrier {
        let member = Member { next: Moment::FIRST, mail: Moment::NEVER, running: false };
        Barrier { members: vec![member; members], running: 0 }
    }

    pub fn note_mail(&mut self, member: usize, earliest: Moment) {
        let mail = &mut self.members[member].mail;
        *mail = earliest.min(*mail);
    }

    pub fn is_running(&self, member: usize) -> bool {
        self.members[member].running
    }

    /// Takes the report of a running member.
    pub fn report(&mut self, member: usize, next: Moment) {
        let member = &mut self.members[member];
        assert!(member.running, "only a running member reports");
        (member.next, member.running) = (next, false);
        self.running -= 1;
    }

    pub fn all_have_reported(&self) -> bool {
        self.running == 0
    }

    /// The earliest window in which any member might act.
    pub fn commitment(&self) -> Moment {
        self.members.iter().map(Member::commitment).min().unwrap_or(Moment::NEVER)
    }

    /// Starts a round that goes no further than `limit`, and calls `grant` with each member that
    /// runs in it and the last window that it may run.
    pub fn start_round(&mut self, limit: Moment, mut grant: impl FnMut(usize, Moment)) {
        let (mut first, mut second) = (Moment::NEVER, Moment::NEVER);
        for commitment in self.members.iter().map(Member::commitment) {
            second = second.min(commitment.max(first));
            first = first.min(commitment);
        }
        assert!(self.running == 0 && first <= limit, "a round starts only when it is safe");
        // If several members share the first commitment, it is the second as well.
        let through = second.just_before().max(first).min(limit);
        for (index, member) in self.members.iter_mut().enumerate() {
            if member.commitment() == first {
                (member.mail, member.running) = (Moment::NEVER, true);
                self.running += 1;
                grant(index, through);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use weser_platform::Time;

    use super::*;

    fn at(nanos: u64) -> Moment {
        Moment::starting(Time::from_nanos(nanos))
    }

    fn committed(commitments: [u64; 3]) -> Barrier {
        let mut barrier = Barrier::new(3);
        barrier.start_round(Moment::NEVER, |_, _| {});
        (0..3).for_each(|member| barrier.report(member, at(commitments[member])));
        barrier
    }

    fn grants(mut barrier: Barrier, limit: u64) -> Vec<(usize, Moment)> {
        let mut grants = Vec::new();
        barrier.start_round(at(limit), |member, through| grants.push((member, through)));
        grants
    }

    #[test]
    fn a_lone_leader_runs_ahead_to_the_next_commitment_or_the_limit() {
        assert_eq!(grants(committed([70, 10, 40]), 99), [(1, at(40).just_before())]);
        assert_eq!(grants(committed([70, 10, 40]), 20), [(1, at(20))]);
    }

    #[test]
    fn members_that_are_level_run_one_window_and_the_rest_sleep() {
        assert_eq!(grants(committed([10, 50, 10]), 99), [(0, at(10)), (2, at(10))]);
    }

    #[test]
    fn mail_in_flight_counts_as_a_commitment() {
        let mut barrier = committed([70, 10, 40]);
        barrier.note_mail(0, at(20));
        assert_eq!(grants(barrier, 99), [(1, at(20).just_before())]);
    }
}
