//! Asking a flag service for its flags, with the manners that every service asks of its clients.

use std::sync::Mutex;
use std::time::Duration;

use milieu::{Document, Error, Feed, redact_url};

use crate::client::{Request, Response, until_visible};
use crate::sync::lock;

/// The longest wait that `Retry-After` can ask for, in case a clock is wrong.
const LONGEST_WAIT: Duration = Duration::from_secs(24 * 3600);
/// The wait after a 429 with no `Retry-After`. A browser hides that header unless the other origin
/// exposes it.
const DEFAULT_WAIT: Duration = Duration::from_secs(10);

const NOT_MODIFIED: u16 = 304;
const BAD_REQUEST: u16 = 400;
const UNAUTHORIZED: u16 = 401;
const FORBIDDEN: u16 = 403;
const TOO_MANY_REQUESTS: u16 = 429;

#[derive(Debug, thiserror::Error)]
enum EvaluationError {
    #[error("{0}: the token is missing or refused")]
    Token(Error),
    #[error("{0} ({1})")]
    WithCode(Error, String),
}

/// A browser has one visitor, who can be shown the tab or sign in again. A server runs unattended.
pub(super) const IS_SERVER: bool = cfg!(not(target_family = "wasm"));

/// The services that have asked for a pause, each by its URL without the query.
///
/// This is [shared](Feed::shared), so it outlasts a reload, a change of the flag context, and a
/// request to a server.
#[derive(Default)]
struct RateLimits(Mutex<Vec<RateLimit>>);

/// The service has asked for no more requests for a while.
#[derive(Clone)]
struct RateLimit {
    service: String,
    /// The time since the Unix epoch at which the wait ends.
    until: Duration,
    /// The error of the answer that asked for the wait.
    error: Error,
}

/// The wait before the first request of an attempt.
pub(super) async fn wait_for_turn(feed: &Feed, request: &Request) {
    let service = redact_url(request.url());
    let rate_limit = lock(&feed.shared::<RateLimits>().0)
        .iter()
        .find(|it| it.service == service)
        .cloned();
    if let Some(RateLimit { until, error, .. }) = rate_limit
        && until > feed.now()
    {
        // The source counts as failed at once, or a gate or a sign-in would wait all that time.
        feed.fail(error);
        let remaining = until.saturating_sub(feed.now());
        feed.environment().sleep(remaining).await;
    }
    // A hidden tab does not poll, so it does not try again after a failure either.
    if feed.is_retry() {
        feed.untimed(until_visible()).await;
    }
}

/// The service's answer, or `None` if the answer with `etag` still holds. `etag` is updated.
pub(super) async fn evaluate(
    feed: &Feed,
    request: Request,
    etag: &mut Option<String>,
) -> Result<Option<Document>, Error> {
    let mut request = request.revalidate();
    if let Some(etag) = etag {
        request = request.header("if-none-match", etag.as_str());
    }
    feed.timed(async {
        let response = request.send().await?;
        if response.status() == NOT_MODIFIED && etag.is_some() {
            return Ok(None);
        }
        if let Err(error) = response.check_status() {
            return Err(explain_failure(feed, &request, response, error).await);
        }
        *etag = response.header("etag");
        let body = response.bytes(feed.size_limit()).await?;
        Document::parse(request.name(), &body).map(Some)
    })
    .await
}

/// Adds to the `error` of a bad status what the response says about it, and notes a rate limit.
async fn explain_failure(
    feed: &Feed,
    request: &Request,
    response: Response,
    error: Error,
) -> Error {
    match response.status() {
        // A server goes on with back-off. Its token may be rotated, or the service at fault.
        UNAUTHORIZED | FORBIDDEN if IS_SERVER => Error::new(EvaluationError::Token(error)),
        UNAUTHORIZED | FORBIDDEN => Error::new(EvaluationError::Token(error)).permanent(),
        BAD_REQUEST => {
            let body = response.bytes(feed.size_limit()).await.unwrap_or_default();
            match Document::parse("", &body)
                .ok()
                .as_ref()
                .and_then(error_code)
            {
                Some(code) => Error::new(EvaluationError::WithCode(error, code.into())),
                None => error,
            }
        }
        _ => {
            if let Some(until) = end_of_wait(&response, feed.now()) {
                let service = redact_url(request.url());
                let limits = feed.shared::<RateLimits>();
                let mut limits = lock(&limits.0);
                limits.retain(|other| other.service != service && other.until > feed.now());
                limits.push(RateLimit {
                    service,
                    until,
                    error: error.clone(),
                });
            }
            error
        }
    }
}

/// The time until which the service wants no more requests, if it says so.
fn end_of_wait(response: &Response, now: Duration) -> Option<Duration> {
    match response.retry_after(now) {
        Some(until) => Some(until.min(now + LONGEST_WAIT)),
        None if response.status() == TOO_MANY_REQUESTS => Some(now + DEFAULT_WAIT),
        None => None,
    }
}

/// The code of an OFREP error, such as `PARSE_ERROR`.
///
/// An error's details are never shown, since they may quote the flag context. For the same reason,
/// anything that does not look like a code counts as `GENERAL`.
pub(super) fn error_code(failure: &Document) -> Option<&str> {
    const MAX_LENGTH: usize = 40;

    let code = failure.text("errorCode").filter(|code| !code.is_empty())?;
    let is_code_character = |byte: u8| byte.is_ascii_uppercase() || byte == b'_';
    if code.len() <= MAX_LENGTH && code.bytes().all(is_code_character) {
        Some(code)
    } else {
        Some("GENERAL")
    }
}
