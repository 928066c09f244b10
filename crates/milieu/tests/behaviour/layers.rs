use milieu::spelling::are_twins;
use milieu::{Document, Environment, ErrorKind, IntoSource, Path, Setup, Strategy, Value, json};

use crate::support::{Remote, Rig};

fn merged(lower: Value, upper: impl IntoSource) -> Value {
    Rig::with(|_| Setup::new().defaults(lower).source(upper))
        .env
        .get_all()
}

#[test]
fn paths_are_dotted_text_or_segments_in_any_script() {
    let env = Environment::from_values(
        json!({ "hosts": ["a", "b"], "日本": { "new-logo": 1, "a.b": 2 } }),
    )
    .unwrap();
    assert_eq!(env.require::<String>("hosts.1").unwrap(), "b");
    assert_eq!(env.get::<u8>("日本.new-logo"), Ok(Some(1)));
    assert_eq!(env.get::<u8>(["日本", "a.b"]), Ok(Some(2)));
    assert_eq!(env.get::<u8>("日本.a.b"), Ok(None));
    assert_eq!(env.get::<String>("hosts.01"), Ok(None));
    assert_eq!(Path::new(["日本", "a.b"]).unwrap().to_string(), "日本[a.b]");
}

#[test]
fn an_empty_segment_is_an_error_even_below_a_missing_key() {
    let env = Environment::new();
    for path in ["", ".a", "a.", "a..b"] {
        assert_eq!(
            env.get::<u8>(path).unwrap_err().to_string(),
            format!("the path \"{path}\" has an empty segment")
        );
    }
    assert_eq!(
        env.get::<u8>(["a", ""]).unwrap_err().kind(),
        ErrorKind::Path
    );
    assert_eq!(
        env.upsert(["a"; 65], 1).unwrap_err().kind(),
        ErrorKind::Path
    );
}

#[test]
fn the_order_of_declaration_wins_over_the_order_of_arrival() {
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .source(rig.after(20, json!({ "a": 1, "b": 1 })))
            .source(rig.after(10, json!({ "a": 2 })))
    });
    rig.pass(20);
    assert_eq!(rig.env.get_all(), json!({ "a": 2, "b": 1 }));
}

#[test]
fn objects_merge_while_lists_scalars_and_null_replace() {
    assert_eq!(
        merged(
            json!({ "o": { "a": 1, "b": 1 }, "l": [1, 2], "n": { "x": 1 }, "e": [1] }),
            json!({ "o": { "b": 2 }, "l": [3], "n": null, "e": {} })
        ),
        json!({ "o": { "a": 1, "b": 2 }, "l": [3], "n": null, "e": {} })
    );
}

#[test]
fn an_object_of_indexes_changes_and_appends_items() {
    assert_eq!(
        merged(
            json!({ "l": [{ "a": 1, "b": 1 }, 2] }),
            json!({ "l": { "0": { "b": 2 }, "2": 3, "3": 4 } })
        ),
        json!({ "l": [{ "a": 1, "b": 2 }, 2, 3, 4] })
    );
}

#[test]
fn a_gap_fails_a_required_source_and_is_logged_for_an_optional_one() {
    let setup = |source| Setup::new().defaults(json!({ "l": [1] })).source(source);
    let gap = || json!({ "l": { "0": 5, "2": 3 } }).id("vars");
    let message = "the setting \"l.2\" leaves a gap: the list has no item 1 (set by \"vars\")";
    assert!(
        Rig::with(|_| setup(gap().required()))
            .failure()
            .contains(message)
    );
    let rig = Rig::with(|_| setup(gap()));
    assert!(rig.env.status().is_ready());
    assert_eq!(
        (rig.env.get_all(), rig.log.take()),
        (json!({ "l": [1] }), vec![message.into()])
    );
}

#[test]
fn a_gap_that_a_later_arrival_closes_is_no_error() {
    let mut rig = Rig::with(|rig| {
        let list = rig.after(10, json!({ "l": [1, 2] })).required();
        Setup::new()
            .defaults(json!({ "l": [] }))
            .source(list)
            .source(json!({ "l": { "2": 3 } }).required())
    });
    rig.pass(10);
    assert!(rig.env.status().is_ready());
    assert_eq!(
        (rig.env.get_all(), rig.log.take()),
        (json!({ "l": [1, 2, 3] }), vec![])
    );
}

#[test]
fn each_strategy_merges_in_its_own_way_also_under_a_path() {
    let (lower, upper) = (
        json!({ "o": { "a": 1, "l": [1] }, "k": 1 }),
        json!({ "o": { "b": 2, "l": [2] }, "n": 2 }),
    );
    for (strategy, inner) in [
        (Strategy::Merge, json!({ "a": 1, "b": 2, "l": [2] })),
        (Strategy::Replace, json!({ "b": 2, "l": [2] })),
        (Strategy::FillShallow, json!({ "a": 1, "l": [1] })),
        (Strategy::Fill, json!({ "a": 1, "b": 2, "l": [1] })),
        (Strategy::Append, json!({ "a": 1, "b": 2, "l": [1, 2] })),
    ] {
        let expected = json!({ "o": inner, "k": 1, "n": 2 });
        assert_eq!(
            merged(lower.clone(), upper.clone().strategy(strategy)),
            expected
        );
        assert_eq!(
            merged(
                json!({ "p": lower, "q": 1 }),
                upper.clone().strategy(strategy).at("p")
            ),
            json!({ "p": expected, "q": 1 })
        );
    }
}

#[test]
fn twins_differ_in_case_and_in_one_separator_beside_a_letter() {
    for name in ["apiURL", "api_url", "API_URL", "api-url", "apiurl"] {
        assert!(are_twins("apiUrl", name), "{name}");
    }
    assert!(are_twins("v_2", "V2"));
    for (a, b) in [
        ("_id", "id"),
        ("id_", "id"),
        ("1-2", "12"),
        ("1-2", "1_2"),
        ("a__b", "ab"),
        ("a__b", "a_b"),
        ("É", "é"),
    ] {
        assert!(!are_twins(a, b), "{a} {b}");
    }
}

#[test]
fn an_override_takes_its_twin_and_the_lowest_spelling_stays() {
    assert_eq!(
        merged(
            json!({ "myApi": { "baseUrl": 1 } }),
            json!({ "MY_API": { "base-url": 2 } })
        ),
        json!({ "myApi": { "baseUrl": 2 } })
    );
    assert_eq!(
        merged(json!({ "aB": 1 }), json!({ "aB": 2, "a_b": 3 })),
        json!({ "aB": 2, "a_b": 3 })
    );
}

#[test]
fn several_twins_match_nothing_and_the_error_names_them() {
    let rig = Rig::with(|_| {
        Setup::new()
            .defaults(json!({ "aB": 1, "a_b": 2 }))
            .source(json!({ "AB": 3 }).required())
    });
    assert_eq!(rig.env.get_all(), json!({ "aB": 1, "a_b": 2, "AB": 3 }));
    assert!(
        ["\"aB\"", "\"a_b\"", "\"AB\""]
            .iter()
            .all(|name| rig.failure().contains(name)),
        "{}",
        rig.failure()
    );
    let error = rig.env.get::<u8>("a-b").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conflict);
    assert!(error.to_string().contains("\"a_b\""));
}

#[test]
fn exact_keys_have_no_twins_in_merging_or_reading_but_their_path_has() {
    let rig = Rig::with(|_| {
        Setup::new()
            .defaults(json!({ "myFlags": { "newLogo": 1 } }))
            .source(
                json!({ "new-logo": 2, "only-here": 3 })
                    .exact_keys()
                    .at("my_flags"),
            )
    });
    assert_eq!(
        rig.env.get_all(),
        json!({ "myFlags": { "newLogo": 1, "new-logo": 2, "only-here": 3 } })
    );
    assert_eq!(rig.env.get::<u8>("MY_FLAGS.only-here"), Ok(Some(3)));
    assert_eq!(rig.env.get::<u8>("myFlags.onlyHere"), Ok(None));
}

#[test]
fn a_key_that_leaves_a_layer_uncovers_the_one_below() {
    let remote = Remote::default();
    let rig = Rig::with(|_| {
        Setup::new()
            .defaults(json!({ "a": 0, "b": 0 }))
            .source(remote.clone())
    });
    remote
        .feed()
        .snapshot(json!({ "a": 1, "b": 1, "c": 1 }))
        .unwrap();
    remote
        .feed()
        .patch(json!({ "a": null, "d": { "e": null } }))
        .unwrap();
    assert_eq!(
        rig.env.get_all(),
        json!({ "a": 0, "b": 1, "c": 1, "d": {} })
    );
    remote.feed().snapshot(json!({ "c": 2 })).unwrap();
    assert_eq!(rig.env.get_all(), json!({ "a": 0, "b": 0, "c": 2 }));
}

#[test]
fn an_explanation_gives_source_name_and_hidden_values() {
    let variable = Document::from(json!("h2"))
        .named("APP_HOSTS__1")
        .placed_at(&"hosts.1".parse().unwrap());
    let rig = Rig::with(|_| {
        Setup::new()
            .defaults(json!({ "apiUrl": "d", "hosts": ["a", "b"] }))
            .source(Document::parse("config.json", br#"{ "API_URL": "f" }"#).unwrap())
            .source(variable.id("variables"))
            .source(
                json!({ "apiUrl": "unused" })
                    .id("gaps")
                    .strategy(Strategy::Fill),
            )
    });
    rig.env.upsert("api_url", "w").unwrap();
    let all: Vec<String> = rig
        .env
        .explain(Path::root())
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect();
    assert_eq!(
        all,
        [
            "apiUrl = \"w\" from app\n  hides \"unused\" from gaps\n  hides \"f\" from config.json\n  hides \"d\" from defaults",
            "hosts.0 = \"a\" from defaults",
            "hosts.1 = \"h2\" from variables (APP_HOSTS__1)\n  hides \"b\" from defaults",
        ]
    );
    assert_eq!(
        rig.env.explain("API-URL").unwrap()[0].path().to_string(),
        "apiUrl"
    );
}

#[test]
fn a_private_value_is_never_printed() {
    #[derive(Debug, serde::Deserialize)]
    enum Mode {
        Fast,
    }
    let secret = json!({ "password": "hunter2", "list": "1,hunter2" })
        .id("vault")
        .private();
    let rig = Rig::with(|_| {
        Setup::new()
            .source(secret)
            .source(json!({ "list": "1,hunter3" }).private())
    });
    let env = &rig.env;
    let printed = format!(
        "{:?}",
        (
            (
                env.get::<u8>("password"),
                env.get::<bool>("password"),
                env.get::<Mode>("password"),
                env.get::<char>("password")
            ),
            (
                env.get::<Vec<u8>>("list"),
                env.get::<std::net::IpAddr>("password")
            ),
            env.get(milieu::Lookup::<String>::new("password").try_map(Err::<u8, _>)),
            (env.explain(Path::root()), env, env.snapshot()),
        )
    );
    assert!(!printed.contains("hunter"), "{printed}");
    assert!(printed.contains(
        "\"password\" should be a whole number (u8), but is a private text (set by \"vault\")"
    ));
    assert_eq!(env.require::<String>("password").unwrap(), "hunter2");
}

#[test]
fn a_url_is_shown_without_user_info_query_and_fragment() {
    for (url, shown) in [
        (
            "https://u:p@ss@host.test:8/a@b/c.json?t=1#f",
            "https://host.test:8/a@b/c.json",
        ),
        ("//u:p@host.test?t=a@b", "//host.test"),
        (
            "https://u:made/up@host.test/c.json",
            "https://host.test/c.json",
        ),
        (
            "https://u:made?up#1@host.test/c.json",
            "https://host.test/c.json",
        ),
        (
            "https://host.test:8443/icons@2",
            "https://host.test:8443/icons@2",
        ),
        ("http://[::1]/icons@2", "http://[::1]/icons@2"),
        ("config.json?v=1", "config.json"),
        ("/a//b@c", "/a//b@c"),
    ] {
        assert_eq!(milieu::redact_url(url), shown);
    }
}
