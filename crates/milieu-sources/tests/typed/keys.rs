//! A typed key reads the same as its field of the whole struct.

use crate::support::*;

/// A flag that arrives inside JSON text is the same through its key.
#[test]
fn a_key_sees_a_flag_inside_json_text() {
    #[derive(Configuration, Default, Deserialize)]
    #[serde(default)]
    struct Flags {
        labs: bool,
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default)]
        flags: Flags,
    }
    let environment = load::<App>(json!({}), &[("APP_FLAGS", r#"{"labs":true}"#)]).unwrap();
    assert!(whole::<App>(&environment).flags.labs);
    assert_eq!(environment.get(App::keys().flags().labs()), Ok(Some(true)));
}

/// A required value that arrives inside JSON text is the same through its key.
#[test]
fn a_key_sees_a_required_value_inside_json_text() {
    #[derive(Configuration, Deserialize)]
    struct Db {
        host: String,
        port: u16,
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        db: Db,
    }
    let environment = load::<App>(
        json!({}),
        &[("APP_DB", r#"{"host":"db.test","port":5433}"#)],
    )
    .unwrap();
    assert_eq!(whole::<App>(&environment).db.port, 5433);
    assert_eq!(environment.get(App::keys().db().port()), Ok(Some(5433)));
    assert_eq!(
        environment.get(App::keys().db().host()),
        Ok(Some(whole::<App>(&environment).db.host))
    );
}

/// `null` over a default of `Some` means the same to the key and to the struct.
#[test]
fn a_key_and_the_struct_agree_on_null_over_some() {
    fn welcome() -> Option<String> {
        Some("Welcome".into())
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "welcome")]
        banner: Option<String>,
    }
    let environment = load::<App>(json!({ "banner": null }), &[]).unwrap();
    assert_eq!(
        environment.get(App::keys().banner()),
        Ok(whole::<App>(&environment).banner)
    );
}

/// Of two fields whose names differ only in spelling, the key of the unset one does not read the other.
#[test]
fn a_key_does_not_read_its_twin_field() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        user_name: Option<String>,
        username: Option<String>,
    }
    let environment = reads_as_serde::<App>(json!({ "username": "fern" }));
    assert_eq!(
        environment.get(App::keys().username()),
        Ok(Some("fern".to_owned()))
    );
    assert_eq!(environment.get(App::keys().user_name()), Ok(None));
}

#[test]
fn a_variable_finds_the_one_of_two_twin_fields_that_it_spells() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        user_name: Option<String>,
        username: Option<String>,
    }
    let both = json!({ "user_name": "a", "username": "b" });
    reads_as::<App>(
        json!({ "username": "b" }),
        &[("APP_USER_NAME", "a")],
        both.clone(),
    );
    reads_as::<App>(json!({ "user_name": "a" }), &[("APP_USERNAME", "b")], both);
}

#[test]
fn a_watcher_of_a_key_runs_when_its_section_appears_and_not_for_a_neighbour() {
    #[derive(Configuration, Deserialize)]
    struct Mirror {
        #[serde(default)]
        retries: u8,
        url: Option<String>,
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        mirror: Option<Mirror>,
    }
    let environment = load::<App>(json!({}), &[]).unwrap();
    let seen = watched(&environment, App::keys().mirror().retries());
    environment.upsert("mirror.url", "a").unwrap();
    environment.upsert("mirror.url", "b").unwrap();
    environment.upsert("mirror.retries", 2).unwrap();
    assert_eq!(seen.take(), [None, Some(0), Some(2)]);
}

#[test]
fn a_key_reads_the_default_that_another_configuration_gives_its_section() {
    #[derive(Configuration, Deserialize)]
    #[milieu(at = "api")]
    struct Api {
        #[serde(default)]
        retries: u8,
    }
    fn patient() -> Api {
        Api { retries: 5 }
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "patient")]
        api: Api,
    }
    assert_eq!(
        load::<App>(json!({}), &[])
            .unwrap()
            .require(Api::keys().retries()),
        Ok(5)
    );
}

#[derive(Configuration, Deserialize)]
struct Switches {
    #[milieu(default = true)]
    exports: bool,
    #[milieu(default = "light")]
    theme: String,
}

#[derive(Configuration, Deserialize)]
struct WithSwitches {
    switches: Option<Switches>,
}

/// The environment, and all that it has logged.
fn logging<T: Configuration>(values: Value) -> (Environment, std::sync::mpsc::Receiver<String>) {
    let (sender, logged) = std::sync::mpsc::channel();
    let setup = Setup::new().configuration::<T>().source(values.required());
    let environment = Environment::new();
    drop(environment.load(setup.logger(move |it| _ = sender.send(it.to_string()))));
    (environment, logged)
}

#[test]
fn a_field_that_starts_at_a_section_is_refused_in_every_kind_of_use() {
    let values = json!({ "switches": { "exports": false } });
    let exports = Switches::fields().exports();
    let says_why = |text: &str| text.contains(r#"is a section, which lies at "switches""#);
    let (environment, _) = logging::<WithSwitches>(values.clone());
    let results = [
        environment.get(&exports).map(drop),
        environment
            .scope()
            .require(milieu::Lookup::new(exports.clone()).or(true))
            .map(drop),
        environment.get(Switches::fields()).map(drop),
        environment.upsert(&exports, false),
        environment.delete(&exports),
        environment.explain(&exports).map(drop),
    ];
    for result in results {
        assert!(says_why(&result.unwrap_err().to_string()));
    }

    let reads: [&dyn Fn(&Environment) -> bool; 3] = [
        &|it| it.flag(exports.clone()).is_on(),
        &|it| {
            it.flag(milieu::Flag::variant(Switches::fields().theme(), "light"))
                .is_on()
        },
        &|it| it.contains_all([&exports]),
    ];
    for read in reads {
        let (environment, logged) = logging::<WithSwitches>(values.clone());
        assert!(!read(&environment));
        assert!(logged.try_iter().any(|it| says_why(&it)));
    }
}

#[test]
fn a_section_may_be_the_start_where_it_does_lie_at_its_own_path() {
    #[derive(Configuration, Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        switches: Switches,
    }
    let (environment, logged) = logging::<Flattened>(json!({ "exports": false }));
    assert_eq!(environment.require(Switches::fields().exports()), Ok(false));
    assert_eq!(logged.try_iter().count(), 0);

    let (environment, logged) = logging::<WithSwitches>(json!({ "exports": false }));
    assert_eq!(environment.require(Switches::fields().exports()), Ok(false));
    assert!(logged.try_iter().any(|it| it.contains("is a section")));
}

#[test]
fn fields_of_two_structs_are_not_equal() {
    #[derive(Configuration, Deserialize)]
    struct Other {
        #[milieu(default = false)]
        exports: bool,
    }
    assert_eq!(Switches::fields().exports(), Switches::fields().exports());
    assert_ne!(Switches::fields().exports(), Other::fields().exports());
}
