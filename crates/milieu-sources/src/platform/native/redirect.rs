//! Following a redirect without giving a key away.

use reqwest::header::LOCATION;
use reqwest::{Response, StatusCode};

use crate::platform::RequestParts;

pub(super) const MAX_REDIRECTS: usize = 10;

/// The headers that Milieu's own protocols need. Any other is the app's, and may hold a key.
const PROTOCOL_HEADERS: [&str; 8] = [
    "accept",
    "connection",
    "content-type",
    "if-none-match",
    "last-event-id",
    "sec-websocket-key",
    "sec-websocket-version",
    "upgrade",
];

/// The request that `response` redirects to, if it does. It keeps the name of the first.
pub(super) fn redirected(request: &RequestParts, response: &Response) -> Option<RequestParts> {
    let keeps_method = match response.status() {
        StatusCode::TEMPORARY_REDIRECT | StatusCode::PERMANENT_REDIRECT => true,
        StatusCode::MOVED_PERMANENTLY | StatusCode::FOUND | StatusCode::SEE_OTHER => false,
        _ => return None,
    };
    let location = str::from_utf8(response.headers().get(LOCATION)?.as_bytes()).ok()?;
    let mut url = response.url().join(location).ok()?;

    let mut next = request.clone();
    if url.origin() != response.url().origin() {
        let is_protocols = |name: &str| {
            PROTOCOL_HEADERS
                .iter()
                .any(|it| it.eq_ignore_ascii_case(name))
        };
        next.headers.retain(|(name, _)| is_protocols(name));
    } else if url.username().is_empty()
        && let Ok(first) = reqwest::Url::parse(&request.url)
    {
        // The user info of a URL is sent as a header too, and so stays within the origin.
        _ = url.set_username(first.username());
        _ = url.set_password(first.password());
    }
    if !keeps_method {
        next.body = None;
        next.headers
            .retain(|(name, _)| !name.eq_ignore_ascii_case("content-type"));
    }
    next.url = url.into();
    Some(next)
}
