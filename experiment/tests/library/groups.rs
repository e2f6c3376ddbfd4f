//! Semantic groups: their steps, their members' order and moves, nesting, and ordinary agents beside them.

use std::collections::BTreeSet;

use weser::groups::{
    Action, Exchange, Neighbours, Network, Observer, Others, SemanticGroup, Society,
};
use weser::prelude::*;

use crate::support::{inform, listener, note, notes, run, run_to_failure, scenario};

/// It notes each part of a step, and greets the other group in Setup and Cleanup.
struct Diarist {
    other: &'static str,
    lines: Vec<String>,
}

impl Diarist {
    fn greet(&mut self, part: &str, exchange: &Exchange) -> Result<()> {
        self.lines.push(part.to_owned());
        Ok(exchange.send(exchange.cx().agent(self.other)?, &part))
    }
}

impl SemanticGroup for Diarist {
    type Members = Vec<u8>;
    type Mail = String;

    fn setup(&mut self, _: &mut Vec<u8>, exchange: &Exchange) -> Result<()> {
        self.lines.clear();
        self.greet("setup", exchange)
    }

    fn act(&mut self, member: &mut u8, _: Others<u8>, _: &mut Action) {
        self.lines.push(member.to_string());
    }

    fn cleanup(&mut self, _: &mut Vec<u8>, exchange: &Exchange) -> Result<()> {
        self.greet("cleanup", exchange)
    }

    fn receive(&mut self, _: &mut Vec<u8>, _: AgentId, part: String) -> Result<()> {
        Ok(self.lines.push(format!("({part})")))
    }

    fn observe(&self, _: &Vec<u8>, observer: &Observer) -> Result<()> {
        observer
            .record("notes", &std::collections::BTreeMap::from([("text", self.lines.join(" "))]))
    }
}

fn diarists(members: u8, steps: u64) -> Scenario {
    scenario(move |world| {
        let society = Society::new(seconds(5), steps);
        for (name, other) in [("a", "b"), ("b", "a")] {
            society.add(world, name, move |_| {
                Ok((Diarist { other, lines: Vec::new() }, (0..members).collect()))
            });
        }
        Ok(())
    })
}

#[test]
fn a_step_is_setup_action_and_cleanup_with_mail_between_them() {
    let step = "setup (setup) 0 cleanup (cleanup)";
    assert_eq!(
        notes(&run(&diarists(1, 1))),
        [
            "0 a cleanup (cleanup)",
            "0 b cleanup (cleanup)",
            &format!("5 a {step}"),
            &format!("5 b {step}")
        ]
    );
}

#[test]
fn members_act_once_each_in_an_order_from_the_seed() {
    let orders = |seed| -> Vec<String> {
        let lines = notes(&run(&diarists(3, 40).seed(seed)));
        lines[2..].iter().map(|line| line.split(' ').skip(4).take(3).collect()).collect()
    };
    assert_eq!(
        Vec::from_iter(BTreeSet::from_iter(orders(1))),
        ["012", "021", "102", "120", "201", "210"]
    );
    assert_ne!(orders(1), orders(2));
}

/// Its people stand in a ring and pass a rumour to a neighbour. Those who know it go to town.
struct Village;

impl SemanticGroup for Village {
    type Members = Network<bool>;
    type Mail = ();

    fn act(&mut self, knows: &mut bool, mut neighbours: Neighbours<bool>, action: &mut Action) {
        if *knows && let Some(neighbour) = neighbours.any(action.random()) {
            *neighbour = true;
            action.count_interactions(1);
        }
    }

    fn cleanup(&mut self, people: &mut Network<bool>, exchange: &Exchange) -> Result<()> {
        if let Some(place) =
            people.members().iter().position(|&knows| knows).filter(|_| exchange.step() > 3)
        {
            exchange.send(exchange.cx().agent("town")?, &people.remove(place));
        }
        Ok(())
    }
}

/// It tells an ordinary agent how many it has, when asked.
struct Town;

impl SemanticGroup for Town {
    type Members = Vec<bool>;
    type Mail = bool;

    fn setup(&mut self, people: &mut Vec<bool>, exchange: &Exchange) -> Result<()> {
        while let Some(question) = exchange.cx().try_receive(Any) {
            exchange.cx().send(inform(question.sender(), &format!("{} people", people.len())));
        }
        Ok(())
    }

    fn receive(&mut self, people: &mut Vec<bool>, _: AgentId, person: bool) -> Result<()> {
        Ok(people.push(person))
    }

    fn observe(&self, people: &Vec<bool>, observer: &Observer) -> Result<()> {
        observer.measure("knowing", people.iter().filter(|&&knows| knows).count() as f64)
    }
}

fn ring(count: usize) -> Network<bool> {
    let mut people = Network::default();
    (0..count).for_each(|place| _ = people.add(place % 2 == 0));
    (0..count).for_each(|place| people.link(place, (place + 1) % count));
    people
}

#[test]
fn members_move_between_nested_groups_of_other_kinds_and_none_is_lost() {
    let run = run(&scenario(|world| {
        let society = Society::new(seconds(10), 7).observed_every(3);
        let country = society.within(&society.environment(world, "country"));
        country.within(&country.environment(world, "hills")).add_many(
            world,
            "village",
            2,
            |_, _| Ok((Village, ring(10))),
        );
        let town = country.add(world, "town", |_| Ok((Town, Vec::new()))).id();
        world.add("mayor", async move |cx: &Context| {
            cx.sleep(seconds(55)).await;
            note(cx, "asks");
            cx.send(inform(town, "how many?"));
            listener(cx).await
        });
        Ok(())
    }));
    let rows: Vec<(f64, String, u64, u64)> = run.rows("groups").unwrap();
    let of = |group: &str| {
        Vec::from_iter(rows.iter().filter(|row| row.1 == group).map(|row| (row.0, row.2)))
    };
    // Each village loses one in each step from the fourth on. The last step is always observed.
    assert_eq!(of("town"), [(0.0, 0), (30.0, 0), (60.0, 6), (70.0, 8)]);
    assert_eq!(of("hills"), [(0.0, 20), (30.0, 20), (60.0, 14), (70.0, 12)]);
    assert_eq!(of("country"), [0.0, 30.0, 60.0, 70.0].map(|time| (time, 20)));
    let interactions = |name: &str| {
        rows.iter().filter(|row| row.1.starts_with(name)).map(|row| row.3).sum::<u64>()
    };
    assert!(interactions("village") > 30 && interactions("village") == interactions("country"));
    assert!(
        run.table("measures").unwrap().ends_with("70,town,knowing,8.0\n"),
        "{:?}",
        run.table("measures")
    );
    assert_eq!(notes(&run), ["55 mayor asks", "61 mayor 4 people"]);
}

#[test]
fn removing_a_member_of_a_network_keeps_the_others_links() {
    let mut people = ring(5);
    people.remove(1);
    // The last has moved to place 1.
    assert_eq!([0, 1, 2, 3].map(|place| people.links(place)), [&[1][..], &[3, 0], &[3], &[2, 1]]);
    people.remove(3);
    assert_eq!([0, 1, 2].map(|place| people.links(place)), [&[1][..], &[0], &[]]);
}

#[test]
fn mail_of_another_type_is_an_error() {
    let (_, error) = run_to_failure(&scenario(|world| {
        let society = Society::new(seconds(1), 1);
        society.add(world, "a", |_| Ok((Diarist { other: "town", lines: Vec::new() }, Vec::new())));
        society.add(world, "town", |_| Ok((Town, Vec::new())));
        Ok(())
    }));
    assert!(error.contains("town") && error.contains("not of its type `Mail`"), "{error}");
}

#[test]
fn a_group_with_other_steps_than_its_environment_is_an_error() {
    for (length, steps, every) in [(2, 9, 1), (1, 4, 1), (1, 9, 3)] {
        let (_, error) = run_to_failure(&scenario(move |world| {
            let country = Society::new(seconds(1), 9).environment(world, "country");
            let other = Society::new(seconds(length), steps).observed_every(every);
            other.within(&country).add(world, "town", |_| Ok((Town, Vec::new())));
            Ok(())
        }));
        assert!(error.contains("town failed at 00:00:00: it lies within country"), "{error}");
    }
}
