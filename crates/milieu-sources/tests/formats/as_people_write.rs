//! Files and folders as people write them: the right value, or a message with the place and the remedy.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use milieu::{Configuration, Environment, IntoSource, Setup, json};
use milieu_sources::{KeyFolder, ServerSetup, TomlFile, Variables, YamlFile};
use serde::Deserialize;

use crate::folder::folder_of;

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Shop {
    label: Option<String>,
    #[milieu(default = 50)]
    limit: Option<u32>,
    ceiling: Option<f64>,
    lifetime: Option<Duration>,
    mail: Mail,
    backup: Option<Mail>,
    #[serde(default)]
    queues: BTreeMap<String, Mail>,
    #[serde(default)]
    headers: BTreeMap<String, String>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Mail {
    #[milieu(default = false)]
    tls: bool,
}

/// The struct, if the load is ready, and all that was logged or refused.
fn load(sources: Setup) -> (Option<Shop>, String) {
    let (environment, said) = (Environment::new(), Arc::new(Mutex::new(String::new())));
    let log = said.clone();
    let setup = sources.configuration::<Shop>();
    drop(environment.load(setup.logger(move |it| *log.lock().unwrap() += &format!("{it}\n"))));
    let shop = environment
        .status()
        .is_ready()
        .then(|| environment.require(Shop::fields()).unwrap());
    (shop, said.lock().unwrap().clone())
}

/// The files are named `1`, `2` and so on, the lowest first.
fn from_yaml(texts: &[&str]) -> (Option<Shop>, String) {
    let folder = folder_of(&[]);
    let mut setup = Setup::new();
    for (number, text) in (1..).zip(texts) {
        let path = folder.path().join(format!("{number}"));
        std::fs::write(&path, text).unwrap();
        setup = setup.source(YamlFile::new(path).required());
    }
    load(setup)
}

fn from_folder(files: &[(&str, &[u8])]) -> (Option<Shop>, String) {
    let folder = folder_of(files);
    std::os::unix::fs::symlink("nowhere", folder.path().join("dangling")).unwrap();
    load(Setup::new().source(KeyFolder::new(folder.path()).required()))
}

#[track_caller]
fn quietly((shop, said): (Option<Shop>, String)) -> Shop {
    assert_eq!(said, "");
    shop.unwrap()
}

#[track_caller]
fn saying((shop, said): (Option<Shop>, String), parts: &[&str]) -> Option<Shop> {
    assert!(
        parts.iter().all(|part| said.contains(part)) && !said.contains("SECRET"),
        "{said}"
    );
    shop
}

#[test]
fn a_blank_section_or_entry_is_an_empty_one() {
    let lower = "mail: {tls: true}\nqueues: {a: {tls: true}}";
    let shop = quietly(from_yaml(&[
        lower,
        "mail:\n  # tls: false\nqueues:\n  a:\n  b:\nbackup:\nlabel: # none",
    ]));
    assert!(shop.mail.tls && shop.queues["a"].tls && !shop.queues["b"].tls);
    assert_eq!((shop.backup, shop.label), (None, None));
}

#[test]
fn a_null_that_removes_a_lower_value_by_a_slip_or_a_whole_section_is_a_warning() {
    let lower = "mail: {tls: true}\nbackup: {}\nlabel: a";
    for upper in [
        "\nmail: null",
        "mail:\n  tls: # false",
        "\nbackup:",
        "\nlabel:",
    ] {
        assert!(
            saying(
                from_yaml(&[lower, upper]),
                &["/2, line 2", "removes", "/1, line"]
            )
            .is_some()
        );
    }
    assert_eq!(
        quietly(from_yaml(&[lower, "label: null\nlimit:"])).label,
        None
    );
    saying(from_yaml(&["headers:\n  SECRET:"]), &["line 2", "left out"]);
    saying(
        from_yaml(&["headers: {SECRET: a}", "headers:\n  SECRET:"]),
        &["line 2", "removes"],
    );
}

#[test]
fn a_value_that_is_hardly_what_was_meant_is_a_warning() {
    for (yaml, remedy) in [
        ("\nlabel: #2f6b4f", "in quotes"),
        ("colours:\n  - #fff\n  - red", "in quotes"),
        ("\nlabel: \u{a0}SECRET", "plain space"),
        ("other:\n  url:\u{a0}SECRET", "plain space"),
        ("\nlabel: \"C:\\new\\reports\"", "single quotes"),
    ] {
        assert!(saying(from_yaml(&[yaml]), &["/1, line 2 ", remedy]).is_some());
    }
    for yaml in [
        "label: a #b",
        "mail: #tls\n  tls: true",
        "label: 5\u{a0}€",
        "label: \"A:\\nB\"",
    ] {
        quietly(from_yaml(&[yaml]));
    }
}

#[test]
fn only_a_plain_yaml_scalar_is_both_its_text_and_a_number_in_another_base() {
    let shop = quietly(from_yaml(&[
        "limit: 0o640\nlabel: 0xFF\nceiling: -0x10\nheaders: {a: True, 0x1: FALSE}",
    ]));
    assert_eq!(
        (shop.limit, shop.label.as_deref(), shop.ceiling),
        (Some(0o640), Some("0xFF"), Some(-16.0))
    );
    assert_eq!(json!(shop.headers), json!({ "a": "True", "0x1": "FALSE" }));
    for yaml in [
        "limit: '0xFF'",
        "limit: 0x",
        "limit: 0x-1",
        "limit: 0x100000000",
        "ceiling: .nan",
    ] {
        assert_eq!(from_yaml(&[yaml]).0, None, "{yaml}");
    }
    let variables = Variables::prefixed("APP").supplied([("APP_LIMIT", "0xFF")]);
    assert_eq!(load(Setup::new().source(variables.required())).0, None);
}

#[tokio::test]
async fn a_browser_reads_what_a_server_has_made_of_its_files() {
    let folder = folder_of(&[
        ("a", b"ceiling = inf"),
        ("b", b"limit: 0xFF\nlabel: True\nqueues:\n  a:"),
    ]);
    let sources = Setup::new().source(TomlFile::new(folder.path().join("a")));
    let sources = sources.source(YamlFile::new(folder.path().join("b")));
    let server = ServerSetup::new(sources, Setup::new()).public_configuration::<Shop>();
    let request = server.start().await.unwrap().request().unwrap();
    let shop = request.public().require(Shop::fields()).unwrap();
    assert_eq!(shop, request.private().require(Shop::fields()).unwrap());
    assert_eq!(
        (shop.ceiling, shop.limit, shop.queues.len()),
        (Some(f64::INFINITY), Some(255), 1)
    );
    assert_eq!(
        quietly(from_yaml(&["ceiling: -.Inf"])).ceiling,
        Some(f64::NEG_INFINITY)
    );
}

#[test]
fn an_error_says_how_to_write_a_duration_and_a_section() {
    assert_eq!(
        saying(from_yaml(&["lifetime: 45s"]), &["line 1", "secs, nanos"]),
        None
    );
    saying(from_yaml(&["mail.tls: true"]), &["line 1", "does not nest"]);
}

#[test]
fn a_kept_empty_variable_clears_an_option_that_takes_no_text() {
    let empty = ["APP_LIMIT", "APP_LABEL", "APP_BACKUP"].map(|name| (name, ""));
    let variables = Variables::prefixed("APP").supplied(empty).keep_empty();
    let shop = quietly(load(
        Setup::new()
            .source(json!({ "backup": {} }))
            .source(variables),
    ));
    assert_eq!(
        (shop.limit, shop.label.as_deref(), shop.backup),
        (None, Some(""), None)
    );
}

#[test]
fn a_folder_keeps_the_keys_of_a_map() {
    let files: [(&str, &[u8]); 3] = [
        ("headers.X-Shop-Region", b"a"),
        ("Headers/CHF", b"b"),
        ("HEADERS__MAX_AGE", b"c"),
    ];
    let shop = from_folder(&files).0.unwrap();
    assert_eq!(
        json!(shop.headers),
        json!({ "X-Shop-Region": "a", "CHF": "b", "maxAge": "c" })
    );
}

#[test]
fn a_folder_skips_a_file_that_it_cannot_use_unless_a_field_reads_it() {
    let binary: &[u8] = b"\x30\x82\x04\xf1";
    let files = [
        ("label", &b"a"[..]),
        ("label.pub", b"b"),
        ("client.p12", binary),
        ("a..b", b"c"),
    ];
    let shop = saying(
        from_folder(&files),
        &["skipped", "label.pub", "client.p12", "a..b", "dangling"],
    );
    assert_eq!(shop.unwrap().label.as_deref(), Some("a"));
    assert_eq!(saying(from_folder(&[("label", binary)]), &["label"]), None);
    assert_eq!(
        saying(
            from_folder(&[("mail.tls", b"1"), ("MAIL__TLS", b"0")]),
            &["mail.tls", "MAIL__TLS"]
        ),
        None
    );
}
