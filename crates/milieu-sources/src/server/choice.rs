//! Choosing a request's visitor and its own sources: when it comes, and again while its stream is open.

use std::any::Any;
use std::fmt::{self, Debug};
use std::sync::Arc;

use http::HeaderValue;
use http::header::{COOKIE, HOST};
use http::request::Parts;
use milieu::ssr::Visitor;
use milieu::{FlagContext, Setup};
use tokio::sync::watch;

use super::session::Session;

/// A function of the app's that reads a request.
pub(super) enum FromRequest<T> {
    Parts(Arc<Read<Parts, T>>),
    /// Takes the framework's own request. Actix's cannot be kept here, since that holds this.
    #[cfg_attr(not(feature = "actix"), allow(dead_code))]
    Framework(Arc<Read<dyn Any, T>>),
}

type Read<Request, T> = dyn Fn(&Request) -> T + Send + Sync;

impl<T> Clone for FromRequest<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Parts(read) => Self::Parts(read.clone()),
            Self::Framework(read) => Self::Framework(read.clone()),
        }
    }
}

impl<T> FromRequest<T> {
    fn read(&self, parts: &Parts, framework_request: &dyn Any) -> T {
        match self {
            Self::Parts(read) => read(parts),
            Self::Framework(read) => read(framework_request),
        }
    }
}

/// What the app has said about its requests, on the server's setup and on the layer.
#[derive(Clone, Default)]
pub(super) struct Chooser {
    pub own_sources: Option<FromRequest<Option<Setup>>>,
    pub flag_context: Option<FromRequest<FlagContext>>,
    pub has_session_cookie: bool,
    pub has_rules: bool,
    pub has_tenants: bool,
}

impl Chooser {
    pub fn has_targeting(&self) -> bool {
        self.has_rules || self.has_tenants
    }

    pub fn tells_visitors_apart(&self) -> bool {
        self.has_session_cookie || self.flag_context.is_some()
    }

    pub fn needs_request(&self) -> bool {
        self.has_targeting() || self.own_sources.is_some() || self.flag_context.is_some()
    }
}

impl Debug for Chooser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chooser").finish_non_exhaustive()
    }
}

pub(super) struct Choice {
    pub visitor: Visitor,
    pub setup: Option<Setup>,
}

/// All that it takes to make the choice for one request.
pub(super) struct KeptRequest {
    chooser: Chooser,
    parts: Parts,
    session: Option<Session>,
    /// The changes of the server's values since before the first choice.
    pub changes: watch::Receiver<()>,
}

impl KeptRequest {
    pub fn new(chooser: Chooser, parts: Parts, changes: watch::Receiver<()>) -> Self {
        let cookies = parts
            .headers
            .get_all(COOKIE)
            .into_iter()
            .map(HeaderValue::as_bytes);
        Self {
            session: chooser.has_session_cookie.then(|| Session::of(cookies)),
            chooser,
            parts,
            changes,
        }
    }

    pub fn needs_framework_request(&self) -> bool {
        matches!(self.chooser.own_sources, Some(FromRequest::Framework(_)))
            || matches!(self.chooser.flag_context, Some(FromRequest::Framework(_)))
    }

    /// The `Set-Cookie` for a visitor who has no session yet.
    pub fn new_cookie(&self) -> Option<String> {
        self.session.as_ref()?.new_cookie()
    }

    pub fn choose(&self, framework_request: &dyn Any) -> Choice {
        let (chooser, parts) = (&self.chooser, &self.parts);
        let named = chooser
            .flag_context
            .as_ref()
            .map(|it| it.read(parts, framework_request));
        let mut context = named.unwrap_or_default();
        let mut setup = chooser
            .own_sources
            .as_ref()
            .and_then(|it| it.read(parts, framework_request));
        if let Some(session) = &self.session {
            setup = setup.map(|it| it.flag_session(session.id()));
            if context.session_id().is_none() {
                context = context.session(session.id());
            }
        }
        let visitor = Visitor::new(request_host(parts), context);
        Choice { visitor, setup }
    }
}

/// The host that a request is for, without a port. Use it to choose a tenant.
///
/// HTTP/2 has no `Host` header, and names the host in the URI instead. A proxy must pass the
/// visitor's host on; headers such as `X-Forwarded-Host` are not read.
pub fn request_host(request: &Parts) -> Option<&str> {
    if let Some(host) = request.uri.host() {
        return Some(host);
    }
    let authority = request.headers.get(HOST)?.to_str().ok()?;
    match authority.rsplit_once(':') {
        // The last colon of `[::1]` comes before no port.
        Some((host, port)) if !port.ends_with(']') => Some(host),
        _ => Some(authority),
    }
}
