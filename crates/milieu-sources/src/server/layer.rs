//! The Tower middleware.

use std::fmt::{self, Debug};
use std::sync::Arc;
use std::task::{Context, Poll};

use http::header::LOCATION;
use http::request::Parts;
use http::{HeaderValue, Request, Response, StatusCode};
use milieu::{Error, Setup};
use tower_layer::Layer;
use tower_service::Service;

use super::{RequestEnvironment, ServerEnvironment};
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
}

impl EnvironmentLayer {
    /// Lets a request add sources of its own, such as a tenant's by host or flags by user. Their
    /// values are private unless declared public. If a required one fails, the answer is status
    /// 503.
    ///
    /// `setup` is called for every request that passes the layer, so return `None` for assets.
    ///
    /// ```
    /// # use milieu::{IntoSource, Setup, json};
    /// # fn wire(environment: milieu_sources::ServerEnvironment) {
    /// let layer = environment.layer().per_request(|request| {
    ///     let is_moss = request.headers.get("host")? == "moss.shop.test";
    ///     is_moss.then(|| Setup::new().source(json!({ "shopName": "Moss" }).id("tenant")))
    /// });
    /// # }
    /// ```
    pub fn per_request(
        self,
        setup: impl Fn(&Parts) -> Option<Setup> + Send + Sync + 'static,
    ) -> Self {
        Self {
            per_request: Some(Arc::new(setup)),
            ..self
        }
    }
}

impl ServerEnvironment {
    /// The Tower layer that gives each request its [`RequestEnvironment`]. Put it around the whole
    /// router, so that pages, server functions and the fallback all have one.
    pub fn layer(&self) -> EnvironmentLayer {
        EnvironmentLayer {
            server: self.clone(),
            per_request: None,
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
        let setup = match &self.layer.per_request {
            Some(per_request) => per_request(&parts),
            None => None,
        };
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
            let mut response = inner.call(Request::from_parts(parts, body)).await?;
            apply_redirect(&environment, &mut response);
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
