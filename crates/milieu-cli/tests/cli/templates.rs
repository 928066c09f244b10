//! Placeholders that are unset, required or misplaced.

use milieu::json;

use crate::Stage;

/// Production must not call a developer's address unannounced.
#[test]
fn an_unset_variable_uncovers_the_development_value() {
    let stage = Stage::new([])
        .file("config.json", json!({ "apiUrl": "http://dev.shop.test" }))
        .file("config.tpl.json", json!({ "apiUrl": "${API_URL}" }));
    stage.warns(
        "print --template config.tpl.json --file config.json",
        &["API_URL is unset", "lower input"],
    );
}

/// Compose files mark what must be set in this way.
#[test]
fn a_required_variable_that_is_set() {
    let stage = Stage::new([("API_URL", "https://api.shop.test")]).file(
        "config.tpl.json",
        json!({ "apiUrl": "${API_URL:?give the address}" }),
    );
    let expected = json!({ "apiUrl": "https://api.shop.test" });
    assert_eq!(stage.print_quietly("--template config.tpl.json"), expected);
}

/// The container must stop and say which variable it lacks.
#[test]
fn a_required_variable_that_is_unset() {
    let stage = Stage::new([]).file(
        "config.tpl.json",
        json!({ "apiUrl": "${API_URL:?give the address}" }),
    );
    stage.fails(
        "print --template config.tpl.json",
        1,
        &["API_URL", "give the address"],
    );
}

/// URL patterns hold braces of their own.
#[test]
fn braces_in_a_default() {
    let stage = Stage::new([]).file(
        "config.tpl.json",
        json!({ "tiles": "${TILES:-{z}/tile.png}" }),
    );
    let expected = json!({ "tiles": "{z}/tile.png" });
    assert_eq!(stage.print_quietly("--template config.tpl.json"), expected);
}

/// The default's tail must not be added to the variable's value.
#[test]
fn braces_in_a_default_that_is_not_used() {
    let stage = Stage::new([("TILES", "/maps")]).file(
        "config.tpl.json",
        json!({ "tiles": "${TILES:-{z}/tile.png}" }),
    );
    let expected = json!({ "tiles": "/maps" });
    assert_eq!(stage.print_quietly("--template config.tpl.json"), expected);
}

/// Templates written for envsubst give booleans so, and the cause should be named.
#[test]
fn a_placeholder_outside_quotes() {
    let stage = Stage::new([("SSO", "true")]).file("config.tpl.json", "{\"sso\": ${SSO}}\n");
    stage.fails(
        "print --template config.tpl.json",
        1,
        &["config.tpl.json", "in quotes"],
    );
}

/// A member must not vanish because its text resembles a variable.
#[test]
fn a_dollar_that_belongs_to_a_query() {
    let stage = Stage::new([]).file("config.tpl.json", json!({ "orders": "/orders?$top=20" }));
    stage.warns("print --template config.tpl.json", &["top is unset", "$$"]);
}

/// With the wrong option, the placeholder itself is published.
#[test]
fn placeholders_in_a_file() {
    let stage = Stage::new([("API_URL", "https://api.shop.test")])
        .file("config.json", json!({ "apiUrl": "${API_URL}" }));
    stage.warns("print --file config.json", &["API_URL", "--template"]);
}

/// Ordinary templates need no remark.
#[test]
fn defaults_dollars_and_quotes() {
    let stage = Stage::new([("TITLE", r#"The "Fern" \ shop"#)]).file(
        "config.tpl.json",
        json!({ "region": "${REGION:-north}", "price": "$$5", "title": "$TITLE" }),
    );
    let expected = json!({ "price": "$5", "region": "north", "title": "The \"Fern\" \\ shop" });
    assert_eq!(stage.print_quietly("--template config.tpl.json"), expected);
}

/// Leaving it out is documented, so the container still starts.
#[test]
fn an_optional_member_may_stay_unset() {
    let stage = Stage::new([("TITLE", "Shop")]).file(
        "config.tpl.json",
        json!({ "title": "${TITLE}", "banner": "${BANNER}" }),
    );
    let expected = json!({ "title": "Shop" });
    assert_eq!(stage.print_quietly("--template config.tpl.json"), expected);
}

/// A quoted placeholder takes the type of the value beneath.
#[test]
fn booleans_as_people_type_them() {
    let stage = Stage::new([("DIRECT", "Yes"), ("LABS", "FALSE")])
        .file("config.json", json!({ "direct": false, "labs": true }))
        .file(
            "config.tpl.json",
            json!({ "direct": "${DIRECT:-false}", "labs": "${LABS}" }),
        );
    let expected = json!({ "direct": true, "labs": false });
    assert_eq!(
        stage.print_quietly("--template config.tpl.json --file config.json"),
        expected
    );
}
