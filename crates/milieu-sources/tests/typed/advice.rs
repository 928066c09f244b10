//! What an operator is told about a missing or wrong value, and `from_env`.

use std::process::Command;

use milieu_sources::{ConfigurationExt, Variables};

use crate::support::*;

#[derive(Configuration, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Debug,
    Info,
}

#[derive(Configuration, Debug, Deserialize)]
struct Database {
    url: url::Url,
    port: u16,
}

#[derive(Configuration, Debug, Deserialize)]
struct Service {
    name: String,
    level: Level,
    hosts: Vec<String>,
    database: Database,
    #[milieu(default = false)]
    is_verbose: bool,
}

const COMPLETE: [(&str, &str); 5] = [
    ("APP_NAME", "fern"),
    ("APP_LEVEL", "info"),
    ("APP_HOSTS", "a, b"),
    ("APP_DATABASE__URL", "postgres://db/shop"),
    ("APP_DATABASE__PORT", "5432"),
];

#[test]
fn a_missing_value_has_its_type_and_its_variable() {
    let error = load::<Service>(json!({}), &[]).unwrap_err();
    for line in [
        r#""name" is not defined; it should be text; set APP_NAME"#,
        r#""level" is not defined; it should be one of "debug", "info"; set APP_LEVEL"#,
        r#""hosts" is not defined; it should be a list; set APP_HOSTS"#,
        r#""database.url" is not defined; it should be text that is a valid Url; set APP_DATABASE__URL"#,
        r#""database.port" is not defined; it should be a whole number (u16); set APP_DATABASE__PORT"#,
    ] {
        assert!(error.lines().any(|it| it.ends_with(line)), "{error}");
    }
}

#[test]
fn a_wrong_value_has_its_type_and_its_variable_but_is_not_printed() {
    let wrong = [
        ("APP_DATABASE__URL", "quince"),
        ("APP_DATABASE__PORT", "quince"),
    ];
    let document = json!({ "is_verbose": [] });
    let error = load::<Service>(document, &[&COMPLETE[..3], &wrong].concat()).unwrap_err();
    for line in [
        "(set by APP_DATABASE__URL), which its type does not accept; it should be text that is a valid Url",
        "should be a whole number (u16), but is a private text (set by APP_DATABASE__PORT)",
        "; set APP_IS_VERBOSE",
    ] {
        assert!(error.lines().any(|it| it.ends_with(line)), "{error}");
    }
    assert!(!error.contains("quince"), "{error}");
}

#[test]
fn a_wrong_value_in_a_file_is_first_to_be_corrected_there() {
    let file = milieu::Document::from(json!({ "is_verbose": [] })).named("config.toml");
    let setup = Setup::new().configuration::<Service>();
    let setup = setup.source(file.required());
    let error = start(setup.source(variables(&COMPLETE).required())).unwrap_err();
    let advice = r#"(set by "config.toml"); correct it there, or set APP_IS_VERBOSE"#;
    assert!(error.contains(advice), "{error}");
}

#[test]
fn the_variable_is_the_one_that_the_source_would_read() {
    let named = Variables::new().variable("DATABASE_URL", "database.url");
    let below_path = Variables::prefixed("PG").at("database");
    for (source, variable) in [(named.required(), "DATABASE_URL"), (below_path, "PG_URL")] {
        let error = start(Setup::new().configuration::<Service>().source(source)).unwrap_err();
        assert!(error.contains(&format!("Url; set {variable}\n")), "{error}");
        assert!(error.contains("\"name\" is not defined\n"), "{error}");
    }
}

/// The `main` of the process that [`run_from_env`] starts. A test cannot set its own variables.
#[test]
#[ignore = "another test runs this one"]
fn main_with_from_env() {
    match Service::from_env("APP") {
        Ok(service) => println!("loaded {} {:?}", service.database.port, service.hosts),
        Err(error) => println!("failed: {error}"),
    }
}

/// Standard output and standard error.
fn run_from_env(variables: Pairs) -> (String, String) {
    let output = Command::new(std::env::current_exe().unwrap())
        .args([
            "--exact",
            "advice::main_with_from_env",
            "--ignored",
            "--nocapture",
        ])
        .env_clear()
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (text(output.stdout), text(output.stderr))
}

#[test]
fn from_env_reads_the_process_with_no_executor_and_logs_typos() {
    let (printed, logged) = run_from_env(&[&COMPLETE[..], &[("APP_IS_VERBOS", "1")]].concat());
    assert!(printed.contains(r#"loaded 5432 ["a", "b"]"#), "{printed}");
    assert!(
        logged.contains("APP_IS_VERBOS)") && logged.contains("APP_IS_VERBOSE"),
        "{logged}"
    );
}

#[test]
fn from_env_returns_its_error_and_does_not_log_it_too() {
    let (printed, logged) = run_from_env(&COMPLETE[1..]);
    assert!(
        printed.contains("it should be text; set APP_NAME"),
        "{printed}"
    );
    assert_eq!(logged, "");
}
