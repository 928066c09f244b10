//! The server's side of server rendering: finding and using the current request's environment.

use std::sync::Arc;

use http::request::Parts;
use leptos::prelude::*;
use leptos_router::RouteList;
use milieu::Environment;
use milieu_sources::adapter::ProvidedEnvironment;
use milieu_sources::{Provision, RequestEnvironment};

const NO_REQUEST: &str = "this request has no Milieu environment. \
    Add `.layer(environment.layer())` to the Axum router, after its routes and its fallback; \
    on another server, put `environment.request()?` in context. \
    A static route is rendered without a request, and cannot have one.";

/// Every value of the current request, private ones included.
///
/// Call this hook in a server function, and return only data that a visitor may see. The hook does
/// not exist in a browser build.
///
/// # Panics
///
/// If the request has not passed the [layer](crate::ServerEnvironment::layer).
///
/// ```
/// # use leptos::prelude::*;
/// # use milieu_leptos::prelude::*;
/// async fn connect() -> Result<(), ServerFnError> {
///     let password: String = use_private_environment().require("dbPassword")?;
///     Ok(())
/// }
/// ```
#[track_caller]
pub fn use_private_environment() -> Environment {
    request().expect(NO_REQUEST).private().clone()
}

/// The environment for a provider on a server. The outermost provider takes the request's.
pub(crate) fn provide(provision: Provision) -> ProvidedEnvironment {
    let outer = use_context::<Environment>();
    let prepared = public_environment();
    let is_listing_routes = RouteList::is_generating();
    let is_rendering = is_listing_routes || Owner::current_shared_context().is_some();
    if outer.is_some() || prepared.is_some() || !is_rendering {
        return ProvidedEnvironment::rendered(provision, outer, prepared);
    }

    // The app is being rendered without a request's environment, so it gets only its defaults.
    // That is expected while routes are listed, and a mistake at any other time.
    let provided = ProvidedEnvironment::without_request(provision);
    if !is_listing_routes {
        provided.environment().log(&NO_REQUEST.into());
    }
    provided
}

/// The public values of the current request, if there is one.
pub(crate) fn public_environment() -> Option<Environment> {
    Some(request()?.public().clone())
}

/// The public values of the current request, as the text of the inline block.
pub(crate) fn inline_json() -> Option<Arc<str>> {
    Some(request()?.inline_json().clone())
}

/// Makes the layer answer the current request with a redirect to `location`.
pub(crate) fn set_redirect(location: &str) {
    if let Some(request) = request() {
        request.set_redirect(location.to_owned());
    }
}

/// The current request's environment, from the context or else from the request's extensions.
fn request() -> Option<RequestEnvironment> {
    if let Some(request) = use_context::<RequestEnvironment>() {
        return Some(request);
    }
    // `leptos_axum` puts the request's parts in context for pages, server functions and the
    // fallback alike.
    with_context(|parts: &Parts| parts.extensions.get::<RequestEnvironment>().cloned()).flatten()
}
