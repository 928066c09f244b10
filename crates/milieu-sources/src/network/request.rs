//! One request, and the errors that it can end in. They name the URL without its secrets.

use std::fmt::Display;

use milieu::{Error, SizeLimit};

use crate::platform::{self, Response};

/// Whether a browser sends cookies and HTTP authentication.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Credentials {
    /// To the page's own origin only.
    #[default]
    SameOrigin,
    /// To any origin that allows it.
    Include,
    /// Never.
    Omit,
}

/// What the browser's HTTP cache may do.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Caching {
    #[default]
    Bypass,
    /// The server is asked each time. `Bypass` would add `Cache-Control: no-cache`, to which
    /// Express and others never answer 304.
    Revalidate,
}

#[derive(Clone, Default)]
#[cfg_attr(
    not(target_family = "wasm"),
    allow(dead_code, reason = "some options are the browser's alone")
)]
pub(crate) struct Request {
    /// Stands for the URL in errors.
    pub name: String,
    pub url: String,
    pub headers: Vec<(String, String)>,
    pub credentials: Credentials,
    pub caching: Caching,
    /// With a body it is a POST.
    pub body: Option<String>,
    /// It may outlive the page.
    pub keep_alive: bool,
}

impl Request {
    pub fn header(mut self, name: &str, value: Option<&str>) -> Self {
        self.headers
            .extend(value.map(|value| (name.into(), value.into())));
        self
    }

    pub fn post(self, json: String) -> Self {
        Self {
            body: Some(json),
            ..self
        }
        .header("content-type", Some("application/json"))
    }

    pub fn failed(&self, cause: &dyn Display) -> Error {
        format!("{} {cause}", self.name).into()
    }

    pub async fn send(&self) -> Result<Response, Error> {
        platform::send(self)
            .await
            .map_err(|cause| self.failed(&cause))
    }

    pub fn check_status(&self, response: &Response) -> Result<(), Error> {
        match response.status() {
            200..300 => Ok(()),
            status => Err(self.failed(&format_args!("answered with HTTP status {status}"))),
        }
    }

    /// One past the limit is refused before the rest is read.
    pub async fn body(&self, mut response: Response, limit: SizeLimit) -> Result<Vec<u8>, Error> {
        let announced = response
            .header("content-length")
            .and_then(|length| length.parse().ok());
        limit.check(&self.name, announced.unwrap_or(0))?;
        let mut body = Vec::new();
        while response
            .read_into(&mut body)
            .await
            .map_err(|cause| self.failed(&cause))?
        {
            limit.check(&self.name, body.len())?;
        }
        Ok(body)
    }
}
