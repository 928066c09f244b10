//! Finding the request's environment on a server.

use http::request::Parts;
use leptos::prelude::*;
use leptos_router::RouteList;
use milieu::Environment;
use milieu_sources::__private::{Provided, provide_rendered};
use milieu_sources::{Provision, RequestEnvironment};

const NO_REQUEST: &str = "this request has no Milieu environment. Add `.layer(environment.layer())` to \
    the Axum router, after its routes and its fallback; on another server, put `environment.request()?` in context. \
    A static route is rendered without a request, and cannot have one.";

/// Every value of this request, private ones included. It does not exist in a browser build.
///
/// Call it in a server function, and return only what a visitor may know.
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

/// `leptos_axum` puts the request's parts in context for pages, server functions and the fallback alike.
pub(crate) fn request() -> Option<RequestEnvironment> {
    use_context().or_else(|| with_context(|parts: &Parts| parts.extensions.get().cloned())?)
}

pub(crate) fn provide(provision: Provision) -> Provided {
    let (outer, handed) = (
        use_context(),
        request().map(|request| request.public().clone()),
    );
    let is_rendering = RouteList::is_generating() || Owner::current_shared_context().is_some();
    if outer.is_some() || handed.is_some() || !is_rendering {
        return provide_rendered(provision, outer, handed);
    }
    let provided = provide_rendered(provision.unstarted(), None, None);
    if !RouteList::is_generating() {
        provided.environment.log(&NO_REQUEST.into());
    }
    provided
}
