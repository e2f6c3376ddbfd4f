//! Many short lists in one allocation.

use std::ops::Range;

/// Lists that are numbered from 0.
#[derive(Debug, PartialEq)]
pub(crate) struct Lists<T> {
    /// Where each list starts in `items`, and where the last one ends.
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Lists<T> {
        Lists { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Deals items to the lists whose numbers they come with, and keeps their order.
    pub fn dealt(lists: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Lists<T>
    where
        T: Clone + Default,
    {
        let mut starts = vec![0; lists + 1];
        for (list, _) in items.clone() {
            starts[list as usize + 1] += 1;
        }
        for list in 0..lists {
            starts[list + 1] += starts[list];
        }
        let mut dealt = vec![T::default(); starts[lists] as usize];
        let mut next = starts.clone();
        for (list, item) in items {
            dealt[next[list as usize] as usize] = item;
            next[list as usize] += 1;
        }
        Lists { starts, items: dealt }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn range(&self, list: u32) -> Range<usize> {
        self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize
    }

    #[inline]
    pub fn of(&self, list: u32) -> &[T] {
        &self.items[self.range(list)]
    }
}
