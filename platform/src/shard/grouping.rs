//! Gathers a window's letters by receiver.

use super::letter::Letter;

/// Below this many letters, comparing beats counting.
const FEWEST_FOR_RADIX: usize = 64;
/// The counters of one digit should stay in the processor's nearer caches.
const WIDEST_DIGIT: u32 = 14;

/// A stable radix sort, and the room that it works in.
#[derive(Default)]
pub(super) struct Grouper {
    scratch: Vec<Letter>,
    starts: Vec<u32>,
}

impl Grouper {
    /// No letter's slot may be above `highest`.
    pub fn sort_by_slot(&mut self, letters: &mut Vec<Letter>, highest: u32) {
        if letters.len() < FEWEST_FOR_RADIX {
            return letters.sort_by_key(|letter| letter.slot);
        }
        // Many letters for few agents take one pass; few letters take more, with fewer counters.
        let bits = (u32::BITS - highest.leading_zeros()).max(1);
        let width = bits.div_ceil(bits.div_ceil((letters.len().ilog2() + 2).min(WIDEST_DIGIT)));
        self.scratch.resize_with(letters.len(), || Letter::alarm(0));
        for shift in (0..bits).step_by(width as usize) {
            let digit = |letter: &Letter| (letter.slot >> shift) as usize & ((1 << width) - 1);
            self.starts.clear();
            self.starts.resize(((highest >> shift) as usize + 1).min(1 << width), 0);
            letters.iter().for_each(|letter| self.starts[digit(letter)] += 1);
            let mut total = 0;
            for start in &mut self.starts {
                total += std::mem::replace(start, total);
            }
            for letter in letters.iter_mut() {
                let start = &mut self.starts[digit(letter)];
                // What is overwritten is empty. Forgetting it spares a read of cold memory.
                std::mem::forget(std::mem::replace(
                    &mut self.scratch[*start as usize],
                    letter.take(),
                ));
                *start += 1;
            }
            std::mem::swap(letters, &mut self.scratch);
        }
    }
}
