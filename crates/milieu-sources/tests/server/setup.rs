//! Starting a server's environment.

use std::collections::HashMap;
use std::time::Duration;

use futures::FutureExt;
use milieu::testing::ManualClock;
use milieu::{Configuration, Environment, IntoSource, Setup, json};
use milieu_sources::{ConfigurationExt, Http, JsonFile, ServerSetup};
use serde::Deserialize;

use crate::Rig;

#[tokio::test]
async fn a_struct_that_would_make_everything_public_is_refused() {
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Open {
        #[serde(flatten)]
        rest: HashMap<String, String>,
    }
    let error = ServerSetup::new(Setup::new(), Setup::new())
        .public_configuration::<Open>()
        .start()
        .await
        .unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with("which would make every value public")
    );
}

#[tokio::test]
async fn a_browsers_setup_as_the_servers_is_an_error_that_names_the_right_call() {
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Secrets {
        password: String,
    }
    let start = |setup: Setup| {
        ServerSetup::new(setup.source(json!({ "password": "made-up" })), Setup::new()).start()
    };
    let error = start(Secrets::setup()).await.unwrap_err().to_string();
    assert!(
        error.contains("`Setup::new().configuration::<T>()`"),
        "{error}"
    );
    start(Setup::new().configuration::<Secrets>())
        .await
        .unwrap();
}

#[tokio::test]
async fn nothing_of_a_server_prints_a_value() {
    let setup = ServerSetup::new(
        Setup::new().source(json!({ "name": "Fern", "key": "SECRET" })),
        Setup::new(),
    )
    .public("name");
    let before = format!("{setup:?}");
    let server = setup.start().await.unwrap();
    let request = server.request().unwrap();
    assert_eq!(
        request.inline_block(),
        r#"<script type="application/json" id="milieu-config">{"name":"Fern"}</script>"#
    );
    let all = format!(
        "{before} {server:?} {:?} {request:?} {:?}",
        server.layer(),
        request.private().explain("key")
    );
    assert!(!all.contains("SECRET"), "{all}");
}

/// On the virtual clock only the short wait after an event ends, never the one for looking anyway.
#[tokio::test]
async fn a_watched_file_is_followed_by_its_events_through_a_link_into_another_folder() {
    let (named, real) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (link, file) = (
        named.path().join("config.json"),
        real.path().join("config.json"),
    );
    std::fs::write(&file, r#"{"n": 0}"#).unwrap();
    std::os::unix::fs::symlink(&file, &link).unwrap();
    let rig = Rig::new(JsonFile::new(link).watch().required());
    for n in 1..4 {
        std::fs::write(file.with_extension("new"), format!(r#"{{"n": {n}}}"#)).unwrap();
        std::fs::rename(file.with_extension("new"), &file).unwrap();
        let settle = async {
            loop {
                rig.clock
                    .next_timer()
                    .filter(|wait| wait.as_secs() == 0)
                    .inspect(|wait| rig.clock.advance(*wait));
                tokio::task::yield_now().await;
            }
        };
        tokio::select! { () = rig.has(json!({ "n": n })) => {}, () = settle => {} }
    }
}

#[tokio::test]
async fn a_private_url_is_named_by_its_path_alone() {
    let url = crate::serve(axum::Router::new()).await + "/SECRET/config.json";
    let sources = Setup::new()
        .defaults(json!({ "url": url }))
        .source(Http::url_from("url").required())
        .logger(|_| {});
    let error = ServerSetup::new(sources, Setup::new())
        .start()
        .await
        .unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with(": the URL at url answered with HTTP status 404"),
        "{error}"
    );
}

#[test]
fn a_watched_file_that_was_refused_is_taken_once_it_fits() {
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Needs {
        key: u8,
    }
    let (file, clock, env) = (
        tempfile::NamedTempFile::new().unwrap(),
        ManualClock::new(),
        Environment::new(),
    );
    std::fs::write(&file, r#"{"key": 1}"#).unwrap();
    let setup = Setup::new()
        .configuration::<Needs>()
        .source(JsonFile::new(file.path()).watch().id("it"))
        .clock(clock.clone());
    let mut loader = env.load(setup).unwrap();
    let mut look = || {
        for _ in 0..3 {
            clock.advance(Duration::from_secs(5));
            (&mut loader).now_or_never();
        }
    };
    std::fs::write(&file, r#"{"other": 1}"#).unwrap();
    look();
    assert_eq!(env.get_all(), json!({ "key": 1 }));
    env.upsert("key", 2).unwrap();
    look();
    assert_eq!(env.get_all(), json!({ "key": 2, "other": 1 }));
}

#[tokio::test]
async fn a_request_can_be_moved_or_lent_to_catch_unwind() {
    let server = ServerSetup::new(Setup::new().source(json!({ "key": 1 })), Setup::new());
    let request = server.start().await.unwrap().request().unwrap();
    let lent = std::panic::catch_unwind(|| request.private().get_all());
    let moved = std::panic::catch_unwind(move || request.private().get_all());
    assert_eq!(lent.unwrap(), json!({ "key": 1 }));
    assert_eq!(moved.unwrap(), json!({ "key": 1 }));
}
