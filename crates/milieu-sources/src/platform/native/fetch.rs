//! Requests on `reqwest`.
//!
//! Connections live on one Tokio runtime of Milieu's own, so that they can be shared and a source
//! works under any executor. No error repeats a URL or a header's value.

use std::error::Error as StdError;
use std::future::{pending, poll_fn};
use std::pin::pin;
use std::sync::{Arc, LazyLock};

use milieu::Error;
use reqwest::header::{HeaderName, HeaderValue};
use reqwest::redirect::Policy;
use reqwest::{Client, Method, RequestBuilder, Url};
use tokio::runtime::{Builder, Handle};

use super::body::Decoder;
use super::redirect::{MAX_REDIRECTS, redirected};
use crate::platform::RequestParts;

/// Each message is the rest of a sentence that starts with the request's name.
#[derive(Debug, thiserror::Error)]
enum FetchError<'a> {
    #[error("is not a valid URL; on a server it must be absolute")]
    InvalidUrl,
    #[error("could not be requested: the header \"{0}\" is not valid")]
    InvalidHeader(&'a str),
    #[error("could not be requested: {}", root_cause(*.0))]
    NoNetwork(&'a dyn StdError),
    #[error("could not be fetched: {}", root_cause(*.0))]
    Unreachable(&'a dyn StdError),
    #[error("redirects more than {MAX_REDIRECTS} times")]
    TooManyRedirects,
    #[error("broke off before its end")]
    BrokenBody,
}

/// The innermost error, which is the one that names the cause, such as "Connection refused".
fn root_cause(error: &dyn StdError) -> String {
    match error.source() {
        Some(source) => root_cause(source),
        None => error.to_string(),
    }
}

struct Network {
    runtime: Handle,
    client: Client,
}

type StartError = Arc<dyn StdError + Send + Sync>;

static NETWORK: LazyLock<Result<Network, StartError>> =
    LazyLock::new(|| start_network().map_err(Arc::from));

fn start_network() -> Result<Network, Box<dyn StdError + Send + Sync>> {
    let runtime = Builder::new_current_thread().enable_all().build()?;
    let handle = runtime.handle().clone();
    std::thread::Builder::new()
        .name("milieu-network".into())
        .spawn(move || runtime.block_on(pending::<()>()))?;
    let client = Client::builder()
        // A WebSocket needs HTTP/1.1, whatever features of `reqwest` the app turns on.
        .http1_only()
        // It would take the app's headers along to any origin, so `send` follows redirects itself.
        .redirect(Policy::none())
        .user_agent(concat!("milieu/", env!("CARGO_PKG_VERSION")))
        .build()?;
    Ok(Network {
        runtime: handle,
        client,
    })
}

pub(crate) fn origin_of(url: &str) -> Option<String> {
    let url = Url::parse(url).ok()?;
    Some(url.origin().ascii_serialization())
}

pub(crate) struct RawResponse {
    pub(super) response: reqwest::Response,
    /// Set if the body is packed.
    decoder: Option<Decoder>,
}

pub(crate) async fn send(parts: &RequestParts) -> Result<RawResponse, Error> {
    let mut parts = parts.clone();
    for _ in 0..=MAX_REDIRECTS {
        let response = send_once(&parts).await?;
        match redirected(&parts, &response) {
            Some(next) => parts = next,
            None => {
                let decoder = Decoder::for_response(&response);
                return Ok(RawResponse { response, decoder });
            }
        }
    }
    Err(parts.error(&FetchError::TooManyRedirects))
}

async fn send_once(parts: &RequestParts) -> Result<reqwest::Response, Error> {
    let network = NETWORK.as_ref().map_err(|cause| {
        let error = parts.error(&FetchError::NoNetwork(cause));
        error.caused_by(cause.clone())
    })?;
    let request = build_request(&network.client, parts).map_err(|cause| parts.error(&cause))?;

    // Polled inside the runtime's context, so that the connection's task is spawned there.
    let mut sending = pin!(async { request.send().await });
    let outcome = poll_fn(|context| {
        let _inside_runtime = network.runtime.enter();
        sending.as_mut().poll(context)
    });
    outcome.await.map_err(|cause| {
        let cause = cause.without_url();
        let error = parts.error(&FetchError::Unreachable(&cause));
        error.caused_by(cause)
    })
}

fn build_request<'a>(
    client: &Client,
    parts: &'a RequestParts,
) -> Result<RequestBuilder, FetchError<'a>> {
    let url = match Url::parse(&parts.url) {
        Ok(url) if matches!(url.scheme(), "http" | "https") => url,
        _ => return Err(FetchError::InvalidUrl),
    };
    let mut request = match &parts.body {
        Some(body) => client.request(Method::POST, url).body(body.clone()),
        None => client.request(Method::GET, url),
    };
    for (name, value) in &parts.headers {
        // A browser trims a value too, and a token from a file often ends in a line break.
        let value = HeaderValue::try_from(value.trim_ascii());
        let (Ok(header), Ok(mut value)) = (HeaderName::try_from(name), value) else {
            return Err(FetchError::InvalidHeader(name));
        };
        value.set_sensitive(true);
        request = request.header(header, value);
    }
    Ok(request)
}

impl RawResponse {
    pub fn status(&self) -> u16 {
        self.response.status().as_u16()
    }

    pub fn header(&self, name: &str) -> Option<String> {
        let value = self.response.headers().get(name)?;
        Some(value.to_str().ok()?.to_owned())
    }

    /// Appends the next piece of the body to `bytes`. Returns `false` at the body's end.
    /// `name` stands for the request in an error.
    pub async fn read_into(&mut self, bytes: &mut Vec<u8>, name: &str) -> Result<bool, Error> {
        let unreadable = |cause| Error::new(format_args!("{name} {cause}"));
        if let Some(decoder) = &mut self.decoder
            && decoder.has_input()
        {
            decoder.unpack_some(bytes).map_err(unreadable)?;
            return Ok(true);
        }
        let piece = self.response.chunk().await.map_err(|cause| {
            let error = Error::new(format_args!("{name} {}", FetchError::BrokenBody));
            error.caused_by(cause.without_url())
        })?;
        match (&mut self.decoder, &piece) {
            (None, Some(piece)) => bytes.extend_from_slice(piece),
            (None, None) => {}
            (Some(decoder), Some(piece)) => decoder.push(piece),
            (Some(decoder), None) => decoder.finish().map_err(unreadable)?,
        }
        Ok(piece.is_some())
    }
}
