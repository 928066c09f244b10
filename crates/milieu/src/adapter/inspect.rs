//! What an inspector shows beside the values.

use crate::configuration::TypedCheck;
use crate::document::Document;
use crate::error::Error;
use crate::path::Path;
use crate::read::Snapshot;
use crate::spelling::screaming_snake_case;
use crate::store::{Check, Layer};
use crate::typed::survey::{self, FieldDescription, UnknownKey};

/// Each field of the environment's typed configurations that holds a value, whether or not it is
/// set. The fields of each item in a list or map are among them.
pub fn describe_fields(snapshot: &Snapshot) -> Vec<FieldDescription> {
    let state = snapshot.state_for_everything();
    survey::describe_fields(&state.configurations(), state.merged(), state.settings())
}

/// The keys that lie in a struct of a typed configuration, but are no field of any.
///
/// ```
/// use milieu::{Configuration, Environment, Setup, json};
///
/// #[derive(Configuration, serde::Deserialize)]
/// struct Shop {
///     page_size: Option<u32>,
/// }
///
/// let environment = Environment::new();
/// let setup = Setup::new().configuration::<Shop>().source(json!({ "pagSize": 2 }));
/// let _loader = environment.load(setup)?;
///
/// let unknown = milieu::adapter::unknown_keys(&environment.snapshot());
/// assert_eq!(unknown[0].path.to_string(), "pagSize");
/// assert_eq!(unknown[0].meant, Some("page_size".parse()?));
/// # Ok::<(), milieu::Error>(())
/// ```
pub fn unknown_keys(snapshot: &Snapshot) -> Vec<UnknownKey> {
    let state = snapshot.state_for_everything();
    let unknown =
        survey::find_unknown_keys(&state.configurations(), state.merged(), state.settings());
    unknown.into_iter().map(|(key, _value)| key).collect()
}

/// The name of the environment variable that sets `path`, with the
/// [app's prefix](crate::Setup::variable_prefix): `APP_API__BASE_URL` for `api.baseUrl`.
pub fn variable_name(snapshot: &Snapshot, path: &Path) -> String {
    let prefix = snapshot.settings().variable_prefix;
    let prefix = prefix.strip_suffix('_').unwrap_or(prefix);
    let segments: Vec<String> = path.segments().map(screaming_snake_case).collect();
    format!("{prefix}_{}", segments.join("__"))
}

/// What has become of one source's values, from [`source_values`].
#[derive(Debug)]
#[non_exhaustive]
pub struct SourceValues {
    /// Those that are in the source's layer.
    pub accepted: Document,
    /// Why others are not.
    pub refusals: Vec<Error>,
    /// One for each accepted value that overrides nothing all the same, such as an index past a list's end.
    pub conflicts: Vec<Error>,
}

/// What has become of the values of the source with this id. `None` if there is no such source.
pub fn source_values(snapshot: &Snapshot, id: &str) -> Option<SourceValues> {
    let state = snapshot.state_for_everything();
    let is_wanted = |layer: &&Layer| layer.info.is_source() && **layer.id().name() == *id;
    let layer = state.layers().iter().rfind(is_wanted)?;
    let refusals = layer.refusal().into_iter().chain(layer.any_refusal());
    Some(SourceValues {
        accepted: Document::from_node(layer.tree().clone()),
        refusals: refusals.flat_map(Error::problems).cloned().collect(),
        conflicts: state.conflicts_of(layer.id()).cloned().collect(),
    })
}

/// The ways in which the present values do not fit the typed configurations. There can be some while a
/// load is not ready, since nothing is refused until then.
pub fn problems(snapshot: &Snapshot) -> Vec<Error> {
    let state = snapshot.state_for_everything();
    let problems_of = |it| TypedCheck::new(it).problems(state.values(), state.settings());
    state
        .configurations()
        .into_iter()
        .flat_map(problems_of)
        .collect()
}

/// What a developer knows a scope by: the name of its own struct, or else the id of its first source.
pub fn scope_name(snapshot: &Snapshot) -> Option<String> {
    let state = snapshot.state();
    let mut own = state
        .layers()
        .iter()
        .filter(|it| it.info.scope_depth == state.scope_depth());
    let mut structs = own
        .clone()
        .filter_map(|it| Some(it.shape()?.declaration().name.text()));
    let first_source = || Some(&**own.find(|it| it.info.is_source())?.id().name());
    structs
        .find(|name| !name.is_empty())
        .or_else(first_source)
        .map(String::from)
}
