//! FIPA's times, `YYYYMMDDThhmmssmmmZ`. A run starts at the beginning of 1970.

use std::time::Duration;

use crate::Time;

const DAY_MILLIS: u64 = 86_400_000;

fn is_leap(year: u64) -> bool {
    year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400))
}

fn month_lengths(year: u64) -> [u64; 12] {
    [31, 28 + u64::from(is_leap(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

fn year_length(year: u64) -> u64 {
    365 + u64::from(is_leap(year))
}

/// To the millisecond, which is as fine as the format goes.
pub(super) fn write(time: Time) -> String {
    let all = time.as_nanos() / 1_000_000;
    let (mut days, millis, mut year, mut month) = (all / DAY_MILLIS, all % DAY_MILLIS, 1970, 0);
    while days >= year_length(year) {
        (days, year) = (days - year_length(year), year + 1);
    }
    while days >= month_lengths(year)[month] {
        (days, month) = (days - month_lengths(year)[month], month + 1);
    }
    let (hour, minute, rest) = (millis / 3_600_000, millis / 60_000 % 60, millis % 60_000);
    format!("{year:04}{:02}{:02}T{hour:02}{minute:02}{rest:05}Z", month + 1, days + 1)
}

/// A time as it is written.
pub(super) struct Date {
    /// With a sign it is a span from now, in which a year has 365 days and a month 30.
    sign: Option<char>,
    year: u64,
    month: u64,
    day: u64,
    millis: u64,
}

impl Date {
    /// `None` if it is malformed, or names a day or hour that does not exist.
    pub fn read(text: &str) -> Option<Date> {
        let sign = text.chars().next().filter(|sign| matches!(sign, '+' | '-'));
        let text = &text[usize::from(sign.is_some())..];
        let (day, clock) = text
            .strip_suffix(|zone: char| zone.is_ascii_alphabetic())
            .unwrap_or(text)
            .split_once('T')?;
        let number = |digits: &str, len| {
            (digits.len() == len && digits.bytes().all(|byte| byte.is_ascii_digit()))
                .then(|| digits.parse::<u64>().ok())?
        };
        let (day, clock) = (number(day, 8)?, number(clock, 9)?);
        let (hour, minute, rest) = (clock / 10_000_000, clock / 100_000 % 100, clock % 100_000);
        let (year, month, day) = (day / 10_000, day / 100 % 100, day % 100);
        let longest_day =
            month.checked_sub(1).and_then(|month| month_lengths(year).get(month as usize).copied());
        let exists = (1..=longest_day.unwrap_or(0)).contains(&day)
            && hour < 24
            && minute < 60
            && rest < 61_000;
        (exists || sign.is_some()).then_some(Date {
            sign,
            year,
            month,
            day,
            millis: (hour * 60 + minute) * 60_000 + rest,
        })
    }

    /// `None` if the run's clock does not reach it. The zone is ignored.
    pub fn time(&self, now: Time) -> Option<Time> {
        let span = |days: u64| Duration::from_millis(days * DAY_MILLIS + self.millis);
        let offset = span(self.year * 365 + self.month * 30 + self.day);
        match self.sign {
            Some('+') => now.checked_add(offset),
            Some(_) => Time::ZERO.checked_add((now - Time::ZERO).checked_sub(offset)?),
            None if self.year < 1970 => None,
            None => {
                let months: u64 = month_lengths(self.year)[..self.month as usize - 1].iter().sum();
                Time::ZERO.checked_add(span(
                    (1970..self.year).map(year_length).sum::<u64>() + months + self.day - 1,
                ))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{hours, millis, seconds};

    #[test]
    fn known_dates_go_both_ways() {
        // As `date -u -d @SECONDS` gives them.
        for (since_1970, text) in [
            (0, "19700101T000000007Z"),
            (951_868_799, "20000229T235959007Z"),
            (4_107_542_400, "21000301T000000007Z"),
        ] {
            let time = Time::ZERO + seconds(since_1970) + millis(7);
            assert_eq!(
                (write(time).as_str(), Date::read(text).unwrap().time(Time::ZERO)),
                (text, Some(time))
            );
        }
        assert_eq!(
            Date::read("+00000001T020000000").unwrap().time(Time::ZERO + hours(1)),
            Some(Time::ZERO + hours(27))
        );
        assert!(
            ["20011301T000000000Z", "21000229T000000000", "2001T1", "+", "", "20010101T250000000"]
                .iter()
                .all(|text| Date::read(text).is_none())
        );
    }
}
