//! The server's side of the server-rendered fixtures.

use std::time::Duration;

use axum::http::request::Parts;
use milieu::{
    Configuration, Environment, Error, FlagContext, IntoSource, Path, Setup, from_fn, json,
};
use milieu_sources::{EnvironmentLayer, JsonFile, Ofrep, ServerSetup, Variables};
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Secrets {
    db_password: String,
    db_port: Option<u16>,
}

pub async fn start() -> Result<EnvironmentLayer, Error> {
    tracing_subscriber::fmt().init();
    let mut sources = Setup::new().configuration::<Secrets>();
    if let Some(file) = std::env::var_os("CONFIG_FILE") {
        sources = sources.source(JsonFile::new(file).watch().required());
    }
    let sources = sources.source(Variables::prefixed("APP").secret_files().required());
    let public = [
        "title", "greeting", "flags", "look", "pair", "tenant", "user", "ofrepUrl",
    ];
    let setup = public.into_iter().fold(
        ServerSetup::new(sources, crate::rendered::setup()),
        ServerSetup::public,
    );
    Ok(setup
        .public_variable("APP_BANNER")
        .start()
        .await?
        .layer()
        .per_request(request_setup))
}

fn request_setup(request: &Parts) -> Option<Setup> {
    let header = |name: &str| Some(request.headers.get(name)?.to_str().ok()?.to_owned());
    if let Some(user) = header("x-user") {
        let setup = Setup::new()
            .flag_context(FlagContext::user(&user))
            .source(json!({ "user": user }));
        return Some(setup.source(Ofrep::url_from("ofrepUrl").at("flags")));
    }
    let tenant = header("x-tenant")?;
    // Slow, so that requests overlap.
    let load = move |environment: Environment| {
        let tenant = tenant.clone();
        async move {
            environment.sleep(Duration::from_millis(5)).await;
            match &*tenant {
                "unknown" => Err(Error::new("there is no such tenant")),
                _ => Ok(json!({ "tenant": tenant, "dbPassword": format!("SECRET of {tenant}") })),
            }
        }
    };
    Some(Setup::new().source(from_fn(load).id("tenant").required()))
}

/// Uses the password, and gives away all that server code might by accident.
pub fn use_secret(private: &Environment) -> Result<String, Error> {
    let Secrets {
        db_password,
        db_port,
    } = private.require(Secrets::keys())?;
    let (explanations, wrong_type) = (
        private.explain(Path::root()),
        private.get::<u8>("dbPassword"),
    );
    wrong_type
        .as_ref()
        .err()
        .inspect(|error| private.log(error));
    Ok(format!(
        "{} characters, port {db_port:?}; {explanations:?} {wrong_type:?} {private:?}",
        db_password.len()
    ))
}
