//! Starting a load with this platform's clock, log and executor.

use std::future::poll_fn;
use std::pin::Pin;

use futures_util::future::lazy;
use milieu::adapter::{UnknownKey, load_shared, unknown_keys};
use milieu::{
    Configuration, Environment, ErrorKind, IntoSource, Loader, LoaderHandle, Path, Setup, Value,
};

use crate::current;
use crate::platform::{self, SystemClock};

/// Starts a load outside any component, and returns its environment at once.
///
/// Await [`Environment::ready`] to read values before mounting, then hand the environment to the
/// provider, whose gate shows a failure as usual. The loader runs until it is
/// [destroyed](LoaderHandle::destroy): in a browser on the page's event loop, elsewhere on the
/// caller's Tokio runtime or on a thread of its own.
///
/// ```
/// # use milieu::{IntoSource, Setup, json};
/// # use milieu_sources::start_environment;
/// # futures_executor::block_on(async {
/// let setup = Setup::new().source(json!({ "sentryDsn": "…" }).required());
/// let environment = start_environment(setup);
/// environment.ready().await?;
/// let dsn: String = environment.require("sentryDsn")?;
/// # Ok::<(), milieu::Error>(())
/// # }).unwrap();
/// ```
pub fn start_environment(setup: Setup) -> Environment {
    start_root(Environment::new(), setup)
}

/// Starts the load of a shared scope, unless a scope with this name has started it before.
/// See [`load_shared`].
pub fn start_shared(environment: &Environment, name: &str, setup: Setup) -> LoaderHandle {
    let (handle, loader) = load_shared(environment, name, setup);
    if let Some(loader) = loader {
        run(loader, handle.clone());
    }
    handle
}

/// For an adapter's test provider: an environment that has these values and is ready, with the
/// platform's clock and log. It needs no executor. [`config`](crate::config) reads it on this thread.
pub fn test_environment(values: Value) -> Environment {
    start_test(Setup::new(), values)
}

#[derive(Debug, thiserror::Error)]
#[error("the test's values have the unknown key \"{path}\"{suggestion}")]
struct UnknownTestKey {
    path: Path,
    suggestion: String,
}

/// [`test_environment`] with the defaults and checks of `T`. It panics if `values` do not fit.
#[track_caller]
pub(crate) fn typed_test_environment<T: Configuration>(values: Value) -> Environment {
    let environment = start_test(Setup::new().configuration::<T>(), values);
    if let Some(UnknownKey { path, meant, .. }) = unknown_keys(&environment.snapshot()).pop() {
        let suggestion = meant.map_or(String::new(), |it| format!("; did you mean \"{it}\"?"));
        panic!("{}", UnknownTestKey { path, suggestion });
    }
    if let Some(error) = environment.status().error() {
        panic!("{error}");
    }
    environment
}

fn start_test(setup: Setup, values: Value) -> Environment {
    let environment = Environment::new();
    let setup = setup.source(values.id("test").required());
    // The source answers at once, so the loader need not run.
    drop(environment.load(with_platform(setup)));
    current::set_test_environment(&environment);
    environment
}

/// Loads sources that all answer at once. A failure is returned, and so is not logged as well.
#[cfg(all(feature = "files", not(target_family = "wasm")))]
pub(crate) fn load_at_once(setup: Setup) -> Result<Environment, milieu::Error> {
    let (sender, logged) = std::sync::mpsc::channel();
    let environment = Environment::new();
    drop(environment.load(setup.logger(move |entry| _ = sender.send(entry.clone())))?);

    let failure = environment.status().error().cloned();
    for entry in logged.try_iter() {
        if Some(&entry) != failure.as_ref() {
            platform::log(&entry);
        }
    }
    match failure {
        Some(failure) => Err(failure),
        None => Ok(environment),
    }
}

/// Starts the load of a provider's environment, which is the one that takes the inspector's
/// overrides.
pub(super) fn start_root(environment: Environment, setup: Setup) -> Environment {
    #[cfg(feature = "inspector")]
    let setup = crate::inspector::with_overrides(setup);
    start_in(environment, setup)
}

/// Starts the load of an environment that has none yet.
pub(super) fn start_in(environment: Environment, setup: Setup) -> Environment {
    current::add(&environment);
    match environment.load(with_platform(setup)) {
        Ok(loader) => run(loader, environment.loader()),
        Err(error) => environment.log(&error),
    }
    environment
}

/// Runs a load. If it has failed for a source, it is tried again when the browser is back online.
fn run(mut loader: Loader, handle: LoaderHandle) {
    let listener = platform::on_online(move || {
        if handle
            .status()
            .error()
            .is_some_and(|it| it.kind() == ErrorKind::Source)
        {
            handle.retry();
        }
    });
    platform::spawn(poll_fn(move |context| {
        let _kept_until_the_end = &listener;
        Pin::new(&mut loader).poll(context)
    }));
}

/// For an adapter's default error view, as it is rendered: gives the view's Retry button the focus, unless
/// something else has it. A Retry that fails makes a new button, which would otherwise lose the keyboard's place.
pub fn focus_error_view() {
    if platform::IS_BROWSER {
        // The task runs once the render is over.
        platform::spawn(lazy(|_| platform::focus_retry_button()));
    }
}

fn with_platform(setup: Setup) -> Setup {
    setup.platform_defaults(SystemClock, platform::log)
}
