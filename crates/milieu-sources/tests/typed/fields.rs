//! `fields()`, and the reads that give a field's declared type.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::channel;

use milieu::adapter::{FieldReader, describe_fields, read_field, variable_name};
use milieu::{Absolute, Key, Lookup, Readable, from_future};
use milieu_sources::adapter::test_environment;
use milieu_sources::{ConfigurationExt, config};

use crate::support::*;

#[derive(Configuration, Deserialize)]
struct App {
    name: String,
    #[milieu(default = 12)]
    size: u32,
    banner: Option<String>,
    api: Api,
    sign_in: Option<Api>,
}

#[derive(Clone, Configuration, Debug, Deserialize, PartialEq)]
struct Api {
    #[milieu(default = "https://api.test/v1/")]
    url: url::Url,
    #[milieu(default = true)]
    is_on: bool,
    token: Option<String>,
}

fn panic_of<T>(read: impl FnOnce() -> T) -> String {
    let payload = catch_unwind(AssertUnwindSafe(read)).err().unwrap();
    *payload.downcast().unwrap()
}

#[test]
fn a_read_is_an_option_only_if_the_field_or_a_section_above_it_is() {
    let environment = test_environment(json!({ "name": "Fern" }));
    let fields = App::fields();
    let name: String = config(fields.name());
    let size: u32 = config(fields.size());
    let is_on: bool = config(fields.api().is_on());
    assert_eq!((name.as_str(), size, is_on), ("Fern", 12, true));

    let banner: Option<String> = config(fields.banner());
    let section: Option<Api> = config(fields.sign_in());
    let in_section: Option<bool> = config(fields.sign_in().is_on());
    let twice_optional: Option<String> = config(fields.sign_in().token());
    assert_eq!(
        (banner, section, in_section, twice_optional),
        (None, None, None, None)
    );

    environment
        .upsert(fields.sign_in().token(), "t".into())
        .unwrap();
    assert_eq!(config(fields.sign_in().is_on()), Some(true));
    assert_eq!(config(fields.sign_in().token()).as_deref(), Some("t"));
}

#[test]
fn a_field_goes_wherever_a_key_does() {
    let environment = load::<App>(json!({ "name": "Fern" }), &[]).unwrap();
    let fields = App::fields();
    assert_eq!(environment.get(fields.banner()), Ok(None::<String>));
    assert_eq!(
        environment.require(Lookup::new(fields.size()).map(|it| it + 1)),
        Ok(13)
    );
    assert!(environment.flag(fields.api().is_on()).is_on());
    assert!(environment.contains_all([fields.name()]));
    assert_eq!(Key::from(fields.api().url()), App::keys().api().url());
    assert_eq!(fields.api().url().to_string(), "api.url");
}

#[test]
fn a_url_may_be_of_any_type() {
    fn of_any_text(environment: &Environment, base: impl Readable<String>) -> String {
        environment.url(base, "a").unwrap()
    }
    let environment = load::<App>(json!({ "name": "/fern" }), &[]).unwrap();
    let typed = [
        environment.url(App::fields().api().url(), "/a"),
        environment.url(App::keys().api().url(), "a"),
        environment.url(|| Absolute(App::keys().api().url()), "a"),
        environment.url("api.url", "a"),
    ];
    assert!(
        typed
            .iter()
            .all(|url| url.as_deref() == Ok("https://api.test/v1/a"))
    );
    assert_eq!(
        environment.url(Lookup::new("name"), "a").unwrap(),
        "/fern/a"
    );
    assert_eq!(of_any_text(&environment, App::keys().name()), "/fern/a");
}

#[test]
fn the_new_functions_leave_their_names_to_the_apps_own() {
    #[derive(Configuration, Deserialize)]
    struct Own {
        fields: u8,
    }
    impl Own {
        fn fields() -> u8 {
            1
        }
        fn setup() -> u8 {
            2
        }
        fn from_env() -> u8 {
            3
        }
    }
    assert_eq!((Own::fields(), Own::setup(), Own::from_env()), (1, 2, 3));
    assert_eq!(
        <Own as Configuration>::fields().fields().to_string(),
        "fields"
    );
    drop(<Own as ConfigurationExt>::setup());
}

#[test]
fn a_read_before_the_load_names_the_gate() {
    let (log, logged) = channel();
    let setup = Setup::new()
        .configuration::<App>()
        .source(from_future(std::future::pending::<Value>()).required())
        .logger(move |error| log.send(error.to_string()).unwrap());
    let environment = Environment::new();
    let _loader = environment.load(setup).unwrap();
    let snapshot = environment.snapshot();
    let fields = App::fields();

    // A hook follows the value, so it can show the default meanwhile. A function cannot.
    assert_eq!(FieldReader::new(fields.size()).read(&snapshot), 12);
    assert!(
        logged
            .try_recv()
            .unwrap()
            .contains("inside <EnvironmentGate>")
    );
    for message in [
        panic_of(|| read_field(&snapshot, &fields.size())),
        panic_of(|| FieldReader::new(fields.name()).read(&snapshot)),
    ] {
        assert!(message.contains("inside <EnvironmentGate>"), "{message}");
    }
}

#[test]
fn a_read_after_a_failed_load_does_not_give_the_default() {
    let environment = Environment::new();
    let _loader = environment.load(App::setup().logger(|_| {})).unwrap();
    assert!(environment.status().error().is_some());
    let message = panic_of(|| read_field(&environment.snapshot(), &App::fields().size()));
    assert!(message.contains("before it has loaded"), "{message}");
}

#[test]
fn an_initializer_and_a_scope_that_is_still_loading_can_read() {
    let setup = Setup::new()
        .configuration::<App>()
        .source(json!({ "name": "Fern" }).required())
        .initializer(|environment| async move {
            let name = read_field(&environment.snapshot(), &App::fields().name());
            environment.upsert("seen", name)
        });
    let environment = start(setup).unwrap();
    assert_eq!(environment.require::<String>("seen").unwrap(), "Fern");

    let scope = environment.scope();
    let slow = from_future(std::future::pending::<Value>()).required();
    let _loader = scope.load(Setup::new().source(slow)).unwrap();
    assert_eq!(read_field(&scope.snapshot(), &App::fields().size()), 12);
}

#[test]
fn a_value_that_nothing_has_checked_names_the_setup() {
    let message = panic_of(|| config(App::fields().size()));
    assert!(message.contains("`setup()`"), "{message}");
    let _environment = test_environment(json!({}));
    let message = panic_of(|| config(App::fields().name()));
    assert!(
        message.contains("\"name\" is not defined") && message.contains("`setup()`"),
        "{message}"
    );
}

#[test]
fn a_reader_keeps_its_last_good_value() {
    let environment = Environment::from_values(json!({ "name": "Fern", "size": 3 })).unwrap();
    let size = FieldReader::new(App::fields().size());
    assert_eq!(size.read(&environment.snapshot()), 3);
    environment.upsert("size", "lots").unwrap();
    assert_eq!(size.read(&environment.snapshot()), 3);
    environment.upsert("size", 4).unwrap();
    assert_eq!(size.read(&environment.snapshot()), 4);
}

#[test]
fn an_inspector_learns_the_fields_and_their_variables() {
    let setup = Setup::new().configuration::<App>().variable_prefix("SHOP_");
    let snapshot = start(setup.source(json!({ "name": "Fern" })))
        .unwrap()
        .snapshot();
    let fields = describe_fields(&snapshot);
    let switches = fields.iter().filter(|field| field.is_boolean);
    let names: Vec<String> = switches
        .map(|it| variable_name(&snapshot, &it.path))
        .collect();
    assert_eq!(names, ["SHOP_API__IS_ON", "SHOP_SIGN_IN__IS_ON"]);
    assert_eq!(fields.len(), 9);
}
