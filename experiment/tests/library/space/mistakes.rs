//! Each mistake is an error that names the attribute.

use weser::prelude::*;
use weser::space::{Access, Space};

use crate::support::{note, notes, run, scenario};

#[test]
fn a_bad_access_is_an_error_and_the_run_can_go_on() {
    const NAN: f64 = f64::NAN;
    let run = run(&scenario(|world| {
        let mut space = Space::torus(10.0, 10.0)?;
        let (heat, place) =
            (space.attribute("heat", 0.0, 1.0)?, space.attribute("place", (0.0, 0.0), 1.0)?);
        world.add("agent", async move |cx: &Context| {
            let access = Access::join(cx)?;
            let mut outcomes = vec![
                access.between(heat, 2, 1).await.map(drop),
                access.between(heat, NAN, 1).await.map(drop),
                access.between(place, 1, 2).await.map(drop),
                access.inside(place, (1.0, 1.0), (2.0, 0.0)).await.map(drop),
                access.inside(place, (1.0, NAN), (2.0, 2.0)).await.map(drop),
                access.within(place, (1.0, 1.0), -1.0).await.map(drop),
                access.within(place, (1.0, 1.0), NAN).await.map(drop),
                access.nearest(place, (NAN, 1.0), 1).await.map(drop),
                access.nearest(heat, (1.0, 1.0), 1).await.map(drop),
                access.create("oven", heat, "hot"),
                access.create("oven", place, (1.0, f64::INFINITY)),
                access.read_at("oven", heat, cx.now() + seconds(1)).await.map(drop),
            ];
            cx.end_of_step().await;
            outcomes.push(access.create("oven", heat, 1));
            Ok(outcomes.into_iter().for_each(|outcome| note(cx, outcome.unwrap_err())))
        });
        Ok(space.add(world))
    }));
    let expected = [
        "`heat` from 2.0 to 1.0 has its ends swapped",
        "`heat`: NaN is not finite",
        "`place` holds no numbers",
        "`place` from (1.0, 1.0) to (2.0, 0.0) has its corners swapped",
        "`place` from (1.0, NaN)",
        "`place` must be 0 or more, and is -1",
        "`place` must be 0 or more, and is NaN",
        "`place`: (NaN, 1.0) is no point",
        "`heat` holds no points",
        "`heat`: it holds a real number, and \"hot\" is text",
        "`place`: (1, inf) is not finite",
        "`heat` of `oven` cannot be read at 00:00:01",
        "`heat` cannot be used once the time step has ended",
    ];
    assert_eq!(notes(&run).len(), expected.len());
    notes(&run)
        .iter()
        .zip(expected)
        .for_each(|(said, part)| assert!(said.contains(part), "{said}"));
}

#[test]
fn a_bad_declaration_is_refused() {
    let mut space = Space::plane();
    let heat = space.attribute("heat", 0.0, 1.0).unwrap();
    space.put("oven", heat, 1).unwrap();
    for (outcome, part) in [
        (Space::torus(0.0, 1.0).map(drop), "cannot be 0.0 wide"),
        (Space::torus(1.0, f64::NAN).map(drop), "NaN high"),
        (space.attribute("heat", 0, 1.0).map(drop), "declared twice"),
        (space.attribute("mass", 0, 0.0).map(drop), "a grain from"),
        (space.put("oven", heat, 2), "its `heat` twice"),
        (Space::torus(1e101, 1.0).map(drop), "a torus cannot be"),
        (space.attribute("mass", 0, 1e-101).map(drop), "a grain from 1e-100 to 1e100"),
        (
            space
                .attribute("place", (0.0, 0.0), 1.0)
                .and_then(|it| space.put("far", it, (2e100, 0.0))),
            "within 1e100",
        ),
        (space.stores(4), "and not 4"),
        (space.stores(usize::MAX), "up to 1023"),
    ] {
        let said = outcome.unwrap_err().to_string();
        assert!(said.contains(part), "{said}");
    }
}

#[test]
fn an_answer_too_large_for_one_message_fails_the_run() {
    let crowd = |space: &mut Space| {
        let mass = space.attribute("mass", 0, 1.0)?;
        (0..17)
            .try_for_each(|number| space.put(&format!("{number:02}").repeat(1 << 19), mass, 0))?;
        Ok::<_, weser::Error>(mass)
    };
    let scenario = scenario(move |world| {
        let mut space = Space::plane();
        let mass = crowd(&mut space)?;
        world.add("agent", async move |cx: &Context| {
            Access::join(cx)?.between(mass, 0, 1).await.map(drop)
        });
        Ok(space.add(world))
    });
    let error = scenario.run(Layout::threads(1)).unwrap_err().to_string();
    assert!(error.contains("store-0") && error.contains("16 MiB"), "{error}");
}
