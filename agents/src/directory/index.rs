//! A directory's entries, indexed by everything that a query can ask for.

use std::collections::{BTreeMap, BTreeSet};

use weser_platform::AgentId;

use super::description::{Query, Service, Trait};

/// For each trait, who has it or wants it.
pub(super) struct Postings<T>(BTreeMap<Option<Trait>, BTreeSet<T>>);

impl<T> Default for Postings<T> {
    fn default() -> Postings<T> {
        Postings(BTreeMap::new())
    }
}

impl<T: Ord> Postings<T> {
    pub fn insert(&mut self, key: Option<Trait>, item: T) {
        self.0.entry(key).or_default().insert(item);
    }

    pub fn remove(&mut self, key: &Option<Trait>, item: &T) {
        if self.0.get_mut(key).is_some_and(|items| items.remove(item) && items.is_empty()) {
            self.0.remove(key);
        }
    }

    pub fn get(&self, key: &Option<Trait>) -> Option<&BTreeSet<T>> {
        self.0.get(key)
    }
}

/// The keys under which these services are posted. `None` stands for any service at all.
pub(super) fn keys(services: &[Service]) -> impl Iterator<Item = Option<Trait>> {
    services
        .iter()
        .flat_map(Service::traits)
        .map(Some)
        .chain((!services.is_empty()).then_some(None))
}

#[derive(Default)]
pub(super) struct Index {
    entries: BTreeMap<AgentId, Vec<Service>>,
    postings: Postings<AgentId>,
}

impl Index {
    pub fn services(&self, agent: AgentId) -> Option<&[Service]> {
        self.entries.get(&agent).map(Vec::as_slice)
    }

    /// Sets or removes an agent's entry, and gives the services that it had.
    pub fn replace(&mut self, agent: AgentId, services: Option<Vec<Service>>) -> Vec<Service> {
        let old = self.entries.remove(&agent).unwrap_or_default();
        keys(&old).for_each(|key| self.postings.remove(&key, &agent));
        if let Some(services) = services {
            keys(&services).for_each(|key| self.postings.insert(key, agent));
            self.entries.insert(agent, services);
        }
        old
    }

    /// The matching agents in the order of their ids.
    pub fn search<'a>(&'a self, query: &'a Query) -> impl Iterator<Item = AgentId> {
        // With one condition or none, being posted is matching.
        self.candidates(query)
            .filter(|agent| query.traits.len() < 2 || query.matches(&self.entries[agent]))
    }

    /// Those who have the rarest of the traits that the query asks for.
    fn candidates(&self, query: &Query) -> impl Iterator<Item = AgentId> + use<'_> {
        let keys = query.traits.iter().cloned().map(Some).chain([None]);
        let rarest = keys
            .map(|key| self.postings.get(&key))
            .min_by_key(|agents| agents.map_or(0, BTreeSet::len));
        rarest.flatten().into_iter().flatten().copied()
    }
}

#[cfg(test)]
mod tests {
    use weser_platform::kernel::Settings;
    use weser_platform::{Context, World};

    use super::*;

    #[test]
    fn a_search_equals_a_scan_and_looks_only_at_those_with_the_rarest_trait() {
        let mut world = World::new(Settings::default()).unwrap();
        let (agents, random) =
            (world.add_many("agent", 3000, |_| async |_: &Context| Ok(())), world.random("test"));
        let word = |choices| random.below(choices).to_string();
        let service = || {
            Service::new(word(3))
                .with_name(word(500))
                .with_protocol(word(2))
                .with_property(word(2), word(40))
        };
        let mut index = Index::default();
        for _ in 0..6000 {
            let services =
                random.chance(0.8).then(|| (0..random.below(3)).map(|_| service()).collect());
            index.replace(agents.id(random.below(3000)), services);
        }
        let mut found = 0;
        for _ in 0..100 {
            let rare = Query::kind(word(3)).with_name(word(500));
            assert!(index.candidates(&rare).count() < 20);
            let others = [
                Query::any(),
                Query::kind(word(4)),
                Query::any().with_protocol(word(2)).with_any_value_of(word(2)),
            ];
            for query in others
                .into_iter()
                .chain([rare, Query::kind(word(3)).with_property(word(2), word(40))])
            {
                let scanned = index.entries.iter().filter(|(_, services)| query.matches(services));
                assert!(index.search(&query).eq(scanned.map(|(&agent, _)| agent)), "{query:?}");
                found += index.search(&query).count();
            }
        }
        assert!(found > 100_000, "{found}");
    }
}
