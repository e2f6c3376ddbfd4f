//! How long a crossing takes.

/// In seconds. A longer duration is a slip.
const LONGEST: f64 = 30.0 * 86_400.0;

/// The seconds of `25` (minutes), `1:30`, `01:30:00` or `PT1H30M`, in lower case.
pub(super) fn seconds(duration: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|&it| it >= 0.0);
    let seconds = match duration.split(':').collect::<Vec<_>>()[..] {
        [iso] if iso.starts_with('p') => iso_seconds(iso)?,
        [minutes] => 60.0 * number(minutes.trim_end_matches("min"))?,
        [hours, minutes] => 3600.0 * number(hours)? + 60.0 * number(minutes)?,
        [hours, minutes, rest] => 3600.0 * number(hours)? + 60.0 * number(minutes)? + number(rest)?,
        _ => return None,
    };
    (seconds > 0.0 && seconds <= LONGEST).then_some(seconds)
}

fn iso_seconds(duration: &str) -> Option<f64> {
    let mut seconds = 0.0;
    for part in duration.replace(['p', 't'], "").split_inclusive(char::is_alphabetic) {
        let units = [('d', 86_400.0), ('h', 3600.0), ('m', 60.0), ('s', 1.0)];
        let (number, size) =
            units.iter().find_map(|&(it, size)| Some((part.strip_suffix(it)?, size)))?;
        seconds += size * number.parse::<f64>().ok()?;
    }
    Some(seconds)
}
