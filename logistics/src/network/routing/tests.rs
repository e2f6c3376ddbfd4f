//! The hierarchy, its labels and its repair, set against Dijkstra's search on random graphs.

use std::sync::Arc;

use super::hierarchy::Side;
use super::{Closed, Goals, Graph, Measure, Router, Start, Weight, best_way};
use crate::network::atlas::{Atlas, Leg, Piece, Restriction};
use crate::network::read::{Draft, NewLink, System};
use crate::network::rules::{Profile, Road, RoadUser};
use crate::network::spot::{Node, Position};

struct Draw(u64);

impl Draw {
    fn below(&mut self, count: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    fn leg(&mut self, atlas: &Atlas) -> Leg {
        Leg(self.below(2 * atlas.stretches.len()) as u32)
    }

    fn exit_after(&mut self, atlas: &Atlas, leg: Leg) -> Leg {
        let exits = atlas.exits.of(atlas.head(leg));
        exits[self.below(exits.len())]
    }

    fn position(&mut self, atlas: &Atlas) -> Position {
        match self.below(8) {
            eighths @ 1..4 => Position::Along {
                stretch: self.leg(atlas).stretch() as u32,
                share: eighths as f64 / 4.0,
            },
            _ => Position::Junction(self.below(atlas.junctions) as u32),
        }
    }
}

/// Its few lengths give many ties, and some are zero. Links join nodes up to `reach` apart.
fn graph(draw: &mut Draw, nodes: usize, links: usize, reach: usize) -> Arc<Graph> {
    let mut draft = Draft::default();
    for node in 0..nodes {
        draft.add_node(&node.to_string(), None).unwrap();
    }
    let zone = Road { tags: [("access", "destination")].into_iter().collect(), ..Road::open(true) };
    let roads =
        [Road::open(true), Road::open(true), Road::open(false), zone].map(|it| draft.road(it));
    for _ in 0..links {
        let from = draw.below(nodes);
        let link = NewLink {
            ends: [from, (from + draw.below(reach)) % nodes].map(|node| Node(node as u32)),
            road: roads[draw.below(13) / 4],
            metres: 100.0 * draw.below(4) as f64,
            seconds: 4.0 * draw.below(5) as f64,
            shape: &[],
        };
        draft.add_link(link).unwrap();
    }
    let mut atlas = draft.finish("random", &System::Plane).unwrap();
    atlas.terminals.push(draw.below(nodes) as u32);
    for kind in ["no_left_turn", "no_left_turn", "only_left_turn"].into_iter().take(draw.below(4)) {
        let from = draw.leg(&atlas);
        let next = draw.exit_after(&atlas, from);
        let to = vec![draw.exit_after(&atlas, next)];
        let tags = [("restriction", kind)].into_iter().collect();
        atlas.restrictions.push(Restriction { tags, from, via: vec![next], to });
    }
    Arc::new(Graph::new(Arc::new(atlas), RoadUser::new(Profile::Truck)))
}

/// Gives how many ways a closure has changed.
fn compare(draw: &mut Draw, graph: &Arc<Graph>, measure: Measure, closures: usize) -> usize {
    let atlas = &graph.atlas;
    let closed = Closed::new((0..closures).map(|_| draw.leg(atlas).whole()).collect());
    let router = Router::new(Arc::clone(graph), measure, closed.clone());
    let cost = |pieces: &Vec<Piece>| {
        pieces.iter().fold(Weight::default(), |sum, &piece| sum + graph.cost(piece, measure))
    };
    let mut changed = 0;
    for _ in 0..40 {
        let start = match draw.below(5) {
            0 => Start::After(draw.leg(atlas)),
            _ => Start::At(draw.position(atlas)),
        };
        let goal = draw.position(atlas);
        let expected = best_way(graph, measure, &closed, start, goal);
        assert_eq!(router.way(start, goal), expected, "from {start:?} to {goal:?}");
        let from = router.label_from(start);
        let to = router.label_to(goal);
        assert_eq!(router.cost(start, goal, from.meet(&to)), expected.as_ref().map(cost));
        assert!(Goals::new(&[None, Some(&to)]).meet(&from).eq([None, from.meet(&to)]));
        changed += usize::from(expected != best_way(graph, measure, Closed::NOTHING, start, goal));
    }
    changed
}

#[test]
fn a_prepared_graph_gives_the_ways_of_a_plain_search_whatever_is_closed() {
    let mut changed = 0;
    for seed in 0..150 {
        let mut draw = Draw(seed);
        let nodes = 2 + draw.below(200);
        let graph = graph(&mut draw, nodes, 2 * nodes, 9);
        for closures in [0, 1, 3, nodes / 4] {
            let measure = [Measure::Time, Measure::Length][draw.below(2)];
            changed += compare(&mut draw, &graph, measure, closures);
        }
    }
    assert!(changed > 1000, "{changed}");
}

#[test]
fn a_graph_too_dense_to_be_prepared_keeps_a_core() {
    let mut draw = Draw(1);
    let graph = graph(&mut draw, 170, 40_000, 170);
    let highest = graph.arcs.len() as u32 - 1;
    let steps = graph.hierarchy(Measure::Time).steps(highest, Side::Start);
    assert!(!steps.is_empty(), "only in a core do steps lead down");
    assert!(
        compare(&mut draw, &graph, Measure::Time, 0)
            + compare(&mut draw, &graph, Measure::Time, 20_000)
            > 0
    );
}
