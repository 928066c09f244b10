//! The server's side of server rendering: finding and using the current request's environment.

use std::sync::Arc;

use http::request::Parts;
use leptos::prelude::*;
use leptos_router::RouteList;
use leptos_router::components::A;
use leptos_router::hooks::{use_matched, use_url};
use milieu::Environment;
use milieu_sources::adapter::{ProvidedEnvironment, on_request_resume};
use milieu_sources::{Provision, RequestEnvironment, ServerEnvironment};

const NO_REQUEST: &str = "this request has no Milieu environment. \
    Add `.layer(environment.layer())` to the Axum router, after its routes and its fallback; \
    on Actix, turn on the feature `actix` and add `.wrap(environment.layer())`; \
    on another server, put `environment.request()?` in context. \
    A static route has no request; where several servers run, wrap the shell in `with_public_values`.";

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

/// `app`, for where Leptos renders it without a request. Pass the result to `generate_route_list`.
///
/// The app then sees the server's public values while its routes are listed, so
/// [`use_config`](crate::use_config) works above `<Routes>` too.
///
/// ```
/// # use leptos::prelude::*;
/// # #[component] fn App() -> impl IntoView {}
/// # fn generate_route_list<V>(_: impl Fn() -> V + Clone + Send + 'static) {}
/// # fn list(environment: milieu_leptos::ServerEnvironment) {
/// let routes = generate_route_list(milieu_leptos::with_public_values(&environment, App));
/// # }
/// ```
pub fn with_public_values<V, A>(
    server: &ServerEnvironment,
    app: A,
) -> impl Fn() -> V + Clone + Send + use<V, A>
where
    A: Fn() -> V + Clone + Send,
{
    let server = server.clone();
    move || {
        match server.request() {
            Ok(values) => provide_context(WithoutRequest(values)),
            Err(error) => server.private().log(&error),
        }
        app()
    }
}

/// The values for a render that has no request. A type of its own, so that they never take the place
/// of a request's.
#[derive(Clone)]
struct WithoutRequest(RequestEnvironment);

/// The request that the nearest provider's environment is for.
struct ProvidedFor(Option<RequestEnvironment>);

/// The environment for a provider on a server. The outermost provider takes the request's.
pub(crate) fn provide(provision: Provision) -> ProvidedEnvironment {
    let outer = environment_in_context();
    let prepared = public_environment();
    provide_context(ProvidedFor(request()));
    keep_to_own_signals();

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

/// Makes sure that the rest of the current request reads its own signals.
///
/// Leptos looks a signal up in the thread's current arena, and each request has an arena. It reads
/// a page's `<Title>` after an `await`, when the thread may have another request's. Entering an
/// owner makes that owner's arena the current one, and leaving it does not undo that.
fn keep_to_own_signals() {
    if let Some(owner) = Owner::current() {
        on_request_resume(move || owner.with(|| ()));
    }
}

/// The environment of the nearest provider, scope or prefix, unless that is another request's.
///
/// Leptos runs a server function below the owner that was last left on the thread, so the context
/// may be that of any page that is still being sent.
pub(crate) fn environment_in_context() -> Option<Environment> {
    let provided_for = with_context(|ProvidedFor(request)| request.clone());
    if provided_for.is_some_and(|theirs| theirs != request()) {
        return None;
    }
    use_context()
}

/// The public values of the current request, if there is one.
pub(crate) fn public_environment() -> Option<Environment> {
    Some(request()?.public().clone())
}

/// The public values of the current request, as the text of the inline block.
pub(crate) fn inline_json() -> Option<Arc<str>> {
    Some(request()?.inline_json().clone())
}

/// The id of the app's build, if the server names one.
pub(crate) fn build() -> Option<String> {
    request()?.build().map(String::from)
}

/// Makes the layer answer the current request with a redirect to `location`.
pub(crate) fn set_redirect(location: &str) {
    if let Some(request) = request() {
        request.set_redirect(location.to_owned());
    }
}

/// The router's base, which a server's router does not add to a redirect.
///
/// The router tells nobody its base, but resolves links against it. A link to the current route has
/// the base's segments, and then the route's.
pub(crate) fn base_for_redirect() -> String {
    let link = view! { <A href="">""</A> }.to_html();
    let href = link
        .split("href=\"")
        .nth(1)
        .and_then(|rest| rest.split('"').next());
    let matched = use_matched().get_untracked();
    let route = segments_of(&matched);
    let in_link = segments_of(href.unwrap_or_default()).len();

    let url = use_url().get_untracked();
    let path = segments_of(url.path());
    // The router leaves the base out of a link if the route's name starts like the base.
    let mut lengths = in_link.saturating_sub(route.len())..=path.len();
    let base_length = lengths.find(|length| path[*length..].starts_with(&route));
    let base = &path[..base_length.unwrap_or(0)];
    base.iter().flat_map(|segment| ["/", segment]).collect()
}

fn segments_of(path: &str) -> Vec<&str> {
    path.split('/').filter(|it| !it.is_empty()).collect()
}

/// The current request's environment, from the context or else from the request's extensions.
fn request() -> Option<RequestEnvironment> {
    if let Some(request) = use_context::<RequestEnvironment>() {
        return Some(request);
    }
    // `leptos_axum` puts the request's parts in context for pages, server functions and the
    // fallback alike.
    let in_extensions = with_context(|parts: &Parts| parts.extensions.get().cloned()).flatten();
    #[cfg(feature = "actix")]
    let in_extensions = in_extensions.or_else(in_actix_request);
    in_extensions
        .or_else(|| use_context().map(|WithoutRequest(values)| values))
        .or_else(for_static_route)
}

/// Leptos renders a static route with a request of its own making, which has not passed the layer.
/// Every visitor gets that page, so it has the server's own public values.
fn for_static_route() -> Option<RequestEnvironment> {
    // A real request names its host, and a router has added to its extensions.
    let is_made_up = with_context(|parts: &Parts| {
        parts.extensions.is_empty() && milieu_sources::request_host(parts).is_none()
    });
    #[cfg(feature = "actix")]
    let is_made_up = is_made_up.or_else(|| {
        with_context(|request: &leptos_actix::Request| {
            request.peer_addr().is_none() && !request.headers().contains_key("host")
        })
    });
    if is_made_up != Some(true) {
        return None;
    }
    let values = ServerEnvironment::only_one()?.request().ok()?;
    // The inline block and the components must have the same values.
    provide_context(WithoutRequest(values.clone()));
    Some(values)
}

#[cfg(feature = "actix")]
fn in_actix_request() -> Option<RequestEnvironment> {
    use actix_web::HttpMessage;

    with_context(|request: &leptos_actix::Request| request.extensions().get().cloned()).flatten()
}
