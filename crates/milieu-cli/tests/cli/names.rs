//! Variables whose names miss their keys, or that the operator has not set.

use milieu::json;

use crate::Stage;

/// The file's value stays in force beside a key that nothing reads.
#[test]
fn one_underscore_where_the_file_nests() {
    let stage = Stage::new([("APP_API_URL", "https://api.shop.test")]).file(
        "config.json",
        json!({ "api": { "url": "http://dev.shop.test" } }),
    );
    stage.warns(
        "print --prefix APP --file config.json",
        &["APP_API_URL", "name it APP_API__URL"],
    );
}

/// Other libraries put the separator there too.
#[test]
fn two_underscores_after_the_prefix() {
    let stage = Stage::new([("APP__API__URL", "https://api.shop.test")]).file(
        "config.json",
        json!({ "api": { "url": "http://dev.shop.test" } }),
    );
    stage.warns(
        "print --prefix APP --file config.json",
        &["APP__API__URL", "name it APP_API__URL"],
    );
}

/// The slip in the other direction.
#[test]
fn two_underscores_where_the_file_is_flat() {
    let stage = Stage::new([("APP_API__URL", "https://api.shop.test")])
        .file("config.json", json!({ "apiUrl": "http://dev.shop.test" }));
    stage.warns(
        "print --prefix APP --file config.json",
        &["APP_API__URL", "name it APP_API_URL"],
    );
}

/// Adding a key, or filling a null, is ordinary.
#[test]
fn a_key_that_is_simply_new() {
    let stage = Stage::new([
        ("APP_API__URL", "https://api.shop.test"),
        ("APP_API__MIRROR", "/m"),
        ("APP_BANNER", "Sale"),
    ])
    .file(
        "config.json",
        json!({ "api": { "url": "http://dev.shop.test", "mirror": null } }),
    );
    let expected = json!({
        "api": { "mirror": "/m", "url": "https://api.shop.test" },
        "banner": "Sale",
    });
    assert_eq!(
        stage.print_quietly("--prefix APP --file config.json"),
        expected
    );
}

/// The warning gives the nearest name.
#[test]
fn a_misspelling_under_a_schema() {
    let stage = Stage::new([("APP_PAEG_SIZE", "9")]).file(
        "schema.json",
        json!({
            "type": "object",
            "properties": { "pageSize": { "type": "integer" } },
        }),
    );
    stage.warns(
        "print --prefix APP --schema schema.json",
        &["APP_PAEG_SIZE", "did you mean APP_PAGE_SIZE"],
    );
}

/// A mistyped prefix must not look like success.
#[test]
fn check_no_values_at_all() {
    let stage = Stage::new([("APP_TITLE", "Shop")]);
    stage.warns("check --prefix AP", &["no values", "AP_"]);
}

/// Success needs no warning.
#[test]
fn check_good_values() {
    let stage = Stage::new([("APP_PAGE_SIZE", "9")]).file(
        "schema.json",
        json!({
            "type": "object",
            "properties": { "pageSize": { "type": "integer" } },
            "required": ["pageSize"],
        }),
    );
    assert_eq!(
        stage.ok("check --prefix APP --schema schema.json").stderr,
        ""
    );
}

/// Kubernetes sets these itself, and they give away an address in the cluster.
#[test]
fn service_links_a_service_named_app() {
    let stage = Stage::new([
        ("APP_TITLE", "Shop"),
        ("APP_SERVICE_HOST", "192.0.2.17"),
        ("APP_SERVICE_PORT", "80"),
        ("APP_PORT", "tcp://192.0.2.17:80"),
        ("APP_PORT_80_TCP", "tcp://192.0.2.17:80"),
        ("APP_PORT_80_TCP_ADDR", "192.0.2.17"),
        ("APP_PORT_80_TCP_PORT", "80"),
        ("APP_PORT_80_TCP_PROTO", "tcp"),
    ]);
    let expected = json!({ "title": "Shop" });
    assert_eq!(stage.print_quietly("--prefix APP"), expected);
}

/// The operator never set the variable that clashes.
#[test]
fn service_links_over_a_port_in_the_file() {
    let stage = Stage::new([
        ("APP_SERVICE_HOST", "192.0.2.17"),
        ("APP_SERVICE_PORT", "80"),
        ("APP_PORT", "tcp://192.0.2.17:80"),
        ("APP_PORT_80_TCP", "tcp://192.0.2.17:80"),
        ("APP_PORT_80_TCP_ADDR", "192.0.2.17"),
        ("APP_PORT_80_TCP_PORT", "80"),
        ("APP_PORT_80_TCP_PROTO", "tcp"),
    ])
    .file("config.json", json!({ "port": 8080 }));
    stage.warns(
        "print --prefix APP --file config.json",
        &["APP_PORT", "enableServiceLinks"],
    );
}

/// Without the rest of the set, these names are ordinary.
#[test]
fn service_links_the_operator_s_own_host_and_port() {
    let stage = Stage::new([("APP_PORT", "8080"), ("APP_SERVICE_HOST", "api.shop.test")]);
    let expected = json!({ "port": "8080", "serviceHost": "api.shop.test" });
    assert_eq!(stage.print_quietly("--prefix APP"), expected);
}
