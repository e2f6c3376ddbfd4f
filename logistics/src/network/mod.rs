//! Road networks.
//!
//! The readers in `read` turn files into an [`Atlas`]. The `rules` say what each road user may drive
//! of it, and `routing` finds the ways.

mod atlas;
mod closing;
mod drawing;
mod earth;
mod index;
mod names;
mod nearest;
mod options;
mod path;
mod read;
mod routing;
mod rules;
mod snap;
mod spot;
mod units;
mod usable;

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::{anyhow, bail, ensure};
use weser_platform::{Error, Result};

pub(crate) use atlas::{Atlas, Leg, Piece};
pub(crate) use drawing::{MOST_POINTS, MOST_ROADS, RoadRow, shape};
pub(crate) use earth::{Point, distance_on_plane, metres_between};
use index::Index;
use nearest::NodeFinder;
pub use options::NetworkOptions;
pub use path::{Link, Path};
pub use read::NetworkFiles;
pub(crate) use read::{Draft, NewLink, System};
use routing::Standing;
pub(crate) use routing::{Closed, Goals, Graph, Label, Measure, Router, Start, Starts, Weight};
pub use rules::Profile;
pub(crate) use rules::{Road, RoadUser, Size};
use snap::Snapper;
pub use snap::{Snap, SnapDoubt};
pub(crate) use spot::Position;
pub use spot::{Node, Spot};
pub use units::{LengthUnit, SpeedUnit, TimeUnit};

use crate::lines::excerpt;

/// Preparing takes about as long as some hundred searches without it. Whoever asks for more paths
/// than these will probably ask for many.
const SEARCHES_BEFORE_PREPARING: u32 = 16;

/// Nodes, and the directed links between them, as one kind of vehicle may drive them. Give it to
/// `World::share` to have one a host.
pub struct Network {
    /// One for each kind of vehicle in a fleet. The first is that of the public methods.
    pub(crate) graphs: Vec<Arc<Graph>>,
    snap_limit: f64,
    usable: OnceLock<Vec<Node>>,
    finder: OnceLock<NodeFinder>,
    index: OnceLock<Index>,
    /// For each [`Measure`], how many paths were asked for.
    searches: [AtomicU32; 2],
}

impl Network {
    /// Reads OpenStreetMap, GMNS, TNTP, OSMnx GraphML, MATSim or FleetPy, whichever the contents are.
    pub fn read(files: &NetworkFiles, options: &NetworkOptions) -> Result<Network> {
        let user = options.road_user()?;
        options.snap_limit()?;
        let graph = Graph::new(Arc::new(files.read(options)?), user);
        Network::of(vec![Arc::new(graph)], options)
    }

    /// The graphs are all of one atlas. That with the most open roads becomes the first.
    pub(crate) fn of(mut graphs: Vec<Arc<Graph>>, options: &NetworkOptions) -> Result<Network> {
        let open_legs =
            |graph: &Graph| graph.atlas.legs().filter(|&leg| graph.is_open(leg)).count();
        graphs.sort_by_cached_key(|graph| Reverse(open_legs(graph)));
        let Graph { atlas, user, .. } = &*graphs[0];
        ensure!(
            open_legs(&graphs[0]) > 0,
            "{}: it has no link that is open to {user}",
            atlas.source
        );
        Ok(Network {
            graphs,
            snap_limit: options.snap_limit()?,
            usable: OnceLock::new(),
            finder: OnceLock::new(),
            index: OnceLock::new(),
            searches: Default::default(),
        })
    }

    /// The node with this id, or for `LATITUDE,LONGITUDE` the [`nearest`](Network::nearest) one.
    pub fn find(&self, place: &str) -> Result<Node> {
        if let Some(node) = self.node_called(place) {
            return Ok(node);
        }
        let (latitude, longitude) = coordinates(place).ok_or_else(|| self.lacks(place))?;
        self.nearest(latitude, longitude)
    }

    /// The node with this id, or for `LATITUDE,LONGITUDE` the place that it [snaps](Network::snap) to.
    pub fn locate(&self, place: &str) -> Result<Snap> {
        if let Some(node) = self.node_called(place) {
            return Ok(Snap { spot: node.into(), metres: 0.0, doubt: None });
        }
        let (latitude, longitude) = coordinates(place).ok_or_else(|| self.lacks(place))?;
        self.snap(latitude, longitude)
    }

    /// The nearest place on a road at which the vehicle can stop, and which it can reach and leave.
    pub fn snap(&self, latitude: f64, longitude: f64) -> Result<Snap> {
        let point = self.point_at(latitude, longitude)?;
        self.snapper().snap(point).ok_or_else(|| anyhow!(self.too_far(point)))
    }

    /// The nearest of the [usable](Network::usable) nodes. Of equally near ones, the first.
    pub fn nearest(&self, latitude: f64, longitude: f64) -> Result<Node> {
        let point = self.point_at(latitude, longitude)?;
        let finder = self.finder.get_or_init(|| NodeFinder::new(self.atlas(), self.usable()));
        let metres_to = |node: Node, point| {
            self.lon_lat(node).map_or(f64::INFINITY, |at| metres_between(point, at))
        };
        let node = finder.nearest(point);
        let metres = metres_to(node, point);
        if metres > self.snap_limit {
            let swapped = (latitude, longitude);
            let advice = advice(metres_to(finder.nearest(swapped), swapped) <= self.snap_limit);
            bail!(
                "{latitude}, {longitude} is {metres:.0} m from the nearest road's node, and the \
                 limit is {} m; {advice}",
                self.snap_limit
            );
        }
        Ok(node)
    }

    /// The id that the files give a node.
    pub fn name(&self, node: Node) -> &str {
        self.atlas().names.get(node.0)
    }

    /// A node's id, or for a place between nodes its `LATITUDE,LONGITUDE`.
    pub fn label(&self, spot: Spot) -> String {
        match (spot.node(), self.lon_lat(spot)) {
            (Some(node), _) => self.name(node).to_owned(),
            (None, point) => {
                let (longitude, latitude) = point.unwrap_or_default();
                format!("{latitude:.7},{longitude:.7}")
            }
        }
    }

    /// A node's longitude and latitude, or its x and y, if the files give them.
    pub fn position(&self, node: Node) -> Option<(f64, f64)> {
        let projected = self.atlas().projected.get(node.0 as usize).copied();
        projected.or_else(|| self.atlas().point(node.into()))
    }

    /// Whether [positions](Network::position) are longitudes and latitudes.
    pub fn is_geographic(&self) -> bool {
        self.atlas().has_degrees() && self.atlas().projected.is_empty()
    }

    /// The longitude and latitude of a place, if the files give them or they could be converted.
    pub fn lon_lat(&self, spot: impl Into<Spot>) -> Option<(f64, f64)> {
        self.atlas().point(spot.into()).filter(|_| self.atlas().has_degrees())
    }

    /// The nodes at the ends of the [links](Network::links), in order.
    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        let mut are_linked = vec![false; self.atlas().names.len()];
        for link in self.links() {
            are_linked[link.from.0 as usize] = true;
            are_linked[link.to.0 as usize] = true;
        }
        (0..).zip(are_linked).filter(|it| it.1).map(|(node, _)| Node(node))
    }

    /// The links that the vehicle may drive, in the order of the file. A two-way road has two.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        path::links(&self.graphs[0])
    }

    /// The nodes of the largest part of the network within which every node can be reached from
    /// every other, in order. Those on OpenStreetMap's motorways, tunnels and ferries are left out.
    pub fn usable(&self) -> &[Node] {
        self.usable.get_or_init(|| usable::nodes(&self.graphs))
    }

    /// The fastest path between two nodes or spots, if there is any. Of equally fast ones it is the
    /// shortest, and further ties are settled by the nodes' ids, alike on every machine.
    pub fn fastest(&self, from: impl Into<Spot>, to: impl Into<Spot>) -> Option<Path> {
        self.path(from.into(), to.into(), Measure::Time)
    }

    /// The shortest path, if there is any. Of equally short ones it is the fastest.
    pub fn shortest(&self, from: impl Into<Spot>, to: impl Into<Spot>) -> Option<Path> {
        self.path(from.into(), to.into(), Measure::Length)
    }

    /// Prepares the network now, so that each [fastest](Network::fastest) path takes microseconds.
    /// Otherwise that happens once a few paths were asked for. The paths are the same either way.
    pub fn prepare(&self) {
        self.graphs[0].prepare(Measure::Time);
    }

    fn path(&self, from: Spot, to: Spot, measure: Measure) -> Option<Path> {
        let graph = &self.graphs[0];
        let start = Start::At(self.atlas().position(from));
        let goal = self.atlas().position(to);
        let searches = &self.searches[measure as usize];
        let pieces = if graph.is_prepared(measure)
            || searches.fetch_add(1, Ordering::Relaxed) >= SEARCHES_BEFORE_PREPARING
        {
            Router::new(Arc::clone(graph), measure, Closed::default()).way(start, goal)
        } else {
            routing::best_way(graph, measure, Closed::NOTHING, start, goal)
        };
        Some(Path::new(graph, from, pieces?, to))
    }
}

/// What the set-up of a day needs besides.
impl Network {
    pub(crate) fn atlas(&self) -> &Atlas {
        &self.graphs[0].atlas
    }

    pub(crate) fn node_called(&self, name: &str) -> Option<Node> {
        self.atlas().names.find(name).map(Node)
    }

    /// The error for an id that no node has.
    pub(crate) fn lacks(&self, name: &str) -> Error {
        let example = excerpt(self.name(Node(0)));
        anyhow!(
            "the network has no node `{}` on a road; its ids look like `{example}`",
            excerpt(name)
        )
    }

    /// Like [`snap`](Network::snap), but a point that is too far from the roads is no error.
    pub(crate) fn try_snap(&self, (longitude, latitude): Point) -> Result<Option<Snap>> {
        Ok(self.snapper().snap(self.point_at(latitude, longitude)?))
    }

    /// Says that a point cannot be snapped, and what to do.
    pub(crate) fn too_far(&self, point: Point) -> String {
        let (longitude, latitude) = point;
        let limit = self.snap_limit;
        let metres = self.snapper().index.metres_to_any(self.atlas(), point);
        let finding = if metres > limit {
            format!("is {metres:.0} m from the nearest road, and the limit is {limit} m")
        } else {
            format!("has no road within {limit} m that is open to {}", self.graphs[0].user)
        };
        format!("{latitude}, {longitude} {finding}; {}", advice(self.is_swapped(point)))
    }

    /// Whether a point would snap with its latitude and longitude swapped.
    pub(crate) fn is_swapped(&self, (longitude, latitude): Point) -> bool {
        self.try_snap((latitude, longitude)).is_ok_and(|snap| snap.is_some())
    }

    /// Whether every kind of vehicle can get to a place and away again.
    pub(crate) fn is_usable(&self, spot: Spot) -> bool {
        if let Some(node) = spot.node() {
            return self.usable().binary_search(&node).is_ok();
        }
        let Position::Along { stretch, .. } = spot.position() else { return false };
        self.graphs
            .iter()
            .all(|graph| snap::standing(graph, stretch as usize) == Some(Standing::Main))
    }

    fn snapper(&self) -> Snapper<'_> {
        let index = self.index.get_or_init(|| Index::new(self.atlas()));
        Snapper { atlas: self.atlas(), index, graphs: &self.graphs, limit: self.snap_limit }
    }

    fn point_at(&self, latitude: f64, longitude: f64) -> Result<Point> {
        if let Some(cause) = &self.atlas().lack_of_degrees {
            let source = &self.atlas().source;
            bail!(
                "the nodes of {source} have no latitude and longitude, since {cause}, or give a node's id"
            );
        }
        let point = (longitude, latitude);
        ensure!(earth::is_on_earth(point), "{latitude}, {longitude} is no latitude and longitude");
        Ok(point)
    }
}

/// From `LATITUDE,LONGITUDE`.
fn coordinates(place: &str) -> Option<(f64, f64)> {
    let (latitude, longitude) = place.split_once(',')?;
    latitude.trim().parse().ok().zip(longitude.trim().parse().ok())
}

fn advice(is_swapped: bool) -> &'static str {
    if is_swapped {
        "are latitude and longitude swapped?"
    } else {
        "check the point, or raise `snap_limit`"
    }
}
