//! Random numbers that are the same on every machine.

mod chacha;
mod ziggurat;

use std::cell::Cell;
use std::convert::Infallible;
use std::time::Duration;

use crate::AgentId;

/// Keeps apart the streams that belong to one owner. The values are part of each stream's key.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Agent = 0,
    Latency = 1,
    Setup = 2,
    Loss = 3,
}

/// A ChaCha8 stream that depends only on the run's seed and on whose stream it is.
///
/// The samplers here use no platform mathematics and are pinned by tests. `&Random` also serves
/// `rand`'s traits, but what `rand` and `rand_distr` make of the words can differ between their
/// versions and between machines.
pub struct Random {
    words_drawn: Cell<u64>,
    block: [Cell<u64>; 8],
    seed: u64,
    owner: AgentId,
    purpose: Purpose,
}

impl Random {
    /// A stream of its own, for code that has no context, such as a step that may be rolled back.
    pub fn from_seed(seed: u64) -> Random {
        Random::new(seed, AgentId::AMS, Purpose::Setup)
    }

    pub(crate) fn new(seed: u64, owner: AgentId, purpose: Purpose) -> Random {
        Random { words_drawn: Cell::new(0), block: Default::default(), seed, owner, purpose }
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&self) -> u64 {
        let drawn = self.words_drawn.get();
        if drawn.is_multiple_of(8) {
            self.refill(drawn / 8);
        }
        self.words_drawn.set(drawn + 1);
        self.block[(drawn % 8) as usize].get()
    }

    #[inline(never)]
    fn refill(&self, counter: u64) {
        let key = [self.seed, self.owner.lineage, self.purpose as u64, 0];
        let words = chacha::block(key, u64::from(self.owner.declared), counter);
        self.block.iter().zip(words).for_each(|(cell, word)| cell.set(word));
    }

    /// A whole number from 0 to `bound - 1`, each as likely.
    ///
    /// # Panics
    /// If `bound` is 0.
    #[inline]
    #[track_caller]
    pub fn below(&self, bound: usize) -> usize {
        assert!(bound > 0, "there is no random number below 0");
        self.below_u64(bound as u64) as usize
    }

    /// Lemire's method: take the high half of a product, and redraw the few words that would bias it.
    #[inline]
    fn below_u64(&self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.bits()) * u128::from(bound);
            let low = product as u64;
            if low >= bound || low >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    fn unit(&self) -> f64 {
        unit_from(self.bits())
    }

    /// A number spread evenly between `low` and `high`.
    pub fn uniform(&self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// True with this probability.
    pub fn chance(&self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// An exponentially distributed number with this mean.
    #[inline]
    pub fn exponential(&self, mean: f64) -> f64 {
        mean * ziggurat::exponential(self)
    }

    /// A normally distributed number.
    pub fn normal(&self, mean: f64, standard_deviation: f64) -> f64 {
        let radius = self.exponential(2.0).sqrt();
        mean + standard_deviation * radius * libm::cos(std::f64::consts::TAU * self.unit())
    }

    /// A span from `shortest` to `longest`, both included, each nanosecond as likely.
    pub fn uniform_span(&self, shortest: Duration, longest: Duration) -> Duration {
        let width = crate::time::nanos(longest.saturating_sub(shortest)).unwrap_or(u64::MAX);
        shortest.saturating_add(Duration::from_nanos(self.below_u64(width.saturating_add(1))))
    }

    /// An exponentially distributed span with this mean, as between random arrivals.
    #[inline]
    pub fn exponential_span(&self, mean: Duration) -> Duration {
        let mean = crate::time::nanos(mean).unwrap_or(u64::MAX);
        Duration::from_nanos(self.exponential(mean as f64) as u64)
    }

    /// One of the items, each as likely, or `None` if there are none.
    pub fn choose<'a, T>(&self, items: &'a [T]) -> Option<&'a T> {
        (!items.is_empty()).then(|| &items[self.below(items.len())])
    }

    /// Puts the items in a random order, each order as likely.
    pub fn shuffle<T>(&self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// The highest 53 bits as a fraction.
#[inline]
fn unit_from(bits: u64) -> f64 {
    (bits >> 11) as i64 as f64 / (1u64 << 53) as f64
}

impl rand_core::TryRng for &Random {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.bits() as u32)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.bits())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for chunk in bytes.chunks_mut(8) {
            chunk.copy_from_slice(&self.bits().to_le_bytes()[..chunk.len()]);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{millis, seconds};

    fn stream() -> Random {
        Random::new(42, AgentId::new(3, 0), Purpose::Agent)
    }

    /// A change to any of these values changes every user's results.
    #[test]
    fn samplers_are_pinned() {
        let random = stream();
        let mut order = [0, 1, 2, 3, 4];
        random.shuffle(&mut order);
        let drawn = format!(
            "{order:?} {} {} {} {} {} {} {:?} {:?}",
            random.bits(),
            random.below(1000),
            random.uniform(-1.0, 1.0),
            random.chance(0.5),
            random.exponential(9.0),
            random.normal(10.0, 2.0),
            random.uniform_span(millis(10), millis(20)),
            random.exponential_span(seconds(1)),
        );
        assert_eq!(
            drawn,
            "[0, 1, 3, 4, 2] 2219789060711563560 412 0.9798188244866599 false 15.628658692681714 \
             11.829559837690184 18.240599ms 3.401389ms"
        );
    }

    #[test]
    fn samplers_have_the_right_mean_and_variance() {
        let random = stream();
        let samplers: [(&dyn Fn() -> f64, f64, f64); 5] = [
            (&|| random.uniform(2.0, 8.0), 5.0, 3.0),
            (&|| random.exponential(2.0), 2.0, 4.0),
            (&|| random.normal(-3.0, 1.5), -3.0, 2.25),
            (&|| random.below(6) as f64, 2.5, 35.0 / 12.0),
            (&|| f64::from(random.chance(0.2)), 0.2, 0.16),
        ];
        for (sample, mean, variance) in samplers {
            let values: Vec<f64> = (0..200_000).map(|_| sample()).collect();
            let average = |f: &dyn Fn(f64) -> f64| values.iter().map(|&x| f(x)).sum::<f64>() / 2e5;
            assert!((average(&|x| x) - mean).abs() < 0.02, "mean {mean}");
            let spread = average(&|x| (x - mean) * (x - mean));
            assert!((spread / variance - 1.0).abs() < 0.03, "variance {variance}");
        }
    }

    #[test]
    fn each_seed_owner_and_purpose_has_its_own_stream() {
        let agent = AgentId::new(3, 0);
        let mut firsts = [
            stream(),
            Random::new(43, agent, Purpose::Agent),
            Random::new(42, AgentId::new(4, 0), Purpose::Agent),
            Random::new(42, agent.child(1), Purpose::Agent),
            Random::new(42, agent, Purpose::Latency),
        ]
        .map(|random| random.bits());
        firsts.sort_unstable();
        assert!(firsts.windows(2).all(|pair| pair[0] != pair[1]));
    }

    #[test]
    fn serves_the_traits_of_rand() {
        use rand::RngExt;
        assert_eq!((&stream()).random::<u64>(), stream().bits());
    }
}
