//! What a running server tells its operator: in the log, and by its health.

use crate::harness::Framework;
use crate::stage::{Stage, assert_says};

#[tokio::test]
async fn each_accepted_change_is_logged_with_its_source_and_paths() {
    let stage = Stage::new("name = 'Ivy'\npageSize = 3\nport = 1").await;
    assert_eq!(stage.notices(), [""; 0]);
    stage
        .edit("\n\nport = 2\nname = 'Ivy'\nflags.labs = true\ntokens.SECRET = 'ann'")
        .await;
    assert_eq!(
        stage.notices(),
        [r#"the source "file" has changed pageSize, port, flags.labs, tokens"#]
    );
    stage
        .edit("port = 2\nname = 'Ivy'\nflags.labs = true\ntokens.SECRET = 'ann'")
        .await;
    assert_eq!(stage.notices(), [""; 0]);
}

#[tokio::test]
async fn a_refused_or_broken_file_is_unhealthy_until_its_recovery_which_is_logged() {
    let stage = Stage::new("pageSize = 3").await;
    for (toml, cause) in [
        ("pageSize = 99", "more than fifty"),
        ("pageSize =", "line 1"),
    ] {
        stage.environment.health().unwrap();
        stage.edit(toml).await;
        assert_says(
            &stage.environment.health().unwrap_err().to_string(),
            &[r#""file""#, cause],
        );
        assert_eq!(stage.notices(), [""; 0]);
        stage.edit("pageSize = 3").await;
        assert_eq!(
            stage.notices(),
            [r#"the source "file" has recovered, and its latest values are in force"#]
        );
    }
    stage.environment.health().unwrap();
}

#[tokio::test]
async fn a_kill_switch_that_a_variable_hides_is_reported_each_time_that_it_is_set() {
    let said = [
        "flags.labs",
        "config.toml, line 1",
        "stays on",
        "APP_FLAGS__LABS",
    ];
    let stage = Stage::on(
        Framework::Axum,
        "flags.labs = false",
        &[("APP_FLAGS__LABS", "1")],
    )
    .await;
    assert_says(&stage.notices().concat(), &said);
    for _ in 0..2 {
        stage.edit("flags.labs = true").await;
        assert_eq!(stage.warnings(), "");
        stage.edit("flags.labs = false").await;
        assert_says(&stage.warnings(), &said);
    }
}
