//! The server's side of the server-rendered fixtures.

use std::time::Duration;

use axum::http::request::Parts;
use milieu::{
    Configuration, Environment, Error, FlagContext, IntoSource, Path, Setup, Value, from_fn, json,
};
use milieu_sources::{EnvironmentLayer, JsonFile, Ofrep, ServerSetup, Variables};
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Secrets {
    db_password: String,
    db_port: Option<u16>,
}

const PUBLIC_PATHS: [&str; 8] = [
    "title", "greeting", "flags", "look", "pair", "tenant", "user", "ofrepUrl",
];

/// Loads the server's sources, and returns the layer that gives each request its environment.
pub async fn start() -> Result<EnvironmentLayer, Error> {
    // Actix announces its start at a lower level, and a test expects silence.
    tracing_subscriber::fmt()
        .with_max_level(tracing_subscriber::filter::LevelFilter::WARN)
        .init();
    let mut sources = Setup::new().configuration::<Secrets>();
    if let Some(file) = std::env::var_os("CONFIG_FILE") {
        sources = sources.source(JsonFile::new(file).watch().required());
    }
    let sources = sources.source(Variables::prefixed("APP").secret_files().required());

    let mut setup = ServerSetup::new(sources, crate::rendered::setup());
    for path in PUBLIC_PATHS {
        setup = setup.public(path);
    }
    let environment = setup.public_variable("APP_BANNER").start().await?;
    Ok(environment.layer().per_request(request_setup))
}

/// A request's own sources, which the headers `x-user` and `x-tenant` choose.
fn request_setup(request: &Parts) -> Option<Setup> {
    if let Some(user) = header(request, "x-user") {
        let setup = Setup::new()
            .flag_context(FlagContext::user(&user))
            .source(json!({ "user": user }))
            .source(Ofrep::url_from("ofrepUrl").at("flags"));
        return Some(setup);
    }
    let tenant = header(request, "x-tenant")?;
    let source = from_fn(move |environment| load_tenant(environment, tenant.clone()));
    Some(Setup::new().source(source.id("tenant").required()))
}

fn header(request: &Parts, name: &str) -> Option<String> {
    let value = request.headers.get(name)?.to_str().ok()?;
    Some(value.to_owned())
}

async fn load_tenant(environment: Environment, tenant: String) -> Result<Value, Error> {
    // Slow, so that requests overlap.
    environment.sleep(Duration::from_millis(5)).await;
    if tenant == "unknown" {
        return Err(Error::new("there is no such tenant"));
    }
    Ok(json!({ "tenant": tenant, "dbPassword": format!("SECRET of {tenant}") }))
}

/// Uses the password, and logs and returns every text that server code might reveal by accident.
pub fn use_secret(private: &Environment) -> Result<String, Error> {
    let Secrets {
        db_password,
        db_port,
    } = private.require(Secrets::keys())?;
    let explanations = private.explain(Path::root());
    let wrong_type = private.get::<u8>("dbPassword");
    if let Err(error) = &wrong_type {
        private.log(error);
    }
    Ok(format!(
        "{} characters, port {db_port:?}; {explanations:?} {wrong_type:?} {private:?}",
        db_password.len()
    ))
}
