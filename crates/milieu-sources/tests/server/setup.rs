//! Starting a server's environment.

use std::collections::HashMap;

use milieu::{Configuration, IntoSource, Setup, json};
use milieu_sources::{JsonFile, ServerSetup};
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
    assert!(error.to_string().ends_with("which would make every value public"));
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
    let (link, file) = (named.path().join("config.json"), real.path().join("config.json"));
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
