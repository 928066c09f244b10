//! The Tower middleware.

use std::fmt::{self, Debug};
use std::sync::Arc;
use std::task::{Context, Poll};

use http::header::LOCATION;
use http::request::Parts;
use http::{HeaderValue, Request, Response, StatusCode};
use milieu::__private::BoxFuture;
use milieu::Setup;
use tower_layer::Layer;
use tower_service::Service;

use super::ServerEnvironment;

type PerRequest = Arc<dyn Fn(&Parts) -> Option<Setup> + Send + Sync>;

/// Puts a [`RequestEnvironment`](crate::RequestEnvironment) in each request's extensions, and turns
/// a route guard's redirect into status 302. [`ServerEnvironment::layer`] makes one.
#[derive(Clone)]
#[must_use]
pub struct EnvironmentLayer {
    server: ServerEnvironment,
    per_request: Option<PerRequest>,
}

impl EnvironmentLayer {
    /// Lets a request add sources of its own, such as a tenant's by host or flags by user. Their
    /// values are private unless declared public. If a required one fails, the answer is status 503.
    ///
    /// It is called for every request that passes the layer, so return `None` for assets.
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

    pub(super) fn new(server: ServerEnvironment) -> Self {
        Self {
            server,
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

/// The service that an [`EnvironmentLayer`] makes.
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
        // It is this service that has been found ready, not its clone.
        let unready = self.inner.clone();
        let (mut inner, server) = (
            std::mem::replace(&mut self.inner, unready),
            self.layer.server.clone(),
        );
        let (mut parts, body) = request.into_parts();
        let setup = self
            .layer
            .per_request
            .as_ref()
            .and_then(|setup| setup(&parts));
        Box::pin(async move {
            let environment = match setup {
                Some(setup) => server.request_with(setup).await,
                None => server.request(),
            };
            // The cause goes to the log. It is not for visitors.
            let Ok(environment) = environment.inspect_err(|error| {
                server
                    .private()
                    .log(&format!("a request was answered with status 503: {error}").into())
            }) else {
                let mut response = Response::default();
                *response.status_mut() = StatusCode::SERVICE_UNAVAILABLE;
                return Ok(response);
            };
            parts.extensions.insert(environment.clone());
            let mut response = inner.call(Request::from_parts(parts, body)).await?;
            if let Some(location) = environment
                .redirect()
                .and_then(|location| HeaderValue::try_from(location).ok())
            {
                // A router that has set the header has also resolved a relative path.
                response.headers_mut().entry(LOCATION).or_insert(location);
                *response.status_mut() = StatusCode::FOUND;
            }
            Ok(response)
        })
    }
}
