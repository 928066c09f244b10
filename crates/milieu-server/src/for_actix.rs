//! The page, the JSON and the stream as handlers for Actix.

use std::convert::Infallible;
use std::future::{Ready, ready};

use actix_web::http::StatusCode;
use actix_web::http::header::{ContentEncoding, HeaderValue};
use actix_web::{Handler, HttpMessage, HttpRequest, HttpResponse};
use futures_util::StreamExt;
use milieu_sources::{RequestEnvironment, ServerEnvironment};

use crate::json::ServeJson;
use crate::page::ServePage;
use crate::reply::{self, Body, Reply, Updates, answer};
use crate::stream::ServeStream;

macro_rules! handlers {
    ($($endpoint:ty),+) => {$(
        impl Handler<(HttpRequest,)> for $endpoint {
            type Output = HttpResponse;
            type Future = Ready<HttpResponse>;

            fn call(&self, (request,): (HttpRequest,)) -> Self::Future {
                ready(to_response(answer(self, &request)))
            }
        }
    )+};
}

handlers!(ServePage, ServeJson, ServeStream);

impl reply::Request for HttpRequest {
    fn method(&self) -> &str {
        HttpRequest::method(self).as_str()
    }

    fn path(&self) -> &str {
        HttpRequest::path(self)
    }

    fn headers(&self, name: &'static str) -> Vec<&str> {
        let values = HttpRequest::headers(self).get_all(name);
        values.flat_map(HeaderValue::to_str).collect()
    }

    fn environment(&self) -> Option<RequestEnvironment> {
        self.extensions().get().cloned()
    }

    fn updates(&self, server: &ServerEnvironment, values: &RequestEnvironment) -> Updates {
        server.actix_updates(values, self.tab_build(), self).boxed()
    }
}

fn to_response(reply: Reply) -> HttpResponse {
    let mut response = HttpResponse::build(StatusCode::from_u16(reply.status).unwrap_or_default());
    for (name, value) in reply.headers {
        if let Ok(value) = HeaderValue::from_maybe_shared(value) {
            response.insert_header((name, value));
        }
    }
    match reply.body {
        Body::Empty => response.finish(),
        Body::Whole(bytes) => response.body(bytes),
        // Without this header, Actix's `Compress` would hold events back.
        Body::Events(events) => response
            .insert_header(ContentEncoding::Identity)
            .streaming(events.map(Ok::<_, Infallible>)),
    }
}
