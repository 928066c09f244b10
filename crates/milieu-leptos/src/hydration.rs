//! The browser's entry points for a page that a server has rendered.

use std::pin::Pin;
use std::time::Duration;

use leptos::mount::{hydrate_body, hydrate_from_async};
use leptos::prelude::*;
use milieu::__private::{mask, unmask};
use milieu::{Environment, Setup};
use milieu_sources::__private::{Provided, provide_rendered, spawn_on_page, start_from_page};
use milieu_sources::Provision;

/// The environment that waits for the app's outermost provider.
#[derive(Clone)]
struct Handed(Environment);

#[cfg_attr(
    all(feature = "ssr", not(target_family = "wasm")),
    allow(dead_code, reason = "the server's is used")
)]
pub(crate) fn provide(provision: Provision) -> Provided {
    provide_rendered(
        provision,
        use_context(),
        use_context().map(|Handed(environment)| environment),
    )
}

/// In place of `hydrate_body`: waits for the required sources of `setup`, hydrates from the
/// server's values, and then shows what the browser's sources add.
///
/// `app` calls [`provide_environment`](crate::provide_environment) with the same setup, as it does
/// on the server. If the load fails, the page hydrates all the same, and its gate shows the failure
/// above the server's content.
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
    when_loaded(setup, |handed| {
        Box::pin(async move {
            hydrate_body(move || {
                provide_context(handed);
                app()
            });
        })
    });
}

/// [`hydrate`] for an app with lazy routes or `#[lazy]` views, in place of `hydrate_lazy`.
pub fn hydrate_lazy<V: IntoView>(setup: Setup, app: impl FnOnce() -> V + 'static) {
    when_loaded(setup, |handed| {
        Box::pin(async move {
            let Some(body) = document().body() else {
                return;
            };
            let app = move || {
                provide_context(handed);
                app()
            };
            hydrate_from_async(body, app).await.forget();
        })
    });
}

/// In place of `hydrate_islands`. Islands cannot wait: they start from the server's values, and
/// then follow the browser's sources.
///
/// A lazy island, and each one after it on the page, hydrates after that switch, so their
/// structure must not depend on those sources.
pub fn hydrate_islands(setup: Setup) {
    let environment = start_from_page(setup);
    mask(&environment);
    leptos::mount::hydrate_islands();
    provide_context(environment.clone());
    // Leptos's script hydrates the islands in microtasks after this returns, so before any timer.
    set_timeout(move || unmask(&environment), Duration::ZERO);
}

/// Boxed, so that it adds nothing to the depth of the app's types, which is near the compiler's limit as it is.
type Hydration = Pin<Box<dyn Future<Output = ()>>>;

fn when_loaded(setup: Setup, hydration: impl FnOnce(Handed) -> Hydration) {
    let environment = start_from_page(setup);
    let hydration = hydration(Handed(environment.clone()));
    spawn_on_page(async move {
        _ = environment.ready().await;
        mask(&environment);
        hydration.await;
        unmask(&environment);
    });
}
