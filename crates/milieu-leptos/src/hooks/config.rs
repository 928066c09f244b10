//! The hook that reads a field of the typed configuration as its declared type.

use leptos::prelude::*;
use milieu::Field;
use milieu::adapter::FieldReader;
use milieu::presence::Presence;

use super::select::use_env_select;

/// The live value of a field. It is an `Option` only if the field or a section above it is one.
///
/// Read the signal inside [`EnvironmentGate`](crate::EnvironmentGate), which opens once the values
/// fit the struct. From then on the signal always has a value: the last good one, if need be. Outside
/// components, call [`config`](crate::config).
///
/// On a server the hook reads the request's public values.
///
/// # Panics
///
/// When the signal is read, if the field has no value yet: outside the gate, or on a server that has
/// no public value for it. The message names the fix.
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// #[derive(Configuration, serde::Deserialize)]
/// struct Config {
///     #[milieu(default = 12)]
///     page_size: u32,
///     banner: Option<String>,
/// }
///
/// # #[component] fn Products() -> impl IntoView {
/// let size: Signal<u32> = use_config(Config::fields().page_size());
/// let banner: Signal<Option<String>> = use_config(Config::fields().banner());
/// # }
/// ```
#[track_caller]
pub fn use_config<T: 'static, P>(field: Field<T, P>) -> Signal<P::Value<T>>
where
    P: Presence<Value<T>: Clone + PartialEq + Send + Sync>,
{
    let reader = FieldReader::new(field);
    use_env_select(move |snapshot| reader.read(snapshot))
}
