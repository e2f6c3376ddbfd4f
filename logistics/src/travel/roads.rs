//! A problem's places on a road network, with roads that close and open.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use rustc_hash::FxHashMap;

use super::hop::{Hop, Place, Stage};
use super::rows::Rounded;
use super::table::Table;
use crate::network::{
    Closed, Graph, Leg, Measure, Network, Node, Piece, Point, Position, Router, Spot, Start,
    Starts, Weight,
};

pub(crate) struct Closure {
    pub pieces: Vec<Piece>,
    pub from: f64,
    pub until: f64,
}

/// Where an order or a depot lies.
#[derive(Clone, Copy)]
pub(crate) enum RoadSite {
    On(Spot),
    /// It is too far from every road, so nothing leads there.
    Off(Point),
}

/// Its places are the sites, then all nodes, and then the ends of all legs. A truck is at the end of
/// a leg where the leg restricts its next turn, and otherwise at the node.
pub(crate) struct Roads {
    pub network: Network,
    pub sites: Vec<RoadSite>,
    /// Of each site.
    positions: Vec<Option<Position>>,
    sites_at_nodes: FxHashMap<Node, Place>,
    /// The nodes within a stretch at which a closure begins or ends, each after its share of it. A
    /// truck can turn there as at a junction.
    turning_points: FxHashMap<usize, Vec<(f64, Node)>>,
    /// In the order of their times.
    periods: Vec<Period>,
    /// One for each of the network's graphs.
    open: Vec<Arc<Table>>,
}

/// A time in which the same roads are closed.
struct Period {
    from: f64,
    closed: Closed,
    /// One for each graph. It lives for as long as any truck of this host is in the period.
    tables: Vec<Mutex<Weak<Table>>>,
}

impl Roads {
    /// The sites are all different. This prepares the network.
    pub fn new(network: Network, sites: Vec<RoadSite>, closures: &[Closure]) -> Roads {
        let atlas = network.atlas();
        let spots = || sites.iter().map(|site| site.spot());
        let at_node = |(spot, place): (Option<Spot>, _)| Some((spot?.node()?, Place(place)));
        let mut turning_points = FxHashMap::<_, Vec<_>>::default();
        for piece in closures.iter().flat_map(|closure| &closure.pieces) {
            for bend in atlas.bends_of(piece.leg.stretch()) {
                let share = atlas.bends[bend].share;
                if let Some(node) =
                    atlas.node_at_bend(bend).filter(|_| share == piece.from || share == piece.to)
                {
                    turning_points.entry(piece.leg.stretch()).or_default().push((share, node));
                }
            }
        }
        let positions: Vec<_> = spots().map(|spot| Some(atlas.position(spot?))).collect();
        let open = |graph| {
            let table = table_of(graph, Closed::default(), sites.len());
            table.fill(&positions);
            Arc::new(table)
        };
        Roads {
            sites_at_nodes: spots().zip(0..).filter_map(at_node).collect(),
            turning_points,
            periods: periods(closures, network.graphs.len()),
            open: network.graphs.iter().map(open).collect(),
            positions,
            sites,
            network,
        }
    }

    pub fn name(&self, place: Place) -> String {
        match self.site(place) {
            RoadSite::On(spot) => self.network.label(spot),
            RoadSite::Off((longitude, latitude)) => format!("{latitude},{longitude}"),
        }
    }

    pub fn point(&self, place: Place) -> Option<Point> {
        self.network.atlas().point(self.site(place).spot()?)
    }

    pub fn is_off_road(&self, place: Place) -> bool {
        matches!(self.sites.get(place.0 as usize), Some(RoadSite::Off(_)))
    }

    pub(super) fn next_change(&self, after: f64) -> Option<f64> {
        let begun = self.periods.partition_point(|period| period.from <= after);
        self.periods.get(begun).map(|period| period.from)
    }

    pub(super) fn table_at(&self, minute: f64, graph: usize) -> Arc<Table> {
        let begun = &self.periods[..self.periods.partition_point(|period| period.from <= minute)];
        let Some(period) = begun.last().filter(|period| !period.closed.is_empty()) else {
            return Arc::clone(&self.open[graph]);
        };
        let mut cached = period.tables[graph].lock().unwrap_or_else(PoisonError::into_inner);
        cached.upgrade().unwrap_or_else(|| {
            let closed = period.closed.clone();
            let table = Arc::new(table_of(&self.network.graphs[graph], closed, self.sites.len()));
            *cached = Arc::downgrade(&table);
            table
        })
    }

    /// `to` is a site.
    #[inline(always)]
    pub(super) fn hop(&self, table: &Table, from: Place, to: Place) -> Hop {
        match table.rows.get(from, to) {
            Some(rounded) => rounded.hop(),
            None => self.work_out(table, from, to),
        }
    }

    #[inline(never)]
    fn work_out(&self, table: &Table, from: Place, to: Place) -> Hop {
        table.work_out(from, to, self.start(from).zip(self.positions[to.0 as usize]))
    }

    /// For each site, the index of the centre from which it is reached soonest, if any leads there.
    pub(super) fn nearest_of(&self, centres: &[Place]) -> Vec<Option<usize>> {
        let table = &self.open[0];
        let label_from = |site: Place| Some(table.label_from(site, self.start(site)?));
        let starts = Starts::new(centres.iter().map(|&centre| label_from(centre)));
        let nearest = |(site, goal): (u32, &Option<Position>)| {
            starts.nearest_to(table.label_to(Place(site), (*goal)?))
        };
        (0..).zip(&self.positions).map(nearest).collect()
    }

    pub(super) fn way(&self, table: &Table, from: Place, to: Place) -> Vec<Stage> {
        let ends = self.start(from).zip(self.positions[to.0 as usize]);
        let pieces = ends.and_then(|(start, goal)| table.router.way(start, goal));
        let graph = table.router.graph();
        let mut stages = Vec::new();
        let mut behind = Weight::default();
        for piece in pieces.expect("a truck sets out only where there is a way") {
            let stage = |place, from, to| Stage {
                place,
                so_far: Rounded::new(behind + graph.cost(Piece { to, ..piece }, Measure::Time))
                    .hop(),
                piece: Some(Piece { from, to, ..piece }),
            };
            let mut from = piece.from;
            for (share, node) in self.turning_points_within(piece) {
                stages.push(stage(self.place_at(node), from, share));
                from = share;
            }
            stages.push(stage(self.place_after(piece.leg, graph), from, piece.to));
            behind = behind + graph.cost(piece, Measure::Time);
        }
        match stages.last_mut() {
            Some(last) => last.place = to,
            None => stages.push(Stage { place: to, so_far: Hop::default(), piece: None }),
        }
        stages
    }

    /// In the order in which the piece passes them.
    fn turning_points_within(&self, piece: Piece) -> Vec<(f64, Node)> {
        let mut points = self.turning_points.get(&piece.leg.stretch()).cloned().unwrap_or_default();
        points.retain(|&(share, _)| piece.passes(share));
        points.sort_by(|one, other| {
            (one.0 - piece.from).abs().total_cmp(&(other.0 - piece.from).abs())
        });
        points.dedup();
        points
    }

    fn place_at(&self, node: Node) -> Place {
        let site = self.sites_at_nodes.get(&node).copied();
        site.unwrap_or(Place(self.sites.len() as u32 + node.0))
    }

    fn place_after(&self, leg: Leg, graph: &Graph) -> Place {
        if graph.binds_after(leg) {
            return Place(self.first_leg() + leg.0);
        }
        self.place_at(Node(graph.atlas.head(leg)))
    }

    fn first_leg(&self) -> u32 {
        (self.sites.len() + self.network.atlas().names.len()) as u32
    }

    fn site(&self, place: Place) -> RoadSite {
        let node = match place.0.checked_sub(self.first_leg()) {
            Some(leg) => self.network.atlas().head(Leg(leg)),
            None if let Some(&site) = self.sites.get(place.0 as usize) => return site,
            None => place.0 - self.sites.len() as u32,
        };
        RoadSite::On(Node(node).into())
    }

    fn start(&self, place: Place) -> Option<Start> {
        if let Some(position) = self.positions.get(place.0 as usize) {
            return position.map(Start::At);
        }
        match place.0.checked_sub(self.first_leg()) {
            Some(leg) => Some(Start::After(Leg(leg))),
            None => Some(Start::At(self.network.atlas().position(self.site(place).spot()?))),
        }
    }
}

impl RoadSite {
    pub fn spot(self) -> Option<Spot> {
        match self {
            RoadSite::On(spot) => Some(spot),
            RoadSite::Off(_) => None,
        }
    }
}

fn table_of(graph: &Arc<Graph>, closed: Closed, sites: usize) -> Table {
    Table::new(Router::new(Arc::clone(graph), Measure::Time, closed), sites)
}

fn periods(closures: &[Closure], graphs: usize) -> Vec<Period> {
    let mut changes: Vec<_> = closures.iter().flat_map(|it| [it.from, it.until]).collect();
    changes.retain(|&minute| minute < crate::window::OPEN);
    changes.sort_by(f64::total_cmp);
    changes.dedup();
    let period = |from: f64| {
        let current = closures.iter().filter(|it| (it.from..it.until).contains(&from));
        let closed = Closed::new(current.flat_map(|it| &it.pieces).copied().collect());
        Period { from, closed, tables: (0..graphs).map(|_| Mutex::default()).collect() }
    };
    changes.into_iter().map(period).collect()
}
