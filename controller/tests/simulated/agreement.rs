//! Every layout tells the reference's story, with one digest.

use std::collections::BTreeSet;

use weser_controller::run_on_threads;

use crate::fake_network::FakeNetwork;
use crate::mind::Setting;
use crate::on_platform::Witness;
use crate::reference;

#[test]
fn random_agents_perceive_what_the_reference_says_on_any_layout() {
    let (mut digests, mut delivered, mut failures, mut spawned) = (BTreeSet::new(), 0, 0, 0);
    let (mut answered, mut closing) = (0, 0);
    for seed in 0..900 {
        let setting = Setting::draw(seed);
        let mut witness = Witness::default();
        let outcome = run_on_threads(
            witness.blueprint(setting),
            1 + seed as u32 % 5,
            std::time::Duration::MAX,
            &mut witness,
        );
        let (story, births, digest) = witness.testify(outcome).unwrap();
        assert_eq!(story, reference::run(setting, &births), "{setting:?}");

        for hosts in [1, 2 + seed as u32 % 8] {
            let mut witness = Witness::default();
            let outcome =
                FakeNetwork::new(witness.blueprint(setting), hosts, seed).run(&mut witness);
            let (other_story, other_births, other_digest) = witness.testify(outcome).unwrap();
            assert_eq!(
                (&other_story, &other_births, other_digest),
                (&story, &births, digest),
                "{hosts} hosts, {setting:?}"
            );
        }
        digests.insert(digest);
        delivered += story.delivered;
        failures += u32::from(story.failure.is_some());
        spawned += births.len();
        let notes = || story.perceptions.values().flatten();
        answered += notes().filter(|note| note.contains("Some(Some(")).count();
        closing += notes().filter(|note| note.contains(", 42781900")).count();
    }
    // Agreement would mean little if the agents did next to nothing.
    assert!(
        digests.len() > 820 && delivered > 30_000 && failures > 50 && spawned > 3000,
        "{} {delivered} {failures} {spawned}",
        digests.len()
    );
    assert!(answered > 2000 && closing > 2000, "{answered} {closing}");
}
