//! Turning a setup into layers and a loader.

use std::sync::Arc;

use super::gate::Gate;
use super::handle::Control;
use super::sink::Common;
use super::{LoadRecord, LoadStatus, Loader, LoaderHandle, Setup};
use crate::settings::Settings;
use crate::store::{Layer, LayerInfo, Rank, Rule, State};
use crate::threads::Shared;
use crate::tree::Node;
use crate::{ConfiguredSource, Document, Environment, Error, ErrorKind};

impl Environment {
    /// Starts a load, and returns the future that carries it on. Spawn that; the adapters do.
    ///
    /// Defaults and sources that can answer at once are applied before this returns, so call it
    /// where sources may run: inside the async runtime, if they need one.
    ///
    /// It fails only while an earlier loader of this environment is still there. A mistake in the
    /// setup, such as two sources with one id, is a failed load, so that a gate shows it.
    pub fn load(&self, setup: Setup) -> Result<Loader, Error> {
        begin(self.loader(), setup)
    }

    /// Loads a feature's sources into the outermost environment, where they stay.
    ///
    /// Only the first call with a name gets a loader to spawn; every call gets the handle. The
    /// sources lie above those loaded so far. The environment's settings, such as its clock, stay as they are.
    #[doc(hidden)]
    pub fn load_shared(&self, name: &str, mut setup: Setup) -> (LoaderHandle, Option<Loader>) {
        let handle = LoaderHandle {
            environment: self.outermost(),
            name: Some(name.into()),
        };
        setup.adjustments.clear();
        (handle.clone(), begin(handle, setup).ok())
    }

    /// The handle that follows and steers this environment's load.
    pub fn loader(&self) -> LoaderHandle {
        LoaderHandle {
            environment: Self::of(self.store.clone()),
            name: None,
        }
    }
}

pub(crate) fn begin(mut handle: LoaderHandle, mut setup: Setup) -> Result<Loader, Error> {
    setup.gather_defaults();
    let Setup {
        defaults,
        sources,
        checks,
        hooks,
        middleware,
        initializers,
        adjustments,
        ..
    } = setup;
    let store = handle.environment.store.clone();
    handle.environment.is_unmasked = true;
    let before = store.state();
    let (scope_depth, mut settings) = (before.scope_depth, Settings::clone(&before.settings));
    adjustments.iter().for_each(|adjust| adjust(&mut settings));
    let settings = Arc::new(settings);

    let mut mistake = None;
    let mut layers = Vec::new();
    for document in &defaults {
        match defaults_layer(document.clone(), &before) {
            Ok(layer) => layers.push(layer),
            Err(error) => mistake = Some(error),
        }
    }
    let mut infos = Vec::new();
    for index in 0..sources.len() {
        let info = source_layer(&sources, index, &infos, scope_depth, &mut mistake);
        layers.push(Layer::new(info.clone(), Node::empty()));
        infos.push(info);
    }

    let mut all_infos = Vec::new();
    layers
        .iter()
        .for_each(|layer| all_infos.push(layer.info.clone()));
    let record = LoadRecord {
        name: handle.name.clone(),
        status: LoadStatus::Loading,
        control: Arc::<Control>::default(),
        layers: Arc::new(all_infos),
        has_initializers: !initializers.is_empty(),
        checks: Vec::new(),
    };
    let register = |layers: &[Arc<Layer>]| {
        store.change(&mut |state| {
            if let Some(index) = state.loads.iter().position(|load| load.name == record.name) {
                let earlier = state.loads.remove(index);
                if !earlier.control.is_destroyed() {
                    let message = "this environment already has a loader; reload through that one, or destroy it first";
                    return Err(Error::of(ErrorKind::Setup, message.into()));
                }
                state.layers.retain(|layer| !earlier.layers.iter().any(|info| layer.is(info)));
            }
            state.loads.push(record.clone());
            state.add_layers(layers);
            state.settings = settings.clone();
            state.status_revision += 1;
            Ok(())
        })
    };
    match register(&layers) {
        // A shared load's defaults can break a configuration that is already in force.
        Err(error) if error.kind() == ErrorKind::Validation => {
            register(&[])?;
            mistake = Some(error);
        }
        outcome => outcome?,
    }

    let common = Shared::new(Common {
        handle,
        control: record.control,
        hooks,
        middleware,
    });
    Ok(Loader::start(
        common,
        sources,
        &infos,
        Gate::new(checks, initializers, mistake),
    ))
}

fn defaults_layer(document: Document, state: &State) -> Result<Arc<Layer>, Error> {
    let info = Arc::new(LayerInfo::plain(
        "defaults",
        Rank::Defaults,
        state.scope_depth,
    ));
    let tree = document.into_node(state.origin(&info))?;
    match tree.as_map() {
        Some(_) => Ok(Layer::new(info, tree)),
        None => Err(Error::of(
            ErrorKind::Setup,
            "the defaults are not a JSON object".into(),
        )),
    }
}

fn source_layer(
    sources: &[ConfiguredSource],
    index: usize,
    earlier: &[Arc<LayerInfo>],
    scope_depth: usize,
    mistake: &mut Option<Error>,
) -> Arc<LayerInfo> {
    let source = &sources[index];
    let is_taken = |id: &str| earlier.iter().any(|info| *info.id == *id);
    let is_claimed = |id: &str| {
        is_taken(id)
            || sources
                .iter()
                .any(|other| other.layer.id.as_deref() == Some(id))
    };
    let id = match (&source.layer.id, &source.run.info.name) {
        (Some(id), _) => id.clone(),
        (None, Some(name)) if !is_claimed(name) => name.clone(),
        // Two URLs that differ only in their query have one name, through no fault of the app.
        (None, name) => format!("{} #{}", name.as_deref().unwrap_or("source"), index + 1),
    };
    if is_taken(&id) {
        *mistake = Some(Error::of(
            ErrorKind::Setup,
            format!("two environment sources have the id \"{id}\""),
        ));
    }
    let id: Arc<str> = id.into();
    if let Some(error) = &source.layer.mistake {
        *mistake = Some(Error::source_failed(&id, error.clone()));
    }
    let path = source.place();
    Arc::new(LayerInfo {
        id,
        rank: if source.layer.is_override {
            Rank::Override
        } else {
            Rank::Source
        },
        rule: Rule {
            strategy: source.layer.strategy,
            top: path.parts().len(),
        },
        path,
        required: source.layer.required,
        ignore_error: source.layer.ignore_error,
        timing: source.run.info.timing.clone(),
        scope_depth,
    })
}
