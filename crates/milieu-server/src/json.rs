//! The public values as a JSON document.

use std::fmt::{self, Debug};
use std::sync::Arc;

use milieu::Error;
use milieu_sources::{RequestEnvironment, ServerEnvironment};

use crate::reply::{Endpoint, Reply, Request, SharedBody};

/// Answers with the public values as JSON, for an app's `Http` source. From
/// [`json`](crate::ServeExt::json).
///
/// The answer has an ETag and `Cache-Control: no-cache`, so a client that has the values gets 304.
#[derive(Clone)]
#[must_use]
pub struct ServeJson {
    server: ServerEnvironment,
    shared_body: Arc<SharedBody>,
}

impl ServeJson {
    pub(crate) fn new(server: ServerEnvironment) -> Self {
        Self {
            server,
            shared_body: Arc::default(),
        }
    }
}

impl Endpoint for ServeJson {
    fn server(&self) -> &ServerEnvironment {
        &self.server
    }

    fn get(&self, request: &dyn Request, values: RequestEnvironment) -> Result<Reply, Error> {
        let make = || Ok(values.inline_json().as_bytes().to_vec());
        let body = self.shared_body.get_or_make(&values, make)?;
        Ok(body.reply(request, &values, "application/json"))
    }
}

impl Debug for ServeJson {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServeJson").finish_non_exhaustive()
    }
}
