//! Which runs a sweep has.

use std::fmt;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::results::grouped;
use crate::scenario::key_path;

/// The version of the sweep folder's format.
pub(super) const FORMAT: u32 = 1;
const MOST_RUNS: u64 = 1_000_000;
/// A spreadsheet keeps 15 digits, and so any seed of this many bits.
const SEED_BITS: u32 = 48;

/// What `sweep.json` says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub format: u32,
    /// The program that makes the runs.
    pub build: String,
    pub model: String,
    /// The keys that all runs share, as they were written.
    pub scenario: serde_json::Value,
    /// The replications' seeds come from it.
    pub seed: u64,
    pub replications: u64,
    pub vary: Vec<Axis>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Axis {
    pub key: String,
    pub values: Vec<String>,
    /// The place of the value that the others are compared with, if they are.
    pub baseline: Option<usize>,
}

/// Points count from 0 through the grid, with the last key changing fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RunId {
    pub point: u64,
    pub replication: u64,
}

/// The name of its folder, which counts from 1.
impl fmt::Display for RunId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "p{}-r{}", self.point + 1, self.replication + 1)
    }
}

impl Plan {
    pub const FORMAT: u32 = FORMAT;

    pub fn check(&self) -> Result<(), String> {
        let sizes =
            self.vary.iter().map(|axis| axis.values.len() as u64).chain([self.replications]);
        let runs = sizes.fold(1, u64::saturating_mul);
        if !(1..=MOST_RUNS).contains(&runs) {
            let count = if runs == u64::MAX { "countless".to_owned() } else { grouped(runs) };
            return Err(format!(
                "this sweep has {count} runs, and must have from 1 to {}; change its values or its \
                 replications",
                grouped(MOST_RUNS)
            ));
        }
        for (place, Axis { key, values, baseline }) in self.vary.iter().enumerate() {
            let mut sorted: Vec<_> = values.iter().collect();
            sorted.sort();
            let fault = match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
                _ if matches!(&**key, "seed" | "model") => {
                    "cannot be varied; each replication has its own seed, and a sweep one model"
                        .to_owned()
                }
                _ if self.vary[..place].iter().any(|axis| key_path(&axis.key) == key_path(key)) => {
                    "is varied twice".to_owned()
                }
                _ if baseline.is_some_and(|place| place >= values.len()) => {
                    "has no such baseline".to_owned()
                }
                Some(pair) => format!("has the value `{}` twice", pair[0]),
                None => continue,
            };
            return Err(format!("`{key}` {fault}"));
        }
        Ok(())
    }

    /// Without any, each point is compared with the first.
    pub fn choose_baseline(&mut self, wanted: &[(String, String)]) -> Result<(), String> {
        self.vary.iter_mut().for_each(|axis| axis.baseline = wanted.is_empty().then_some(0));
        for (key, value) in wanted {
            let axis = self.vary.iter_mut().find(|axis| key_path(&axis.key) == key_path(key));
            let axis =
                axis.ok_or_else(|| format!("the baseline names `{key}`, which is not varied"))?;
            let place = axis.values.iter().position(|it| it == value).ok_or_else(|| {
                format!(
                    "the baseline `{value}` is none of the values of `{key}`: {}",
                    axis.values.join(", ")
                )
            })?;
            axis.baseline = Some(place);
        }
        Ok(())
    }

    /// Whether runs of the one are runs of the other. More replications can be added, and another
    /// baseline chosen.
    pub fn difference_from(&self, earlier: &Plan) -> Option<&'static str> {
        let grid = |plan: &Plan| {
            plan.vary.iter().map(|it| (it.key.clone(), it.values.clone())).collect::<Vec<_>>()
        };
        match () {
            () if (&self.model, &self.scenario) != (&earlier.model, &earlier.scenario) => {
                Some("of another scenario or seed")
            }
            () if grid(self) != grid(earlier) => Some("over other values"),
            () if self.build != earlier.build => Some("made by another build of the program"),
            () => None,
        }
    }

    pub fn points(&self) -> u64 {
        self.vary.iter().map(|axis| axis.values.len() as u64).product()
    }

    /// Replication by replication, so that an unfinished sweep has every point.
    pub fn runs(&self) -> impl Iterator<Item = RunId> + use<> {
        let points = self.points();
        (0..self.replications)
            .flat_map(move |replication| (0..points).map(move |point| RunId { point, replication }))
    }

    /// The runs of one part out of several, counted from 1.
    pub fn part(&self, part: usize, parts: usize) -> impl Iterator<Item = RunId> + use<> {
        self.runs().skip(part - 1).step_by(parts)
    }

    /// For each key, the place of its value at this point.
    pub fn places(&self, mut point: u64) -> Vec<usize> {
        let place = |axis: &Axis| {
            let (len, rest) = (axis.values.len() as u64, point);
            point = rest / len;
            (rest % len) as usize
        };
        let mut places: Vec<_> = self.vary.iter().rev().map(place).collect();
        places.reverse();
        places
    }

    pub fn values(&self, point: u64) -> Vec<&str> {
        self.vary.iter().zip(self.places(point)).map(|(axis, place)| &*axis.values[place]).collect()
    }

    /// The point that differs from this one only in having the baseline's values.
    pub fn baseline_of(&self, point: u64) -> u64 {
        let places = self.vary.iter().zip(self.places(point));
        places.fold(0, |sum, (axis, place)| {
            sum * axis.values.len() as u64 + axis.baseline.unwrap_or(place) as u64
        })
    }

    /// The same at every point, so that comparisons are paired. An odd step makes them all different.
    pub fn seed_of(&self, replication: u64) -> u64 {
        let first = xxh3_64(&self.seed.to_le_bytes());
        first.wrapping_add(replication.wrapping_mul(0x9e37_79b9_7f4a_7c15)) % (1 << SEED_BITS)
    }
}

/// Splits `A,B,C` at the commas outside brackets and quotes. `1..5` stands for 1, 2, 3, 4 and 5.
pub(crate) fn split_values(text: &str) -> Result<Vec<String>, String> {
    let (mut depth, mut quote, mut last) = (0, None, ',');
    let is_between = |c: char| {
        // An apostrophe within a bare word opens nothing.
        let may_open = depth > 0 || last == ',';
        last = if c.is_whitespace() { last } else { c };
        match (c, quote) {
            (_, Some(open)) => quote = Some(open).filter(|&open| open != c),
            ('"' | '\'', _) if may_open => quote = Some(c),
            ('[' | '{', _) => depth += 1,
            (']' | '}', _) => depth -= 1,
            _ => return c == ',' && depth == 0,
        }
        false
    };
    let mut values = Vec::new();
    for value in text.split(is_between).map(str::trim) {
        match value
            .split_once("..")
            .map(|(first, last)| (first.parse::<i64>(), last.parse::<i64>()))
        {
            _ if value.is_empty() => {
                return Err("a value is blank; write it like orders=100,200,400".to_owned());
            }
            Some((Ok(first), Ok(last)))
                if last < first
                    || last.abs_diff(first).saturating_add(values.len() as u64) >= MOST_RUNS =>
            {
                return Err(format!(
                    "`{value}` must count upward, and a sweep has at most {} runs",
                    grouped(MOST_RUNS)
                ));
            }
            Some((Ok(first), Ok(last))) => {
                values.extend((first..=last).map(|number| number.to_string()))
            }
            _ => values.push(value.to_owned()),
        }
    }
    if depth != 0 || quote.is_some() {
        return Err("a bracket or a quote lacks its partner".to_owned());
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::split_values;

    #[test]
    fn values_are_split_at_the_commas_between_them() {
        let split = |text| split_values(text).unwrap();
        assert_eq!(split("a, -1..1 ,1.5..2"), ["a", "-1", "0", "1", "1.5..2"]);
        assert_eq!(split("[1,2],{a='},',b=2}, 'x,y'"), ["[1,2]", "{a='},',b=2}", "'x,y'"]);
        assert_eq!(split("o'hare.csv,jfk.csv"), ["o'hare.csv", "jfk.csv"]);
        for bad in ["", "1,,2", "3..1", "[1,2", "1],2", "'a,b", "1..9223372036854775807"] {
            assert!(split_values(bad).is_err(), "{bad}");
        }
    }
}
