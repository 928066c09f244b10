//! Values for one host, in the back end's file.

use milieu_server::json;

use crate::harness::{FRAMEWORKS, Framework, event};
use crate::stage::{Stage, assert_says, failure};

const MOSS: [(&str, &str); 1] = [("host", "moss.test")];

#[tokio::test]
async fn a_host_gets_its_own_values_above_the_file_and_below_the_variables() {
    let toml = "name = 'Ivy'\n[tenants.'Moss.test']\nname = 'Moss'\npageSize = 1";
    for framework in FRAMEWORKS {
        let stage = Stage::on(framework, toml, &[("APP_PAGE_SIZE", "9")]).await;
        for (host, name) in [
            ("moss.test", "Moss"),
            ("a.moss.test", "Ivy"),
            ("MOSS.test.:8080", "Moss"),
        ] {
            assert_eq!(
                stage.values(&[("host", host)]).await,
                json!({ "name": name, "pageSize": 9 })
            );
            assert_says(
                &stage.get("/", &[("host", host)]).await.text().await,
                &[&format!(">{name}</title>")],
            );
        }
        let mut stream = stage.get("/stream", &MOSS).await;
        stream.next().await;
        stage.edit("tenants.'moss.test'.name = 'Oak'").await;
        assert_eq!(stream.next().await, event(r#"{"name":"Oak","pageSize":9}"#));
        assert_eq!(stage.warnings(), "");
    }
}

#[tokio::test]
async fn a_flag_that_the_file_turns_off_stays_off() {
    let stage = Stage::new("tenants.'moss.test'.flags.labs = true").await;
    assert_eq!(stage.flag("labs", &MOSS).await, true);
    for tenant in [
        "flags.labs = true",
        "FLAGS.LABS = 'on'",
        "flags = '{\"labs\": true}'",
        "rules.labs = {}",
    ] {
        stage
            .edit(&format!(
                "flags.labs = false\n[tenants.'moss.test']\n{tenant}"
            ))
            .await;
        assert_eq!(stage.flag("labs", &MOSS).await, false, "{tenant}");
    }
    assert_says(
        &stage.notices().concat(),
        &["moss.test", "a file turns that flag off"],
    );
    assert_eq!(stage.warnings(), "");
}

#[tokio::test]
async fn a_tenant_can_change_a_rule() {
    let stage =
        Stage::new("rules.labs.percent = 0\ntenants.'moss.test'.rules.labs.percent = 100").await;
    assert_eq!(stage.flag("labs", &MOSS).await, true);
    assert_eq!(stage.flag("labs", &[]).await, false);
}

#[tokio::test]
async fn a_wrong_tenant_fails_the_start_and_is_refused_later() {
    let stage = Stage::on(Framework::Axum, "tenants.'moss.test'.name = 'Moss'", &[]).await;
    for (toml, cause) in [
        (
            "[tenants.'moss.test']\npageSize = 99",
            r#"for the tenant "moss.test": the setting "pageSize" is the number 99"#,
        ),
        ("[tenants.'moss.test']\nport = 'many'", r#""port""#),
        ("[tenants.'moss.test']\nrules.lbas = {}", "did you mean"),
        ("\n[tenants.'https://moss.test']", "names no host"),
        (
            "[tenants.'moss.test']\n[tenants.'moss.test:80']",
            "same host",
        ),
        ("[tenants]\n'moss.test' = 'Moss'", "table"),
    ] {
        stage.edit(toml).await;
        for said in [failure("config.toml", toml).await, stage.warnings()] {
            assert_says(&said, &[cause, "config.toml, line 2"]);
            assert!(!said.contains("APP_"), "{said}");
        }
        assert_eq!(stage.values(&MOSS).await, json!({ "name": "Moss" }));
    }
}

#[tokio::test]
async fn a_key_that_overrides_nothing_is_a_warning() {
    let stage = Stage::new("[tenants.moss.test]\n[tenants.'ivy.test']\npagSize = 1").await;
    assert_says(
        &stage.warnings(),
        &[
            "put the whole host in quotes",
            r#"did you mean "pageSize"?"#,
        ],
    );
}
