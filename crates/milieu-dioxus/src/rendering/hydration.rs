//! The browser's entry point for a page that a server has rendered.
//!
//! Hydration must build the same markup as the server did. So although the browser's sources load
//! first, readers see the server's view until hydration has finished.

use std::cell::OnceCell;

use dioxus::core::{queue_effect, try_consume_context};
use milieu::ssr::{begin_hydration, finish_hydration};
use milieu::{Environment, Setup};
use milieu_sources::Provision;
use milieu_sources::adapter::{ProvidedEnvironment, spawn_on_page, start_from_page};

thread_local! {
    /// The environment that [`hydrate`] has started, for the app's outermost provider.
    static PREPARED: OnceCell<Environment> = const { OnceCell::new() };
}

/// The browser's `main` of a fullstack app. It waits for the required sources of `setup`, and then calls
/// `launch`. The page hydrates from the server's values, and then shows what the browser's sources add.
///
/// The app calls [`provide_environment`](crate::provide_environment) with the same setup, as on the
/// server. If the load fails, the page hydrates all the same, and the gate shows the failure above
/// the server's content.
///
/// ```no_run
/// # use dioxus::prelude::*;
/// # fn setup() -> milieu_dioxus::Setup { milieu_dioxus::Setup::new() }
/// # #[component] fn App() -> Element { rsx! {} }
/// milieu_dioxus::hydrate(setup(), || dioxus::launch(App));
/// ```
pub fn hydrate(setup: Setup, launch: impl FnOnce() + 'static) {
    let environment = PREPARED.with(|it| it.get_or_init(|| start_from_page(setup)).clone());
    spawn_on_page(async move {
        // The gate shows a failure, so the result is not needed here.
        _ = environment.ready().await;
        begin_hydration(&environment);
        launch();
    });
}

/// The environment for a provider in a hydrating app. The outermost one takes the prepared one.
pub(super) fn provide(provision: Provision) -> ProvidedEnvironment {
    let outer = try_consume_context::<Environment>();
    let prepared = PREPARED.with(|it| it.get().cloned());
    if let (None, Some(prepared)) = (&outer, prepared.clone()) {
        queue_effect(move || finish_hydration(&prepared));
    }
    ProvidedEnvironment::rendered(provision, outer, prepared)
}

/// Whether Dioxus is hydrating now. A part that the server has streamed hydrates after the rest.
pub(super) fn is_hydrating() -> bool {
    cfg!(target_family = "wasm") && dioxus::fullstack::is_hydrating()
}
