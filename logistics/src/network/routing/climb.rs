//! Searches that only go up a hierarchy.

use super::Weight;
use super::ends::{Crossing, End};
use super::frontier::{Frontier, Origin, Reached};
use super::hierarchy::{Patched, Side};

/// A search from one end of a way.
pub(super) struct Climb<'a> {
    hierarchy: Patched<'a>,
    side: Side,
    frontier: &'a mut Frontier,
    is_done: bool,
}

/// The highest vertex of a way, with the weight of the whole way.
#[derive(Clone, Copy)]
struct Peak {
    weight: Weight,
    rank: u32,
}

impl<'a> Climb<'a> {
    pub fn new(
        hierarchy: Patched<'a>,
        side: Side,
        ends: &[End],
        frontier: &'a mut Frontier,
    ) -> Climb<'a> {
        let ranks = &hierarchy.hierarchy.ranks;
        frontier.reset(ranks.len());
        for (number, end) in ends.iter().enumerate() {
            frontier.offer(ranks[end.vertex as usize], end.weight, Origin::start(number));
        }
        Climb { hierarchy, side, frontier, is_done: false }
    }

    /// Climbs to one more vertex, and notes it if it joins the other side's search better than any
    /// before. Says whether going on may still pay.
    fn approach(&mut self, other: &Climb<'_>, best: &mut Option<Peak>) -> bool {
        let bound = best.map_or(Weight::NO_WAY, |peak| peak.weight);
        let next = if self.is_done { None } else { self.next() };
        let Some(here) = next.filter(|here| here.weight < bound) else {
            self.is_done = true;
            return false;
        };
        let whole = other.frontier.weight_of(here.vertex).map(|rest| here.weight + rest);
        if let Some(weight) = whole.filter(|&weight| weight < bound) {
            *best = Some(Peak { weight, rank: here.vertex });
        }
        true
    }
}

/// Gives the ranks at which a best way may turn from climbing to falling, the nearest first.
impl Iterator for Climb<'_> {
    type Item = Reached;

    fn next(&mut self) -> Option<Reached> {
        let Climb { hierarchy, side, frontier, .. } = self;
        loop {
            let (index, here) = frontier.settle()?;
            // If a better way comes down to this vertex, no best way climbs through it.
            let is_stalled = hierarchy.steps(here.vertex, side.opposite()).iter().any(|step| {
                frontier.weight_of(step.rank).is_some_and(|above| above + step.weight < here.weight)
            });
            if is_stalled {
                continue;
            }
            for step in hierarchy.steps(here.vertex, *side) {
                let origin = Origin::step(index, step.number);
                frontier.offer(step.rank, here.weight + step.weight, origin);
            }
            return Some(here);
        }
    }
}

pub(super) fn cross(
    hierarchy: Patched<'_>,
    departures: &[End],
    arrivals: &[End],
) -> Option<Crossing> {
    Frontier::with_spares(|[forward, backward]| {
        let mut from_start = Climb::new(hierarchy, Side::Start, departures, forward);
        let mut from_goal = Climb::new(hierarchy, Side::Goal, arrivals, backward);
        let mut best = None;
        while from_start.approach(&from_goal, &mut best)
            | from_goal.approach(&from_start, &mut best)
        {}
        let Peak { weight, rank: peak } = best?;
        let (mut steps, departure) = forward.trace_back(peak);
        let (descent, arrival) = backward.trace_back(peak);
        steps.reverse();
        steps.extend(descent);
        Some(Crossing { weight, departure, arcs: hierarchy.unpack(steps), arrival })
    })
}
