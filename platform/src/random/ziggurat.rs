//! Exponential numbers by the ziggurat method of Marsaglia and Tsang (2000), which needs no
//! logarithm for 98 draws in 100.
//!
//! The area under `exp(-x)` is covered by 256 layers of equal area. A draw picks a layer and a point
//! along it, and nearly always that point lies under the curve for certain.

use std::sync::LazyLock;

use super::{Random, unit_from};

const LAYERS: usize = 256;
/// Where the tail begins, and the area of each layer. Both follow from the number of layers.
const TAIL: f64 = 7.697_117_470_131_05;
const AREA: f64 = 0.003_949_659_822_581_557;

/// Each layer's width, from the base up. The base is made wider to stand for the tail.
static WIDTHS: LazyLock<[f64; LAYERS + 1]> = LazyLock::new(|| {
    let mut widths = [0.0; LAYERS + 1];
    (widths[0], widths[1]) = (AREA / libm::exp(-TAIL), TAIL);
    for layer in 2..LAYERS {
        let below = widths[layer - 1];
        widths[layer] = -libm::log(AREA / below + libm::exp(-below));
    }
    widths
});

/// An exponentially distributed number with a mean of 1.
#[inline]
pub(super) fn exponential(random: &Random) -> f64 {
    let (widths, bits) = (&*WIDTHS, random.bits());
    let layer = bits as usize % LAYERS;
    let x = unit_from(bits) * widths[layer];
    if x < widths[layer + 1] { x } else { at_the_edge(random, layer, x) }
}

#[cold]
fn at_the_edge(random: &Random, layer: usize, x: f64) -> f64 {
    if layer == 0 {
        // The distribution has no memory, so its tail is itself again.
        return TAIL + exponential(random);
    }
    let height = random.uniform(libm::exp(-WIDTHS[layer]), libm::exp(-WIDTHS[layer + 1]));
    if height < libm::exp(-x) { x } else { exponential(random) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::AgentId;
    use crate::random::Purpose;

    #[test]
    fn the_top_layer_has_the_same_area_as_the_others() {
        let top = WIDTHS[LAYERS - 1];
        assert!((top * (1.0 - libm::exp(-top)) / AREA - 1.0).abs() < 1e-9);
    }

    #[test]
    fn draws_follow_the_distribution_out_into_the_tail() {
        const DRAWS: usize = 4_000_000;
        let random = Random::new(9, AgentId::new(0, 0), Purpose::Setup);
        let draws: Vec<_> = (0..DRAWS).map(|_| exponential(&random)).collect();
        for x in [0.01, 0.05, 0.3, 1.0, 2.5, 5.0, 7.0, TAIL, 10.0] {
            let (beyond, share) = (draws.iter().filter(|&&draw| draw > x).count(), libm::exp(-x));
            let deviation = (DRAWS as f64 * share * (1.0 - share)).sqrt();
            assert!(
                (beyond as f64 - DRAWS as f64 * share).abs() < 4.0 * deviation,
                "beyond {x}: {beyond}"
            );
        }
    }
}
