//! What the layer does before a request's handler and after it, on any framework.

use std::any::Any;

use http::request::Parts;
use milieu::Error;

use super::EnvironmentLayer;
use crate::server::choice::{Choice, KeptRequest};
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
    /// `None` if all requests get the same values.
    chosen: Option<(KeptRequest, Choice)>,
}

impl Exchange {
    /// Chooses the request's visitor and own sources, from its `parts` or from the framework's own request.
    pub fn new(
        layer: &EnvironmentLayer,
        parts: impl FnOnce() -> Parts,
        framework_request: &dyn Any,
    ) -> Self {
        let server = layer.server.clone();
        let chosen = layer.chooser.needs_request().then(|| {
            let request = KeptRequest::new(layer.chooser.clone(), parts(), server.changes());
            let choice = request.choose(framework_request);
            (request, choice)
        });
        Self { server, chosen }
    }

    /// The request's environment. For `None`, answer with status 503 and no body. The cause has
    /// then gone to the log, since it is not for visitors.
    pub async fn load(self) -> Option<RequestEnvironment> {
        let outcome = match self.chosen {
            Some((request, choice)) => load_chosen(&self.server, request, choice).await,
            None => self.server.request(),
        };
        let log = |cause: &Error| {
            let error = Error::new(Unavailable(cause.clone())).caused_by(cause.clone());
            self.server.private().log(&error);
        };
        outcome.inspect_err(log).ok()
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
        if environment.is_personal()
            && let Some(cookie) = environment.kept().and_then(|it| it.new_cookie())
        {
            response.add_header("set-cookie", &cookie);
        }
    }
}

async fn load_chosen(
    server: &ServerEnvironment,
    request: KeptRequest,
    choice: Choice,
) -> Result<RequestEnvironment, Error> {
    let values = server
        .publisher()
        .request_for(choice.visitor, choice.setup)
        .await?;
    // A tab needs its session before there is any rule, or it would change its bucket with each load.
    let starts_session = server.chooser().has_rules && request.new_cookie().is_some();
    let is_personal = starts_session || values.is_ruled() || values.own_values().has_sources();
    let environment = server.environment_of(values, is_personal);
    environment.keep(request);
    Ok(environment)
}
