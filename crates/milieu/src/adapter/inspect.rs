//! What an inspector shows beside the values.

use crate::path::Path;
use crate::read::Snapshot;
use crate::spelling::screaming_snake_case;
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
