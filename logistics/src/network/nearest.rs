//! The node that is nearest to a point on the earth.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::atlas::Atlas;
use super::earth::Point;
use super::spot::Node;

/// Nodes as points of the unit sphere, where the shorter chord is the shorter way, at the poles and
/// across the date line too.
pub(super) struct NodeFinder(RTree<GeomWithData<[f64; 3], Node>>);

impl NodeFinder {
    pub fn new(atlas: &Atlas, nodes: &[Node]) -> NodeFinder {
        let entry =
            |&node: &Node| Some(GeomWithData::new(on_sphere(atlas.point(node.into())?), node));
        NodeFinder(RTree::bulk_load(nodes.iter().filter_map(entry).collect()))
    }

    pub fn nearest(&self, point: Point) -> Node {
        let ties = self.0.nearest_neighbors(&on_sphere(point));
        ties.iter().map(|entry| entry.data).min().expect("a network has a usable node")
    }
}

fn on_sphere((longitude, latitude): Point) -> [f64; 3] {
    let (east, north) = (longitude.to_radians(), latitude.to_radians());
    [libm::cos(north) * libm::cos(east), libm::cos(north) * libm::sin(east), libm::sin(north)]
}
