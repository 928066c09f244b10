//! The Tower middleware.

use std::fmt::{self, Debug};
use std::sync::Arc;
use std::task::{Context, Poll};

use http::header::{CACHE_CONTROL, HOST, LOCATION};
use http::request::Parts;
use http::{HeaderValue, Request, Response, StatusCode};
use milieu::{Error, Setup};
use tower_layer::Layer;
use tower_service::Service;

use super::session::Session;
use super::{RequestEnvironment, ServerEnvironment};
use crate::current;
use crate::sync::BoxFuture;

#[derive(Debug, thiserror::Error)]
#[error("a request was answered with status 503: {0}")]
struct Unavailable(Error);

type PerRequest = Arc<dyn Fn(&Parts) -> Option<Setup> + Send + Sync>;

/// The Tower layer that puts a [`RequestEnvironment`] in each request's extensions, and turns a
/// route guard's redirect into status 302. [`ServerEnvironment::layer`] makes one.
#[derive(Clone)]
#[must_use]
pub struct EnvironmentLayer {
    server: ServerEnvironment,
    per_request: Option<PerRequest>,
    has_session_cookie: bool,
}

impl EnvironmentLayer {
    /// Lets a request add sources of its own, such as a tenant's by host or flags by user. Their
    /// values are private unless declared public. If a required one fails, the answer is status
    /// 503.
    ///
    /// `setup` is called for every request that passes the layer, so return `None` for assets.
    /// The answer to any other request gets `Cache-Control: private`, unless it has that header.
    ///
    /// ```
    /// # use milieu::{IntoSource, Setup, json};
    /// # use milieu_sources::request_host;
    /// # fn wire(environment: milieu_sources::ServerEnvironment) {
    /// let layer = environment.layer().per_request(|request| {
    ///     let is_moss = request_host(request)? == "moss.shop.test";
    ///     is_moss.then(|| Setup::new().source(json!({ "shopName": "Moss" }).id("tenant")))
    /// });
    /// # }
    /// ```
    pub fn per_request(
        self,
        setup: impl Fn(&Parts) -> Option<Setup> + Send + Sync + 'static,
    ) -> Self {
        self.server.expect_personal_requests();
        Self {
            per_request: Some(Arc::new(setup)),
            ..self
        }
    }

    /// Gives each visitor a steady id for flag services, so that a gradual rollout reaches its
    /// share of anonymous visitors, and each of them on every visit.
    ///
    /// The id is a random one in the cookie `milieu.session.v1`, which lasts a year. It is set only
    /// on requests that have [sources of their own](Self::per_request). The browser's flag services
    /// use the same id. A flag context with its own session keeps that.
    pub fn session_cookie(self) -> Self {
        Self {
            has_session_cookie: true,
            ..self
        }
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

impl ServerEnvironment {
    /// The Tower layer that gives each request its [`RequestEnvironment`]. Put it around the whole
    /// router, so that pages, server functions and the fallback all have one.
    pub fn layer(&self) -> EnvironmentLayer {
        EnvironmentLayer {
            server: self.clone(),
            per_request: None,
            has_session_cookie: false,
        }
    }
}

impl Debug for EnvironmentLayer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EnvironmentLayer").finish_non_exhaustive()
    }
}

impl<S> Layer<S> for EnvironmentLayer {
    type Service = EnvironmentService<S>;

    fn layer(&self, inner: S) -> Self::Service {
        EnvironmentService {
            layer: self.clone(),
            inner,
        }
    }
}

/// The service that an [`EnvironmentLayer`] makes. An app need not name it.
#[derive(Clone, Debug)]
pub struct EnvironmentService<S> {
    layer: EnvironmentLayer,
    inner: S,
}

impl<S, In, Out> Service<Request<In>> for EnvironmentService<S>
where
    S: Service<Request<In>, Response = Response<Out>, Future: Send> + Clone + Send + 'static,
    In: Send + 'static,
    Out: Default,
{
    type Response = Response<Out>;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<Response<Out>, S::Error>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: Request<In>) -> Self::Future {
        // `poll_ready` was called on this very service, so the request takes it and leaves a clone.
        let clone = self.inner.clone();
        let mut inner = std::mem::replace(&mut self.inner, clone);
        let server = self.layer.server.clone();

        let (mut parts, body) = request.into_parts();
        let mut setup = match &self.layer.per_request {
            Some(per_request) => per_request(&parts),
            None => None,
        };
        let is_personal = setup.is_some();
        let mut session = None;
        if is_personal && self.layer.has_session_cookie {
            let session = session.insert(Session::of(&parts.headers));
            setup = setup.map(|setup| setup.flag_session(session.id()));
        }
        Box::pin(async move {
            let environment = match setup {
                Some(setup) => server.request_with(setup).await,
                None => server.request(),
            };
            let environment = match environment {
                Ok(environment) => environment,
                Err(error) => return Ok(unavailable(&server, error)),
            };
            parts.extensions.insert(environment.clone());
            let answer = async move { inner.call(Request::from_parts(parts, body)).await };
            let mut response = current::as_request(environment.public(), answer).await?;
            apply_redirect(&environment, &mut response);
            if is_personal {
                // Otherwise a CDN could hand this visitor's page to the next.
                let private = HeaderValue::from_static("private");
                response
                    .headers_mut()
                    .entry(CACHE_CONTROL)
                    .or_insert(private);
            }
            if let Some(session) = session {
                session.remember_in(response.headers_mut());
            }
            Ok(response)
        })
    }
}

/// An empty answer with status 503. The cause goes to the log, since it is not for visitors.
fn unavailable<Body: Default>(server: &ServerEnvironment, cause: Error) -> Response<Body> {
    let error = Error::new(Unavailable(cause.clone())).caused_by(cause);
    server.private().log(&error);
    let mut response = Response::default();
    *response.status_mut() = StatusCode::SERVICE_UNAVAILABLE;
    response
}

fn apply_redirect<Body>(environment: &RequestEnvironment, response: &mut Response<Body>) {
    if let Some(location) = environment.redirect()
        && let Ok(location) = HeaderValue::try_from(location)
    {
        // A router that has set the header has also resolved a relative path, so that one stays.
        response.headers_mut().entry(LOCATION).or_insert(location);
        *response.status_mut() = StatusCode::FOUND;
    }
}
