//! Time cut into a bounded number of equal bins, however long a run turns out to be.

const MOST_BINS: usize = 256;
/// In seconds. Doubling it comes to a minute, and it starts below a nanosecond.
const FIRST_WIDTH: f64 = 60.0 / (1u64 << 36) as f64;

pub(super) trait Bin: Default {
    fn absorb(&mut self, later: Self);
}

pub(super) struct Bins<T> {
    pub width: f64,
    pub bins: Vec<T>,
}

impl<T> Default for Bins<T> {
    fn default() -> Bins<T> {
        Bins { width: FIRST_WIDTH, bins: Vec::new() }
    }
}

impl<T: Bin> Bins<T> {
    /// The place of a time's bin, after making room for it.
    pub fn reach(&mut self, time: f64) -> usize {
        while time >= self.width * MOST_BINS as f64 {
            self.width *= 2.0;
            let mut narrow = std::mem::take(&mut self.bins).into_iter();
            while let Some(mut bin) = narrow.next() {
                bin.absorb(narrow.next().unwrap_or_default());
                self.bins.push(bin);
            }
        }
        let place = (time / self.width) as usize;
        if self.bins.len() <= place {
            self.bins.resize_with(place + 1, T::default);
        }
        place
    }
}

impl Bin for f64 {
    fn absorb(&mut self, later: f64) {
        *self += later;
    }
}

impl<T: Bin> Bin for Vec<T> {
    fn absorb(&mut self, later: Vec<T>) {
        later.into_iter().enumerate().for_each(|(place, item)| slot(self, place).absorb(item));
    }
}

/// An item of a list that grows as needed.
pub(super) fn slot<T: Default>(items: &mut Vec<T>, place: usize) -> &mut T {
    if items.len() <= place {
        items.resize_with(place + 1, T::default);
    }
    &mut items[place]
}
