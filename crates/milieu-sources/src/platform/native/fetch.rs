//! Requests on `reqwest`.
//!
//! Connections live on one runtime of Milieu's own, so that they can be shared and a source works
//! under any executor. No error repeats a URL or a header's value.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::LazyLock;

use reqwest::header::{HeaderName, HeaderValue};
use reqwest::{Client, Method, Url};
use tokio::runtime::{Builder, Handle};

use crate::network::Request;

static NETWORK: LazyLock<Result<(Handle, Client), String>> = LazyLock::new(|| {
    let failed =
        |cause: &dyn std::error::Error| format!("could not be requested: {}", root_cause(cause));
    let runtime = Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(|cause| failed(&cause))?;
    let handle = runtime.handle().clone();
    let thread = std::thread::Builder::new().name("milieu-network".into());
    thread
        .spawn(move || runtime.block_on(std::future::pending::<()>()))
        .map_err(|cause| failed(&cause))?;
    // HTTP/1.1, which a WebSocket needs, whatever features the app turns on. A referer would carry a query along.
    let client = Client::builder()
        .http1_only()
        .referer(false)
        .user_agent(concat!("milieu/", env!("CARGO_PKG_VERSION")));
    Ok((handle, client.build().map_err(|cause| failed(&cause))?))
});

fn root_cause(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), root_cause)
}

pub(crate) fn origin_of(url: &str) -> Option<String> {
    Url::parse(url)
        .ok()
        .map(|url| url.origin().ascii_serialization())
}

pub(crate) struct Response(pub(super) reqwest::Response);

/// An error is the rest of a sentence that starts with the URL.
pub(crate) async fn send(request: &Request) -> Result<Response, String> {
    let url = Url::parse(&request.url)
        .ok()
        .filter(|url| matches!(url.scheme(), "http" | "https"));
    let url = url.ok_or("is not a valid URL; on a server it must be absolute")?;
    let (runtime, client) = NETWORK.as_ref().map_err(String::clone)?;
    let mut builder = client.request(
        if request.body.is_some() {
            Method::POST
        } else {
            Method::GET
        },
        url,
    );
    for (name, value) in &request.headers {
        // A browser trims a value too, and a token from a file often ends in a line break.
        let header = HeaderName::try_from(name)
            .ok()
            .zip(HeaderValue::try_from(value.trim_ascii()).ok());
        let (name, mut value) = header
            .ok_or_else(|| format!("could not be requested: the header \"{name}\" is not valid"))?;
        value.set_sensitive(true);
        builder = builder.header(name, value);
    }
    if let Some(body) = &request.body {
        builder = builder.body(body.clone());
    }
    let mut sending = pin!(async { builder.send().await });
    let response = poll_fn(|context| {
        let _inside = runtime.enter();
        sending.as_mut().poll(context)
    });
    response
        .await
        .map(Response)
        .map_err(|cause| format!("could not be fetched: {}", root_cause(&cause.without_url())))
}

impl Response {
    pub fn status(&self) -> u16 {
        self.0.status().as_u16()
    }

    pub fn header(&self, name: &str) -> Option<String> {
        self.0.headers().get(name)?.to_str().ok().map(String::from)
    }

    /// Appends the next piece of the body. `false` at its end.
    pub async fn read_into(&mut self, bytes: &mut Vec<u8>) -> Result<bool, &'static str> {
        let piece = self
            .0
            .chunk()
            .await
            .map_err(|_| "broke off before its end")?;
        Ok(piece.map(|piece| bytes.extend_from_slice(&piece)).is_some())
    }
}
