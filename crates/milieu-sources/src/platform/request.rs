//! A request as either platform is asked to send it.

use std::fmt::Display;

use milieu::Error;

/// Whether a browser sends cookies and HTTP authentication with a request.
///
/// Choose [`Credentials::Include`] for a document on another origin that depends on the user's
/// session. That origin must then allow credentials in its CORS headers.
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

/// The part that the browser's HTTP cache plays.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Caching {
    /// None at all.
    #[default]
    Bypass,
    /// The cache keeps a copy, and asks the server each time whether it still holds.
    Revalidate,
}

#[derive(Clone, Default)]
#[cfg_attr(
    not(target_family = "wasm"),
    allow(dead_code, reason = "some options are the browser's alone")
)]
pub(crate) struct RequestParts {
    /// Stands for the URL in errors, since the URL may hold a token.
    pub name: String,
    pub url: String,
    pub headers: Vec<(String, String)>,
    pub credentials: Credentials,
    pub caching: Caching,
    /// A request with a body is a POST.
    pub body: Option<String>,
    /// Whether the request may outlive the page.
    pub keep_alive: bool,
}

impl RequestParts {
    /// An error whose message is the request's name, followed by `cause`.
    pub fn error(&self, cause: &dyn Display) -> Error {
        Error::new(format_args!("{} {cause}", self.name))
    }
}
