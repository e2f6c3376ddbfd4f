//! What makes objects come and go, in one patch of the world.

use std::collections::BTreeSet;

use weser::Random;
use weser::prelude::*;
use weser::space::{Access, Space};

use super::{Cell, Kind, Rules, STEP, at, point, record};

/// The side of a patch.
pub const PATCH: i32 = 25;
/// In steps. An object lives from half as long to half as long again.
const LIFETIME: u32 = 100;

#[derive(Clone)]
pub struct Nature {
    rules: Rules,
    patch: usize,
    corner: Cell,
    /// It is less than a whole patch at the world's edge.
    extent: Cell,
    created: u64,
    /// With the step in which each goes.
    objects: BTreeSet<(u32, String, Cell)>,
}

impl Nature {
    /// Puts as many objects into the space as there will be in the long run.
    pub fn new(
        rules: Rules,
        patch: usize,
        random: &Random,
        taken: &mut BTreeSet<Cell>,
        space: &mut Space,
    ) -> Result<Nature> {
        let (size, across) = (rules.params.size, (rules.params.size + PATCH - 1) / PATCH);
        let corner = (patch as i32 % across * PATCH, patch as i32 / across * PATCH);
        let extent = (PATCH.min(size - corner.0), PATCH.min(size - corner.1));
        let mut nature =
            Nature { rules, patch, corner, extent, created: 0, objects: BTreeSet::new() };
        for steps_left in 0..LIFETIME {
            for (name, cell) in
                nature.draw(random).into_iter().filter(|&(_, cell)| taken.insert(cell))
            {
                space.put(&name, rules.position, point(cell))?;
                nature.objects.insert((steps_left, name, cell));
            }
        }
        Ok(nature)
    }

    /// One step's new objects.
    fn draw(&mut self, random: &Random) -> Vec<(String, Cell)> {
        let chance = self.rules.params.creation_probability
            * f64::from(self.extent.0 * self.extent.1)
            / f64::from(PATCH * PATCH);
        let kinds =
            [Kind::Tile, Kind::Hole, Kind::Obstacle].into_iter().filter(|_| random.chance(chance));
        let object = |kind: Kind| {
            self.created += 1;
            let within = |start: i32, extent: i32| start + random.below(extent as usize) as i32;
            let cell = (within(self.corner.0, self.extent.0), within(self.corner.1, self.extent.1));
            (format!("{}-{}.{}", kind.name(), self.patch, self.created), cell)
        };
        kinds.map(object).collect()
    }
}

impl Agent for Nature {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let (access, Rules { position, params }) = (Access::join(cx)?, self.rules);
        access.use_leaf(self.patch);
        self.objects.iter().try_for_each(|(_, name, cell)| record(cx, name, Some(*cell)))?;
        for step in 0..params.steps {
            // Between the agents' steps, so that what goes is not being pushed just then.
            cx.sleep_until(Time::ZERO + STEP * step + STEP / 2).await;
            while self.objects.first().is_some_and(|&(end, ..)| end <= step)
                && let Some((_, name, cell)) = self.objects.pop_first()
            {
                self.rules.go_to_leaf(&access, cell);
                access.remove(&name, position)?;
                record(cx, &name, None)?;
            }
            for (name, cell) in self.draw(cx.random()) {
                self.rules.go_to_leaf(&access, cell);
                let is_free = access.inside(position, point(cell), point(cell)).await?.is_empty();
                if is_free && access.write_if(&name, position, None, at(cell)).await? {
                    record(cx, &name, Some(cell))?;
                    self.objects.insert((
                        step + LIFETIME / 2 + cx.random().below(LIFETIME as usize) as u32,
                        name,
                        cell,
                    ));
                }
            }
        }
        Ok(())
    }
}
