//! Declaring the variables, and the levels whose resolvers own them.

use std::collections::BTreeMap;

use anyhow::{anyhow, ensure};
use serde::{Deserialize, Serialize};
use weser_platform::{AgentId, Result, World};

use super::resolver::Resolver;
use super::{Clobbering, Comparison, Exclusion};
use crate::Value;

type Constraint = Box<dyn Fn(&Value) -> bool + Send + Sync>;

/// A model's shared variables. [`add`](SharedState::add) declares their resolvers.
pub struct SharedState {
    pub(super) variables: Vec<Declared>,
    pub(super) levels: Vec<LevelEntry>,
    pub(super) exclusion: Box<dyn Exclusion>,
    pub(super) fairness: Fairness,
    pub(super) lead: u32,
    pub(super) seed: u64,
}

/// A declared variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct VariableId(pub(super) usize);

/// A city, a country or the like. Each has a resolver of its own, and they work side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(pub(super) usize);

/// Among whom the resolvers share out the turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fairness {
    /// Among the modules, as in the paper. A small module's members thus get more turns each.
    #[default]
    ByModule,
    /// Among the members that modules [act for](super::Module::act_for).
    ByAgent,
}

/// A variable to be declared. It is cumulative unless it is made [`exclusive`](Variable::exclusive).
#[must_use]
pub struct Variable {
    pub(super) name: String,
    pub(super) start: Value,
    pub(super) least: Option<Value>,
    pub(super) most: Option<Value>,
    constraint: Option<Constraint>,
    pub(super) is_exclusive: bool,
    users: Vec<Level>,
}

pub(super) struct Declared {
    pub variable: Variable,
    pub level: Level,
    /// Its place among that level's.
    pub slot: usize,
}

pub(super) struct LevelEntry {
    /// Of its resolver.
    name: String,
    parent: Option<Level>,
    pub variables: Vec<VariableId>,
    by_name: BTreeMap<String, VariableId>,
    /// A level with no variables has none.
    pub resolver: Option<AgentId>,
}

impl Level {
    /// The one that holds all others.
    pub const WORLD: Level = Level(0);
}

impl Variable {
    /// Its values are of the kind of `start`, so write `6` for whole numbers and `6.0` for any.
    pub fn new(name: impl Into<String>, start: impl Into<Value>) -> Variable {
        let (least, most, constraint, is_exclusive, users) = Default::default();
        Variable {
            name: name.into(),
            start: start.into(),
            least,
            most,
            constraint,
            is_exclusive,
            users,
        }
    }

    /// Constrains it to this or more.
    pub fn at_least(self, bound: impl Into<Value>) -> Variable {
        Variable { least: Some(bound.into()), ..self }
    }

    /// Constrains it to this or less.
    pub fn at_most(self, bound: impl Into<Value>) -> Variable {
        Variable { most: Some(bound.into()), ..self }
    }

    /// Constrains it to the values that this says true of.
    pub fn satisfying(
        self,
        constraint: impl Fn(&Value) -> bool + Send + Sync + 'static,
    ) -> Variable {
        Variable { constraint: Some(Box::new(constraint)), ..self }
    }

    /// Only one action in each time step may have an effect on it.
    pub fn exclusive(self) -> Variable {
        Variable { is_exclusive: true, ..self }
    }

    /// Puts it at the lowest level that is or holds each of these. Otherwise it is the world's.
    pub fn used_in(self, levels: impl IntoIterator<Item = Level>) -> Variable {
        Variable { users: levels.into_iter().collect(), ..self }
    }

    pub(super) fn allows(&self, value: &Value) -> bool {
        self.least.as_ref().is_none_or(|least| Comparison::AtLeast.holds(value, least))
            && self.most.as_ref().is_none_or(|most| Comparison::AtMost.holds(value, most))
            && self.constraint.as_ref().is_none_or(|allows| allows(value))
    }

    fn checked(mut self) -> Result<Variable, String> {
        self.start = self.start.clone().like(&self.start)?;
        for bound in [&mut self.least, &mut self.most] {
            *bound = bound.take().map(|bound| bound.like(&self.start)).transpose()?;
        }
        if self.allows(&self.start) {
            Ok(self)
        } else {
            Err(format!("its start value {} breaks its constraint", self.start))
        }
    }
}

impl Default for SharedState {
    fn default() -> SharedState {
        let (variables, exclusion, fairness) =
            (Vec::new(), Box::new(Clobbering), Fairness::default());
        let levels = vec![LevelEntry::new("resolver".to_owned(), None)];
        SharedState { variables, levels, exclusion, fairness, lead: 1, seed: 0 }
    }
}

impl SharedState {
    /// With no variables, and the world as its one level.
    pub fn new() -> SharedState {
        SharedState::default()
    }

    /// Adds a level within another. Its resolver is the agent `resolver.NAME`.
    pub fn level(&mut self, name: &str, within: Level) -> Level {
        self.levels.push(LevelEntry::new(format!("resolver.{name}"), Some(within)));
        Level(self.levels.len() - 1)
    }

    /// Declares a variable. Those of different levels may have the same name.
    pub fn declare(&mut self, variable: Variable) -> Result<VariableId> {
        let name = variable.name.clone();
        let variable =
            variable.checked().map_err(|cause| anyhow!("the shared variable `{name}`: {cause}"))?;
        let holds_all = |&level: &Level| {
            variable.users.iter().all(|&user| self.upward(user).any(|it| it == level))
        };
        let level = variable.users.first().and_then(|&user| self.upward(user).find(holds_all));
        let (level, var) = (level.unwrap_or(Level::WORLD), VariableId(self.variables.len()));
        let entry = &mut self.levels[level.0];
        ensure!(
            !entry.by_name.contains_key(&name),
            "the shared variable `{name}` is declared twice for {}",
            entry.name
        );
        entry.by_name.insert(name, var);
        self.variables.push(Declared { variable, level, slot: entry.variables.len() });
        entry.variables.push(var);
        Ok(var)
    }

    /// Replaces [`Clobbering`]. Constraints and exclusive variables hold under any rule.
    pub fn exclusion(&mut self, rule: impl Exclusion) {
        self.exclusion = Box::new(rule);
    }

    /// No party gets more than `lead` actions ahead of another that still has one to make. Unless this
    /// is called, the parties are modules and the lead is 1, which is also the least.
    pub fn fairness(&mut self, among: Fairness, lead: u32) {
        (self.fairness, self.lead) = (among, lead.max(1));
    }

    /// Declares the resolvers. A model has one shared state.
    pub fn add(mut self, world: &mut World) {
        self.seed = world.random("shared state").bits();
        for (index, level) in
            self.levels.iter_mut().enumerate().filter(|(_, it)| !it.variables.is_empty())
        {
            level.resolver = Some(world.add_service(&level.name, Resolver(Level(index))));
        }
        world.share(self);
    }

    pub(super) fn find(&self, name: &str, level: Level) -> Result<VariableId> {
        let visible = || self.upward(level).map(|level| &self.levels[level.0].by_name);
        visible().find_map(|by_name| by_name.get(name).copied()).ok_or_else(|| {
            let names: Vec<_> =
                visible().flat_map(BTreeMap::keys).take(20).map(String::as_str).collect();
            anyhow!("there is no shared variable `{name}`; this level has: {}", names.join(", "))
        })
    }

    pub(super) fn get(&self, var: VariableId) -> Result<&Declared> {
        self.variables
            .get(var.0)
            .ok_or_else(|| anyhow!("{var:?} is no variable of the model's shared state"))
    }

    pub(super) fn resolver_of(&self, var: VariableId) -> AgentId {
        self.levels[self.variables[var.0].level.0]
            .resolver
            .expect("a level with a variable has one")
    }

    fn upward(&self, level: Level) -> impl Iterator<Item = Level> {
        std::iter::successors(Some(level), |level| self.levels[level.0].parent)
    }
}

impl LevelEntry {
    fn new(name: String, parent: Option<Level>) -> LevelEntry {
        LevelEntry { name, parent, variables: Vec::new(), by_name: BTreeMap::new(), resolver: None }
    }
}
