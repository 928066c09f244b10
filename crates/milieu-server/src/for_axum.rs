//! The page, the JSON and the stream as services for Axum.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::task::{Context, Poll};

use axum::http::{HeaderValue, Request, StatusCode};
use axum::response::Response;
use futures_util::StreamExt;
use milieu_sources::{RequestEnvironment, ServerEnvironment};
use tower_service::Service;

use crate::json::ServeJson;
use crate::page::ServePage;
use crate::reply::{self, Body, Reply, Updates, answer};
use crate::stream::ServeStream;

macro_rules! services {
    ($($endpoint:ty),+) => {$(
        impl<In> Service<Request<In>> for $endpoint {
            type Response = Response;
            type Error = Infallible;
            type Future = Ready<Result<Response, Infallible>>;

            fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
                Poll::Ready(Ok(()))
            }

            fn call(&mut self, request: Request<In>) -> Self::Future {
                ready(Ok(to_response(answer(self, &request))))
            }
        }
    )+};
}

services!(ServePage, ServeJson, ServeStream);

impl<In> reply::Request for Request<In> {
    fn method(&self) -> &str {
        Request::method(self).as_str()
    }

    fn path(&self) -> &str {
        self.uri().path()
    }

    fn headers(&self, name: &'static str) -> Vec<&str> {
        let values = Request::headers(self).get_all(name).into_iter();
        values.flat_map(HeaderValue::to_str).collect()
    }

    fn environment(&self) -> Option<RequestEnvironment> {
        self.extensions().get().cloned()
    }

    fn updates(&self, server: &ServerEnvironment, values: &RequestEnvironment) -> Updates {
        server.updates(values, self.tab_build()).boxed()
    }
}

fn to_response(reply: Reply) -> Response {
    let mut response = Response::new(match reply.body {
        Body::Empty => axum::body::Body::empty(),
        Body::Whole(bytes) => bytes.into(),
        Body::Events(events) => axum::body::Body::from_stream(events.map(Ok::<_, Infallible>)),
    });
    *response.status_mut() = StatusCode::from_u16(reply.status).unwrap_or_default();
    for (name, value) in reply.headers {
        if let Ok(value) = HeaderValue::from_maybe_shared(value) {
            response.headers_mut().insert(name, value);
        }
    }
    response
}
