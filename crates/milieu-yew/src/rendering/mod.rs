//! Server rendering: how the prepared environment reaches the app, on either side.

#[cfg(feature = "hydrate")]
mod hydration;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
mod server;

use std::rc::Rc;

#[cfg(feature = "hydrate")]
pub use hydration::{hydrate, hydrate_in};
use milieu::{Environment, Snapshot};
use milieu_sources::__private::{Provided, provide, provide_rendered};
use milieu_sources::Provision;
#[cfg(all(feature = "ssr", not(target_family = "wasm")))]
pub use server::server_renderer;
use yew::prelude::*;

const MAY_BE_RENDERED: bool = cfg!(any(feature = "hydrate", feature = "ssr"));

/// What the server or the hydration puts above the app.
#[derive(Clone, PartialEq)]
pub(crate) struct Handed {
    /// For the app's outermost provider.
    environment: Environment,
    /// Gives the snapshot for a component's first render.
    first_snapshot: Callback<Snapshot, Snapshot>,
    /// Tells a server where a route guard sends the visitor.
    pub redirect: Callback<String>,
}

#[cfg(any(feature = "hydrate", all(feature = "ssr", not(target_family = "wasm"))))]
fn with_handed(handed: Handed, children: Html) -> Html {
    html! { <ContextProvider<Handed> context={handed}>{children}</ContextProvider<Handed>> }
}

#[hook]
pub(crate) fn use_handed() -> Option<Handed> {
    use_context::<Handed>()
}

#[hook]
pub(crate) fn use_provided(provision: Callback<(), Provision>) -> Rc<Provided> {
    let (outer, handed) = (use_context::<Environment>(), use_handed());
    use_memo((), move |()| match MAY_BE_RENDERED {
        true => provide_rendered(
            provision.emit(()),
            outer,
            handed.map(|handed| handed.environment),
        ),
        false => provide(provision.emit(())),
    })
}

/// What a component that has not yet been on the page must render from.
pub(crate) fn first_snapshot(environment: &Environment, handed: Option<&Handed>) -> Snapshot {
    match handed {
        Some(handed) => handed.first_snapshot.emit(environment.snapshot()),
        None => environment.snapshot(),
    }
}
