//! Patterns in run-length encoding.

use std::ops::Range;

use weser::prelude::*;

use super::{CONWAY, Rule};

pub struct Pattern {
    pub size: (usize, usize),
    pub rule: Rule,
    /// Of living cells, each with its row.
    pub runs: Vec<(usize, Range<usize>)>,
}

impl Pattern {
    /// The closing `!` may be missing, as it is in published files.
    pub fn read(file: &InputFile, board: (usize, usize)) -> Result<Pattern> {
        let text = file.text()?;
        let mut lines = (1..)
            .zip(text.lines().map(str::trim))
            .filter(|(_, it)| !it.is_empty() && !it.starts_with('#'));
        let (mut number, header) = lines
            .next()
            .ok_or_else(|| file.error(1, "the file has no line like `x = 3, y = 3`"))?;
        let mut pattern = read_header(header).map_err(|cause| file.error(number, cause))?;
        let (width, height) = pattern.size;
        if width > board.0 || height > board.1 {
            let cause = format!(
                "the pattern has {width} x {height} cells, and the board {} x {}; raise `width` and `height`",
                board.0, board.1
            );
            return Err(file.error(number, cause));
        }
        let (mut x, mut y, mut count) = (0usize, 0usize, None::<usize>);
        for (line, tag) in
            lines.flat_map(|(number, line)| line.chars().map(move |tag| (number, tag)))
        {
            number = line;
            if let Some(digit) = tag.to_digit(10) {
                count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit as usize));
                continue;
            }
            let length = count.unwrap_or(1);
            match tag {
                _ if tag.is_whitespace() => continue,
                '!' => break,
                'b' | 'B' | '.' => x = x.saturating_add(length),
                '$' => (x, y) = (0, y.saturating_add(length)),
                'o' | 'O' if y < height && x.saturating_add(length) <= width => {
                    pattern.runs.push((y, x..x + length));
                    x += length;
                }
                'o' | 'O' => {
                    return Err(file.error(
                        line,
                        format!("a living cell lies outside the header's {width} x {height}"),
                    ));
                }
                _ => {
                    return Err(file.error(
                        line,
                        format!("`{}` is none of b, o, $ and !", tag.escape_debug()),
                    ));
                }
            }
            count = None;
        }
        match count {
            Some(count) => Err(file.error(
                number,
                format!("the count {count} is followed by no b, o or $; is the file cut off?"),
            )),
            None if pattern.runs.is_empty() && width > 0 && !text.contains('!') => {
                Err(file.error(number, "no cells follow the header; is the file cut off?"))
            }
            None => Ok(pattern),
        }
    }
}

fn read_header(line: &str) -> Result<Pattern, String> {
    let header: String = line
        .chars()
        .filter(|c| !c.is_whitespace())
        .take(200)
        .flat_map(char::to_lowercase)
        .collect();
    let (size, rule) =
        header.split_once(",rule=").map_or((&*header, None), |(size, rule)| (size, Some(rule)));
    let size = size.strip_prefix("x=").and_then(|rest| rest.split_once(",y="));
    let size = size.and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    let size = size.ok_or("expected a header like `x = 3, y = 3, rule = B3/S23`")?;
    let unknown = |rule: &str| format!("the rule `{}` is not one like B3/S23", rule.escape_debug());
    let rule = rule.map_or(Ok(CONWAY), |rule| read_rule(rule).ok_or_else(|| unknown(rule)))?;
    Ok(Pattern { size, rule, runs: Vec::new() })
}

/// `b3/s23`, either way round, or the older `23/3`.
fn read_rule(text: &str) -> Option<Rule> {
    if text == "life" || text == "conway" {
        return Some(CONWAY);
    }
    let (first, second) = text.split_once('/')?;
    let (birth, survival) = match (first.strip_prefix('b'), first.strip_prefix('s')) {
        (Some(birth), _) => (birth, second.strip_prefix('s')?),
        (_, Some(survival)) => (second.strip_prefix('b')?, survival),
        _ => (second, first),
    };
    let counts =
        |digits: &str| digits.chars().try_fold(0, |set, digit| Some(set | 1 << digit.to_digit(9)?));
    Some(Rule { birth: counts(birth)?, survival: counts(survival)? })
}
