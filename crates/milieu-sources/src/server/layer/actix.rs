//! The layer, for Actix.

use std::any::Any;
use std::future::{Ready, ready};
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll};

use actix_web::body::EitherBody;
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform};
use actix_web::http::StatusCode;
use actix_web::http::header::{HeaderName, HeaderValue};
use actix_web::{HttpMessage, HttpRequest, HttpResponse};
use futures_util::future::LocalBoxFuture;
use http::request::Parts;
use milieu::Setup;

use super::exchange::{self, Exchange};
use super::{EnvironmentLayer, EnvironmentService};
use crate::adapter::run_request;
use crate::server::choice::FromRequest;

impl EnvironmentLayer {
    /// [`EnvironmentLayer::per_request`] with Actix's own request, in place of its method, URI and
    /// headers. Use it to read what another middleware has put in the extensions, such as the user.
    pub fn per_actix_request(
        mut self,
        setup: impl Fn(&HttpRequest) -> Option<Setup> + Send + Sync + 'static,
    ) -> Self {
        self.server.expect_personal_requests();
        self.chooser.own_sources = Some(FromRequest::of_actix(setup));
        self
    }
}

impl<T> FromRequest<T> {
    pub fn of_actix(read: impl Fn(&HttpRequest) -> T + Send + Sync + 'static) -> Self {
        Self::Framework(Arc::new(move |request: &dyn Any| {
            let on_other_server = "`per_actix_request` and `actix_flag_context` work on Actix alone; \
                here, use `per_request` and `flag_context`";
            read(request.downcast_ref().expect(on_other_server))
        }))
    }
}

impl<S, Body> Transform<S, ServiceRequest> for EnvironmentLayer
where
    S: Service<ServiceRequest, Response = ServiceResponse<Body>> + 'static,
{
    type Response = ServiceResponse<EitherBody<Body>>;
    type Error = S::Error;
    type Transform = EnvironmentService<Rc<S>>;
    type InitError = ();
    type Future = Ready<Result<Self::Transform, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        ready(Ok(EnvironmentService {
            layer: self.clone(),
            inner: Rc::new(inner),
        }))
    }
}

impl<S, Body> Service<ServiceRequest> for EnvironmentService<Rc<S>>
where
    S: Service<ServiceRequest, Response = ServiceResponse<Body>> + 'static,
{
    type Response = ServiceResponse<EitherBody<Body>>;
    type Error = S::Error;
    type Future = LocalBoxFuture<'static, Result<Self::Response, S::Error>>;

    fn poll_ready(&self, context: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&self, request: ServiceRequest) -> Self::Future {
        let own = request.request();
        let exchange = Exchange::new(&self.layer, || to_parts(own), own);
        let inner = Rc::clone(&self.inner);
        Box::pin(async move {
            let Some(environment) = exchange.load().await else {
                let response = HttpResponse::ServiceUnavailable().finish();
                return Ok(request.into_response(response).map_into_right_body());
            };
            request.extensions_mut().insert(environment.clone());
            let answer = async move { inner.call(request).await };
            let mut response = run_request(environment.public(), answer).await?;
            Exchange::finish(&environment, response.response_mut());
            Ok(response.map_into_left_body())
        })
    }
}

/// The method, URI and headers. Actix has them in an older version of the `http` crate.
fn to_parts(request: &HttpRequest) -> Parts {
    let (mut parts, ()) = http::Request::new(()).into_parts();
    parts.method = request.method().as_str().parse().unwrap_or_default();
    parts.uri = request.uri().to_string().parse().unwrap_or_default();
    for (name, value) in request.headers() {
        if let Ok(name) = http::HeaderName::try_from(name.as_str())
            && let Ok(value) = http::HeaderValue::try_from(value.as_bytes())
        {
            parts.headers.append(name, value);
        }
    }
    parts
}

impl<Body> exchange::Response for HttpResponse<Body> {
    fn has_header(&self, name: &'static str) -> bool {
        self.headers().contains_key(name)
    }

    fn add_header(&mut self, name: &'static str, value: &str) -> bool {
        let Ok(value) = HeaderValue::try_from(value) else {
            return false;
        };
        self.headers_mut()
            .append(HeaderName::from_static(name), value);
        true
    }

    fn set_found(&mut self) {
        *self.status_mut() = StatusCode::FOUND;
    }
}
