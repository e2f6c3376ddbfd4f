//! A shared world, and groups of each kind.

use weser::ensure;
use weser::groups::{
    Action, Direction, Exchange, Grid, Neighbours, Network, Observer, SemanticGroup, Society,
    Surroundings,
};
use weser::prelude::*;
use weser::space::{Access, Migration, Space};

struct Field;

impl SemanticGroup for Field {
    type Members = Grid<u32>;
    type Mail = ();
    const SHUFFLES: bool = false;

    fn setup(&mut self, cells: &mut Grid<u32>, _: &Exchange) -> Result<()> {
        Direction::ALL
            .into_iter()
            .try_for_each(|way| cells.set_border(way.opposite(), &cells.edge(way)))
    }

    fn act(&mut self, cell: &mut u32, near: Surroundings<u32>, _: &mut Action) {
        *cell += near.rows[0][1] + near.place.0 as u32;
    }

    fn cleanup(&mut self, cells: &mut Grid<u32>, exchange: &Exchange) -> Result<()> {
        exchange.send(exchange.cx().group("club")?.id(0), &cells.rows().flatten().sum::<u32>());
        Ok(())
    }
}

struct Club;

impl SemanticGroup for Club {
    type Members = Network<u32>;
    type Mail = u32;

    fn act(&mut self, member: &mut u32, mut friends: Neighbours<u32>, action: &mut Action) {
        *member += friends.any(action.random()).map_or(0, |friend| *friend);
        action.count_interactions(1);
    }

    fn receive(&mut self, members: &mut Network<u32>, _: AgentId, newcomer: u32) -> Result<()> {
        let place = members.add(newcomer);
        members.link(0, place);
        members.members_mut()[0] += 1;
        Ok(())
    }

    fn observe(&self, members: &Network<u32>, observer: &Observer) -> Result<()> {
        observer.measure("sum", members.members().iter().sum::<u32>())
    }
}

pub fn model(world: &mut World) -> Result<()> {
    let society = Society::new(minutes(1), 4).observed_every(2);
    let county = society.within(&society.environment(world, "county"));
    county.add(world, "field", |_| Ok((Field, Grid::new(3, 2, 0, |x, y| (x + y) as u32))));
    county.add_many(world, "club", 2, |_, _| Ok((Club, Network::default())));

    let mut space = Space::torus(10.0, 10.0)?;
    let (place, load) =
        (space.attribute("place", (0.0, 0.0), 1.0)?, space.attribute("load", 0, 5.0)?);
    space.put("crate", place, (9.0, 9.0))?;
    space.stores(3)?;
    space.history(minutes(1));
    let mut migration = Migration::default();
    migration.margin = 2;
    space.migration(migration);
    space.add(world);
    world.add("scout", async move |cx: &Context| {
        let access = Access::join_as(cx, "scout")?;
        access.use_leaf(access.leaves() - 1);
        access.create("scout", load, 3)?;
        ensure!(
            access
                .write_if("crate", place, Some((9.0, 9.0).into()), Some((9.5, 0.0).into()))
                .await?
        );
        let found = [
            access.between(load, 1, 5).await?,
            access.inside(place, (-1.0, -1.0), (1.0, 1.0)).await?,
            access.within(place, (0.0, 0.0), 0.5).await?,
            access.nearest(place, (5.0, 5.0), 3).await?,
        ];
        cx.kpi_add("found", found.concat().len() as f64);
        ensure!(found[2][0].object == "crate" && found[2][0].distance == 0.5);
        ensure!(
            access.read("crate", place).await?
                != access.read_at("crate", place, Time::ZERO).await?
        );
        access.write("scout", load, 4).and(access.remove("crate", place))
    });
    Ok(())
}
