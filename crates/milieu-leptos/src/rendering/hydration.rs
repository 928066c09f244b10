//! The browser's entry points for a page that a server has rendered.
//!
//! Hydration must build the same markup as the server did. So although the browser's sources load
//! first, readers see the server's view until hydration has finished.

use std::pin::Pin;
use std::time::Duration;

use leptos::mount::{UnmountHandle, hydrate_body, hydrate_from};
use leptos::prelude::*;
use leptos::web_sys::HtmlElement;
use milieu::ssr::{begin_hydration, finish_hydration};
use milieu::{Environment, Setup};
use milieu_sources::Provision;
use milieu_sources::adapter::{ProvidedEnvironment, spawn_on_page, start_from_page};

/// The environment that an entry point has started, in context for the app's outermost provider.
#[derive(Clone)]
struct PreparedEnvironment(Environment);

/// The environment for a provider in a hydrating app. The outermost one takes the prepared one.
#[cfg_attr(
    all(feature = "ssr", not(target_family = "wasm")),
    allow(dead_code, reason = "a server build uses `server::provide`")
)]
pub(crate) fn provide(provision: Provision) -> ProvidedEnvironment {
    let outer = use_context::<Environment>();
    let prepared = use_context().map(|PreparedEnvironment(environment)| environment);
    ProvidedEnvironment::rendered(provision, outer, prepared)
}

/// Hydrates a server-rendered page. Call this function in place of Leptos's `hydrate_body`.
///
/// It waits for the required sources of `setup`, hydrates from the server's values, and then shows
/// the values that the browser's sources add.
///
/// `app` calls [`provide_environment`](crate::provide_environment) with the same setup, as on the
/// server. If the load fails, the page hydrates all the same, and the gate shows the failure above
/// the server's content.
///
/// ```no_run
/// # use leptos::prelude::*;
/// # fn setup() -> milieu_leptos::Setup { milieu_leptos::Setup::new() }
/// # #[component] fn App() -> impl IntoView {}
/// // #[wasm_bindgen]
/// pub fn hydrate() {
///     milieu_leptos::hydrate(setup(), App);
/// }
/// ```
pub fn hydrate<V: IntoView>(setup: Setup, app: impl FnOnce() -> V + 'static) {
    hydrate_after_load(setup, |prepared| {
        Box::pin(async move {
            hydrate_body(move || {
                provide_context(prepared);
                app()
            });
        })
    });
}

/// [`hydrate`] for an app with lazy routes or `#[lazy]` views. Call this function in place of
/// Leptos's `hydrate_lazy`.
///
/// ```no_run
/// # use leptos::prelude::*;
/// # fn setup() -> milieu_leptos::Setup { milieu_leptos::Setup::new() }
/// # #[component] fn App() -> impl IntoView {}
/// // #[wasm_bindgen]
/// pub fn hydrate() {
///     milieu_leptos::hydrate_lazy(setup(), App);
/// }
/// ```
pub fn hydrate_lazy<V: IntoView>(setup: Setup, app: impl FnOnce() -> V + 'static) {
    hydrate_after_load(setup, |prepared| {
        Box::pin(async move {
            // Where Leptos has a `hydrate_from_async`, this hides the one below.
            #[allow(unused_imports, reason = "Leptos may have none")]
            use leptos::mount::*;

            let Some(body) = document().body() else {
                return;
            };
            let app = move || {
                provide_context(prepared);
                app()
            };
            hydrate_from_async(body, app).await.forget();
        })
    });
}

/// Stands in for the function of this name in Leptos before 0.8.5, which has no lazy views.
#[allow(dead_code, reason = "a later Leptos has its own")]
async fn hydrate_from_async<V: IntoView>(
    parent: HtmlElement,
    app: impl FnOnce() -> V + 'static,
) -> UnmountHandle<V::State> {
    hydrate_from(parent, app)
}

/// Hydrates a page's islands. Call this function in place of Leptos's `hydrate_islands`.
///
/// Islands cannot wait for a load: they start from the server's values, and then switch to the
/// browser's. A lazy island, and each island after it on the page, hydrates after that switch, so
/// the structure of those islands must not depend on the browser's sources.
///
/// ```no_run
/// # fn setup() -> milieu_leptos::Setup { milieu_leptos::Setup::new() }
/// // #[wasm_bindgen]
/// pub fn hydrate() {
///     milieu_leptos::hydrate_islands(setup());
/// }
/// ```
pub fn hydrate_islands(setup: Setup) {
    let environment = start_from_page(setup);
    begin_hydration(&environment);
    leptos::mount::hydrate_islands();
    provide_context(environment.clone());
    // Leptos's script hydrates the islands in microtasks after this function returns. Microtasks
    // run before any timer, so the islands see the server's view.
    set_timeout(move || finish_hydration(&environment), Duration::ZERO);
}

/// A future that hydrates the page. Boxed, so that it adds nothing to the depth of the app's types,
/// which is already near the compiler's limit.
type Hydration = Pin<Box<dyn Future<Output = ()>>>;

/// Starts the load and, once the load is ready or has failed, hydrates from the server's view.
fn hydrate_after_load(setup: Setup, make_hydration: impl FnOnce(PreparedEnvironment) -> Hydration) {
    let environment = start_from_page(setup);
    let hydration = make_hydration(PreparedEnvironment(environment.clone()));
    spawn_on_page(async move {
        // The gate shows a failure, so the result is not needed here.
        _ = environment.ready().await;
        begin_hydration(&environment);
        hydration.await;
        finish_hydration(&environment);
    });
}
