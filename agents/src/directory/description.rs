//! What agents say of themselves, and what others ask for.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use weser_platform::AgentId;

/// Something that an agent offers.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Service {
    kind: String,
    name: Option<String>,
    protocols: BTreeSet<String>,
    properties: BTreeMap<String, String>,
}

impl Service {
    /// A service of this kind, FIPA's type, such as `haulage`.
    pub fn new(kind: impl Into<String>) -> Service {
        Service {
            kind: kind.into(),
            name: None,
            protocols: BTreeSet::new(),
            properties: BTreeMap::new(),
        }
    }

    /// Gives it a name.
    pub fn with_name(self, name: impl Into<String>) -> Service {
        Service { name: Some(name.into()), ..self }
    }

    /// Adds a protocol by which it can be had.
    pub fn with_protocol(mut self, protocol: impl Into<String>) -> Service {
        self.protocols.insert(protocol.into());
        self
    }

    /// Sets a property.
    pub fn with_property(mut self, key: impl Into<String>, value: impl ToString) -> Service {
        self.properties.insert(key.into(), value.to_string());
        self
    }

    /// Its kind.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// Its name.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its protocols, in alphabetical order.
    pub fn protocols(&self) -> impl Iterator<Item = &str> {
        self.protocols.iter().map(String::as_str)
    }

    /// The value of a property.
    pub fn property(&self, key: &str) -> Option<&str> {
        self.properties.get(key).map(String::as_str)
    }

    /// No less than it takes in a message.
    pub(super) fn bytes(&self) -> usize {
        let properties = self.properties.iter().flat_map(|(key, value)| [key, value]);
        let texts =
            [&self.kind].into_iter().chain(&self.name).chain(&self.protocols).chain(properties);
        48 + texts.map(|text| text.len() + 5).sum::<usize>()
    }

    /// Everything that a query could ask of it.
    pub(super) fn traits(&self) -> impl Iterator<Item = Trait> {
        let of_property = |(key, value): (&String, &String)| {
            [None, Some(value.clone())].map(|value| Trait::Property(key.clone(), value))
        };
        [Trait::Kind(self.kind.clone())]
            .into_iter()
            .chain(self.name.clone().map(Trait::Name))
            .chain(self.protocols.iter().cloned().map(Trait::Protocol))
            .chain(self.properties.iter().flat_map(of_property))
    }

    fn has(&self, wanted: &Trait) -> bool {
        match wanted {
            Trait::Kind(kind) => self.kind == *kind,
            Trait::Name(name) => self.name() == Some(name),
            Trait::Protocol(protocol) => self.protocols.contains(protocol),
            Trait::Property(key, None) => self.properties.contains_key(key),
            Trait::Property(key, Some(value)) => self.property(key) == Some(value),
        }
    }
}

/// An agent's entry: its services, and how long they stand. A [`Service`], or just its kind as text,
/// turns into an entry with no lease.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub(super) services: Vec<Service>,
    pub(super) lease: Option<Duration>,
}

impl Entry {
    /// An entry with these services.
    pub fn new(services: impl IntoIterator<Item = Service>) -> Entry {
        Entry { services: services.into_iter().collect(), lease: None }
    }

    /// Has it lapse this long after it reaches the directory. A search at that very time misses it.
    pub fn with_lease(self, lease: Duration) -> Entry {
        Entry { lease: Some(lease), ..self }
    }
}

impl From<Service> for Entry {
    fn from(service: Service) -> Entry {
        Entry::new([service])
    }
}

impl From<&str> for Entry {
    fn from(kind: &str) -> Entry {
        Service::new(kind).into()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Trait {
    Kind(String),
    Name(String),
    Protocol(String),
    /// Without a value, any will do.
    Property(String, Option<String>),
}

/// What to look for. An agent matches if one of its services meets all the conditions.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Query {
    pub(super) traits: Vec<Trait>,
    pub(super) limit: Option<usize>,
}

impl Query {
    /// Any service.
    pub fn any() -> Query {
        Query::default()
    }

    /// Services of this kind.
    pub fn kind(kind: impl Into<String>) -> Query {
        Query::any().and(Trait::Kind(kind.into()))
    }

    /// Only those with this name.
    pub fn with_name(self, name: impl Into<String>) -> Query {
        self.and(Trait::Name(name.into()))
    }

    /// Only those that can be had by this protocol.
    pub fn with_protocol(self, protocol: impl Into<String>) -> Query {
        self.and(Trait::Protocol(protocol.into()))
    }

    /// Only those whose property has this value.
    pub fn with_property(self, key: impl Into<String>, value: impl ToString) -> Query {
        self.and(Trait::Property(key.into(), Some(value.to_string())))
    }

    /// Only those that have this property, whatever its value.
    pub fn with_any_value_of(self, key: impl Into<String>) -> Query {
        self.and(Trait::Property(key.into(), None))
    }

    /// Only the first so many agents. A subscription ignores this.
    pub fn at_most(self, count: usize) -> Query {
        Query { limit: Some(count), ..self }
    }

    fn and(mut self, wanted: Trait) -> Query {
        self.traits.push(wanted);
        self
    }

    pub(super) fn matches(&self, services: &[Service]) -> bool {
        services.iter().any(|service| self.traits.iter().all(|wanted| service.has(wanted)))
    }
}

impl From<&str> for Query {
    fn from(kind: &str) -> Query {
        Query::kind(kind)
    }
}

/// An agent and all its services.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Listing {
    /// Who offers them.
    pub agent: AgentId,
    /// What it offers.
    pub services: Vec<Service>,
}

/// What a subscriber to a directory is told.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Change {
    /// This agent matches, and is new or has modified its entry.
    Listed(Listing),
    /// This agent matched, and no longer does.
    Removed(AgentId),
}
