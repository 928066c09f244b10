//! The answer to a request.

use std::fmt::{self, Debug};
use std::time::Duration;

use milieu::{Error, SizeLimit};

use super::dates::parse_retry_after;
use crate::platform::RawResponse;

#[derive(Debug, thiserror::Error)]
#[error("{name} answered with HTTP status {status}")]
struct BadStatus<'a> {
    name: &'a str,
    /// Not a `u16`, whose formatting code the bundle would have for this alone.
    status: usize,
}

/// The answer to [`Request::send`](super::Request::send), whose body has yet to be read.
///
/// Use it where a source looks at the status or a header, such as an `ETag`. Dropping it cancels
/// the rest of the download.
pub struct Response {
    raw: RawResponse,
    /// The request's name.
    name: String,
}

impl Response {
    pub(super) fn new(raw: RawResponse, name: String) -> Self {
        Self { raw, name }
    }

    /// The HTTP status.
    pub fn status(&self) -> u16 {
        self.raw.status()
    }

    /// Fails, with the request's name and the status, unless the status is 2xx.
    pub fn check_status(&self) -> Result<(), Error> {
        let status = self.status();
        if (200..300).contains(&status) {
            return Ok(());
        }
        Err(Error::new(BadStatus {
            name: &self.name,
            status: status.into(),
        }))
    }

    /// The value of a header. A browser hides most headers of another origin, unless that origin
    /// lists them in `Access-Control-Expose-Headers`.
    pub fn header(&self, name: &str) -> Option<String> {
        self.raw.header(name)
    }

    /// The time before which the server wants no more requests, by its `Retry-After` header.
    /// That time and `now` count from the Unix epoch, as [`Feed::now`](milieu::Feed::now) does.
    pub fn retry_after(&self, now: Duration) -> Option<Duration> {
        parse_retry_after(&self.header("retry-after")?, now)
    }

    /// The whole body. One that is past the limit is refused before the rest is read.
    pub async fn bytes(mut self, limit: SizeLimit) -> Result<Vec<u8>, Error> {
        if let Some(length) = self.header("content-length")
            && let Ok(length) = length.parse()
        {
            limit.check(&self.name, length)?;
        }
        let mut body = Vec::new();
        while self.read_into(&mut body).await? {
            limit.check(&self.name, body.len())?;
        }
        Ok(body)
    }

    /// Appends the next piece of the body to `bytes`. Returns `false` at the body's end.
    pub(super) fn read_into(
        &mut self,
        bytes: &mut Vec<u8>,
    ) -> impl Future<Output = Result<bool, Error>> {
        self.raw.read_into(bytes, &self.name)
    }
}

impl Debug for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Response")
            .field("name", &self.name)
            .field("status", &self.status())
            .finish_non_exhaustive()
    }
}
