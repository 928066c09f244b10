//! Process variables, `.env` files and JSON files.

#![allow(clippy::unwrap_used)]

use std::error::Error as _;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use milieu::{Environment, IntoSource, Setup, Value, json};
use milieu_sources::{JsonFile, Variables};
use proptest::prelude::*;
use tempfile::NamedTempFile;

fn load_over(defaults: Value, source: impl IntoSource) -> Result<Environment, String> {
    let environment = Environment::new();
    let _loader = environment
        .load(Setup::new().defaults(defaults).source(source.required()))
        .unwrap();
    environment
        .status()
        .error()
        .map_or(Ok(environment), |error| Err(error.to_string()))
}

fn values(source: impl IntoSource) -> Result<Value, String> {
    load_over(json!({}), source).map(|environment| environment.get_all())
}

fn app<const N: usize>(variables: [(&str, &str); N]) -> Variables {
    Variables::prefixed("APP").supplied(variables)
}

fn file(content: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    file
}

/// What a `.env` file gives `V`.
fn dotenv(content: impl AsRef<[u8]>) -> Result<Option<String>, String> {
    let file = file(content);
    let source = Variables::new()
        .variable("V", "v")
        .env_file(file.path())
        .keep_empty()
        .supplied([("OTHER", "")]);
    load_over(json!({}), source).map(|environment| environment.get("v").unwrap())
}

#[test]
fn names_nest_take_twins_and_otherwise_become_camel_case() {
    let variables = app([
        ("APP_API_URL", "u"),
        ("APP_NEW__BASE_URL_2", "007"),
        ("APP_keepAsIs", "k"),
        ("APP_HOSTS__1", "z"),
        ("APP_EMPTY", ""),
        ("APPLE", "no"),
    ]);
    let environment = load_over(
        json!({ "api_url": "", "hosts": ["a", "b", "c"] }),
        variables,
    )
    .unwrap();
    assert_eq!(
        environment.get_all(),
        json!({ "api_url": "u", "new": { "baseUrl2": "007" }, "keepAsIs": "k", "hosts": ["a", "z", "c"] })
    );
    assert_eq!(
        values(app([("APP_EMPTY", "")]).keep_empty()),
        Ok(json!({ "empty": "" }))
    );
}

#[test]
fn an_error_names_the_variable_as_it_was_set_and_not_its_value() {
    let environment = load_over(json!({}), app([("APP_DB__PORT", "hunter2")])).unwrap();
    assert_eq!(
        environment.get::<u16>("db.port").unwrap_err().to_string(),
        r#"the setting "db.port" should be a whole number (u16), but is a private text (set by APP_DB__PORT)"#
    );
    assert!(!format!("{:?}", app([("APP_A", "hunter2")])).contains("hunter2"));
}

#[test]
fn every_problem_with_the_names_is_listed() {
    let error = values(app([
        ("APP_A_B", "1"),
        ("APP_AB", "2"),
        ("APP_C", "1"),
        ("APP_C__D", "2"),
        ("APP_E__", "1"),
    ]))
    .unwrap_err();
    assert!(
        [
            "APP_AB and APP_A_B both set",
            "APP_C and APP_C__D both set",
            "APP_E__ names no path"
        ]
        .iter()
        .all(|part| error.contains(part)),
        "{error}"
    );
    assert!(
        values(Variables::prefixed("_"))
            .unwrap_err()
            .contains("cannot be empty")
    );
}

#[test]
fn a_variable_that_is_not_utf8_is_an_error_only_if_it_is_chosen() {
    let with =
        |name: &str| Variables::prefixed("APP").supplied([(name, OsString::from_vec(vec![0xff]))]);
    assert_eq!(values(with("OTHER")), Ok(json!({})));
    assert!(
        values(with("APP_A"))
            .unwrap_err()
            .contains("APP_A is not UTF-8")
    );
}

#[test]
fn name_file_reads_a_secret_only_on_request() {
    let secret = file("line\nhunter2\n");
    let path = secret.path().to_str().unwrap();
    assert_eq!(
        values(app([("APP_KEY_FILE", path)])),
        Ok(json!({ "keyFile": path }))
    );
    let both = app([("APP_KEY_FILE", path), ("TOKEN_FILE", path)])
        .variable("TOKEN", "auth.token")
        .secret_files();
    assert_eq!(
        values(both),
        Ok(json!({ "key": "line\nhunter2", "auth": { "token": "line\nhunter2" } }))
    );
    assert!(
        values(app([("APP_KEY_FILE", path), ("APP_KEY", "x")]).secret_files())
            .unwrap_err()
            .contains("both set")
    );
    let error = values(app([("APP_KEY_FILE", "hunter2")]).secret_files()).unwrap_err();
    assert!(
        error.contains("the file that APP_KEY_FILE names cannot be read")
            && !error.contains("hunter2")
    );
}

#[test]
fn env_files_lie_beneath_the_process_and_later_ones_win() {
    let (first, second) = (file("APP_A=1\nAPP_B=1\nAPP_C=1"), file("APP_B=2\nAPP_C=2"));
    let variables = app([("APP_C", "3")])
        .env_file(first.path())
        .optional_env_file("/no/such/.env")
        .env_file(second.path());
    assert_eq!(
        values(variables),
        Ok(json!({ "a": "1", "b": "2", "c": "3" }))
    );
    assert!(
        values(app([]).env_file("/no/such/.env"))
            .unwrap_err()
            .contains("/no/such/.env cannot be read")
    );
}

#[test]
fn dotenv_values() {
    for (line, value) in [
        ("  export \t V  =  a b \u{a0}", "a b"),
        ("V=1\nV=2\nV\nexport V # bare", "2"),
        ("V=#ff8800", "#ff8800"),
        ("V=a#b # comment", "a#b"),
        ("V= # comment", ""),
        ("V=$HOME ${X} a\\n", "$HOME ${X} a\\n"),
        ("V=' a \\n \"#' # comment", " a \\n \"#"),
        ("V=`it's`", "it's"),
        (r#"V="a\n\r\"\\ \t\d\\""#, "a\n\r\"\\ \\t\\d\\"),
        ("V=\"one\r\nW=two\"\r\n", "one\nW=two"),
        ("\u{feff}V=é\rW=1", "é"),
        ("export=1\nV=a=b", "a=b"),
    ] {
        assert_eq!(dotenv(line), Ok(Some(value.into())), "{line}");
    }
    assert_eq!(
        dotenv(
            "\u{feff}V=é"
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<u8>>()
        ),
        Ok(Some("é".into()))
    );
}

#[test]
fn dotenv_errors_give_the_line_and_not_the_text() {
    for (content, expected) in [
        (
            &b"A=1\r\n\r\nV=\"hunter2\nB=2"[..],
            "line 3: the quote is never closed",
        ),
        (
            b"V=\"hunter2\nB=\"2\"",
            "line 1: text follows the closing quote",
        ),
        (b"A='\n'\nV: hunter2", "line 3: expected NAME=value"),
        (b"=hunter2", "line 1: expected NAME=value"),
        (b"V=hunter2\0", "NUL"),
        (b"A=1\nV=hunter2\xe9", "is not UTF-8 at line 2"),
    ] {
        let error = dotenv(content).unwrap_err();
        assert!(
            error.contains(expected) && !error.contains("hunter2"),
            "{error}"
        );
    }
}

#[test]
fn a_json_file_is_read_and_one_past_the_limit_is_refused_unread() {
    assert_eq!(
        values(JsonFile::new(file("{ \"a\": 1, }").path())),
        Ok(json!({ "a": 1 }))
    );
    let sparse = file("");
    sparse.as_file().set_len(1 << 36).unwrap();
    for path in [sparse.path(), "/dev/zero".as_ref()] {
        assert!(
            values(JsonFile::new(path))
                .unwrap_err()
                .contains("larger than the limit of 8 MiB")
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_value_reads_back_from_double_quotes(value in "[^\\x00]{0,12}|[\\\\\"n#' \n\r]{0,8}") {
        let quoted = value.replace('\\', "\\\\").replace('"', "\\\"").replace('\r', "\\r");
        prop_assert_eq!(dotenv(format!("A=1\nV=\"{quoted}\" # note\nB=2")), Ok(Some(value)));
    }

    #[test]
    fn any_text_is_read_or_refused_with_a_line_that_exists(text in "(export|V|=|#| |\n|\"|'|`|\\\\|é|\u{a0}){0,12}") {
        if let Err(error) = dotenv(&text) {
            let line: usize = error.split("at line ").nth(1).unwrap().split(':').next().unwrap().parse().unwrap();
            prop_assert!(line <= text.lines().count());
        }
    }

    #[test]
    fn a_variable_always_reaches_the_key_that_its_name_spells(key in "[aB1é]([_-]?[aB1é]){0,5}") {
        let environment = load_over(json!({ &key: "default" }), app([(&format!("APP_{}", key.to_ascii_uppercase()), "set")])).unwrap();
        prop_assert_eq!(environment.get_all(), json!({ key: "set" }));
    }
}

#[test]
fn a_file_that_cannot_be_read_leads_to_the_io_error() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing");
    let secret = Variables::prefixed("APP")
        .secret_files()
        .supplied([("APP_KEY_FILE", &missing)]);
    for source in [JsonFile::new(&missing).required(), secret.required()] {
        let environment = Environment::new();
        let _loader = environment.load(Setup::new().source(source)).unwrap();
        let error = environment.status().error().unwrap().clone();
        let mut chain = std::iter::successors(error.source(), |&cause| cause.source());
        let cause = chain.find_map(|cause| cause.downcast_ref::<std::io::Error>());
        assert_eq!(cause.unwrap().kind(), std::io::ErrorKind::NotFound);
    }
}

/// What a load of `source` logs, over a default at `api.url`.
fn warnings(source: Variables) -> Vec<String> {
    let (log, logged) = std::sync::mpsc::channel();
    let setup = Setup::new()
        .logger(move |warning| log.send(warning.to_string()).unwrap())
        .defaults(json!({ "api": { "url": "/dev" } }))
        .source(source);
    let _loader = Environment::new().load(setup).unwrap();
    logged.try_iter().collect()
}

#[test]
fn a_slip_in_a_name_or_value_is_logged_without_the_value() {
    let env_file = file("APP_A=${HOST}/SECRET");
    for (source, cause) in [
        (app([("APP_API_URL", "SECRET")]), "name it APP_API__URL"),
        (app([("APP__A", "SECRET")]), "one underscore"),
        (app([("APP_A", "\"SECRET\"")]), "quotes"),
        (app([("APP_A", "SECRET\n")]), "line break"),
        (app([]).env_file(env_file.path()), "never expanded"),
        (
            app([("APP_A", "")]).env_file(env_file.path()),
            "hides the value",
        ),
    ] {
        let logged = warnings(source);
        assert!(
            logged.len() == 1 && logged[0].contains(cause) && !logged[0].contains("SECRET"),
            "{logged:?}"
        );
    }
    assert_eq!(
        warnings(app([("APP_API__URL", "/api"), ("APP_NEW", "US$5")])),
        [""; 0]
    );
}

#[test]
fn the_variables_of_a_kubernetes_service_are_left_out_unless_they_are_named() {
    let variables = app([
        ("APP_TITLE", "Shop"),
        ("APP_SERVICE_HOST", "192.0.2.17"),
        ("APP_SERVICE_PORT", "80"),
        ("APP_PORT", "tcp://192.0.2.17:80"),
        ("APP_PORT_80_TCP", "tcp://192.0.2.17:80"),
    ])
    .variable("APP_SERVICE_HOST", "host");
    assert!(warnings(variables.clone())[0].contains("enableServiceLinks"));
    assert_eq!(
        values(variables),
        Ok(json!({ "title": "Shop", "host": "192.0.2.17" }))
    );
}
