//! A log shipper whose named outputs are generic, flatten a tagged enum and take a switch or a section.

use std::num::NonZeroUsize;

use crate::support::*;
use indexmap::IndexMap;

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
struct Courier {
    #[serde(default)]
    outlets: IndexMap<Label, Outlet<Label>>,
    #[serde(default, deserialize_with = "switch_or_section")]
    probe: Probe,
}

#[derive(Debug, Deserialize, Eq, Hash, PartialEq)]
#[serde(transparent)]
struct Label {
    text: Box<str>,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Outlet<T> {
    #[serde(default = "Vec::new")]
    feeds: Vec<T>,
    #[serde(default, deserialize_with = "switch_or_section")]
    probe: Probe,
    backlog: Option<Backlog>,
    #[serde(flatten)]
    target: Box<Target>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "via", rename_all = "snake_case", deny_unknown_fields)]
enum Target {
    Screen {
        coloured: bool,
    },
    WebHook {
        link: String,
        tries: u8,
        account: Option<String>,
        #[serde(default)]
        extra_headers: IndexMap<String, String>,
    },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "medium", content = "limits", rename_all = "snake_case")]
enum Backlog {
    Discard,
    Heap(NonZeroUsize),
    Drive { bytes: u64, folder: String },
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
struct Probe {
    active: bool,
    pause_secs: u32,
}

fn switch_or_section<'de, D: Deserializer<'de>>(from: D) -> Result<Probe, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Given {
        Switch(bool),
        Section(Probe),
    }
    Ok(match Given::deserialize(from)? {
        Given::Switch(active) => Probe {
            active,
            pause_secs: 0,
        },
        Given::Section(probe) => probe,
    })
}

fn document() -> Value {
    json!({ "outlets": {
        "audit_trail": { "via": "web_hook", "link": "https://in.test", "tries": 2, "feeds": ["web"], "extra_headers": { "X-Team": "a" } },
        "debug": { "via": "screen", "coloured": true, "backlog": { "medium": "heap", "limits": 500 } },
    } })
}

#[test]
fn variables_set_numbers_and_numeric_text_in_a_flattened_variant() {
    let pairs = [
        ("APP_OUTLETS__AUDIT_TRAIL__TRIES", "7"),
        ("APP_OUTLETS__AUDIT_TRAIL__ACCOUNT", "12345"),
        ("APP_OUTLETS__AUDIT_TRAIL__EXTRA_HEADERS__X_TEAM", "42"),
        ("APP_OUTLETS__AUDIT_TRAIL__FEEDS", "web,404"),
        ("APP_PROBE", "true"),
    ];
    let outlet = json!({ "via": "web_hook", "link": "https://in.test", "tries": 7, "account": "12345",
        "feeds": ["web", "404"], "extra_headers": { "X-Team": "42" } });
    let expected = with(
        with(document(), "outlets.audit_trail", outlet),
        "probe",
        json!(true),
    );
    let environment = reads_as::<Courier>(document(), &pairs, expected);
    let courier = whole::<Courier>(&environment);
    assert_eq!(
        environment.require(Courier::keys().probe()),
        Ok(courier.probe)
    );
    assert_eq!(
        environment.require(Courier::keys().outlets()),
        Ok(courier.outlets)
    );
}

#[test]
fn variables_fill_the_section_form_of_a_switch() {
    let pairs = [
        ("APP_OUTLETS__DEBUG__PROBE__ACTIVE", "true"),
        ("APP_OUTLETS__DEBUG__PROBE__PAUSE_SECS", "30"),
    ];
    reads_as::<Courier>(
        document(),
        &pairs,
        with(
            document(),
            "outlets.debug.probe",
            json!({ "active": true, "pause_secs": 30 }),
        ),
    );
}

#[test]
fn a_higher_layer_changes_the_kind_of_an_outlet() {
    let outlet = json!({ "via": "screen", "coloured": false });
    let expected = with(
        with(document(), "outlets.audit_trail", outlet.clone()),
        "outlets.audit_trail.feeds",
        json!(["web"]),
    );
    layers_read_as::<Courier>(
        &[document(), json!({ "outlets": { "audit_trail": outlet } })],
        &[],
        expected,
    );
}

#[test]
fn a_variable_changes_an_adjacently_tagged_backlog_to_a_variant_without_content() {
    let expected = with(
        document(),
        "outlets.debug.backlog",
        json!({ "medium": "discard" }),
    );
    reads_as::<Courier>(
        document(),
        &[("APP_OUTLETS__DEBUG__BACKLOG__MEDIUM", "discard")],
        expected,
    );
}
