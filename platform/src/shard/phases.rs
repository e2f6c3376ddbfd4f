//! The calls and answers that are due in the coming phases of the present time.

use super::letter::Letter;
use crate::kernel::Moment;

/// Few phases have anything due at once: the next, and those that agents have skipped to.
#[derive(Default)]
pub(super) struct Phases {
    /// With the earliest last.
    due: Vec<(Moment, Vec<Letter>)>,
    spare: Vec<Vec<Letter>>,
}

impl Phases {
    #[inline]
    pub fn next(&self) -> Option<Moment> {
        self.due.last().map(|&(moment, _)| moment)
    }

    pub fn add(&mut self, moment: Moment, letter: Letter) {
        let place = self.due.partition_point(|&(other, _)| other > moment);
        if self.due.get(place).is_none_or(|&(other, _)| other != moment) {
            self.due.insert(place, (moment, self.spare.pop().unwrap_or_default()));
        }
        self.due[place].1.push(letter);
    }

    /// Removes the first phase, and appends its letters in the order of filing.
    #[inline(never)]
    pub fn open_next(&mut self, due: &mut Vec<Letter>) {
        let (_, mut letters) = self.due.pop().expect("a phase is due");
        due.append(&mut letters);
        self.spare.push(letters);
    }
}
