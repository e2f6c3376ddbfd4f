//! A search of a graph that is not prepared.

use super::ends::{Crossing, End, Ends};
use super::frontier::{Frontier, Origin};
use super::{Closed, Graph, Measure, Start, Weight};
use crate::network::atlas::Piece;
use crate::network::spot::Position;

pub(crate) fn best_way(
    graph: &Graph,
    measure: Measure,
    closed: &Closed,
    start: Start,
    goal: Position,
) -> Option<Vec<Piece>> {
    let ends = Ends { graph, measure, closed };
    ends.way(start, goal, |departures, arrivals| cross(ends, departures, arrivals))
}

fn cross(ends: Ends<'_>, departures: &[End], arrivals: &[End]) -> Option<Crossing> {
    let Ends { graph, measure, closed } = ends;
    let mut frontier = Frontier::default();
    frontier.reset(graph.arcs.len());
    for (number, end) in departures.iter().enumerate() {
        frontier.offer(end.vertex, end.weight, Origin::start(number));
    }
    let mut best: Option<(Weight, usize)> = None;
    while let Some((index, here)) = frontier.settle() {
        if best.is_some_and(|(weight, _)| weight <= here.weight) {
            break;
        }
        for (number, end) in arrivals.iter().enumerate().filter(|it| it.1.vertex == here.vertex) {
            let whole = (here.weight + end.weight, number);
            best = Some(best.map_or(whole, |best| best.min(whole)));
        }
        for (number, arc) in graph.arcs_from(here.vertex) {
            if !closed.blocks(arc.leg.whole()) {
                let weight = here.weight + graph.weight(arc, arc.leg.whole(), measure);
                frontier.offer(arc.to, weight, Origin::step(index, number));
            }
        }
    }
    let (weight, arrival) = best?;
    let (mut arcs, departure) = frontier.trace_back(arrivals[arrival].vertex);
    arcs.reverse();
    Some(Crossing { weight, departure, arcs, arrival })
}
