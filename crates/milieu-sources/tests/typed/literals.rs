//! `#[milieu(default = …)]`.

use std::collections::BTreeSet;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use url::Url;

use crate::support::*;

const RETRIES: u8 = 3;

/// It has neither `Serialize` nor Milieu's derive.
#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Theme {
    Light,
    Dark,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Everything {
    #[milieu(default = 12)]
    size: u32,
    #[milieu(default = -1)]
    offset: i64,
    #[milieu(default = 1)]
    zoom: f64,
    #[milieu(default = true)]
    is_open: bool,
    #[milieu(default = "Say \"hi\"\n")]
    greeting: String,
    #[milieu(default = "sale")]
    banner: Option<String>,
    #[milieu(default = '€')]
    sign: char,
    #[milieu(default = ["en", "a\"\\b"])]
    languages: Vec<String>,
    #[milieu(default = [0, 0x10, -2])]
    steps: BTreeSet<i32>,
    #[milieu(default = [0.5, 1., 2e3])]
    shares: Vec<f32>,
    #[milieu(default = "dark")]
    theme: Theme,
    #[milieu(default = "https://api.test/v1/")]
    api: Url,
    #[milieu(default = "127.0.0.1:80")]
    address: SocketAddr,
    #[milieu(default = "/srv")]
    folder: PathBuf,
    #[milieu(default = "30s")]
    #[serde(with = "humantime_serde")]
    timeout: Duration,
    #[milieu(default = RETRIES)]
    retries: u8,
    #[milieu(default = Theme::Light)]
    print_theme: Theme,
    #[milieu(default)]
    hosts: Vec<String>,
}

#[test]
fn a_literal_or_expression_of_any_type_is_the_default() {
    let expected = Everything {
        size: 12,
        offset: -1,
        zoom: 1.0,
        is_open: true,
        greeting: "Say \"hi\"\n".into(),
        banner: Some("sale".into()),
        sign: '€',
        languages: vec!["en".into(), "a\"\\b".into()],
        steps: [0, 16, -2].into(),
        shares: vec![0.5, 1.0, 2000.0],
        theme: Theme::Dark,
        api: "https://api.test/v1/".parse().unwrap(),
        address: ([127, 0, 0, 1], 80).into(),
        folder: "/srv".into(),
        timeout: Duration::from_secs(30),
        retries: 3,
        print_theme: Theme::Light,
        hosts: Vec::new(),
    };
    assert_eq!(read::<Everything>(json!({}), &[]), expected);
}

#[test]
fn a_given_value_lies_above_the_literal() {
    let variables = [
        ("APP_THEME", "light"),
        ("APP_LANGUAGES__1", "de"),
        ("APP_TIMEOUT", "1m"),
    ];
    let read = read::<Everything>(json!({ "size": 1 }), &variables);
    assert_eq!((read.size, read.theme), (1, Theme::Light));
    assert_eq!(read.languages, ["en", "de"]);
    assert_eq!(read.timeout, Duration::from_secs(60));
}

#[test]
fn literals_show_in_the_schema_and_in_explanations() {
    let schema = Everything::schema();
    let environment = load::<Everything>(json!({ "size": 1 }), &[]).unwrap();
    for (name, default) in [
        ("zoom", json!(1.0)),
        ("banner", json!("sale")),
        ("theme", json!("dark")),
        ("timeout", json!("30s")),
        ("steps", json!([-2, 0, 16])),
        ("retries", json!(3)),
    ] {
        assert_eq!(schema["properties"][name]["default"], default);
        let explanation = &environment.explain(name).unwrap()[0];
        assert_eq!(explanation.shown().value(), Some(default));
        assert!(explanation.shown().is_default());
    }
    assert!(schema.get("required").is_none());
    let size = environment.explain("size").unwrap()[0].to_string();
    assert!(size.ends_with("hides 12 from defaults"), "{size}");
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Server {
    #[milieu(default = 80)]
    port: u16,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(tag = "kind")]
enum Store {
    Disk {
        #[milieu(default = "/data")]
        path: PathBuf,
    },
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Nested {
    main: Server,
    spare: Option<Server>,
    mirrors: Vec<Server>,
    store: Store,
}

#[test]
fn a_section_of_defaults_needs_no_attribute_and_items_and_variants_get_theirs() {
    let document = json!({ "mirrors": [{}, { "port": 1 }], "store": { "kind": "Disk" } });
    let expected = Nested {
        main: Server { port: 80 },
        spare: None,
        mirrors: vec![Server { port: 80 }, Server { port: 1 }],
        store: Store::Disk {
            path: "/data".into(),
        },
    };
    assert!(schema_admits::<Nested>(&document));
    assert_eq!(read::<Nested>(document, &[]), expected);
}

#[test]
fn serde_itself_does_not_see_a_literal() {
    assert!(serde_json::from_value::<Server>(json!({})).is_err());
}

#[test]
fn a_literal_that_its_type_refuses_fails_the_load_even_where_a_value_is_given() {
    #[derive(Configuration, Debug, Deserialize)]
    struct Mistyped {
        #[milieu(default = "drak")]
        theme: Theme,
    }
    for document in [json!({}), json!({ "theme": "dark" })] {
        let error = refusal::<Mistyped>(document, &[]);
        assert!(
            error.contains(r##"the text "drak" (set by "#[milieu(default)]")"##),
            "{error}"
        );
    }
}

#[test]
fn a_check_runs_on_a_literal() {
    #[derive(Configuration, Debug, Deserialize)]
    struct Checked {
        #[milieu(default = 0, check = |size: &u32| if *size > 0 { Ok(()) } else { Err("none") })]
        size: u32,
    }
    assert!(refusal::<Checked>(json!({}), &[]).contains("its check refuses: none"));
}
