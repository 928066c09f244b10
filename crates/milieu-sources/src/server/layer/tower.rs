//! The layer, for Tower and so for Axum.

use std::task::{Context, Poll};

use http::{HeaderValue, Request, Response, StatusCode};
use tower_layer::Layer;
use tower_service::Service;

use super::EnvironmentLayer;
use super::exchange::{self, Exchange};
use crate::adapter::run_request;
use crate::sync::BoxFuture;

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
    pub(super) layer: EnvironmentLayer,
    pub(super) inner: S,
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

        let (mut parts, body) = request.into_parts();
        let exchange = Exchange::new(&self.layer, || parts.clone(), &());
        Box::pin(async move {
            let Some(environment) = exchange.load().await else {
                let mut response = Response::default();
                *response.status_mut() = StatusCode::SERVICE_UNAVAILABLE;
                return Ok(response);
            };
            parts.extensions.insert(environment.clone());
            let answer = async move { inner.call(Request::from_parts(parts, body)).await };
            let mut response = run_request(environment.public(), answer).await?;
            Exchange::finish(&environment, &mut response);
            Ok(response)
        })
    }
}

impl<Body> exchange::Response for Response<Body> {
    fn has_header(&self, name: &'static str) -> bool {
        self.headers().contains_key(name)
    }

    fn add_header(&mut self, name: &'static str, value: &str) -> bool {
        let Ok(value) = HeaderValue::try_from(value) else {
            return false;
        };
        self.headers_mut().append(name, value);
        true
    }

    fn set_found(&mut self) {
        *self.status_mut() = StatusCode::FOUND;
    }
}
