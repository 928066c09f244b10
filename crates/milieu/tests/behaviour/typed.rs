use std::collections::BTreeMap;
use std::time::Duration;

use milieu::{
    Configuration, Environment, ErrorKind, IntoSource, LoadStatus, Setup, SourceState, Value, json,
};
use serde::{Deserialize, Deserializer, Serialize};

use crate::support::Step::Snapshot;
use crate::support::{Remote, Rig};

/// The shop.
#[derive(Clone, Configuration, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
struct Shop {
    /// Shown as the heading.
    shop_name: String,
    #[serde(default = "twelve")]
    #[milieu(check = positive)]
    page_size: u32,
    #[serde(default)]
    theme: Theme,
    api: Api,
    #[serde(default, rename = "features")]
    flags: Flags,
    mirror: Option<Api>,
    #[serde(default)]
    ports: Vec<u16>,
    #[serde(skip)]
    cache: u8,
}

#[derive(Clone, Configuration, Debug, Deserialize, PartialEq)]
struct Api {
    url: String,
    #[serde(default = "twelve")]
    retries: u32,
    path: Option<String>,
}

#[derive(Clone, Configuration, Debug, Default, Deserialize, PartialEq)]
#[serde(default, rename_all = "kebab-case")]
struct Flags {
    new_logo: bool,
}

#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Theme {
    #[default]
    Light,
    Dark,
}

fn twelve() -> u32 {
    12
}

fn positive(size: &u32) -> Result<(), &'static str> {
    if *size > 0 {
        Ok(())
    } else {
        Err("it must be at least 1")
    }
}

fn valid() -> Value {
    json!({ "SHOP_NAME": "Fern", "api": { "url": "/api" } })
}

fn shop(source: impl IntoSource) -> Setup {
    Setup::new()
        .configuration::<Shop>()
        .source(source.id("file"))
}

fn problems<T: Configuration>(values: Value) -> Vec<String> {
    let status = Rig::with(|_| {
        Setup::new()
            .configuration::<T>()
            .source(values.id("file").required())
    })
    .env
    .status();
    status
        .error()
        .map_or(&[][..], |error| error.problems())
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn defaults_are_the_bottom_layer_under_serdes_names() {
    let rig = Rig::with(|_| {
        Setup::new()
            .defaults(json!({ "theme": "dark" }))
            .configuration::<Shop>()
    });
    assert_eq!(
        rig.env.get_all(),
        json!({ "pageSize": 12, "theme": "dark", "api": { "retries": 12 }, "features": { "new-logo": false }, "ports": [] })
    );
}

#[test]
fn keys_work_wherever_a_path_does_and_ignore_the_prefix() {
    let keys = Shop::keys();
    let rig = Rig::with(|_| shop(valid()).source(json!({ "newLogo": "on" }).at(keys.flags())));
    let env = rig.env.with_prefix("elsewhere").unwrap();
    assert_eq!(
        (
            env.get(keys.page_size()),
            env.get(keys.api().path()),
            env.get(keys.mirror())
        ),
        (Ok(Some(12)), Ok(None), Ok(None))
    );
    assert_eq!(env.url(keys.api().url(), "x").unwrap(), "/api/x");
    assert!(env.flag(keys.flags().new_logo()).is_on() && env.contains_all([keys.shop_name()]));
    env.upsert(keys.theme(), Theme::Dark).unwrap();
    env.upsert(keys.mirror().url(), "/m".into()).unwrap();
    let whole = env.require(Shop::keys()).unwrap();
    assert_eq!(
        (
            &*whole.shop_name,
            whole.theme,
            whole.mirror.unwrap().retries
        ),
        ("Fern", Theme::Dark, 12)
    );
}

#[test]
fn a_key_and_the_struct_agree_that_an_unset_value_is_the_default() {
    let env = Environment::from_values(json!({ "shopName": "", "api": { "url": "" }, "pageSize": null, "features": { "new-logo": "" } })).unwrap();
    assert_eq!(
        (
            env.require(Shop::keys().page_size()),
            env.require(Shop::keys()).unwrap().page_size
        ),
        (Ok(12), 12)
    );
    assert_eq!(env.require(Shop::keys().flags().new_logo()), Ok(false));
}

#[test]
fn three_bad_fields_give_one_error_with_path_type_value_and_source_of_each() {
    let values = json!({ "shopName": [], "pageSize": "lots", "api": { "url": "u" }, "features": { "NEW_LOGO": 7 } });
    assert_eq!(
        Rig::with(|_| shop(values.required())).failure(),
        r#"the environment is not valid:
- the setting "shopName" should be text, but is a list (set by "file")
- the setting "pageSize" should be a whole number (u32), but is the text "lots" (set by "file")
- the setting "features.new-logo" should be a boolean (one of "true", "1", "yes", "on", "false", "0", "no", "off"), but is the number 7 (set by "file")"#
    );
}

#[test]
fn missing_fields_failed_checks_and_each_bad_item_are_all_listed() {
    let found = problems::<Shop>(
        json!({ "pageSize": 0, "mirror": { "retries": -1 }, "ports": [1, "x", 70000] }),
    );
    let paths: Vec<&str> = found
        .iter()
        .map(|problem| problem.split('"').nth(1).unwrap())
        .collect();
    assert_eq!(
        paths,
        [
            "shopName",
            "pageSize",
            "api.url",
            "mirror.url",
            "mirror.retries",
            "ports.1",
            "ports.2"
        ]
    );
    assert!(found[1].ends_with(
        r#"is the number 0 (set by "file"), which its check refuses: it must be at least 1"#
    ));
}

#[test]
fn a_later_update_or_write_that_breaks_the_struct_is_refused_whole() {
    let (sender, receiver) = futures::channel::mpsc::unbounded();
    let mut rig =
        Rig::with(|_| shop(valid()).source(milieu::from_stream(receiver).live().id("live")));
    sender.unbounded_send(json!({ "pageSize": 5 })).unwrap();
    sender
        .unbounded_send(json!({ "pageSize": 0, "shopName": "Other" }))
        .unwrap();
    rig.pass(0);
    let before = rig.env.get_all();
    assert_eq!(
        (&before["pageSize"], &before["SHOP_NAME"]),
        (&json!(5), &json!("Fern"))
    );
    assert!(
        rig.log.take()[0].contains("at least 1")
            && rig.env.snapshot().source("live").unwrap().error().is_some()
    );
    assert_eq!(
        rig.env.delete("shopName").unwrap_err().kind(),
        ErrorKind::Validation
    );
    assert_eq!(rig.env.get_all(), before);
}

#[test]
fn the_gate_stays_shut_until_the_environment_fits() {
    let mut rig = Rig::with(|rig| shop(rig.after(10, valid())));
    assert_eq!(
        rig.env.status(),
        LoadStatus::Loading,
        "an optional source could still supply what is missing"
    );
    rig.pass(10);
    assert!(rig.env.status().is_ready());

    let mut rig = Rig::with(|rig| {
        shop(
            rig.script(vec![vec![Snapshot(json!({}))], vec![Snapshot(valid())]])
                .required(),
        )
        .source(Remote::default().at("features"))
    });
    rig.env.loader().resolve();
    rig.pass(0);
    assert!(rig.failure().contains("shopName"));
    rig.env.loader().retry();
    rig.pass(0);
    assert!(rig.env.status().is_ready());
}

#[test]
fn an_optional_source_with_a_bad_value_is_refused_even_if_it_comes_first() {
    let mut rig = Rig::with(|rig| {
        shop(rig.after(10, valid()).required()).source(json!({ "pageSize": "lots" }).id("extra"))
    });
    rig.pass(10);
    assert_eq!(
        (
            rig.env.status(),
            rig.state("extra"),
            rig.env.get("pageSize")
        ),
        (LoadStatus::Ready, SourceState::Failed, Ok(Some(12)))
    );
    assert!(rig.log.take()[0].contains("lots"));
}

#[test]
fn a_scope_cannot_break_its_parents_struct() {
    let mut rig = Rig::with(|_| shop(valid()));
    let scope = rig.env.scope();
    rig.load_into(
        &scope,
        Setup::new().source(json!({ "pageSize": 0 }).required()),
    );
    assert!(
        scope
            .status()
            .error()
            .unwrap()
            .to_string()
            .contains("at least 1")
    );
}

#[test]
fn the_paths_are_those_of_all_fields() {
    let paths: Vec<String> = Shop::paths().iter().map(ToString::to_string).collect();
    assert_eq!(
        paths,
        [
            "shopName",
            "pageSize",
            "theme",
            "api.url",
            "api.retries",
            "api.path",
            "features.new-logo",
            "mirror.url",
            "mirror.retries",
            "mirror.path",
            "ports"
        ]
    );
}

#[test]
fn the_schema_has_types_defaults_and_doc_comments() {
    let schema = Shop::schema();
    assert_eq!(
        (
            &schema["title"],
            &schema["description"],
            &schema["required"]
        ),
        (
            &json!("Shop"),
            &json!("The shop."),
            &json!(["shopName", "api"])
        )
    );
    let fields = &schema["properties"];
    assert_eq!(
        fields["shopName"],
        json!({ "type": "string", "description": "Shown as the heading." })
    );
    assert_eq!(
        fields["pageSize"],
        json!({ "type": ["integer", "null"], "minimum": 0, "maximum": u32::MAX, "default": 12 })
    );
    assert_eq!(
        fields["theme"],
        json!({ "type": ["string", "null"], "enum": ["light", "dark", null], "default": "light" })
    );
    assert_eq!(
        fields["features"]["properties"]["new-logo"]["default"],
        false
    );
    assert_eq!(
        (
            &fields["mirror"]["required"],
            &fields["ports"]["items"]["maximum"]
        ),
        (&json!(["url"]), &json!(65535))
    );
}

#[derive(Configuration, Debug, Deserialize)]
#[milieu(at = "app.checkout", check = ordered)]
struct Checkout {
    #[serde(flatten)]
    limits: Limits,
    #[serde(deserialize_with = "seconds", default)]
    timeout: Duration,
    #[serde(default)]
    regions: BTreeMap<String, Api>,
    plain: Option<Plain>,
    #[serde(default)]
    children: Vec<Checkout>,
}

#[derive(Configuration, Debug, Deserialize)]
struct Limits {
    min_total: u32,
    max_total: Option<u32>,
}

#[derive(Debug, Deserialize)]
#[allow(dead_code)]
struct Plain {
    a: u8,
    b: Vec<bool>,
}

fn seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
    u64::deserialize(deserializer).map(Duration::from_secs)
}

fn ordered(checkout: &Checkout) -> Result<(), String> {
    match checkout.limits.max_total {
        Some(max) if max < checkout.limits.min_total => {
            Err("the limits are the wrong way round".into())
        }
        _ => Ok(()),
    }
}

#[test]
fn a_path_flatten_custom_readers_and_collections_of_sections_work() {
    let at = |checkout: Value| json!({ "app": { "checkout": checkout } });
    let env = Environment::from_values(at(
        json!({ "MIN_TOTAL": "5", "MAX_TOTAL": "5", "timeout": "30" }),
    ))
    .unwrap();
    let whole = env.require(Checkout::keys()).unwrap();
    assert_eq!(
        (whole.limits.max_total, whole.timeout.as_secs()),
        (Some(5), 30)
    );
    assert_eq!(
        (
            env.require(Checkout::keys().limits().min_total()),
            env.require(Checkout::keys().timeout())
        ),
        (Ok(5), Ok(Duration::from_secs(30)))
    );

    assert!(
        problems::<Checkout>(at(json!({ "minTotal": 5, "maxTotal": 1 })))[0]
            .ends_with("the wrong way round")
    );
    let found = problems::<Checkout>(at(
        json!({ "regions": { "eu": {} }, "plain": { "a": "x", "b": [2] } }),
    ));
    let paths: Vec<&str> = found
        .iter()
        .map(|problem| problem.split('"').nth(1).unwrap())
        .collect();
    assert_eq!(
        paths,
        ["min_total", "regions.eu.url", "plain.a", "plain.b.0"]
            .map(|path| format!("app.checkout.{path}"))
    );

    let schema = &Checkout::schema()["properties"]["app"]["properties"]["checkout"];
    assert_eq!(
        (
            &schema["required"],
            &schema["properties"]["timeout"]["type"][0]
        ),
        (&json!(["min_total"]), &json!("integer"))
    );
    assert_eq!(
        schema["properties"]["plain"]["properties"]["b"],
        json!({ "type": "array", "items": { "type": "boolean" } })
    );
}

#[test]
fn a_check_cannot_print_a_private_value() {
    #[derive(Configuration, Deserialize)]
    struct Secrets {
        #[milieu(check = |token: &String| Err::<(), _>(format!("{token:?} is too short")))]
        token: String,
    }
    let rig = Rig::with(|_| {
        Setup::new()
            .configuration::<Secrets>()
            .source(json!({ "token": "hun\"ter2" }).private().required())
    });
    assert!(rig.failure().contains("its check refuses") && !rig.failure().contains("ter2"));
}

#[test]
fn defaults_and_watchers_follow_a_section_that_changes_back_and_forth() {
    #[derive(Configuration, Deserialize)]
    struct Limits {
        #[milieu(default = 1)]
        low: u32,
        #[milieu(default = 9)]
        high: u32,
    }
    #[derive(Configuration, Deserialize)]
    struct Both {
        first: Limits,
        second: Limits,
    }

    let environment = milieu::Environment::new();
    let _loader = environment.load(Setup::new().configuration::<Both>());
    let (sender, receiver) = std::sync::mpsc::channel();
    let _watcher = environment.watch(
        |values| values.get_or_log(Both::fields().first().low()),
        move |low| sender.send(low.unwrap()).unwrap(),
    );
    for (path, value) in [("first.high", 8), ("second.low", 2), ("first.low", 3)] {
        environment.upsert(path, value).unwrap();
    }
    assert_eq!(
        environment.get_all(),
        json!({ "first": { "low": 3, "high": 8 }, "second": { "low": 2, "high": 9 } })
    );
    environment.reset().unwrap();
    assert_eq!(
        environment.get_all(),
        json!({ "first": { "low": 1, "high": 9 }, "second": { "low": 1, "high": 9 } })
    );
    assert_eq!(receiver.try_iter().collect::<Vec<_>>(), [1, 3, 1]);
}
