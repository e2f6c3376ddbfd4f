//! Declaring resources and components, and the links between them.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{anyhow, ensure};
use weser_platform::{AgentId, Context, Result, World};

use super::manager::Manager;
use super::wrapper::Wrapper;
use super::{Component, Equal, Policy};

/// Floats hold every whole number up to here, with room to add some up.
pub(super) const LARGEST_WHOLE: f64 = 1e14;

type Converter = Arc<dyn Fn(f64) -> f64 + Send + Sync>;

/// Components, and the resources that they share.
pub struct Coupling {
    pub(super) resources: Vec<Resource>,
    pub(super) parts: Vec<(AgentId, Arc<Wiring>)>,
}

/// Something that components share.
#[must_use]
pub struct Resource {
    pub(super) name: String,
    pub(super) access: Access,
    pub(super) start: f64,
    pub(super) policy: Box<dyn Policy>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Whole,
    Real,
    Serial,
}

/// How a component takes part.
#[must_use]
pub struct Part {
    pub(super) name: String,
    pub(super) step: Duration,
    pub(super) priority: i32,
    pub(super) links: Vec<Link>,
}

/// What a component calls a resource, and in which unit it counts it.
#[derive(Clone)]
#[must_use]
pub struct Link {
    pub(super) resource: String,
    pub(super) own_name: String,
    pub(super) to_own: Converter,
    pub(super) to_shared: Converter,
}

/// A part whose links have been checked.
pub(super) struct Wiring {
    pub part: Part,
    /// For each link, its resource's place and kind.
    pub resources: Vec<(usize, Access)>,
}

/// The running coupling, for other agents to look at.
#[derive(Clone, Copy, Debug)]
pub struct Coupled {
    manager: AgentId,
}

impl Access {
    /// Below this, a difference between amounts of this size is rounding. A whole unit never is.
    pub fn slack(self, size: f64) -> f64 {
        let slack = 1e-12 * size.abs().max(1.0);
        if self == Access::Whole { slack.clamp(1e-6, 0.25) } else { slack }
    }

    /// The most that there may be of a resource.
    pub fn most(self) -> f64 {
        if self == Access::Whole { LARGEST_WHOLE } else { f64::MAX }
    }
}

impl Resource {
    /// One that many may use at once, in whole numbers, and that never falls below 0.
    pub fn whole(name: impl Into<String>, start: i64) -> Resource {
        Resource { access: Access::Whole, ..Resource::real(name, start as f64) }
    }

    /// The same in any amounts.
    pub fn real(name: impl Into<String>, start: f64) -> Resource {
        Resource { name: name.into(), access: Access::Real, start, policy: Box::new(Equal) }
    }

    /// One that has one user at a time, for as many steps as that one keeps it. Of several that reach
    /// for it in one step, the highest priority wins, and then the seed decides.
    pub fn serial(name: impl Into<String>) -> Resource {
        Resource { access: Access::Serial, ..Resource::real(name, 0.0) }
    }

    /// Replaces [`Equal`].
    pub fn policy(self, policy: impl Policy) -> Resource {
        Resource { policy: Box::new(policy), ..self }
    }
}

impl Part {
    /// The agent with this name steps at time zero, and then once every `step`.
    pub fn new(name: impl Into<String>, step: Duration) -> Part {
        Part { name: name.into(), step, priority: 0, links: Vec::new() }
    }

    /// The higher comes first; it is 0 unless given.
    pub fn priority(self, priority: i32) -> Part {
        Part { priority, ..self }
    }

    /// Has it share a resource. A name alone is a link with that name on both sides.
    pub fn link(mut self, link: impl Into<Link>) -> Part {
        self.links.push(link.into());
        self
    }
}

impl Link {
    /// With the same unit on both sides.
    pub fn new(resource: impl Into<String>, own_name: impl Into<String>) -> Link {
        let same: Converter = Arc::new(|value| value);
        Link {
            resource: resource.into(),
            own_name: own_name.into(),
            to_own: same.clone(),
            to_shared: same,
        }
    }

    /// One of the component's units is this many of the resource's, as 1,000 for one that counts thousands.
    pub fn in_units_of(self, size: f64) -> Link {
        self.converted(move |shared| shared / size, move |own| own * size)
    }

    /// With any converters, of which each undoes the other.
    pub fn converted(
        self,
        to_own: impl Fn(f64) -> f64 + Send + Sync + 'static,
        to_shared: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Link {
        Link { to_own: Arc::new(to_own), to_shared: Arc::new(to_shared), ..self }
    }
}

impl From<&str> for Link {
    fn from(name: &str) -> Link {
        Link::new(name, name)
    }
}

impl Coupling {
    /// With these resources, and no components yet.
    pub fn new(resources: impl IntoIterator<Item = Resource>) -> Result<Coupling> {
        let resources: Vec<_> = resources.into_iter().collect();
        for (place, Resource { name, start, access, .. }) in resources.iter().enumerate() {
            let most = access.most();
            ensure!(
                (0.0..=most).contains(start),
                "the resource `{name}` starts at {start}, which is not from 0 to {most:e}"
            );
            ensure!(
                resources[..place].iter().all(|it| it.name != *name),
                "the resource `{name}` is declared twice"
            );
        }
        Ok(Coupling { resources, parts: Vec::new() })
    }

    /// Declares a component's agent. `create` is called only where that runs, so the component need not
    /// be `Send`.
    pub fn component<C: Component>(
        &mut self,
        world: &mut World,
        part: Part,
        create: impl FnOnce() -> C + Send + 'static,
    ) -> Result<AgentId> {
        ensure!(!part.step.is_zero(), "the component {} needs a step above zero", part.name);
        let mut resources = Vec::new();
        for Link { resource: name, .. } in &part.links {
            let place = self
                .place_of(name)
                .map_err(|error| anyhow!("the component {}: {error}", part.name))?;
            ensure!(
                resources.iter().all(|&(it, _)| it != place),
                "the component {} links `{name}` twice",
                part.name
            );
            resources.push((place, self.resources[place].access));
        }
        let wiring = Arc::new(Wiring { part, resources });
        let id = world.add_service(
            &wiring.part.name,
            Wrapper { wiring: Arc::clone(&wiring), create: Some(create) },
        );
        self.parts.push((id, wiring));
        Ok(id)
    }

    /// Declares the integration manager under this name. It runs until every component is done, or the
    /// next step would lie at or past the scenario's end.
    pub fn add(self, world: &mut World, name: &str) -> Coupled {
        world.kpi_add("rollbacks", 0);
        let manager = Manager { coupling: self, end: world.end() };
        Coupled { manager: world.add_service(name, manager) }
    }

    pub(super) fn place_of(&self, resource: &str) -> Result<usize> {
        self.resources.iter().position(|it| it.name == resource).ok_or_else(|| {
            let names: Vec<_> = self.resources.iter().map(|it| it.name.as_str()).collect();
            anyhow!("there is no resource `{resource}`; there are: {}", names.join(", "))
        })
    }
}

impl Coupled {
    /// What was left of a resource when the time step began. A serial one is 1 while it is in use.
    pub async fn read(&self, cx: &Context, resource: &str) -> Result<f64> {
        cx.call(self.manager, resource).await
    }
}
