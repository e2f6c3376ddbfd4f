//! The shapes of links.

use crate::network::earth::Point;

/// The points of `LINESTRING (1 2, 3 4)`. Any other text has none, since a shape only refines a link.
pub(super) fn line(text: &str) -> Vec<Point> {
    let Some((_, inner)) = text.split_once('(') else { return Vec::new() };
    let point = |pair: &str| {
        let mut numbers = pair.trim_matches([' ', '(', ')']).split_whitespace();
        let mut next = || numbers.next()?.parse().ok().filter(|it: &f64| it.is_finite());
        next().zip(next())
    };
    inner.split(',').map(point).collect::<Option<_>>().unwrap_or_default()
}
