//! Every kind of query against a plain list, while objects appear, jump, vanish and migrate.
//!
//! Coordinates are multiples of a half on a small board, so ties and points on a boundary abound.

use std::collections::BTreeMap;

use weser::futures::future::try_join_all;
use weser::prelude::*;
use weser::space::{Access, Attribute, Found, Migration, Space};
use weser::{Random, Value};

use crate::support::{run, scenario};

const SIZE: Point = (12.0, 8.0);
const OBJECTS: usize = 40;
const STEPS: u32 = 12;

type Point = (f64, f64);
/// Each object's position and weight.
type Objects = BTreeMap<String, (Point, i64)>;

#[derive(Clone, Copy)]
struct Setting {
    seed: u64,
    is_torus: bool,
    position: Attribute,
    weight: Attribute,
}

fn coordinate(random: &Random) -> f64 {
    (random.below(64) as f64 - 20.0) / 2.0
}

impl Setting {
    /// Every agent works it out for itself.
    fn objects_in(self, step: u32) -> Objects {
        let (random, mut objects) = (Random::from_seed(self.seed), Objects::new());
        for round in 0..=step {
            for number in (0..OBJECTS).filter(|_| round == 0 || random.chance(0.3)) {
                let place = (coordinate(&random), coordinate(&random));
                objects
                    .insert(format!("o{number}"), (self.wrap(place), random.below(30) as i64 - 10));
                if random.chance(0.3) {
                    objects.remove(&format!("o{number}"));
                }
            }
        }
        objects
    }

    fn wrap(self, (x, y): Point) -> Point {
        if self.is_torus {
            (x.rem_euclid(SIZE.0) + 0.0, y.rem_euclid(SIZE.1) + 0.0)
        } else {
            (x, y)
        }
    }

    /// On a torus, the point's copies in all tiles of the plane that a query can reach.
    fn copies(self, (x, y): Point) -> impl Iterator<Item = Point> {
        let tiles = if self.is_torus { -5..=5 } else { 0..=0 };
        let copy = move |i: i32, j: i32| (x + f64::from(i) * SIZE.0, y + f64::from(j) * SIZE.1);
        tiles.clone().flat_map(move |i| tiles.clone().map(move |j| copy(i, j)))
    }

    fn by_distance(self, objects: &Objects, centre: Point) -> Vec<(String, Value, f64)> {
        let apart = |(x, y): Point| ((x - centre.0).powi(2) + (y - centre.1).powi(2)).sqrt();
        let mut all: Vec<_> = objects
            .iter()
            .map(|(name, &(place, _))| {
                (name.clone(), place.into(), self.copies(place).map(apart).fold(f64::MAX, f64::min))
            })
            .collect();
        all.sort_by(|one, other| one.2.total_cmp(&other.2));
        all
    }

    async fn write(self, cx: &Context) -> Result<()> {
        let access = Access::join(cx)?;
        for step in 0..STEPS {
            let (before, after) = (self.objects_in(step), self.objects_in(step + 1));
            for name in (0..OBJECTS).map(|number| format!("o{number}")) {
                access.use_leaf(cx.random().below(8));
                match (before.get(&name), after.get(&name)) {
                    (old, new) if old == new => Ok(()),
                    (_, None) => {
                        access.remove(&name, self.position).and(access.remove(&name, self.weight))
                    }
                    (None, Some(&(place, weight))) => access
                        .create(&name, self.position, place)
                        .and(access.create(&name, self.weight, weight)),
                    (Some(_), Some(&(place, weight))) => access
                        .write(&name, self.position, place)
                        .and(access.write(&name, self.weight, weight)),
                }?;
            }
            cx.sleep(millis(1)).await;
        }
        Ok(())
    }

    async fn sense(self, cx: &Context) -> Result<()> {
        let access = Access::join(cx)?;
        for step in 0..=STEPS {
            access.use_leaf(cx.random().below(8));
            let objects = self.objects_in(step);
            // Side by side, and again after this step's writes have all arrived.
            for _ in 0..2 {
                try_join_all((0..3).map(|_| self.compare(cx, &access, &objects))).await?;
                cx.settle().await;
            }
            let (name, back) =
                (format!("o{}", cx.random().below(OBJECTS)), step.min(cx.random().below(4) as u32));
            let then = access
                .read_at(&name, self.weight, Time::ZERO + millis((step - back).into()))
                .await?;
            assert_eq!(then, self.objects_in(step - back).get(&name).map(|it| it.1.into()));
            cx.sleep(millis(1)).await;
        }
        Ok(())
    }

    async fn compare(self, cx: &Context, access: &Access<'_>, objects: &Objects) -> Result<()> {
        let random = cx.random();
        let on_an_object = objects.values().nth(random.below(2 * OBJECTS)).map(|it| it.0);
        let centre = on_an_object.unwrap_or_else(|| (coordinate(random), coordinate(random)));
        let reach =
            || *random.choose(&[0.0, 0.5, 1.0, 2.5, 5.0, 12.0, 1e9, f64::INFINITY]).unwrap();
        let (found, expected): (_, Vec<_>) = match random.below(5) {
            0 => {
                let (radius, all) = (reach(), self.by_distance(objects, centre));
                (
                    access.within(self.position, centre, radius).await?,
                    all.into_iter().filter(|it| it.2 <= radius).collect(),
                )
            }
            1 => {
                let (count, all) = (
                    *random.choose(&[0, 1, 2, 7, 100]).unwrap(),
                    self.by_distance(objects, centre),
                );
                (
                    access.nearest(self.position, centre, count).await?,
                    all.into_iter().take(count).collect(),
                )
            }
            2 => {
                let high = (centre.0 + reach(), centre.1 + reach());
                let is_inside = |(x, y): Point| {
                    (centre.0..=high.0).contains(&x) && (centre.1..=high.1).contains(&y)
                };
                let inside = objects.iter().filter(|(_, it)| self.copies(it.0).any(is_inside));
                (
                    access.inside(self.position, centre, high).await?,
                    inside.map(|(name, it)| (name.clone(), it.0.into(), 0.0)).collect(),
                )
            }
            3 => {
                let low = centre.0 as i64;
                let high = low.saturating_add(reach() as i64);
                let mut between: Vec<_> =
                    objects.iter().filter(|(_, it)| (low..=high).contains(&it.1)).collect();
                between.sort_by_key(|(_, it)| it.1);
                (
                    access.between(self.weight, low, high).await?,
                    between
                        .into_iter()
                        .map(|(name, it)| (name.clone(), it.1.into(), 0.0))
                        .collect(),
                )
            }
            _ => {
                let name = format!("o{}", random.below(OBJECTS));
                return Ok(assert_eq!(
                    access.read(&name, self.position).await?,
                    objects.get(&name).map(|it| it.0.into())
                ));
            }
        };
        let parts = |Found { object, value, distance, .. }| (object, value, distance);
        assert_eq!(Vec::from_iter(found.into_iter().map(parts)), expected, "around {centre:?}");
        Ok(cx.kpi_add("found", expected.len() as f64))
    }
}

fn world_of(seed: u64) -> Scenario {
    let model = move |world: &mut World| {
        let random = world.random("setting");
        let is_torus = random.chance(0.5);
        let mut space = if is_torus { Space::torus(SIZE.0, SIZE.1)? } else { Space::plane() };
        let grain = *random.choose(&[0.1, 1.0, 2.5, 7.0, 100.0]).unwrap();
        let (position, weight) =
            (space.attribute("position", (0.0, 0.0), grain)?, space.attribute("weight", 0, grain)?);
        let setting = Setting { seed, is_torus, position, weight };
        for (name, (place, mass)) in setting.objects_in(0) {
            space.put(&name, position, place).and(space.put(&name, weight, mass))?;
        }
        space.stores(*random.choose(&[1, 3, 7, 15]).unwrap())?;
        space.history(millis(3));
        if random.chance(0.8) {
            space.migration(Migration::default());
        }
        world.add("writer", async move |cx: &Context| setting.write(cx).await);
        world.add_many("sensor", 2, move |_| async move |cx: &Context| setting.sense(cx).await);
        Ok(space.add(world))
    };
    scenario(model).seed(seed).set("time.resolution", "1ms")
}

#[test]
fn queries_give_what_brute_force_gives() {
    let (mut found, mut migrations) = (0.0, 0.0);
    for seed in 0..80 {
        let world = world_of(seed);
        let run = match seed {
            0..4 => run(&world),
            _ => {
                world.run(Layout::threads(1)).unwrap_or_else(|error| panic!("seed {seed}: {error}"))
            }
        };
        found += run.kpi("found").unwrap();
        migrations += run.kpi("migrations").unwrap();
    }
    assert!(found > 50_000.0 && migrations > 5_000.0, "{found} {migrations}");
}
