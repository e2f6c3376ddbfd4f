//! Who is rolled back, and what each then perceives.

use weser::Run;
use weser::coupling::{Component, Coupling, Link, Part, Resource, Rollback};
use weser::prelude::*;

use super::{beds_taken, coupled, doing, left, part, steps, wanting};
use crate::support::{note, notes, run, run_to_failure, scenario};

const BOTH: &[&str] = &["beds", "funds"];

fn views(run: &Run) -> Vec<String> {
    steps(run).iter().map(|step| format!("{} {}", step.agent, step.views)).collect()
}

#[test]
fn only_those_that_took_more_than_their_share_step_again() {
    let run = run(&coupled(
        || vec![Resource::whole("beds", 10), Resource::real("funds", 50.0)],
        || {
            let claims = [
                ("modest", "beds", 2.0),
                ("a", "beds", 7.0),
                ("b", "beds", 7.0),
                ("apart", "funds", 20.0),
            ];
            claims
                .map(|(name, resource, amount)| wanting(part(name, BOTH), resource, amount))
                .into()
        },
    ));
    assert_eq!(views(&run), ["modest 10/50", "a 10/50 > 4/50", "b 10/50 > 4/50", "apart 10/50"]);
    assert_eq!((run.kpi("rollbacks"), left(&run, "funds")), (Some(2.0), vec![30.0]));
}

#[test]
fn what_one_gives_back_serves_the_others_in_the_same_step() {
    let run = run(&coupled(
        || vec![Resource::whole("beds", 4)],
        || {
            [("a", 4.0), ("b", 3.0), ("giver", -3.0)]
                .map(|(name, it)| wanting(part(name, &["beds"]), "beds", it))
                .into()
        },
    ));
    assert_eq!((beds_taken(&run), run.kpi("rollbacks")), (vec![4.0, 3.0, -3.0], Some(0.0)));
}

/// The first round gives `a` and `b` 3 beds each. `late` reaches for beds only once its funds are cut.
#[test]
fn an_earlier_resolution_is_never_undone() {
    let run = run(&coupled(
        || vec![Resource::whole("beds", 6), Resource::real("funds", 10.0)],
        || {
            let late = doing(part("late", BOTH).priority(9), |stub, _| {
                if stub.take("funds", 10.0) < 10.0 {
                    stub.take("beds", 2.0);
                }
            });
            let [a, b] = ["a", "b"].map(|name| wanting(part(name, &["beds"]), "beds", 6.0));
            vec![a, b, late, wanting(part("rival", &["funds"]), "funds", 10.0)]
        },
    ));
    assert_eq!(views(&run), ["a 6 > 3", "b 6 > 3", "late 6/10 > 6/5 > 0/5", "rival 10 > 5"]);
    assert_eq!(beds_taken(&run), [3.0, 3.0, 0.0, 0.0]);
}

#[test]
fn a_step_is_made_again_with_its_seed_and_the_next_has_another() {
    let seeded = |name| {
        doing(part(name, BOTH), |stub, _| {
            stub.views.borrow_mut().last_mut().unwrap().push_str(&format!("#{}", stub.seed));
            stub.take("beds", 2.0);
        })
    };
    let scenario = coupled(
        || vec![Resource::whole("beds", 2), Resource::real("funds", 0.0)],
        move || vec![seeded("a"), seeded("b")],
    );
    let steps = steps(&run(&scenario.set("time.end", "2s")));
    let seeds = |step: usize| {
        Vec::from_iter(steps[step].views.split(" > ").map(|it| it.split_once('#').unwrap().1))
    };
    assert_eq!(seeds(0), [seeds(0)[0]; 2]);
    assert!(seeds(0)[0] != seeds(1)[0] && seeds(0)[0] != seeds(2)[0]);
}

/// Of $6,000 each claims all, and gets $3,000: 3 thousands, and 300,000 cents.
#[test]
fn converters_map_names_and_units() {
    let run = run(&coupled(
        || vec![Resource::real("budget", 6000.0)],
        || {
            let thousands = Link::new("budget", "funds").in_units_of(1000.0);
            let cents = Link::new("budget", "beds").converted(|it| it * 100.0, |it| it / 100.0);
            vec![
                wanting(part("k", &[]).link(thousands), "funds", 1e9),
                wanting(part("c", &[]).link(cents), "beds", 1e9),
            ]
        },
    ));
    assert_eq!(views(&run), ["k 6 > 3", "c 600000 > 300000"]);
    assert_eq!(left(&run, "budget"), [0.0]);
}

#[test]
fn a_converters_rounding_is_no_fraction_of_a_large_whole_number() {
    let thousands = || part("k", &[]).link(Link::new("cents", "funds").in_units_of(1000.0));
    let run = run(&coupled(
        || vec![Resource::whole("cents", 9_876_543_210_987)],
        move || vec![wanting(thousands(), "funds", 0.002)],
    ));
    assert_eq!(left(&run, "cents"), [9_876_543_210_985.0]);
}

/// It is not `Clone`, and each step wants one bed more than the last.
struct Ward {
    beds: f64,
    demand: f64,
    /// The field that its rollback leaves out.
    forgets: &'static str,
}

impl Rollback for Ward {
    type Saved = (f64, f64);

    fn save(&mut self) -> (f64, f64) {
        (self.beds, self.demand)
    }

    fn rollback(&mut self, &(beds, demand): &(f64, f64)) {
        self.beds = if self.forgets == "beds" { self.beds } else { beds };
        self.demand = if self.forgets == "demand" { self.demand } else { demand };
    }
}

impl Component for Ward {
    fn init(&mut self, cx: &Context) -> Result<()> {
        Ok(note(cx, "init"))
    }

    fn step(&mut self, _: Time) -> Result<()> {
        self.demand += 1.0;
        self.beds -= self.demand.min(self.beds);
        Ok(())
    }

    fn value(&self, _: &str) -> Option<f64> {
        Some(self.beds)
    }

    fn set_value(&mut self, _: &str, value: f64) {
        self.beds = value;
    }

    fn finish(&mut self, cx: &Context) -> Result<()> {
        Ok(note(cx, format!("{} steps, {} beds", self.demand, self.beds)))
    }
}

/// Of 8 beds, `fast` takes 1 and 2, and `slow` 1. At 2 s they want 3 and 2 of the 4 that are left.
fn wards(forgets: &'static str) -> Scenario {
    let model = move |world: &mut World| {
        let mut coupling = Coupling::new([Resource::whole("beds", 8)])?;
        for (name, step) in [("fast", 1), ("slow", 2)] {
            let part = Part::new(name, seconds(step)).link("beds");
            coupling.component(world, part, move || Ward { beds: 0.0, demand: 0.0, forgets })?;
        }
        let coupled = coupling.add(world, "manager");
        world.add("observer", async move |cx: &Context| {
            cx.sleep(seconds(1)).await;
            cx.end_of_step().await;
            note(cx, coupled.read(cx, "beds").await?);
            Ok(note(cx, coupled.read(cx, "bed").await.unwrap_err()))
        });
        Ok(())
    };
    scenario(model).set("time.end", "3s")
}

#[test]
fn a_component_that_is_not_clone_rolls_back_by_its_own_means() {
    let run = run(&wards(""));
    assert_eq!((left(&run, "beds"), run.kpi("rollbacks")), (vec![6.0, 4.0, 0.0], Some(1.0)));
    assert_eq!(
        notes(&run),
        [
            "0 fast init",
            "0 slow init",
            "1 observer 6",
            "1 observer the call to manager failed: there is no resource `bed`; there are: beds",
            "2 fast 3 steps, 0 beds",
            "2 slow 2 steps, 0 beds",
        ]
    );
    assert_eq!(run.waiting(), 0);
}

#[test]
fn a_rollback_that_does_not_restore_is_an_error_even_if_no_link_shows_it() {
    for (forgets, cause) in [
        ("beds", "it had 4 before, and 1 after"),
        ("demand", "the same step took 3 before, and 4 after"),
    ] {
        let (run, error) = run_to_failure(&wards(forgets));
        let expected =
            format!("fast failed at 00:00:02: its rollback does not restore it: of `beds` {cause}");
        assert!(error.contains(&expected), "{error}");
        assert_eq!(left(&run, "beds"), [6.0, 4.0]);
    }
}
