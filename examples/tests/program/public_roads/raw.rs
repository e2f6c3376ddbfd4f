//! An extract as `osmium` lists it.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

pub type Tags = HashMap<String, String>;

#[derive(Default)]
pub struct Raw {
    pub node_tags: HashMap<i64, Tags>,
    pub way_tags: HashMap<i64, Tags>,
    /// For each two nodes in a row, the ways that have them, and whether in that order.
    pub segments: HashMap<[i64; 2], Vec<(i64, bool)>>,
    pub restrictions: Vec<Restriction>,
}

pub struct Restriction {
    pub id: i64,
    pub tags: Tags,
    /// Each with its role, as `('w', 5, "from")`.
    pub members: Vec<(char, i64, String)>,
}

impl Raw {
    pub fn read(extract: &Path) -> Raw {
        let mut command = Command::new("osmium");
        command.args(["cat", "--input-format=pbf", "--output-format=opl"]).arg(extract);
        let output = command.output().expect("Debian's package `osmium-tool` is installed");
        assert!(output.status.success(), "{output:?}");
        let mut raw = Raw::default();
        for line in String::from_utf8(output.stdout).unwrap().lines() {
            let field = |letter| line.split(' ').skip(1).find_map(|it| it.strip_prefix(letter));
            let list = |letter| field(letter).unwrap_or("").split(',').filter(|it| !it.is_empty());
            let pairs = list('T').filter_map(|tag| tag.split_once('='));
            let tags: Tags =
                pairs.map(|(key, value)| (key.into(), value.replace("%20%", " "))).collect();
            let id = line[1..line.find(' ').unwrap()].parse().unwrap();
            match &line[..1] {
                "n" if !tags.is_empty() => drop(raw.node_tags.insert(id, tags)),
                "w" if tags.contains_key("highway") || tags.contains_key("route") => {
                    let nodes: Vec<i64> = list('N').map(|it| it[1..].parse().unwrap()).collect();
                    for pair in nodes.windows(2) {
                        raw.segments.entry([pair[0], pair[1]]).or_default().push((id, true));
                        raw.segments.entry([pair[1], pair[0]]).or_default().push((id, false));
                    }
                    raw.way_tags.insert(id, tags);
                }
                "r" if tags.contains_key("restriction") => {
                    let member = |text: &str| {
                        let (reference, role) = text.split_once('@').unwrap();
                        (text.chars().next().unwrap(), reference[1..].parse().unwrap(), role.into())
                    };
                    let members = list('M').map(member).collect();
                    raw.restrictions.push(Restriction { id, tags, members });
                }
                _ => {}
            }
        }
        raw
    }
}

impl Restriction {
    pub fn members(&self, kind: char, role: &str) -> Vec<i64> {
        let members = self.members.iter().filter(|it| it.0 == kind && it.2 == role);
        members.map(|member| member.1).collect()
    }
}
