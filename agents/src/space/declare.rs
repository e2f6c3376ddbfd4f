//! Declaring a space: its shape, its attributes, its first variables and its stores.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{anyhow, ensure};
use serde::{Deserialize, Serialize};
use weser_platform::{Group, Result, World};

use super::geometry::{FARTHEST, Geometry};
use super::store::StoreAgent;
use super::talk::Key;
use crate::Value;

const MOST_STORES: usize = 1023;

/// A model's shared world. [`add`](Space::add) declares its stores.
pub struct Space {
    pub(super) geometry: Geometry,
    pub(super) attributes: Vec<Declared>,
    pub(super) first: BTreeMap<Key, Value>,
    pub(super) stores: usize,
    pub(super) migration: Option<Migration>,
    pub(super) history: Duration,
}

/// A space whose stores have been declared.
pub(super) struct Running {
    pub space: Space,
    /// The root is the first, and the children of store n are 2n + 1 and 2n + 2.
    pub stores: Group,
    pub seed: u64,
}

/// Something that objects may have, such as a position. An object and an attribute name a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Attribute(pub(super) usize);

pub(super) struct Declared {
    pub name: String,
    /// A value of its kind.
    pub example: Value,
    pub grain: f64,
}

/// When a variable moves to the leaf whose agents use it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Migration {
    /// By how many accesses that leaf must lead all others. A leaf's lead grows to at most twice this,
    /// so old habits are forgotten. It is 1 unless set.
    pub margin: u32,
    /// How long a variable then stays at least. It is 0 unless set.
    pub least_stay: Duration,
}

impl Default for Migration {
    fn default() -> Migration {
        Migration { margin: 1, least_stay: Duration::ZERO }
    }
}

impl Space {
    /// One whose points lie on an endless plane. It has one store, and keeps no past values.
    pub fn plane() -> Space {
        let (attributes, first, migration, history) = Default::default();
        Space { geometry: Geometry::Plane, attributes, first, stores: 1, migration, history }
    }

    /// One whose edges are joined. A point beyond them stands for the one within.
    pub fn torus(width: f64, height: f64) -> Result<Space> {
        let is_a_size = |size: f64| size > 0.0 && size <= FARTHEST;
        ensure!(
            is_a_size(width) && is_a_size(height),
            "a torus cannot be {width:?} wide and {height:?} high; each must be above 0 and at most {FARTHEST:e}"
        );
        Ok(Space { geometry: Geometry::Torus([width, height]), ..Space::plane() })
    }

    /// Declares an attribute whose values are of the kind of `example`.
    ///
    /// Numbers and points are indexed in cells that are `grain` wide. That changes only the cost of a
    /// query; about a third of the usual one's width is best.
    pub fn attribute(
        &mut self,
        name: &str,
        example: impl Into<Value>,
        grain: f64,
    ) -> Result<Attribute> {
        ensure!(
            self.attributes.iter().all(|it| it.name != name),
            "the attribute `{name}` is declared twice"
        );
        ensure!(
            (1.0 / FARTHEST..=FARTHEST).contains(&grain),
            "the attribute `{name}` needs a grain from 1e-100 to {FARTHEST:e}, not {grain:?}"
        );
        self.attributes.push(Declared { name: name.to_owned(), example: example.into(), grain });
        Ok(Attribute(self.attributes.len() - 1))
    }

    /// Creates a variable that is there from the start. It lies at the root until it migrates.
    pub fn put(
        &mut self,
        object: &str,
        attribute: Attribute,
        value: impl Into<Value>,
    ) -> Result<()> {
        let value = self.checked(attribute, value.into())?;
        let is_new = self.first.insert(Key(attribute, object.to_owned()), value).is_none();
        ensure!(is_new, "`{object}` is given its `{}` twice", self.attributes[attribute.0].name);
        Ok(())
    }

    /// Spreads the variables over a full binary tree of this many stores: 1, 3, 7, 15 and so on.
    pub fn stores(&mut self, count: usize) -> Result<()> {
        let is_a_tree = (1..=MOST_STORES).contains(&count) && (count + 1).is_power_of_two();
        ensure!(
            is_a_tree,
            "a full tree has 1, 3, 7, 15 or so on up to {MOST_STORES} stores, and not {count}"
        );
        self.stores = count;
        Ok(())
    }

    /// Lets variables migrate.
    pub fn migration(&mut self, migration: Migration) {
        self.migration = Some(migration);
    }

    /// Keeps past values for this long, and frees the older ones.
    pub fn history(&mut self, span: Duration) {
        self.history = span;
    }

    /// Declares the agents `store-0` and so on. A model has one space.
    pub fn add(self, world: &mut World) {
        for kpi in ["accesses", "access_cost", "migrations", "range_updates"] {
            world.kpi_add(kpi, 0);
        }
        let (stores, seed) =
            (world.add_services("store", self.stores, StoreAgent), world.random("space").bits());
        world.share(Running { space: self, stores, seed });
    }

    pub(super) fn declared(&self, attribute: Attribute) -> Result<&Declared> {
        self.attributes
            .get(attribute.0)
            .ok_or_else(|| anyhow!("{attribute:?} is no attribute of the model's space"))
    }

    /// As it is stored.
    pub(super) fn checked(&self, attribute: Attribute, value: Value) -> Result<Value> {
        let Declared { name, example, .. } = self.declared(attribute)?;
        let value = value.like(example).and_then(|value| match value {
            Value::Point(x, y) => self.geometry.wrap([x, y]).map(|[x, y]| Value::Point(x, y)),
            other => Ok(other),
        });
        value.map_err(|cause| anyhow!("the attribute `{name}`: {cause}"))
    }
}
