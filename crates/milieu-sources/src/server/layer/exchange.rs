//! What the layer does before a request's handler and after it, on any framework.

use milieu::{Error, Setup};

use super::EnvironmentLayer;
use crate::server::session::Session;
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
    session: Option<Session>,
}

impl Exchange {
    /// `setup` has the request's own sources, and `cookies` are its headers of that name.
    pub fn new<'a>(
        layer: &EnvironmentLayer,
        mut setup: Option<Setup>,
        cookies: impl Iterator<Item = &'a [u8]>,
    ) -> Self {
        let mut session = None;
        if setup.is_some() && layer.has_session_cookie {
            let session = session.insert(Session::of(cookies));
            setup = setup.map(|setup| setup.flag_session(session.id()));
        }
        Self {
            server: layer.server.clone(),
            setup,
            session,
        }
    }

    /// The request's environment. For `None`, answer with status 503 and no body. The cause has
    /// then gone to the log, since it is not for visitors.
    pub async fn load(&mut self) -> Option<RequestEnvironment> {
        let outcome = match self.setup.take() {
            Some(setup) => self.server.request_with(setup).await,
            None => self.server.request(),
        };
        let log = |cause: &Error| {
            let error = Error::new(Unavailable(cause.clone())).caused_by(cause.clone());
            self.server.private().log(&error);
        };
        outcome.inspect_err(log).ok()
    }

    pub fn finish(self, environment: &RequestEnvironment, response: &mut impl Response) {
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
        if let Some(cookie) = self.session.and_then(|session| session.new_cookie()) {
            response.add_header("set-cookie", &cookie);
        }
    }
}
