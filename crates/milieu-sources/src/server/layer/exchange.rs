//! What the layer does before a request's handler and after it, on any framework.

use std::any::Any;

use http::request::Parts;
use milieu::{Error, Setup};

use super::EnvironmentLayer;
use crate::server::own_sources::OwnSources;
use crate::server::{RequestEnvironment, ServerEnvironment};

#[derive(Debug, thiserror::Error)]
#[error("a request was answered with status 503: {0}")]
struct Unavailable(Error);

/// A response of any framework. Names are in lower case.
pub(super) trait Response {
    fn has_header(&self, name: &'static str) -> bool;

    /// Adds a header beside any of that name. Returns whether a header can hold `value`.
    fn add_header(&mut self, name: &'static str, value: &str) -> bool;

    /// Sets status 302.
    fn set_found(&mut self);
}

/// One request and its response.
pub(super) struct Exchange {
    server: ServerEnvironment,
    setup: Option<Setup>,
    own_sources: Option<OwnSources>,
}

impl Exchange {
    /// Chooses the request's own sources, from its `parts` or from the framework's own request.
    pub fn new(
        layer: &EnvironmentLayer,
        parts: impl FnOnce() -> Parts,
        framework_request: &dyn Any,
    ) -> Self {
        let server = layer.server.clone();
        let own_sources = layer.per_request.clone().map(|per_request| {
            OwnSources::new(
                per_request,
                parts(),
                layer.has_session_cookie,
                server.changes(),
            )
        });
        Self {
            server,
            setup: own_sources
                .as_ref()
                .and_then(|it| it.choose(framework_request)),
            own_sources,
        }
    }

    /// The request's environment. For `None`, answer with status 503 and no body. The cause has
    /// then gone to the log, since it is not for visitors.
    pub async fn load(self) -> Option<RequestEnvironment> {
        let outcome = match self.setup {
            Some(setup) => self.server.request_with(setup).await,
            None => self.server.request(),
        };
        let log = |cause: &Error| {
            let error = Error::new(Unavailable(cause.clone())).caused_by(cause.clone());
            self.server.private().log(&error);
        };
        let environment = outcome.inspect_err(log).ok()?;
        if let Some(own_sources) = self.own_sources {
            environment.set_own_sources(own_sources);
        }
        Some(environment)
    }

    pub fn finish(environment: &RequestEnvironment, response: &mut impl Response) {
        // A router that has set the header has also resolved a relative path, so that one stays.
        if let Some(location) = environment.redirect()
            && (response.has_header("location") || response.add_header("location", location))
        {
            response.set_found();
        }
        // Otherwise a CDN could hand this visitor's page to the next.
        if environment.is_personal() && !response.has_header("cache-control") {
            response.add_header("cache-control", "private");
        }
        let session = environment.own_sources().and_then(|it| it.session.as_ref());
        if environment.is_personal()
            && let Some(cookie) = session.and_then(|it| it.new_cookie())
        {
            response.add_header("set-cookie", &cookie);
        }
    }
}
