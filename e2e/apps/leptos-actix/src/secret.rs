//! The fixture's server function, for Actix.
//!
//! It is written out, since `#[server]` serves Axum alone in a build that has both frameworks.

use leptos::prelude::*;
use leptos::server_fn::actix::ActixServerFnBackend;
use leptos::server_fn::client::browser::BrowserClient;
use leptos::server_fn::codec::{Json, PostUrl};
use leptos::server_fn::{Http, ServerFn};
use milieu_leptos::use_private_environment;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
pub struct UseSecret {}

impl ServerFn for UseSecret {
    const PATH: &'static str = "/api/secret";

    type Client = BrowserClient;
    type Server = ActixServerFnBackend;
    type Protocol = Http<PostUrl, Json>;
    type Output = String;
    type Error = ServerFnError;
    type InputStreamError = ServerFnError;
    type OutputStreamError = ServerFnError;

    async fn run_body(self) -> Result<String, ServerFnError> {
        let private = use_private_environment();
        Ok(common_fixtures::server::use_secret(&private)?)
    }
}
