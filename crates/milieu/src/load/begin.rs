//! Turning a setup into layers and a loader.

use std::sync::Arc;

use serde_json::Value;

use super::gate::Gate;
use super::running_source::RunningSource;
use super::sink::{LoadContext, SourceSink};
use super::{Loader, LoaderHandle, Setup};
use crate::configuration::warn_about_typos;
use crate::environment::Environment;
use crate::error::{Error, ErrorKind};
use crate::source::{ConfiguredSource, IntoSource};
use crate::spelling::LOOKS_FOR_TYPOS;
use crate::status::{LoadName, LoadRecord, LoadStatus};
use crate::store::{Content, LayerInfo, NewChecks, NewLoad, Rank, Side, State};
use crate::sync::Shared;
use crate::value::{LayerId, Node};

#[derive(Debug, thiserror::Error)]
#[error("two environment sources have the id \"{0}\"")]
struct DuplicateId<'a>(&'a str);

impl Environment {
    /// An environment that has these values and is ready, for tests and previews.
    pub fn from_values(values: Value) -> Result<Self, Error> {
        let environment = Self::new();
        // The source answers at once, so the loader need not run.
        drop(environment.load(Setup::new().source(values.id("values").required()))?);
        match environment.status() {
            LoadStatus::Failed(error) => Err(error),
            _ => Ok(environment),
        }
    }

    /// Starts a load, and returns the future that carries it on. Spawn that; the adapters do.
    ///
    /// Defaults and sources that can answer at once are applied before this returns, so call it
    /// where sources may run: inside the async runtime, if they need one.
    ///
    /// It fails only while an earlier loader of this environment is still there. A mistake in the
    /// setup, such as two sources with one id, is a failed load, so that a gate shows it.
    pub fn load(&self, setup: Setup) -> Result<Loader, Error> {
        self.load_as(None, setup)
    }

    /// The handle that follows and steers this environment's load.
    pub fn loader(&self) -> LoaderHandle {
        LoaderHandle::new(self.plain_handle(), None)
    }

    /// Starts a load. Loads with different names run side by side in one environment.
    pub(crate) fn load_as(&self, name: LoadName, setup: Setup) -> Result<Loader, Error> {
        let environment = self.plain_handle().with_browser_view();
        let state = environment.store().state();

        let mut layers = Layers::default();
        for make_layer in setup.typed_defaults.iter().rev() {
            let (id, content) = make_layer(&state);
            layers.add_defaults(id, content, &state);
        }
        for make_content in &setup.defaults {
            let id = LayerId::for_defaults(None);
            match make_content(&id, &state) {
                Ok(content) => layers.add_defaults(id, content, &state),
                Err(mistake) => layers.mistake = Some(mistake),
            }
        }
        let source_layers = layers.add_sources(&setup.sources, &state);
        let record = LoadRecord {
            name: name.clone(),
            status: LoadStatus::Loading,
            mailbox: Arc::default(),
            layers: Arc::new(layers.ids()),
            has_initializers: setup.initializers.is_some(),
        };
        let mut load = NewLoad {
            record,
            layers: layers.layers,
            settings: Arc::new(setup.adjusted(state.settings())),
        };

        let mut mistake = layers.mistake;
        if let Err(error) = environment.store().add_load(&load) {
            if error.kind() != ErrorKind::Validation {
                return Err(error);
            }
            // A shared load's defaults can break a configuration that is already in force.
            mistake = Some(error);
            load.layers.clear();
            environment.store().add_load(&load)?;
        }
        // A server would repeat this for each request, and the browser does it too.
        if LOOKS_FOR_TYPOS && !setup.typed_defaults.is_empty() && state.side() != Side::ServerView {
            // These values were there before the load. Its own are looked at as they arrive.
            warn_about_typos(&environment.store().state(), state.merged());
        }
        if let Some(context) = setup.flag_context {
            environment.start_flag_context(context);
        }
        if setup.validates_from_the_start {
            // If the values do not fit yet, the gate enforces the checks later, as usual.
            _ = environment.store().enforce_checks(NewChecks {
                load: &name,
                checks: &setup.checks,
                parent: None,
                conflicts: Vec::new(),
            });
        }

        let context = Shared::new(LoadContext {
            handle: LoaderHandle::new(environment, name),
            mailbox: load.record.mailbox,
            hook: setup.hook,
            middleware: setup.middleware,
        });
        let mut sources = Vec::new();
        for (source, layer) in setup.sources.into_iter().zip(source_layers) {
            let sink = SourceSink::new(context.clone(), layer);
            sources.push(RunningSource::new(source, sink, mistake.is_none()));
        }
        let gate = Gate::new(setup.checks, setup.initializers, mistake);
        Ok(Loader::start(context, sources, gate))
    }
}

/// The layers of a load, as they are made from its setup.
#[derive(Default)]
struct Layers {
    /// Each with its first values.
    layers: Vec<(Arc<LayerInfo>, Content)>,
    /// The last mistake that was found in the setup.
    mistake: Option<Error>,
}

impl Layers {
    fn add_defaults(&mut self, id: LayerId, content: Content, state: &State) {
        let info = LayerInfo::without_options(id, Rank::Defaults, state.scope_depth());
        self.layers.push((Arc::new(info), content));
    }

    /// Adds an empty layer for each source, and returns those layers.
    fn add_sources(&mut self, sources: &[ConfiguredSource], state: &State) -> Vec<Arc<LayerInfo>> {
        let mut added: Vec<Arc<LayerInfo>> = Vec::new();
        for source in sources {
            let id = choose_id(source, &added, sources);
            if added.iter().any(|earlier| **earlier.id.name() == *id) {
                self.mistake = Some(Error::with_kind(ErrorKind::Setup, &DuplicateId(&id)));
            }
            let info = Arc::new(layer_for(source, LayerId::new(&id), state.scope_depth()));
            if let Some(mistake) = &source.layer_options().mistake {
                self.mistake = Some(Error::source_failed(info.id.name(), mistake.clone()));
            }
            self.layers.push((info.clone(), Content::of(Node::empty())));
            added.push(info);
        }
        added
    }

    fn ids(&self) -> Vec<LayerId> {
        let mut ids = Vec::new();
        for (info, _) in &self.layers {
            ids.push(info.id.clone());
        }
        ids
    }
}

/// The id that the app has given a source, or else the source's own name.
///
/// A name that is taken gets the source's number added. Two URLs that differ only in their query
/// have one name, through no fault of the app.
fn choose_id(
    source: &ConfiguredSource,
    earlier: &[Arc<LayerInfo>],
    all: &[ConfiguredSource],
) -> String {
    if let Some(id) = &source.layer_options().id {
        return id.clone();
    }
    let is_taken = |name: &str| {
        earlier.iter().any(|layer| **layer.id.name() == *name)
            || all
                .iter()
                .any(|it| it.layer_options().id.as_deref() == Some(name))
    };
    match source.info().name.as_deref() {
        Some(name) if !is_taken(name) => name.to_owned(),
        name => format!("{} #{}", name.unwrap_or("source"), earlier.len() + 1),
    }
}

fn layer_for(source: &ConfiguredSource, id: LayerId, scope_depth: usize) -> LayerInfo {
    let options = source.layer_options();
    let rank = if options.accept_part.is_some() {
        Rank::Override
    } else {
        Rank::Source
    };
    LayerInfo {
        id,
        rank,
        path: source.full_path(),
        strategy: options.strategy,
        is_required: options.is_required,
        ignores_error: options.ignores_error,
        timing: source.info().timing.clone(),
        variable_names: source.info().variable_names.clone(),
        accept_part: options.accept_part,
        scope_depth,
    }
}
