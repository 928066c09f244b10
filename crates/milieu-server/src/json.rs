//! The public values as a JSON document.

use std::fmt::{self, Debug};
use std::sync::Arc;

use milieu::Error;
use milieu_sources::adapter::BUILD_ID_NAME;
use milieu_sources::{RequestEnvironment, ServerEnvironment};

use crate::reply::{Endpoint, Reply, Request, SharedBody, Tagged};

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
        let tab = self.server.tab_values(&values, request.tab_build())?;
        let make = || tab.json.as_bytes().to_vec();
        let body = match tab.served_build {
            Some(_) => Tagged::new(make()),
            None => self.shared_body.get_or_make(&values, || Ok(make()))?,
        };
        let reply = body.reply(request, &values, "application/json");
        let reply = reply.header("vary", BUILD_ID_NAME);
        Ok(match tab.served_build {
            Some(build) => reply.header(BUILD_ID_NAME, build.to_string()),
            None => reply,
        })
    }
}

impl Debug for ServeJson {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServeJson").finish_non_exhaustive()
    }
}
