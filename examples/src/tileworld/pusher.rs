//! An agent: in each step it senses, plans and makes one move.

use weser::prelude::*;
use weser::space::Access;

use super::plan::{DIRECTIONS, View, ahead};
use super::{Cell, Kind, Rules, STEP, at, point, record};

/// With nothing to push it keeps its heading, but for this chance in each step.
const TURNING: f64 = 0.2;

pub struct Pusher {
    pub rules: Rules,
    pub index: usize,
    pub here: Cell,
    pub heading: Cell,
}

impl Agent for Pusher {
    async fn run(&mut self, cx: &Context) -> Result<()> {
        let (access, name) = (Access::join(cx)?, cx.name_of(cx.id()));
        access.use_leaf(self.index);
        record(cx, &name, Some(self.here))?;
        for step in 1..=self.rules.params.steps {
            cx.sleep_until(Time::ZERO + STEP * step).await;
            self.rules.go_to_leaf(&access, self.here);
            let view = self.sense(&access, &name).await?;
            let Some(direction) = view.plan(self.here).or_else(|| self.wander(cx, &view)) else {
                continue;
            };
            let next = ahead(self.here, direction);
            if view.kind_at(next) == Some(Kind::Tile)
                && !self.push(cx, &access, &view, next, direction).await?
            {
                continue;
            }
            (self.here, self.heading) = (next, direction);
            access.write(&name, self.rules.position, point(next))?;
            record(cx, &name, Some(next))?;
        }
        Ok(())
    }
}

impl Pusher {
    async fn sense(&self, access: &Access<'_>, own_name: &str) -> Result<View> {
        let (Rules { params, position }, (x, y)) = (self.rules, self.here);
        let corner =
            |by: i32| ((x + by).clamp(0, params.size - 1), (y + by).clamp(0, params.size - 1));
        let (low, high) = (corner(-params.sensor_range), corner(params.sensor_range));
        let found = access.inside(position, point(low), point(high)).await?.into_iter();
        let objects = found.filter(|it| it.object != own_name).filter_map(|it| {
            let (x, y) = it.value.point()?;
            Some(((x as i32, y as i32), it.object))
        });
        Ok(View { low, high, objects: objects.collect() })
    }

    fn wander(&self, cx: &Context, view: &View) -> Option<Cell> {
        let open: Vec<_> =
            DIRECTIONS.into_iter().filter(|&it| view.is_free(ahead(self.here, it))).collect();
        let keeps_on = open.contains(&self.heading) && !cx.random().chance(TURNING);
        if keeps_on { Some(self.heading) } else { cx.random().choose(&open).copied() }
    }

    /// Says whether the tile has moved. Of agents that push one tile, or fill one hole, only one can.
    async fn push(
        &self,
        cx: &Context,
        access: &Access<'_>,
        view: &View,
        from: Cell,
        direction: Cell,
    ) -> Result<bool> {
        let (position, tile, to) =
            (self.rules.position, &view.objects[&from], ahead(from, direction));
        if !access.write_if(tile, position, at(from), at(to)).await? {
            return Ok(false);
        }
        record(cx, tile, Some(to))?;
        if let Some(hole) = view.objects.get(&to)
            && access.write_if(hole, position, at(to), None).await?
        {
            access.remove(tile, position)?;
            cx.kpi_add("score", 1);
            record(cx, hole, None).and(record(cx, tile, None))?;
        }
        Ok(true)
    }
}
