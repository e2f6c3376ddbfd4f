//! How an over-used resource is shared out.

use std::collections::BTreeSet;

use weser::Random;
use weser::coupling::{Claim, Equal, Priority, Proportional, Resource};
use weser::prelude::*;

use super::{beds_taken, coupled, doing, left, part, steps, wanting};
use crate::support::run;

/// Three components claim 2, 6 and 8 of 10 beds, in rising priority.
fn shares(beds: fn() -> Resource) -> Vec<f64> {
    let claim =
        |name, priority, amount| wanting(part(name, &["beds"]).priority(priority), "beds", amount);
    let run = run(&coupled(
        move || vec![beds()],
        move || vec![claim("a", 0, 2.0), claim("b", 1, 6.0), claim("c", 2, 8.0)],
    ));
    assert_eq!(left(&run, "beds"), [10.0 - beds_taken(&run).iter().sum::<f64>()]);
    beds_taken(&run)
}

/// A third each would be more than the first wants. The other two halve the 8 that it leaves.
#[test]
fn equal_is_the_usual_policy_and_passes_on_what_a_small_claim_leaves() {
    assert_eq!(shares(|| Resource::whole("beds", 10)), [2.0, 4.0, 4.0]);
}

/// Each gets 10/16 of its claim. Rounded down that is 1 + 3 + 5, and the tenth bed goes to the 0.75.
#[test]
fn proportional_rounds_whole_numbers_by_the_largest_remainder() {
    assert_eq!(shares(|| Resource::real("beds", 10.0).policy(Proportional)), [1.25, 3.75, 5.0]);
    assert_eq!(shares(|| Resource::whole("beds", 10).policy(Proportional)), [1.0, 4.0, 5.0]);
}

/// The last gets its 8, the second the 2 that are left, and the first nothing.
#[test]
fn priority_serves_from_the_top() {
    assert_eq!(shares(|| Resource::whole("beds", 10).policy(Priority)), [0.0, 2.0, 8.0]);
}

/// It gives `a` half and the others a quarter: 5, 2.5 and 2.5. The 5 is cut to the claim of 2.
#[test]
fn a_custom_policy_is_followed_up_to_each_claim() {
    fn favour_a(available: f64, claims: &[Claim<'_>]) -> Vec<f64> {
        claims.iter().map(|it| available / if it.component == "a" { 2.0 } else { 4.0 }).collect()
    }
    assert_eq!(shares(|| Resource::real("beds", 10.0).policy(favour_a)), [2.0, 2.5, 2.5]);
}

#[test]
fn the_seed_decides_who_gets_the_odd_unit() {
    let scenario = coupled(
        || vec![Resource::whole("beds", 5)],
        || ["a", "b"].map(|name| wanting(part(name, &["beds"]), "beds", 5.0)).into(),
    );
    let first =
        |seed| beds_taken(&scenario.clone().seed(seed).run(Layout::threads(1)).unwrap())[0] as u32;
    assert_eq!(BTreeSet::from_iter((0..16).map(first)), BTreeSet::from([2, 3]));
}

fn with_policy(resource: Resource, seed: u64) -> Resource {
    match seed % 3 {
        0 => resource.policy(Equal),
        1 => resource.policy(Proportional),
        _ => resource.policy(Priority),
    }
}

#[test]
fn whole_numbers_of_any_size_are_split_with_nothing_lost_or_made() {
    for seed in 0..300 {
        let random = Random::from_seed(seed);
        let stock = 1 + random.bits() % 10_u64.pow(1 + random.below(14) as u32);
        let mut claims =
            Vec::from_iter((0..1 + random.below(6)).map(|_| random.bits() % (stock + 1)));
        // Often it is a single unit that is missing.
        claims.push((stock + 1).saturating_sub(claims.iter().sum()).clamp(1, stock));
        let wanted = claims.clone();
        let claim = |(index, &amount): (usize, &u64)| {
            wanting(
                part(&format!("c{index}"), &["beds"]).priority(index as i32 % 3),
                "beds",
                amount as f64,
            )
        };
        let scenario = coupled(
            move || vec![with_policy(Resource::whole("beds", stock as i64), seed)],
            move || wanted.iter().enumerate().map(claim).collect(),
        );
        let run = scenario.seed(seed).run(Layout::threads(1)).unwrap();
        let (taken, case) = (beds_taken(&run), format!("seed {seed}: {claims:?} of {stock}"));
        let served = stock.min(claims.iter().sum()) as f64;
        assert_eq!(
            (taken.iter().sum::<f64>(), left(&run, "beds")[0]),
            (served, stock as f64 - served),
            "{case}"
        );
        assert!(
            taken.iter().zip(&claims).all(|(it, &claim)| it.fract() == 0.0 && *it <= claim as f64),
            "{case}"
        );
    }
}

/// What each takes of one resource, or gives back, depends on what it got of the other.
#[test]
fn tangled_conflicts_settle_and_keep_the_totals() {
    let mut longest = 0;
    for seed in 0..90 {
        let tangled = |index: i32| {
            let part = part(&format!("c{index}"), &["beds", "funds"]).priority(index % 2);
            doing(part, move |stub, _| {
                let random = Random::from_seed(stub.seed);
                let [first, second] =
                    if random.chance(0.5) { ["beds", "funds"] } else { ["funds", "beds"] };
                let wanted = random.below(12) as f64 - 3.0;
                let got = stub.take(first, wanted).floor();
                stub.take(
                    second,
                    if random.chance(0.5) { wanted - got } else { -got.abs() / 2.0 }.trunc(),
                );
            })
        };
        let resources = move || {
            [Resource::whole("beds", 9), Resource::real("funds", 9.0)]
                .map(|it| with_policy(it, seed))
                .into()
        };
        let scenario = coupled(resources, move || (0..5).map(tangled).collect());
        let run = scenario.seed(seed).set("time.end", "10s").run(Layout::threads(1));
        let run = run.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let (steps, mut beds, mut funds) = (steps(&run), 9.0, 9.0);
        let stated = left(&run, "beds").into_iter().zip(left(&run, "funds"));
        assert_eq!(steps.len(), 50);
        for (step, stated) in steps.chunks(5).zip(stated) {
            step.iter().for_each(|it| (beds, funds) = (beds - it.beds, funds - it.funds));
            assert!(beds == stated.0 && (funds - stated.1).abs() < 1e-9, "seed {seed}: {stated:?}");
        }
        longest =
            steps.iter().map(|step| step.views.matches('>').count()).fold(longest, usize::max);
    }
    assert!(longest >= 3, "no step is made again more than {longest} times");
}
