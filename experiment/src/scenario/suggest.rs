//! Guessing what a mistyped name was meant to be.

/// The known name that is most like `typed`, if any is near enough to be worth a mention. A dotted
/// name is also compared by its last part, so that `end` finds `time.end`.
pub(crate) fn nearest<'a>(typed: &str, known: &[&'a str]) -> Option<&'a str> {
    let typed: String = typed.chars().take(100).flat_map(char::to_lowercase).collect();
    let likeness = |name: &str| {
        let last = name.rsplit('.').next().unwrap_or(name);
        strsim::normalized_damerau_levenshtein(&typed, &last.to_lowercase())
    };
    // `max_by` keeps the last of equals, and the first is the likelier.
    let best = known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(best) >= 0.5).then_some(best)
}
