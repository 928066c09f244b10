//! The manners that every flag service asks of its clients.

use std::sync::Mutex;
use std::time::Duration;

use milieu::__private::{lock, text_of};
use milieu::{Document, Error, Feed};

use super::dates::retry_after;
use crate::network::{Caching, Request, until_visible};

/// The longest wait that `Retry-After` can ask for, in case a clock is wrong.
const LONGEST_WAIT: Duration = Duration::from_secs(24 * 3600);
/// After a 429 with no `Retry-After`, which a browser hides unless the other origin exposes it.
const UNTOLD_WAIT: Duration = Duration::from_secs(10);

#[derive(Default)]
pub(super) struct Client {
    /// From `Retry-After`. It outlasts a reload and a change of context.
    not_before: Mutex<Option<(Duration, Error)>>,
}

impl Client {
    /// The wait before the first request of an attempt.
    pub async fn wait_for_turn(&self, feed: &Feed) {
        let ban = lock(&self.not_before).clone();
        if let Some((until, error)) = ban.filter(|(until, _)| *until > feed.now()) {
            // At once, or a gate or a sign-in would wait all that time.
            feed.fail(error);
            feed.environment()
                .sleep(until.saturating_sub(feed.now()))
                .await;
        }
        if feed.is_retry() {
            feed.untimed(until_visible()).await;
        }
    }

    /// The service's answer, or `None` if the one with `etag` still holds.
    pub async fn evaluate(
        &self,
        feed: &Feed,
        request: Request,
        etag: &mut Option<String>,
    ) -> Result<Option<Document>, Error> {
        let request = Request {
            caching: Caching::Revalidate,
            ..request
        }
        .header("if-none-match", etag.as_deref());
        feed.timed(async {
            let response = request.send().await?;
            match (response.status(), request.check_status(&response)) {
                (304, _) if etag.is_some() => Ok(None),
                (_, Ok(())) => {
                    *etag = response.header("etag");
                    let body = request.body(response, feed.size_limit()).await?;
                    Document::parse(&request.name, &body).map(Some)
                }
                (401 | 403, Err(error)) => Err(Error::from(format!(
                    "{error}: the token is missing or refused"
                ))
                .permanent()),
                (400, Err(error)) => {
                    let body = request
                        .body(response, feed.size_limit())
                        .await
                        .unwrap_or_default();
                    let code = Document::parse("", &body)
                        .ok()
                        .and_then(|body| error_code(&body));
                    Err(code.map_or(error.clone(), |code| format!("{error} ({code})").into()))
                }
                (status, Err(error)) => {
                    let until = response
                        .header("retry-after")
                        .and_then(|header| retry_after(&header, feed.now()))
                        .or((status == 429).then(|| feed.now() + UNTOLD_WAIT));
                    *lock(&self.not_before) =
                        until.map(|until| (until.min(feed.now() + LONGEST_WAIT), error.clone()));
                    Err(error)
                }
            }
        })
        .await
    }
}

/// The code of an OFREP error. Its details are never shown, since they may quote the context.
pub(super) fn error_code(failure: &Document) -> Option<String> {
    let code = text_of(failure, "errorCode").filter(|code| !code.is_empty())?;
    let is_plain = code.len() <= 40
        && code
            .bytes()
            .all(|byte| byte.is_ascii_uppercase() || byte == b'_');
    Some(if is_plain { code } else { "GENERAL".into() })
}

/// `url` with one more query parameter.
pub(super) fn add_parameter(url: &mut String, name: &str, value: &str) {
    for (mark, text) in [
        (if url.contains('?') { '&' } else { '?' }, name),
        ('=', value),
    ] {
        url.push(mark);
        for byte in text.bytes() {
            match byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
                true => url.push(char::from(byte)),
                false => url.push_str(&format!("%{byte:02X}")),
            }
        }
    }
}
