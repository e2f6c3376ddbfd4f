//! The ids that a network's files give its nodes.

use std::fmt::{self, Write};
use std::sync::OnceLock;

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

/// Texts, numbered from 0. They lie end to end in one string, since a country has many millions.
#[derive(Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    /// It is made at the first search, and a run on coordinates never needs one.
    numbers: OnceLock<HashTable<u32>>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, number: u32) -> &str {
        name_in(&self.text, &self.ends, number)
    }

    pub fn push(&mut self, name: impl fmt::Display) -> u32 {
        write!(self.text, "{name}").expect("a string takes any text");
        self.ends.push(self.text.len());
        let number = self.ends.len() as u32 - 1;
        if let Some(numbers) = self.numbers.get_mut() {
            let hash = |&number: &u32| xxh3_64(name_in(&self.text, &self.ends, number).as_bytes());
            numbers.insert_unique(hash(&number), number, hash);
        }
        number
    }

    pub fn find_exactly(&self, name: &str) -> Option<u32> {
        let numbers = self.numbers.get_or_init(|| {
            let hash = |&number: &u32| xxh3_64(self.get(number).as_bytes());
            let mut numbers = HashTable::with_capacity(self.len());
            for number in 0..self.len() as u32 {
                numbers.insert_unique(hash(&number), number, hash);
            }
            numbers
        });
        numbers.find(xxh3_64(name.as_bytes()), |&number| self.get(number) == name).copied()
    }

    /// A column of whole numbers with a blank in it comes out of pandas as floats, in either file.
    /// A spreadsheet may also give a number a decimal comma or spaces, and text a no-break space.
    pub fn find(&self, name: &str) -> Option<u32> {
        let respelled = || {
            let words: Vec<_> = name.split_whitespace().collect();
            let (whole, fraction) = name.rsplit_once(['.', ',']).unwrap_or((name, ""));
            let is_whole = matches!(fraction, "0" | "00");
            let spellings = [
                if is_whole { whole.to_owned() } else { format!("{name}.0") },
                words.join(" "),
                words.join("\u{a0}"),
                words.concat(),
            ];
            spellings.iter().find_map(|spelling| self.find_exactly(spelling))
        };
        self.find_exactly(name).or_else(respelled)
    }
}

fn name_in<'a>(text: &'a str, ends: &[usize], number: u32) -> &'a str {
    let number = number as usize;
    let start = number.checked_sub(1).map_or(0, |before| ends[before]);
    &text[start..ends[number]]
}
