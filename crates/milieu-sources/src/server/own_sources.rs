//! How a request's own sources are chosen: when it comes, and again while its stream is open.

use std::any::Any;
use std::sync::Arc;

use http::HeaderValue;
use http::header::COOKIE;
use http::request::Parts;
use milieu::Setup;
use tokio::sync::watch;

use super::session::Session;

/// The app's function that chooses a request's own sources.
#[derive(Clone)]
pub(super) enum PerRequest {
    FromParts(Arc<ChooseSetup<Parts>>),
    /// Takes the framework's own request. Actix's cannot be kept here, since that holds this.
    #[cfg_attr(not(feature = "actix"), allow(dead_code))]
    FromFramework(Arc<ChooseSetup<dyn Any>>),
}

type ChooseSetup<Request> = dyn Fn(&Request) -> Option<Setup> + Send + Sync;

/// All that it takes to choose the sources of one request.
pub(super) struct OwnSources {
    per_request: PerRequest,
    parts: Parts,
    pub session: Option<Session>,
    /// The changes of the server's values since before the first choice.
    pub changes: watch::Receiver<()>,
}

impl OwnSources {
    pub fn new(
        per_request: PerRequest,
        parts: Parts,
        has_session: bool,
        changes: watch::Receiver<()>,
    ) -> Self {
        let cookies = parts.headers.get_all(COOKIE).into_iter();
        Self {
            per_request,
            session: has_session.then(|| Session::of(cookies.map(HeaderValue::as_bytes))),
            parts,
            changes,
        }
    }

    pub fn needs_framework_request(&self) -> bool {
        matches!(self.per_request, PerRequest::FromFramework(_))
    }

    pub fn choose(&self, framework_request: &dyn Any) -> Option<Setup> {
        let setup = match &self.per_request {
            PerRequest::FromParts(choose) => choose(&self.parts),
            PerRequest::FromFramework(choose) => choose(framework_request),
        }?;
        Some(match &self.session {
            Some(session) => setup.flag_session(session.id()),
            None => setup,
        })
    }
}
