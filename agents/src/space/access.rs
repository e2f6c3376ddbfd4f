//! An agent's side of a space.

use std::cell::Cell;

use anyhow::{anyhow, bail, ensure};
use weser_platform::{AgentId, Context, Result, Time};

use super::Attribute;
use super::declare::Running;
use super::talk::{Condition, Key, Matches, Query, Request, Trail, Write, Writer};
use crate::Value;

/// An agent's way into the space.
///
/// Of several writes to one variable in one time step, those whose condition fails are out. Of one
/// agent's the last counts, and among agents a lot from the seed decides.
pub struct Access<'a> {
    cx: &'a Context,
    running: &'a Running,
    leaf: Cell<usize>,
    /// The object that goes when this does.
    own: Option<String>,
}

/// A variable that a query has found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Whose it is.
    pub object: String,
    /// Its value.
    pub value: Value,
    /// From the centre of a query that has one, and otherwise 0.
    pub distance: f64,
}

impl<'a> Access<'a> {
    /// Joins at the first leaf of the tree.
    pub fn join(cx: &'a Context) -> Result<Access<'a>> {
        Ok(Access { cx, running: cx.shared()?, leaf: Cell::new(0), own: None })
    }

    /// The same for an agent that stands for an object. All of that object's variables are removed when
    /// this is dropped, and so however the agent ends. No other write of that time step can prevent it.
    pub fn join_as(cx: &'a Context, object: &str) -> Result<Access<'a>> {
        let mut access = Access::join(cx)?;
        access.own = Some(object.to_owned());
        Ok(access)
    }

    /// How many leaves the tree has.
    pub fn leaves(&self) -> usize {
        self.running.stores.len().div_ceil(2)
    }

    /// Goes through this leaf from now on, counted round if there are fewer. Agents that use the same
    /// variables do best at the same leaf.
    pub fn use_leaf(&self, leaf: usize) {
        self.leaf.set(leaf % self.leaves());
    }

    /// A variable's value, or `None` if it has been removed or never existed.
    pub async fn read(&self, object: &str, attribute: Attribute) -> Result<Option<Value>> {
        self.read_at(object, attribute, self.cx.now()).await
    }

    /// What [`read`](Access::read) gave at an earlier time, within the space's history.
    pub async fn read_at(
        &self,
        object: &str,
        attribute: Attribute,
        time: Time,
    ) -> Result<Option<Value>> {
        let (now, space) = (self.cx.now(), &self.running.space);
        ensure!(
            time <= now && now - time <= space.history,
            "the `{}` of `{object}` cannot be read at {time}: the space keeps the past {:?}",
            space.declared(attribute)?.name,
            space.history
        );
        let (store, trail) = self.entrance(attribute)?;
        self.cx.call(store, &Request::Read(trail, Key(attribute, object.to_owned()), time)).await
    }

    /// Creates a variable, unless it exists.
    pub fn create(
        &self,
        object: &str,
        attribute: Attribute,
        value: impl Into<Value>,
    ) -> Result<()> {
        self.tell(object, attribute, Condition::Is(None), Some(value.into()))
    }

    /// Changes a variable, if it exists.
    pub fn write(&self, object: &str, attribute: Attribute, value: impl Into<Value>) -> Result<()> {
        self.tell(object, attribute, Condition::Exists, Some(value.into()))
    }

    /// Removes a variable, if it exists.
    pub fn remove(&self, object: &str, attribute: Attribute) -> Result<()> {
        self.tell(object, attribute, Condition::Exists, None)
    }

    /// Writes if the variable is as `expected`, and says whether this write won. `None` stands for no
    /// variable, so it can create and remove too. The answer comes one resolution later.
    pub async fn write_if(
        &self,
        object: &str,
        attribute: Attribute,
        expected: Option<Value>,
        value: Option<Value>,
    ) -> Result<bool> {
        let expected = expected.map(|it| self.running.space.checked(attribute, it)).transpose()?;
        let (store, request) = self.prepare(object, attribute, Condition::Is(expected), value)?;
        self.cx.call(store, &request).await
    }

    /// The numbers from `low` to `high`, both included, in the order of value and then of object.
    pub async fn between(
        &self,
        attribute: Attribute,
        low: impl Into<Value>,
        high: impl Into<Value>,
    ) -> Result<Vec<Found>> {
        let declared = self.running.space.declared(attribute)?;
        let bound = |value: Value| match (value, &declared.example) {
            (Value::Real(number), Value::Real(_)) if number.is_infinite() => {
                Ok(Value::Real(number))
            }
            (value, Value::Whole(_) | Value::Real(_)) => {
                self.running.space.checked(attribute, value)
            }
            _ => Err(anyhow!("the attribute `{}` holds no numbers", declared.name)),
        };
        let (low, high) = (bound(low.into())?, bound(high.into())?);
        ensure!(
            low.compare(&high).is_some_and(|it| it.is_le()),
            "the range of `{}` from {low} to {high} has its ends swapped",
            declared.name
        );
        let mut found = self.query(attribute, Query::Between(low, high)).await?;
        found.sort_by(|one, other| {
            one.value.compare(&other.value).expect("they are numbers of one kind")
        });
        Ok(found)
    }

    /// The points in a box with its edges, in the order of their objects. On a torus it may reach over
    /// the edges.
    pub async fn inside(
        &self,
        attribute: Attribute,
        low: (f64, f64),
        high: (f64, f64),
    ) -> Result<Vec<Found>> {
        let name = self.points(attribute)?;
        ensure!(
            low.0 <= high.0 && low.1 <= high.1,
            "the box of `{name}` from {low:?} to {high:?} has its corners swapped, or a NaN"
        );
        self.query(attribute, Query::Inside([low.into(), high.into()])).await
    }

    /// The points at most this far from the centre, in the order of distance and then of object.
    pub async fn within(
        &self,
        attribute: Attribute,
        centre: (f64, f64),
        radius: f64,
    ) -> Result<Vec<Found>> {
        ensure!(
            radius >= 0.0,
            "a radius around a `{}` must be 0 or more, and is {radius}",
            self.points(attribute)?
        );
        self.around(attribute, centre, radius, usize::MAX).await
    }

    /// The first `count` points in the order of distance and then of object, or all if there are fewer.
    pub async fn nearest(
        &self,
        attribute: Attribute,
        centre: (f64, f64),
        count: usize,
    ) -> Result<Vec<Found>> {
        self.around(attribute, centre, f64::INFINITY, count).await
    }

    async fn around(
        &self,
        attribute: Attribute,
        centre: (f64, f64),
        radius: f64,
        count: usize,
    ) -> Result<Vec<Found>> {
        let (name, geometry) = (self.points(attribute)?, self.running.space.geometry);
        let centre = geometry
            .wrap(centre.into())
            .map_err(|cause| anyhow!("the attribute `{name}`: {cause}"))?;
        let mut found = self.query(attribute, Query::Around(centre, radius, count)).await?;
        for Found { value, distance, .. } in &mut found {
            *distance = value.point().map_or(0.0, |point| geometry.distance(centre, point.into()));
        }
        found.sort_by(|one, other| one.distance.total_cmp(&other.distance));
        found.truncate(count);
        Ok(found)
    }

    /// In the order of the objects.
    async fn query(&self, attribute: Attribute, query: Query) -> Result<Vec<Found>> {
        let (store, trail) = self.entrance(attribute)?;
        let mut matches: Matches =
            self.cx.call(store, &Request::Query(trail, attribute, query)).await?;
        matches.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        Ok(matches
            .into_iter()
            .map(|(object, value)| Found { object, value, distance: 0.0 })
            .collect())
    }

    fn tell(
        &self,
        object: &str,
        attribute: Attribute,
        condition: Condition,
        value: Option<Value>,
    ) -> Result<()> {
        self.prepare(object, attribute, condition, value)
            .map(|(store, request)| self.cx.tell(store, &request))
    }

    fn prepare(
        &self,
        object: &str,
        attribute: Attribute,
        condition: Condition,
        value: Option<Value>,
    ) -> Result<(AgentId, Request)> {
        let value = value.map(|it| self.running.space.checked(attribute, it)).transpose()?;
        let (store, trail) = self.entrance(attribute)?;
        let writer = Writer(self.cx.id(), self.cx.calls_made());
        Ok((
            store,
            Request::Write(
                trail,
                Key(attribute, object.to_owned()),
                Write(writer, condition, value),
            ),
        ))
    }

    fn entrance(&self, attribute: Attribute) -> Result<(AgentId, Trail)> {
        let name = &self.running.space.declared(attribute)?.name;
        ensure!(
            !self.cx.is_step_over(),
            "`{name}` cannot be used once the time step has ended; wait for a later time"
        );
        Ok(self.leaf_store())
    }

    fn leaf_store(&self) -> (AgentId, Trail) {
        let leaf = self.running.stores.len() / 2 + self.leaf.get();
        (self.running.stores.id(leaf), Trail(leaf, 1))
    }

    /// The name of an attribute that holds points.
    fn points(&self, attribute: Attribute) -> Result<&str> {
        match self.running.space.declared(attribute)? {
            declared if declared.example.point().is_some() => Ok(&declared.name),
            declared => bail!("the attribute `{}` holds no points", declared.name),
        }
    }
}

impl Drop for Access<'_> {
    fn drop(&mut self) {
        let (Some(object), (store, trail)) = (&self.own, self.leaf_store()) else { return };
        for attribute in (0..self.running.space.attributes.len()).map(Attribute) {
            let removal =
                Write(Writer(self.cx.id(), self.cx.calls_made()), Condition::OwnerGone, None);
            self.cx.tell(store, &Request::Write(trail, Key(attribute, object.clone()), removal));
        }
    }
}
