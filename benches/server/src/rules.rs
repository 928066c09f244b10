//! The routes of a back end with a typed configuration and rules for its flags.

use std::collections::BTreeMap;
use std::path::Path;

use axum::Router;
use milieu_server::prelude::*;
use serde::Deserialize;

use crate::Result;

#[derive(Configuration, Deserialize)]
#[allow(dead_code, reason = "only browsers would read it")]
struct Config {
    app: BTreeMap<String, String>,
    flags: Flags,
}

macro_rules! flags {
    ($($name:ident)+) => {
        #[derive(Configuration, Deserialize)]
        #[allow(dead_code, reason = "only browsers would read it")]
        struct Flags {
            $(#[milieu(default = false)] $name: bool,)+
            #[milieu(default = "none")]
            version: String,
        }

        const SWITCHES: &[&str] = &[$(stringify!($name)),+];
    };
}

flags!(a b c d e f g h i j k l m n o p q r s);

/// Twenty rules. The last gives everybody the variant `version`.
pub fn toml(version: u32) -> String {
    let mut toml = String::new();
    for name in SWITCHES {
        toml +=
            &format!("[rules.{name}]\npercent = 50\nalways = {{ email_domain = ['acme.test'] }}\n");
    }
    toml + &format!("[rules.version]\nvariants = {{ {version} = 100 }}\n")
}

/// `/NAME/page` and `/NAME/stream`, from `NAME.toml`. The query is the user's id.
pub async fn routes(folder: &Path, name: &str) -> Result<Router> {
    let file = TomlFile::new(folder.join(format!("{name}.toml"))).watch();
    let environment = ServerSetup::new(Setup::new().source(file.required()), Config::setup())
        .public_configuration::<Config>()
        .rules("rules", Config::fields().flags())
        .flag_context(|request| {
            let user = FlagContext::user(request.uri.query().unwrap_or_default());
            user.property("email_domain", "example.test")
        })
        .start()
        .await?;
    Ok(Router::new()
        .route_service(
            &format!("/{name}/page"),
            environment.page(folder.join("index.html"))?,
        )
        .route_service(&format!("/{name}/stream"), environment.stream())
        .layer(environment.layer()))
}
