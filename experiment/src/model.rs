//! A named function from parameters to agents.

use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::scenario::Parameters;
use crate::{Result, World};

type Build = dyn Fn(&mut World, Parameters<'_>) -> Result<()> + Send + Sync;

/// A model that the command line or a [`Scenario`](crate::Scenario) can run.
#[derive(Clone)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) about: String,
    pub(crate) scenario: String,
    pub(crate) build: Arc<Build>,
}

impl Model {
    /// Names a function that declares agents: `fn(&mut World) -> Result<()>`, or
    /// `fn(&mut World, P) -> Result<()>` where the struct `P` is read from the scenario's `[params]`.
    ///
    /// A field of `P` may be a `Duration`, written like `"90s"`, or an
    /// [`InputFile`](crate::InputFile), written as a path. Every host calls the function, so it must
    /// depend on nothing but its arguments.
    pub fn new<P>(name: impl Into<String>, function: impl ModelFunction<P>) -> Model {
        let build =
            Arc::new(move |world: &mut World, params: Parameters<'_>| function.call(world, params));
        Model { name: name.into(), about: String::new(), scenario: String::new(), build }
    }

    /// Sets the line that describes it in the list of models.
    pub fn about(mut self, text: impl Into<String>) -> Model {
        self.about = text.into();
        self
    }

    /// Sets its built-in scenario, in TOML. It runs when the model is given by name, and supplies
    /// every key that a scenario file leaves out.
    pub fn scenario(mut self, toml: impl Into<String>) -> Model {
        self.scenario = toml.into();
        self
    }
}

/// A function that [`Model::new`] accepts.
#[diagnostic::on_unimplemented(
    note = "a model is `fn(&mut World) -> Result<()>`, or `fn(&mut World, P) -> Result<()>` with `P: Deserialize`"
)]
pub trait ModelFunction<P>: Send + Sync + 'static {
    #[doc(hidden)]
    fn call(&self, world: &mut World, params: Parameters<'_>) -> Result<()>;
}

impl<F: Fn(&mut World) -> Result<()> + Send + Sync + 'static> ModelFunction<()> for F {
    fn call(&self, world: &mut World, params: Parameters<'_>) -> Result<()> {
        #[derive(Deserialize)]
        struct NoParameters {}
        params.read::<NoParameters>()?;
        self(world)
    }
}

impl<P, F> ModelFunction<(P,)> for F
where
    P: DeserializeOwned,
    F: Fn(&mut World, P) -> Result<()> + Send + Sync + 'static,
{
    fn call(&self, world: &mut World, params: Parameters<'_>) -> Result<()> {
        self(world, params.read()?)
    }
}
