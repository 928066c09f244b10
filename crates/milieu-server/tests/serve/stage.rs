//! A back end with rules and tenants in a file that a test edits.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::{Arc, Mutex};

use milieu_server::prelude::*;
use milieu_server::testing::ManualClock;
use milieu_server::{Value, json};
use serde::Deserialize;
use tempfile::TempDir;

use crate::harness::{Backend, Framework};

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Shop {
    #[milieu(default = "Fern")]
    pub name: String,
    #[milieu(default = 6, check = at_most_fifty)]
    pub page_size: u32,
    pub flags: Flags,
}

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Flags {
    #[milieu(default = false)]
    pub labs: bool,
    #[milieu(default = true)]
    pub new_logo: bool,
    #[milieu(default = "control")]
    pub pricing: Pricing,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub enum Pricing {
    Control,
    AnnualFirst,
}

#[derive(Configuration, Deserialize)]
pub struct Secrets {
    pub port: Option<u16>,
    #[serde(default)]
    pub tokens: BTreeMap<String, String>,
}

fn at_most_fifty(size: &u32) -> Result<(), String> {
    if *size <= 50 {
        Ok(())
    } else {
        Err(format!("{size} is more than fifty"))
    }
}

/// The user is in the header `user`, and each of their groups in a header `group`.
pub fn declare(server: ServerSetup) -> ServerSetup {
    let server = server.public_configuration::<Shop>().session_cookie();
    let server = server
        .rules("rules", Shop::fields().flags())
        .tenants("tenants", Shop::fields().flags());
    server.flag_context(|request| {
        let texts = |name| {
            request
                .headers
                .get_all(name)
                .iter()
                .map(|it| it.to_str().unwrap())
        };
        FlagContext::user(texts("user").next().unwrap_or(""))
            .property("userGroups", Value::from_iter(texts("group")))
    })
}

pub struct Files {
    folder: TempDir,
    name: &'static str,
}

impl Files {
    pub fn new(name: &'static str, text: &str) -> Self {
        let files = Self {
            folder: tempfile::tempdir().unwrap(),
            name,
        };
        files.write(text);
        files
    }

    pub fn path(&self) -> std::path::PathBuf {
        self.folder.path().join(self.name)
    }

    pub fn write(&self, text: &str) {
        std::fs::write(self.path(), text).unwrap();
    }

    pub fn sources(&self, variables: &[(&str, &str)]) -> Setup {
        let setup = Setup::new().configuration::<Secrets>();
        let setup = match self.name {
            "config.toml" => setup.source(TomlFile::new(self.path()).id("file").required()),
            _ => setup.source(YamlFile::new(self.path()).id("file").required()),
        };
        setup.source(
            Variables::prefixed("APP")
                .supplied(variables.to_vec())
                .required(),
        )
    }

    pub fn without_folder(&self, text: &str) -> String {
        text.replace(&format!("{}/", self.folder.path().display()), "")
    }
}

/// The error of a start from this file, which must not also be in the log.
pub async fn failure(name: &'static str, text: &str) -> String {
    let (files, log) = (Files::new(name, text), Arc::new(Mutex::new(String::new())));
    let lines = log.clone();
    let sources = files
        .sources(&[])
        .logger(move |it| *lines.lock().unwrap() += &it.to_string());
    let error = declare(ServerSetup::new(sources, Shop::setup()))
        .start()
        .await
        .unwrap_err();
    assert_eq!(*log.lock().unwrap(), "");
    files.without_folder(&error.to_string())
}

pub struct Stage {
    backend: Backend,
    pub files: Files,
    pub clock: ManualClock,
}

impl Stage {
    pub async fn new(toml: &str) -> Self {
        Self::on(Framework::Axum, toml, &[]).await
    }

    pub async fn on(framework: Framework, toml: &str, variables: &[(&str, &str)]) -> Self {
        let (files, clock) = (Files::new("config.toml", toml), ManualClock::new());
        let sources = files.sources(variables).clock(clock.clone());
        let mut backend = Backend::with(framework, sources, Shop::setup(), declare).await;
        backend.layer = Some(backend.environment.layer());
        Self {
            backend,
            files,
            clock,
        }
    }

    pub async fn edit(&self, toml: &str) {
        self.files.write(toml);
        self.environment.private().loader().reload("file").unwrap();
        tokio::task::yield_now().await;
    }

    pub async fn values(&self, headers: &[(&str, &str)]) -> Value {
        self.get("/config.json", headers)
            .await
            .text()
            .await
            .parse()
            .unwrap()
    }

    /// `null` for the default.
    pub async fn flag(&self, name: &str, headers: &[(&str, &str)]) -> Value {
        self.values(headers).await["flags"][name].take()
    }

    /// Those of 200 users for whom the flag has this value.
    pub async fn users_with(&self, name: &str, value: impl Into<Value>) -> Vec<u32> {
        let (value, mut users) = (value.into(), Vec::new());
        for user in 0..200 {
            if self.flag(name, &[("user", &json!(user).to_string())]).await == value {
                users.push(user);
            }
        }
        users
    }

    pub fn notices(&self) -> Vec<String> {
        self.take_notices()
            .iter()
            .map(|it| self.files.without_folder(it))
            .collect()
    }

    pub fn warnings(&self) -> String {
        self.files.without_folder(&self.take_log().join("\n"))
    }
}

impl Deref for Stage {
    type Target = Backend;

    fn deref(&self) -> &Backend {
        &self.backend
    }
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    assert!(
        parts.iter().all(|part| text.contains(part)),
        "{parts:?} in {text}"
    );
}
