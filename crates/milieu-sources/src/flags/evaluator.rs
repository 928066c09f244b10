//! Asking a flag service for its flags, with the manners that every service asks of its clients.

use std::sync::Mutex;
use std::time::Duration;

use milieu::{Document, Error, Feed};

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

/// Sends one source's evaluation requests.
#[derive(Default)]
pub(super) struct Evaluator {
    /// This outlasts a reload and a change of the flag context.
    rate_limit: Mutex<Option<RateLimit>>,
}

/// The service has asked for no more requests for a while.
#[derive(Clone)]
struct RateLimit {
    /// The time since the Unix epoch at which the wait ends.
    until: Duration,
    /// The error of the answer that asked for the wait.
    error: Error,
}

impl Evaluator {
    /// The wait before the first request of an attempt.
    pub async fn wait_for_turn(&self, feed: &Feed) {
        let rate_limit = lock(&self.rate_limit).clone();
        if let Some(RateLimit { until, error }) = rate_limit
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
    pub async fn evaluate(
        &self,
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
                return Err(self.explain_failure(feed, response, error).await);
            }
            *etag = response.header("etag");
            let body = response.bytes(feed.size_limit()).await?;
            Document::parse(request.name(), &body).map(Some)
        })
        .await
    }

    /// Adds to the `error` of a bad status what the response says about it, and notes a rate limit.
    async fn explain_failure(&self, feed: &Feed, response: Response, error: Error) -> Error {
        match response.status() {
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
                *lock(&self.rate_limit) = rate_limit_in(&response, feed.now(), &error);
                error
            }
        }
    }
}

fn rate_limit_in(response: &Response, now: Duration, error: &Error) -> Option<RateLimit> {
    let until = match response.retry_after(now) {
        Some(until) => until.min(now + LONGEST_WAIT),
        None if response.status() == TOO_MANY_REQUESTS => now + DEFAULT_WAIT,
        None => return None,
    };
    let error = error.clone();
    Some(RateLimit { until, error })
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
