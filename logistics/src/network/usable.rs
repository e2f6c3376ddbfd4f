//! The nodes at which vehicles can be based or served.

use std::sync::Arc;

use super::routing::{Graph, Standing};
use super::rules::Timing;
use super::snap::{doubt_about, standing};
use super::spot::Node;

/// Those that every road user can reach and leave, or if there are none those that the first can.
/// Nodes that lie only on motorways, in tunnels or on ferries are left out, if any others remain.
pub(super) fn nodes(graphs: &[Arc<Graph>]) -> Vec<Node> {
    let atlas = &graphs[0].atlas;
    let mut are_usable = in_main_part(&graphs[0]);
    let mut are_on_streets = vec![false; atlas.names.len()];
    for (index, stretch) in atlas.stretches.iter().enumerate() {
        // A planner's network has few nodes, and each of them counts.
        if atlas.road(index).timing == Timing::Stated || doubt_about(atlas, index).is_none() {
            let bends = atlas.bends_of(index).map_while(|bend| atlas.node_at_bend(bend));
            for node in stretch.ends.map(Node).into_iter().chain(bends) {
                are_on_streets[node.0 as usize] = true;
            }
        }
    }
    for others in graphs[1..].iter().map(|graph| in_main_part(graph)).chain([are_on_streets]) {
        let common: Vec<_> =
            are_usable.iter().zip(others).map(|(&own, other)| own && other).collect();
        if common.contains(&true) {
            are_usable = common;
        }
    }
    (0..).zip(are_usable).filter(|it| it.1).map(|(node, _)| Node(node)).collect()
}

/// For each node, whether it lies in the graph's main part.
fn in_main_part(graph: &Graph) -> Vec<bool> {
    let atlas = &graph.atlas;
    let mut are_within = graph.parts().main_junctions(graph);
    if atlas.names.len() > atlas.junctions {
        for stretch in 0..atlas.stretches.len() {
            let is_within = standing(graph, stretch) == Some(Standing::Main);
            are_within.extend(atlas.bends_of(stretch).map(|_| is_within));
        }
    }
    are_within
}
