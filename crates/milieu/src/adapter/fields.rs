//! Reading a field as its declared type, for `use_config` and `config`.
//!
//! Such a read has no way to say "not yet" or "not set". Behind a gate it needs none, since the gate
//! opens only once the values fit the struct. Anywhere else it is a mistake in the app.

use std::any::TypeId;
use std::sync::Mutex;

use crate::as_path::AsPath;
use crate::configuration::presence::Presence;
use crate::configuration::{Field, configuration_of, key_of_field};
use crate::environment::Environment;
use crate::error::{Error, ErrorKind};
use crate::read::{Readable, Snapshot};
use crate::ssr::is_server_view;
use crate::store::{Layer, State};
use crate::sync::lock;

/// Each message is the rest of a sentence that starts with the field's path.
#[derive(Debug, thiserror::Error)]
enum Misuse {
    #[error(
        "is read before it has loaded; read it inside <EnvironmentGate> or after `ready().await`, \
         or with `use_env_value`, which gives an `Option`"
    )]
    BeforeLoad,
    #[error(
        "has no public value on the server; declare it public, and list routes through \
         `with_public_values`. If only the browser loads it, give it a default or read it with \
         `use_env_value`"
    )]
    NotOnServer,
    #[error(
        "is not defined, and nothing has checked that; start from the struct's `setup()`, or add \
         `.configuration::<…>()` to the setup. In a test, add the value to the test's own"
    )]
    NotValidated,
}

/// Whether the environment's own setup names the configuration that `field` starts from. That of a
/// scope's parent does not count.
pub fn declares<T, P>(environment: &Environment, field: &Field<T, P>) -> bool {
    let state = environment.store().state();
    let layer = layer_of(&state, configuration_of(key_of_field(field)));
    layer.is_some_and(|layer| layer.info.scope_depth == state.scope_depth())
}

/// The present value of `field`, for a plain function such as `config`.
///
/// # Panics
///
/// Before the values have loaded, even if the field has a default, since the caller would go on
/// with the wrong value. Also if the field has no value. The cause is logged first.
#[track_caller]
pub fn read_field<T, P: Presence>(snapshot: &Snapshot, field: &Field<T, P>) -> P::Value<T> {
    if !has_loaded(snapshot, configuration_of(key_of_field(field))) {
        give_up(snapshot, &misuse(snapshot, field, Misuse::BeforeLoad));
    }
    match try_read(snapshot, field) {
        Ok(value) => value,
        Err(error) => give_up(snapshot, &error),
    }
}

/// Reads one field again and again, and keeps its last good value. A hook has one.
///
/// ```
/// use milieu::adapter::FieldReader;
/// use milieu::{Configuration, Environment, json};
///
/// #[derive(Configuration, serde::Deserialize)]
/// struct Shop {
///     page_size: u32,
/// }
///
/// let environment = Environment::from_values(json!({ "pageSize": 12 }))?;
/// let page_size = FieldReader::new(Shop::fields().page_size());
/// assert_eq!(page_size.read(&environment.snapshot()), 12);
/// environment.delete("pageSize")?;
/// assert_eq!(page_size.read(&environment.snapshot()), 12);
/// # Ok::<(), milieu::Error>(())
/// ```
pub struct FieldReader<T, P: Presence> {
    field: Field<T, P>,
    last_good: Mutex<Option<P::Value<T>>>,
}

impl<T, P: Presence> std::fmt::Debug for FieldReader<T, P> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("FieldReader").field(&self.field).finish()
    }
}

impl<T, P: Presence<Value<T>: Clone>> FieldReader<T, P> {
    /// A reader that has no value yet.
    pub fn new(field: Field<T, P>) -> Self {
        Self {
            field,
            last_good: Mutex::new(None),
        }
    }

    /// The field's value in `snapshot`, or else the last one that this reader has given. A read
    /// before the values have loaded is logged, and gives the default.
    ///
    /// # Panics
    ///
    /// If the field has no value, and never had one. The cause is logged first.
    #[track_caller]
    pub fn read(&self, snapshot: &Snapshot) -> P::Value<T> {
        let field = &self.field;
        let mut result = try_read(snapshot, field);
        if !has_loaded(snapshot, configuration_of(key_of_field(field))) {
            let too_early = misuse(snapshot, field, Misuse::BeforeLoad);
            snapshot.settings().log_once(&too_early);
            result = result.map_err(|_| too_early);
        }
        let error = match result {
            Ok(value) => {
                *lock(&self.last_good) = Some(value.clone());
                return value;
            }
            Err(error) => error,
        };
        let Some(last_good) = lock(&self.last_good).clone() else {
            give_up(snapshot, &error);
        };
        snapshot.settings().log_once(&error);
        last_good
    }
}

fn try_read<T, P: Presence>(
    snapshot: &Snapshot,
    field: &Field<T, P>,
) -> Result<P::Value<T>, Error> {
    let read = |snapshot: &Snapshot| field.read_from(snapshot).map(P::accept);
    let mut result = read(snapshot);
    if !matches!(result, Ok(Some(_)))
        && let Some(state) = snapshot.state().last_fitting()
    {
        result = read(&snapshot.with_state(state));
    }
    match result? {
        Some(value) => Ok(value),
        None if is_server_view(snapshot) => Err(misuse(snapshot, field, Misuse::NotOnServer)),
        None => Err(misuse(snapshot, field, Misuse::NotValidated)),
    }
}

/// Whether the load that brings `configuration` has validated it. Where no load brings it, whether
/// the environment's own load has come that far.
fn has_loaded(snapshot: &Snapshot, configuration: TypeId) -> bool {
    let state = snapshot.state();
    let mut name = None;
    if let Some(layer) = layer_of(state, configuration) {
        let mut loads = state.loads().iter();
        match loads.find(|load| load.layers.contains(layer.id())) {
            Some(load) => name = load.name.clone(),
            // A scope knows its parent's sources, but not its parent's load.
            None if !state.awaits_sources_outside_scope() => return true,
            None => {}
        }
    }
    // The status is asked for last, so that a hook behind the gate does not depend on it.
    state.enforces_checks_of(&name) || snapshot.status_of(&name).is_ready()
}

/// The layer of a configuration's defaults. A scope's own lies lowest, and so is found first.
fn layer_of(state: &State, configuration: TypeId) -> Option<&Layer> {
    let mut layers = state.layers().iter();
    layers.find(|layer| layer.id().holds_defaults_of(configuration))
}

fn misuse(snapshot: &Snapshot, field: &dyn AsPath, cause: Misuse) -> Error {
    let path = field.resolve_path(snapshot.prefix()).unwrap_or_default();
    Error::at_path(ErrorKind::Setup, &path, &cause)
}

/// A browser shows the message of a panic only if the app has set a hook, so it is also logged.
#[track_caller]
fn give_up(snapshot: &Snapshot, error: &Error) -> ! {
    snapshot.settings().log_once(error);
    panic!("{error}");
}
