//! The names of the declared agents. A group of a million costs one entry.

use std::collections::BTreeMap;

use crate::{AgentId, Group};

#[derive(Debug)]
struct Entry {
    name: String,
    members: Group,
    /// Whether its members are called `name-0`, `name-1` and so on, or its one member `name`.
    numbered: bool,
}

/// The names of a model's agents.
#[derive(Debug, Default)]
pub struct Roster {
    entries: Vec<Entry>,
    by_name: BTreeMap<String, usize>,
    repeated: Option<String>,
    agents: u32,
}

impl Roster {
    /// From what [`declarations`](Roster::declarations) gave, unless there are too many agents.
    pub fn of(declarations: Vec<(String, u32, bool)>) -> Option<Roster> {
        let mut roster = Roster::default();
        for (name, len, numbered) in declarations {
            roster.agents.checked_add(len).filter(|_| numbered || len == 1)?;
            roster.push(name, len, numbered);
        }
        Some(roster)
    }

    pub(crate) fn agents(&self) -> u32 {
        self.agents
    }

    pub(crate) fn push(&mut self, name: String, len: u32, numbered: bool) -> Group {
        let members = Group { first: self.agents, len };
        self.agents += len;
        if self.by_name.insert(name.clone(), self.entries.len()).is_some() {
            self.repeated.get_or_insert(name.clone());
        }
        self.entries.push(Entry { name, members, numbered });
        members
    }

    /// Why the names cannot be told apart, if they cannot.
    pub(crate) fn fault(&self) -> Option<String> {
        let mut singles = self.entries.iter().filter(|entry| !entry.numbered);
        let shadow = singles.find(|entry| self.member_named(&entry.name).is_some());
        if let Some(name) = self.repeated.as_ref().or(shadow.map(|entry| &entry.name)) {
            return Some(format!("the model declares `{name}` twice; each name must be unique"));
        }
        let reserved = self.entries.iter().map(|entry| &entry.name).find(|name| {
            let parent = name.rsplit_once('/').filter(|(_, child)| is_hex(child));
            name.is_empty() || *name == "ams" || parent.is_some_and(|(p, _)| self.find(p).is_some())
        })?;
        Some(format!(
            "no agent can be called `{reserved}`: a name may not be empty, `ams`, or that of \
             another agent's child"
        ))
    }

    /// The agent with this name, whether or not it was ever spawned.
    pub fn find_any(&self, name: &str) -> Option<AgentId> {
        let descendant = || {
            let (founder, suffix) = name.rsplit_once('/')?;
            let lineage =
                u64::from_str_radix(suffix, if suffix.len() == 16 { 16 } else { 10 }).ok()?;
            Some(AgentId::new(self.find(founder)?.declared, lineage)).filter(|_| lineage != 0)
        };
        self.find(name).or_else(descendant).or((name == "ams").then_some(AgentId::AMS))
    }

    /// The declared agent with this name.
    pub fn find(&self, name: &str) -> Option<AgentId> {
        let single = self.entry(name).filter(|entry| !entry.numbered);
        single.map(|entry| entry.members.id(0)).or_else(|| self.member_named(name))
    }

    pub(crate) fn group(&self, name: &str) -> Option<Group> {
        self.entry(name).filter(|entry| entry.numbered).map(|entry| entry.members)
    }

    /// The name of any agent, declared or spawned.
    pub fn name_of(&self, id: AgentId) -> String {
        let after = self.entries.partition_point(|entry| entry.members.first <= id.declared);
        match after.checked_sub(1).map(|index| &self.entries[index]) {
            Some(entry) if id.declared < self.agents && entry.numbered => {
                format!("{}-{}{}", entry.name, id.declared - entry.members.first, id.suffix())
            }
            Some(entry) if id.declared < self.agents => format!("{}{}", entry.name, id.suffix()),
            _ => format!("{id:?}"),
        }
    }

    /// Each declaration's name and size, and whether its members are numbered, in order.
    pub fn declarations(&self) -> impl Iterator<Item = (&str, u32, bool)> {
        self.entries.iter().map(|entry| (entry.name.as_str(), entry.members.len, entry.numbered))
    }

    fn entry(&self, name: &str) -> Option<&Entry> {
        self.by_name.get(name).map(|&index| &self.entries[index])
    }

    fn member_named(&self, name: &str) -> Option<AgentId> {
        let (group, digits) = name.rsplit_once('-')?;
        let index = digits.parse().ok().filter(|index: &usize| index.to_string() == digits)?;
        self.group(group).filter(|group| index < group.len()).map(|group| group.id(index))
    }
}

fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roster(declarations: &[(&str, u32, bool)]) -> Roster {
        let mut roster = Roster::default();
        for &(name, len, numbered) in declarations {
            roster.push(name.to_owned(), len, numbered);
        }
        roster
    }

    #[test]
    fn names_and_ids_map_both_ways() {
        let roster = roster(&[("depot", 1, false), ("van", 0, true), ("truck", 3, true)]);
        for (number, name) in ["depot", "truck-0", "truck-1", "truck-2"].into_iter().enumerate() {
            let id = AgentId::new(number as u32, 0);
            assert_eq!((roster.name_of(id).as_str(), roster.find(name)), (name, Some(id)));
        }
        assert_eq!(roster.name_of(AgentId::new(2, 0).child(5)), "truck-1/5");
        assert_eq!(roster.name_of(AgentId::new(4, 0)), "#4");
        assert_eq!(["truck-3", "truck-01", "truck"].map(|name| roster.find(name)), [None; 3]);
        assert_eq!(roster.fault(), None);
    }

    #[test]
    fn names_that_could_be_confused_are_refused() {
        for other in ["truck", "truck-2", "truck-2/1", "ams", ""] {
            assert!(roster(&[(other, 1, false), ("truck", 3, true)]).fault().is_some(), "{other}");
        }
    }
}
