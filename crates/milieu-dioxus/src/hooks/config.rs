//! The hook that reads a field of the typed configuration as its declared type.

use dioxus::prelude::*;
use milieu::Field;
use milieu::adapter::FieldReader;
use milieu::presence::Presence;

use super::select::use_env_select;
use crate::bridge::use_keyed;

/// The live value of a field. It is an `Option` only if the field or a section above it is one.
///
/// Call the hook in a component inside [`EnvironmentGate`](crate::EnvironmentGate), which opens once
/// the values fit the struct. From then on there is always a value: the last good one, if need be.
/// Outside components, call [`config`](crate::config).
///
/// # Panics
///
/// If the field has no value yet, as it may not outside the gate. The message names the fix.
///
/// ```
/// # use dioxus::prelude::*;
/// # use milieu_dioxus::prelude::*;
/// #[derive(Configuration, serde::Deserialize)]
/// struct Config {
///     #[milieu(default = 12)]
///     page_size: u32,
///     banner: Option<String>,
/// }
///
/// # #[component] fn Products() -> Element {
/// let size: Memo<u32> = use_config(Config::fields().page_size());
/// let banner: Memo<Option<String>> = use_config(Config::fields().banner());
/// # rsx! {} }
/// ```
#[track_caller]
pub fn use_config<T: 'static, P>(field: Field<T, P>) -> Memo<P::Value<T>>
where
    P: Presence<Value<T>: Clone + PartialEq>,
{
    let reader = use_keyed(field, |field| FieldReader::new(field.clone()));
    use_env_select(move |snapshot| reader.read(snapshot))
}
