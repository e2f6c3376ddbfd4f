//! Counting mail, which travels apart from the grants and reports that announce it.
//!
//! Batches are counted by the earliest window that they touch. A plain total would not do, since a
//! fast host's batch from this round could stand in for a slow host's from the last. But a batch
//! that has not been announced yet is always due after the current grant, so within a grant the
//! counts cannot be confused.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use weser_platform::kernel::Moment;

use super::Notice;

/// Notices waiting to be passed up or down the tree.
#[derive(Default)]
pub(super) struct Notices(BTreeMap<(u32, Moment), u32>);

impl Notices {
    pub fn add(&mut self, notice: Notice) {
        let batches = self.0.entry((notice.host, notice.earliest)).or_default();
        *batches = batches.saturating_add(notice.batches);
    }

    pub fn take(&mut self) -> Vec<Notice> {
        let notice = |((host, earliest), batches)| Notice { host, earliest, batches };
        std::mem::take(&mut self.0).into_iter().map(notice).collect()
    }
}

/// For one host: the batches announced, less those that have arrived.
#[derive(Default)]
pub(super) struct Ledger {
    balances: BTreeMap<Moment, i64>,
    /// How many of the balances are positive.
    awaited: usize,
}

impl Ledger {
    pub fn announced(&mut self, notice: Notice) {
        self.adjust(notice.earliest, i64::from(notice.batches));
    }

    pub fn arrived(&mut self, earliest: Moment) {
        self.adjust(earliest, -1);
    }

    pub fn has_all_announced(&self) -> bool {
        self.awaited == 0
    }

    fn adjust(&mut self, earliest: Moment, change: i64) {
        let mut balance = match self.balances.entry(earliest) {
            Entry::Occupied(balance) => balance,
            Entry::Vacant(vacant) => vacant.insert_entry(0),
        };
        self.awaited -= usize::from(*balance.get() > 0);
        *balance.get_mut() += change;
        self.awaited += usize::from(*balance.get() > 0);
        if *balance.get() == 0 {
            balance.remove();
        }
    }
}
