//! Keys and variables that nearly match a field.

use std::collections::BTreeMap;
use std::sync::mpsc::channel;

use milieu::adapter::unknown_keys;
use milieu::spelling::nearest;

use crate::support::*;

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Shop {
    shop_name: Option<String>,
    #[milieu(default = 12)]
    #[serde(alias = "perPage")]
    page_size: u32,
    api: Api,
    mirrors: Option<Vec<Api>>,
    regions: Option<BTreeMap<String, Api>>,
    store: Option<Store>,
    mail: Option<Mail>,
    #[serde(flatten)]
    look: Look,
    parent: Option<Box<Shop>>,
}

#[derive(Configuration, Deserialize)]
struct Api {
    url: Option<String>,
    #[milieu(default = 3)]
    retries: u8,
}

#[derive(Configuration, Deserialize)]
struct Look {
    theme: Option<String>,
}

#[derive(Configuration, Deserialize)]
#[serde(tag = "kind")]
enum Store {
    Disk { folder: Option<String> },
}

/// It lacks Milieu's derive.
#[derive(Deserialize)]
struct Mail {
    sender: Option<String>,
}

/// All that a load logs.
fn warnings_of(setup: Setup) -> Vec<String> {
    let (log, logged) = channel();
    let environment = Environment::new();
    let setup = setup.logger(move |error| log.send(error.to_string()).unwrap());
    let _loader = environment.load(setup).unwrap();
    environment.upsert("unrelated", 1).unwrap();
    logged.try_iter().collect()
}

fn shop() -> Setup {
    Setup::new().configuration::<Shop>()
}

#[track_caller]
fn has_one_warning(setup: Setup, parts: [&str; 2]) {
    let warnings = warnings_of(setup);
    let is_right = warnings.len() == 1 && parts.iter().all(|part| warnings[0].contains(part));
    assert!(is_right, "{warnings:#?}");
}

#[test]
fn a_key_that_nearly_matches_gets_one_warning_with_both_names() {
    for (document, written, meant) in [
        (json!({ "pagSize": 2 }), "pagSize", "pageSize"),
        (json!({ "shop_nmae": "Fern" }), "shop_nmae", "shopName"),
        (json!({ "api": { "uri": "/" } }), "api.uri", "api.url"),
        (json!({ "apy": { "url": "/" } }), "apy", "api"),
        (json!({ "apiUrl": "/" }), "apiUrl", "api.url"),
        (json!({ "api.url": "/" }), "[api.url]", "api.url"),
        (json!({ "page": { "size": 2 } }), "page", "pageSize"),
        (
            json!({ "mirrors": [{}, { "retires": 1 }] }),
            "mirrors.1.retires",
            "mirrors.1.retries",
        ),
        (
            json!({ "regions": { "eu": { "ulr": "/" } } }),
            "regions.eu.ulr",
            "regions.eu.url",
        ),
        (
            json!({ "store": { "kind": "Disk", "foldr": "/" } }),
            "store.foldr",
            "store.folder",
        ),
        (
            json!({ "mail": { "sendr": "a" } }),
            "mail.sendr",
            "mail.sender",
        ),
        (json!({ "them": "dark" }), "them", "theme"),
        (
            json!({ "parent": { "pagSize": 2 } }),
            "parent.pagSize",
            "parent.pageSize",
        ),
    ] {
        let both = [
            format!("\"{written}\""),
            format!("did you mean \"{meant}\""),
        ];
        has_one_warning(shop().source(document), [&both[0], &both[1]]);
    }
}

#[test]
fn a_variable_that_nearly_matches_gets_one_warning_with_both_names() {
    for (written, meant) in [
        ("APP_PAG_SIZE", "APP_PAGE_SIZE"),
        ("APP_API_URL", "APP_API__URL"),
        ("APP_API_RETRIES", "APP_API__RETRIES"),
        ("APP_PAGE__SIZE", "APP_PAGE_SIZE"),
        ("APP_SHOP__NAME", "APP_SHOP_NAME"),
        ("APP_MAIL__SENDR", "APP_MAIL__SENDER"),
    ] {
        has_one_warning(
            shop().source(variables(&[(written, "2")])),
            [written, meant],
        );
    }
}

#[test]
fn a_key_in_the_wrong_section_gets_one_warning_with_both_paths() {
    for (document, written, meant) in [
        (json!({ "api": { "theme": "dark" } }), "api.theme", "theme"),
        (
            json!({ "api": { "page_size": 2 } }),
            "api.page_size",
            "pageSize",
        ),
        (json!({ "retries": 1 }), "retries", "api.retries"),
        (json!({ "mail": { "url": "/" } }), "mail.url", "api.url"),
        (
            json!({ "mirrors": [{ "theme": "dark" }] }),
            "mirrors.0.theme",
            "theme",
        ),
    ] {
        let both = [
            format!("\"{written}\""),
            format!("did you mean \"{meant}\""),
        ];
        has_one_warning(shop().source(document), [&both[0], &both[1]]);
    }
    has_one_warning(
        shop().source(variables(&[("APP_RETRIES", "2")])),
        ["APP_RETRIES", "APP_API__RETRIES"],
    );
}

#[test]
fn a_fields_name_in_another_section_is_no_slip_if_it_could_be_meant() {
    #[derive(Configuration, Deserialize)]
    struct Backup {
        fallback: Api,
    }
    let beside_the_field = json!({ "theme": "dark", "api": { "theme": "v2" } });
    let from_a_flag_service = json!({ "api": { "theme": true } }).exact_keys();
    let name_of_two_fields = json!({ "retries": 1 });
    for setup in [
        shop().source(beside_the_field),
        shop().source(from_a_flag_service),
        shop().configuration::<Backup>().source(name_of_two_fields),
    ] {
        assert_eq!(warnings_of(setup), [""; 0]);
    }
}

#[test]
fn a_missing_values_error_names_its_key_in_another_structs_section() {
    #[derive(Configuration, Deserialize)]
    struct Secrets {
        password: String,
    }
    let document = json!({ "api": { "password": "made-up" } }).required();
    let error = start(shop().configuration::<Secrets>().source(document)).unwrap_err();
    assert!(
        error.contains(r#""password" is not defined; is "api.password""#),
        "{error}"
    );
}

#[test]
fn an_exact_key_that_misses_its_field_by_its_spelling_is_a_near_miss() {
    let flags = json!({ "page-size": 2 }).exact_keys();
    has_one_warning(shop().source(flags), ["\"page-size\"", "\"pageSize\""]);
}

#[test]
fn other_keys_get_no_warning_and_are_listed() {
    let document = json!({
        "banner": "Sale", "perPage": 2, "PAGE_SIZE2": 3, "api": { "token": "t" },
        "regions": { "api": {} }, "theme": "dark",
    });
    assert_eq!(warnings_of(shop().source(document.clone())), [""; 0]);
    let environment = start(shop().source(document)).unwrap();
    let unknown = unknown_keys(&environment.snapshot());
    let mut paths: Vec<String> = unknown.iter().map(|key| key.path.to_string()).collect();
    paths.sort();
    assert_eq!(paths, ["PAGE_SIZE2", "api.token", "banner"]);
}

#[test]
fn a_key_that_another_configuration_takes_is_not_unknown() {
    #[derive(Configuration, Deserialize)]
    struct Other {
        page_sizes: Vec<u32>,
    }
    #[derive(Configuration, Deserialize)]
    #[milieu(at = "apis.billing")]
    struct Billing {
        plan: Option<String>,
    }
    let all = || shop().configuration::<Other>().configuration::<Billing>();
    let fine = json!({ "pageSizes": [1], "apis": { "billing": { "plan": "a" } } });
    assert_eq!(warnings_of(all().source(fine.clone())), [""; 0]);
    has_one_warning(
        all().source(with(fine.clone(), "them", json!(1))),
        ["them", "theme"],
    );
    let mistyped = with(fine, "apis.billing.plna", json!("a"));
    has_one_warning(
        all().source(mistyped),
        ["apis.billing.plna", "apis.billing.plan"],
    );
}

#[test]
fn a_scope_looks_at_the_values_that_it_has_from_its_parent() {
    let parent = Environment::from_values(json!({ "pagSize": 2 })).unwrap();
    let (log, logged) = channel();
    let setup = shop().logger(move |error| log.send(error.to_string()).unwrap());
    let _loader = parent.scope().load(setup).unwrap();
    assert!(logged.try_recv().unwrap().contains("pagSize"));
}

#[derive(Configuration, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Needs {
    shop_name: String,
    url: String,
    uri: Option<String>,
}

#[test]
fn a_missing_values_error_names_the_near_miss_but_no_other_field() {
    let document = json!({ "shopNmae": "Fern", "uri": "/" })
        .id("config.json")
        .required();
    let error = start(Setup::new().configuration::<Needs>().source(document)).unwrap_err();
    let expected =
        r#""shopName" is not defined; is "shopNmae" (set by "config.json") a typo of it?"#;
    assert!(error.contains(expected), "{error}");
    assert!(error.contains("\"url\" is not defined\n"), "{error}");

    let error = load::<Needs>(json!({ "url": "/" }), &[("APP_SHOP_NMAE", "Fern")]).unwrap_err();
    assert!(
        error.contains("(set by APP_SHOP_NMAE) a typo of it?"),
        "{error}"
    );
}

#[test]
fn a_near_miss_that_is_nested_by_mistake_is_named_by_its_whole_path() {
    let error = load::<Needs>(json!({ "shop": { "name": "Fern" } }), &[]).unwrap_err();
    assert!(error.contains(r#"; is "shop.name""#), "{error}");
}

#[test]
fn a_read_by_path_names_the_near_miss_too_unless_its_key_is_private() {
    let values = json!({ "api": { "tokne": "t" } });
    let error_of = |source| {
        let environment = start(Setup::new().source(source)).unwrap();
        environment
            .require::<String>("api.token")
            .unwrap_err()
            .to_string()
    };
    assert!(error_of(values.clone().required()).contains("is \"api.tokne\""));
    assert!(error_of(values.private()).ends_with("is not defined"));
}

#[test]
fn names_that_differ_on_purpose_are_no_typos() {
    for (name, field) in [
        ("dbHost", "dbPort"),
        ("redisHost", "redisPort"),
        ("minSize", "maxSize"),
        ("apiUrl2", "apiUrl"),
        ("id", "ip"),
        ("colour", "collar"),
    ] {
        assert_eq!(nearest(name, [field]), None, "{name}");
    }
    assert_eq!(
        nearest("databseUlr", ["database", "databaseUrl"]),
        Some("databaseUrl")
    );
}
