//! The hook that reads a field of the typed configuration as its declared type.

use milieu::Field;
use milieu::adapter::FieldReader;
use milieu::presence::Presence;
use yew::prelude::*;

use crate::bridge::use_select;
use crate::context::use_environment;

/// The live value of a field. It is an `Option` only if the field or a section above it is one.
///
/// Call the hook in a component inside [`EnvironmentGate`](crate::EnvironmentGate), which opens once
/// the values fit the struct. From then on there is always a value: the last good one, if need be.
/// Outside components, call [`config`](crate::config).
///
/// On a server the hook reads the request's public values.
///
/// # Panics
///
/// If the field has no value yet: outside the gate, or on a server that has no public value for it.
/// The message names the fix.
///
/// ```
/// # use milieu_yew::prelude::*;
/// # use yew::prelude::*;
/// #[derive(Configuration, serde::Deserialize)]
/// struct Config {
///     #[milieu(default = 12)]
///     page_size: u32,
///     banner: Option<String>,
/// }
///
/// # #[component] fn Products() -> Html {
/// let size: u32 = use_config(Config::fields().page_size());
/// let banner: Option<String> = use_config(Config::fields().banner());
/// # html! {} }
/// ```
#[hook]
pub fn use_config<T, P>(field: Field<T, P>) -> P::Value<T>
where
    T: 'static,
    P: Presence<Value<T>: Clone + PartialEq>,
{
    let environment = use_environment();
    let reader = use_memo((environment.clone(), field), |(_, field)| {
        FieldReader::new(field.clone())
    });
    use_select(environment, Box::new(move |snapshot| reader.read(snapshot)))
}
