//! The barrier under seeded schedules. `WESER_SCHEDULES=100000` runs more than the usual thousand.

use std::panic::{AssertUnwindSafe, catch_unwind};

use weser_controller::{Halt, Outcome};
use weser_platform::Time;

use crate::fake_network::{Bug, FakeNetwork};
use crate::mind::Setting;
use crate::on_platform::Witness;
use crate::reference::Story;

fn schedules() -> u64 {
    std::env::var("WESER_SCHEDULES").map_or(1000, |count| count.parse().expect("a number"))
}

/// Mostly small trees, where rare orders are likeliest, and now and then a very large one. Most
/// hosts of a large one have no agents.
fn draw(seed: u64) -> (Setting, u32) {
    let setting = Setting::draw(seed);
    match seed {
        _ if seed.is_multiple_of(1000) => (Setting { agents: 300, ..setting }, 1024),
        _ if seed.is_multiple_of(50) => {
            (Setting { agents: 100, ..setting }, 30 + (seed / 50 * 37 % 300) as u32)
        }
        _ => (setting, 2 + (seed % 12) as u32),
    }
}

fn sequential(setting: Setting) -> (Story, u64) {
    let mut witness = Witness::default();
    let outcome = weser_controller::run_on_threads(
        witness.blueprint(setting),
        1,
        std::time::Duration::MAX,
        &mut witness,
    );
    let (story, _, digest) = witness.testify(outcome).unwrap();
    (story, digest)
}

fn run(seed: u64, prepare: impl FnOnce(&mut FakeNetwork)) -> (Witness, Outcome, u64) {
    let ((setting, hosts), mut witness) = (draw(seed), Witness::default());
    let mut network = FakeNetwork::new(witness.blueprint(setting), hosts, seed);
    prepare(&mut network);
    let outcome = network.run(&mut witness);
    (witness, outcome, network.steps)
}

fn assert_sequential(seed: u64, witness: Witness, outcome: Outcome, expected: &(Story, u64)) {
    let (story, _, digest) =
        witness.testify(outcome).unwrap_or_else(|halt| panic!("seed {seed}: {halt:?}"));
    assert_eq!((&story, digest), (&expected.0, expected.1), "seed {seed}");
}

/// The network itself checks that no grant passes a message in flight.
#[test]
fn a_healthy_run_has_the_sequential_digest_and_a_crashed_one_a_named_error_and_a_whole_prefix() {
    let (mut halted, mut rows_kept) = (0, 0);
    for seed in 0..schedules() {
        let ((setting, hosts), (witness, outcome, steps)) = (draw(seed), run(seed, |_| {}));
        let expected = sequential(setting);
        assert_sequential(seed, witness, outcome, &expected);

        let victim = (seed / 7 % u64::from(hosts)) as u32;
        let (witness, outcome, _) =
            run(seed, |network| network.crash = Some((victim, seed * 7919 % steps)));
        let Err(halt) = &outcome.account else {
            // It had done all its work, and its last frames got through.
            assert_sequential(seed, witness, outcome, &expected);
            continue;
        };
        let until = outcome.progress.complete_until;
        assert_eq!(
            *halt,
            Halt::Broken(format!(
                "lost host {victim}; the last complete simulated time is {until}"
            )),
            "seed {seed}"
        );
        let prefix = expected.0.rows.iter().filter(|(time, ..)| Time::from_nanos(*time) < until);
        assert!(witness.rows.iter().eq(prefix), "seed {seed}");
        (halted, rows_kept) = (halted + 1, rows_kept + witness.rows.len());
    }
    assert!(
        halted > schedules() * 9 / 10 && rows_kept as u64 > schedules(),
        "{halted} {rows_kept}"
    );
}

#[test]
fn planted_bugs_are_caught() {
    for bug in [Bug::ForgottenInReport, Bug::ForgottenInGrant, Bug::OneWindowTooFar] {
        let is_caught = |seed: &u64| {
            let check = || {
                let (witness, outcome, _) = run(*seed, |network| network.bug = Some(bug));
                assert_sequential(*seed, witness, outcome, &sequential(draw(*seed).0));
            };
            catch_unwind(AssertUnwindSafe(check)).is_err()
        };
        let caught = (1..41).filter(is_caught).count();
        assert!(caught >= 10, "{bug:?} was caught in only {caught} of 40 schedules");
    }
}
