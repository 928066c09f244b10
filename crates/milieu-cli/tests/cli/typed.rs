//! The command with the schema of a typed configuration, and the app that reads its output.

use std::collections::BTreeMap;

use milieu::{Configuration, Environment, IntoSource, Setup, json};
use serde::Deserialize;

use crate::Stage;

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(default)]
struct Till {
    rates: BTreeMap<String, u32>,
    #[serde(alias = "per_page")]
    page_size: u8,
    storage: Storage,
    menu: Option<Menu>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Storage {
    Off,
    Disk { folder: String },
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Menu {
    title: String,
    next: Option<Box<Menu>>,
}

impl Default for Till {
    fn default() -> Self {
        Self {
            rates: [("CHF".into(), 100)].into(),
            page_size: 12,
            storage: Storage::Off,
            menu: None,
        }
    }
}

fn stage<const N: usize>(variables: [(&str, &str); N]) -> Stage {
    Stage::new(variables).file("s.json", Till::schema())
}

/// The configuration of an app that reads the command's JSON as a file.
fn till(stage: &Stage, inputs: &str) -> Till {
    let values = stage.print(&format!("{inputs} --schema s.json"));
    let environment = Environment::new();
    let setup = Setup::new()
        .configuration::<Till>()
        .source(values.required());
    let _loader = environment.load(setup).unwrap();
    environment.require(Till::keys()).unwrap()
}

#[test]
fn a_variable_takes_the_spelling_of_a_default_entry_and_makes_no_second_one() {
    let rates = till(&stage([("APP_RATES__CHF", "2")]), "--prefix APP").rates;
    assert_eq!(rates, [("CHF".into(), 2)].into());
}

#[test]
fn similar_keys_of_a_map_in_two_files_stay_apart() {
    let stage = stage([])
        .file("a.json", json!({ "rates": { "anna": 1 } }))
        .file("b.json", json!({ "rates": { "ann-a": 2 }, "PAGE_SIZE": 3 }));
    assert_eq!(
        stage.print("--file a.json --file b.json --schema s.json"),
        json!({ "rates": { "anna": 1, "ann-a": 2 }, "page_size": 3 })
    );
}

#[test]
fn an_alias_is_one_setting_with_its_field() {
    let stage = stage([("APP_PAGE_SIZE", "2")]).file("f.json", json!({ "per_page": 1 }));
    assert_eq!(till(&stage, "--file f.json").page_size, 1);
    assert_eq!(till(&stage, "--file f.json --prefix APP").page_size, 2);
    let example = stage.ok("example --schema s.json").stdout;
    assert!(
        example.contains("APP_PAGE_SIZE=12") && !example.contains("PER_PAGE"),
        "{example}"
    );
}

#[test]
fn a_variable_gives_a_variant_by_name_by_field_or_as_json_text() {
    let disk = Storage::Disk { folder: "a".into() };
    for (variable, expected) in [
        (("APP_STORAGE", "OFF"), &Storage::Off),
        (("APP_STORAGE__DISK__FOLDER", "a"), &disk),
        (("APP_STORAGE", r#"{"disk":{"folder":"a"}}"#), &disk),
    ] {
        assert_eq!(&till(&stage([variable]), "--prefix APP").storage, expected);
    }
}

#[test]
fn a_recursive_struct_is_validated_at_any_depth() {
    let menu = json!({ "menu": { "title": "a", "next": { "title": "b", "next": {} } } });
    stage([])
        .file("f.json", menu)
        .fails("check --file f.json --schema s.json", 1, &["menu.next"]);
}

#[test]
fn a_url_without_a_scheme_stops_the_command_and_any_that_loads_passes() {
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Links {
        home: url::Url,
        plain: Option<Plain>,
    }
    #[derive(Deserialize)]
    #[allow(dead_code)]
    struct Plain {
        mirrors: Vec<url::Url>,
    }
    let stage = |variables: [_; 2]| Stage::new(variables).file("s.json", Links::schema());
    let check = "check --prefix APP --schema s.json --strict";
    for text in [
        "https://fern.example/",
        "https://fonts.example/css?family=A|B",
        "https://bücher.example/{z}/a b",
        "git+ssh://host/repository",
        "mailto:ann@fern.example",
        "fern.example",
        "/api?next=https://fern.example",
        "//fern.example:8080",
        "127.0.0.1:8080",
    ] {
        for name in ["APP_HOME", "APP_PLAIN__MIRRORS__0"] {
            let stage = stage([("APP_HOME", "https://fern.example/"), (name, text)]);
            if url::Url::parse(text).is_ok() {
                stage.ok(check);
            } else {
                stage.fails(check, 1, &[name, r#"look like "https://example.com/""#]);
            }
        }
    }
    let example = Stage::new([])
        .file("s.json", Links::schema())
        .ok("example --schema s.json");
    assert!(
        example
            .stdout
            .contains(r#"string, such as "https://example.com/""#)
    );
}

#[test]
fn a_host_with_a_port_gets_a_warning_where_a_url_should_be() {
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Links {
        api: Option<url::Url>,
        mirrors: Option<Vec<url::Url>>,
        address: Option<String>,
    }
    let stage = |name, text| Stage::new([(name, text)]).file("s.json", Links::schema());
    let inputs = "--prefix APP --schema s.json";
    for text in ["localhost:3000", "api:80/v1", "api.fern.example:8443?a=b"] {
        for name in ["APP_API", "APP_MIRRORS"] {
            stage(name, text).warns(&format!("check {inputs}"), &[name, "a host and a port"]);
            stage(name, text).print_quietly(&format!("{inputs} --allow {name}"));
        }
        stage("APP_API", text).print_quietly(&format!("{inputs} --allow api"));
        stage("APP_ADDRESS", text).print_quietly(inputs);
    }
    for text in ["http://localhost:3000", "tel:112", "urn:isbn:0451450523"] {
        stage("APP_API", text).print_quietly(inputs);
    }

    let by_hand = json!({ "properties": { "api": { "type": "string", "format": "uri" } } });
    Stage::new([("APP_API", "localhost:3000")])
        .file("s.json", by_hand)
        .warns(&format!("check {inputs}"), &["a host and a port"]);
}
