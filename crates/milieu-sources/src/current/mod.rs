//! The plain function [`config`], and the environment that it reads.
//!
//! A function has no context to find its environment in. In a browser it can do without, since a
//! page has one visitor. A server must be sure whose request it is working on.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod native;

use std::cell::RefCell;
use std::fmt::Display;

use milieu::adapter::{WeakEnvironment, declares, read_field};
use milieu::presence::Presence;
use milieu::{Environment, Error, Field};

#[cfg(target_family = "wasm")]
pub(crate) use browser::*;
#[cfg(not(target_family = "wasm"))]
pub(crate) use native::*;

use crate::platform;

/// Says whether an environment's own setup names the configuration that is being read.
type Declares<'a> = &'a dyn Fn(&Environment) -> bool;

const NOT_DECLARED: &str = "no running setup names its struct. Call `provide_environment` with \
    the struct's `setup()` first, and start a section's fields from the struct around it. In a \
    test, call `provide_test_environment`. After `load` or `load_then` there is only the plain \
    struct, so keep that in a `OnceLock`";

thread_local! {
    static TEST_ENVIRONMENT: RefCell<Option<WeakEnvironment>> = const { RefCell::new(None) };
}

/// The present value of a field, in any function: an HTTP client, an event handler, after an
/// `await`. The read is not reactive; in a view, use `use_config`.
///
/// It reads the environment whose own setup names the field's struct: the app's or, for a scope's
/// struct, that scope's. Of several, it reads the one that was started last.
///
/// On a server it reads the public values of the request that is being handled. Work that has left
/// the request's task, such as a resource or any component of Yew, gets the server's public values,
/// provided that the server has no tenants or rules, and no request has sources of its own.
///
/// # Panics
///
/// Before the values have loaded, which they have behind the gate and in an initializer. Also if no
/// running setup names the struct, or if a server cannot tell whose values are meant. The message
/// names the fix.
///
/// ```
/// # use milieu::{Configuration, json};
/// # use milieu_sources::config;
/// #[derive(Configuration, serde::Deserialize)]
/// struct Config {
///     api_url: String,
/// }
///
/// fn orders_url() -> String {
///     format!("{}/orders", config(Config::fields().api_url()))
/// }
/// # let _environment = milieu_sources::adapter::test_environment(json!({ "apiUrl": "/api" }));
/// # assert_eq!(orders_url(), "/api/orders");
/// ```
#[track_caller]
pub fn config<T, P: Presence>(field: Field<T, P>) -> P::Value<T> {
    let environment = environment_for(&field, &|environment| declares(environment, &field));
    read_field(&environment.snapshot(), &field)
}

#[track_caller]
fn environment_for(path: &dyn Display, declares: Declares<'_>) -> Environment {
    let of_test = TEST_ENVIRONMENT.with_borrow(|weak| weak.as_ref()?.upgrade());
    let cause = match find(declares, of_test) {
        Ok(environment) => return environment,
        Err(cause) => cause,
    };
    let error = Error::new(format_args!("`config` cannot read \"{path}\": {cause}"));
    // A browser shows the message of a panic only if the app has set a hook.
    platform::log(&error);
    panic!("{error}");
}

/// Lets [`config`] read any struct from this environment, on this thread and for as long as the
/// environment lives.
pub(crate) fn set_test_environment(environment: &Environment) {
    TEST_ENVIRONMENT.set(Some(WeakEnvironment::new(environment)));
}
