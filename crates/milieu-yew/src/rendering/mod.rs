//! Server rendering: how the prepared environment reaches the app, on a server and in a browser.
//!
//! The entry points in `server` and `hydration` each prepare an environment, and put it above the
//! app in a [`RenderContext`]. An app that is rendered in the browser alone has no such context.

#[cfg(feature = "hydrate")]
pub(crate) mod hydration;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub(crate) mod server;

use std::rc::Rc;

use milieu::{Environment, Snapshot};
use milieu_sources::Provision;
use milieu_sources::adapter::ProvidedEnvironment;
use yew::prelude::*;

pub(crate) const IS_BROWSER: bool = cfg!(target_family = "wasm");

/// A constant, so that a browser-only app links none of the code for server rendering.
const HAS_SERVER_RENDERING: bool = cfg!(any(feature = "hydrate", feature = "ssr"));

/// The context that a server render or a hydration puts above the app.
#[derive(Clone, PartialEq)]
pub(crate) struct RenderContext {
    /// The environment for the app's outermost provider.
    environment: Environment,
    /// Turns the current snapshot into the one for a component's first render.
    first_snapshot: Callback<Snapshot, Snapshot>,
    /// Tells a server where a route guard sends the visitor.
    pub redirect: Callback<String>,
}

#[cfg(any(feature = "hydrate", all(feature = "ssr", not(target_family = "wasm"))))]
fn with_render_context(context: RenderContext, children: Html) -> Html {
    html! { <ContextProvider<RenderContext> {context}>{children}</ContextProvider<RenderContext>> }
}

/// The render context, or `None` in an app that is rendered in the browser alone.
#[hook]
pub(crate) fn use_render_context() -> Option<RenderContext> {
    use_context::<RenderContext>()
}

/// A provider's environment, made once for each mount.
#[hook]
pub(crate) fn use_provided(provision: Callback<(), Provision>) -> Rc<ProvidedEnvironment> {
    let outer = use_context::<Environment>();
    let render_context = use_render_context();
    use_memo((), move |()| {
        let provision = provision.emit(());
        if HAS_SERVER_RENDERING {
            let prepared = render_context.map(|context| context.environment);
            ProvidedEnvironment::rendered(provision, outer, prepared)
        } else {
            ProvidedEnvironment::new(provision)
        }
    })
}

/// The snapshot for a component that is not on the page yet. Until hydration has finished, that
/// snapshot is the server's view.
pub(crate) fn first_snapshot(
    environment: &Environment,
    render_context: Option<&RenderContext>,
) -> Snapshot {
    match render_context {
        Some(context) => context.first_snapshot.emit(environment.snapshot()),
        None => environment.snapshot(),
    }
}
