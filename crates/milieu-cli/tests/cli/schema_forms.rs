//! Schemas as people and generators write them.

use milieu::json;

use crate::Stage;

/// The same schema in draft 7 catches this.
#[test]
fn format_in_draft_2020_12() {
    let stage = Stage::new([("APP_API_URL", "api shop test")]).file(
        "schema.json",
        json!({
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "type": "object",
            "properties": { "apiUrl": { "type": "string", "format": "uri" } },
        }),
    );
    stage.warns(
        "print --prefix APP --schema schema.json",
        &["APP_API_URL", "uri"],
    );
}

/// A format of the author's own must not stop the container.
#[test]
fn formats_that_fit_or_are_unknown() {
    let stage = Stage::new([("APP_API_URL", "https://api.shop.test"), ("APP_INK", "#ff8800")]).file("schema.json", json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "type": "object",
        "properties": { "apiUrl": { "type": "string", "format": "uri" }, "ink": { "type": "string", "format": "colour" } },
    }));
    let expected = json!({ "apiUrl": "https://api.shop.test", "ink": "#ff8800" });
    assert_eq!(
        stage.print_quietly("--prefix APP --schema schema.json"),
        expected
    );
}

/// No variable can give the number.
#[test]
fn a_number_where_a_number_or_a_word_may_be() {
    let stage = Stage::new([("APP_PAGE_SIZE", "20")]).file(
        "schema.json",
        json!({
            "type": "object",
            "properties": { "pageSize": { "anyOf": [{ "type": "integer" }, { "const": "auto" }] } },
        }),
    );
    let expected = json!({ "pageSize": 20 });
    assert_eq!(
        stage.print_quietly("--prefix APP --schema schema.json"),
        expected
    );
}

/// The other branch keeps working.
#[test]
fn the_word_where_a_number_or_a_word_may_be() {
    let stage = Stage::new([("APP_PAGE_SIZE", "auto")]).file(
        "schema.json",
        json!({
            "type": "object",
            "properties": { "pageSize": { "anyOf": [{ "type": "integer" }, { "const": "auto" }] } },
        }),
    );
    let expected = json!({ "pageSize": "auto" });
    assert_eq!(
        stage.print_quietly("--prefix APP --schema schema.json"),
        expected
    );
}

/// The variable is left out and then asked for.
#[test]
fn a_member_under_then() {
    let stage = Stage::new([
        ("APP_LOGIN", "oidc"),
        ("APP_ISSUER", "https://id.shop.test"),
    ])
    .file(
        "schema.json",
        json!({
            "type": "object",
            "properties": { "login": { "enum": ["none", "oidc"] } },
            "if": { "properties": { "login": { "const": "oidc" } }, "required": ["login"] },
            "then": { "properties": { "issuer": { "type": "string" } }, "required": ["issuer"] },
        }),
    );
    let expected = json!({ "issuer": "https://id.shop.test", "login": "oidc" });
    assert_eq!(
        stage.print_quietly("--prefix APP --schema schema.json"),
        expected
    );
}

/// The condition is enforced.
#[test]
fn a_member_under_then_is_missing() {
    let stage = Stage::new([("APP_LOGIN", "oidc")]).file(
        "schema.json",
        json!({
            "type": "object",
            "properties": { "login": { "enum": ["none", "oidc"] } },
            "if": { "properties": { "login": { "const": "oidc" } }, "required": ["login"] },
            "then": { "properties": { "issuer": { "type": "string" } }, "required": ["issuer"] },
        }),
    );
    stage.fails(
        "print --prefix APP --schema schema.json",
        1,
        &["APP_ISSUER"],
    );
}

/// Schemas are commonly split, and no network is needed.
#[test]
fn a_ref_to_the_file_beside_it() {
    let stage = Stage::new([("APP_API__RETRIES", "3")])
        .file(
            "schemas/main.json",
            json!({ "type": "object", "properties": { "api": { "$ref": "api.json" } } }),
        )
        .file(
            "schemas/api.json",
            json!({
                "type": "object",
                "properties": { "retries": { "type": "integer" } },
            }),
        );
    let expected = json!({ "api": { "retries": 3 } });
    assert_eq!(
        stage.print_quietly("--prefix APP --schema schemas/main.json"),
        expected
    );
}

/// Editors use it to find the schema.
#[test]
fn a_schema_key_in_the_file() {
    let stage = Stage::new([])
        .file(
            "schema.json",
            json!({
                "type": "object",
                "properties": { "title": { "type": "string" } },
                "additionalProperties": false,
            }),
        )
        .file(
            "config.json",
            json!({ "$schema": "./schema.json", "title": "Shop" }),
        );
    let expected = json!({ "title": "Shop" });
    assert_eq!(
        stage.print_quietly("--prefix APP --schema schema.json --file config.json"),
        expected
    );
}

/// Generators escape the names of generic types, and the type must still be found.
#[test]
fn a_ref_with_an_escaped_name() {
    let stage = Stage::new([("APP_LIMIT", "5")]).file(
        "schema.json",
        json!({
            "type": "object",
            "properties": { "limit": { "$ref": "#/definitions/Limit%3Cnumber%3E" } },
            "$schema": "http://json-schema.org/draft-07/schema#",
            "definitions": { "Limit<number>": { "type": "integer" } },
        }),
    );
    let expected = json!({ "limit": 5 });
    assert_eq!(
        stage.print_quietly("--prefix APP --schema schema.json"),
        expected
    );
}

/// Helm writes a million and more with an exponent.
#[test]
fn a_whole_number_as_helm_prints_it() {
    let stage = Stage::new([("APP_MAX_BYTES", "5.24288e+06")]).file(
        "schema.json",
        json!({
            "type": "object",
            "properties": { "maxBytes": { "type": "integer" } },
        }),
    );
    let expected = json!({ "maxBytes": 5242880 });
    assert_eq!(
        stage.print_quietly("--prefix APP --schema schema.json"),
        expected
    );
}

#[test]
fn files_may_refer_to_each_other_and_to_their_own_definitions() {
    let part = json!({
        "$id": "https://shop.test/api.json",
        "properties": { "default": { "$ref": "#/$defs/count" }, "owner": { "$ref": "../main.json" } },
        "$defs": { "count": { "type": "integer", "maximum": 5 } },
    });
    let stage = |count| {
        Stage::new([("APP_API__OWNER__API__DEFAULT", count)])
            .file(
                "main.json",
                json!({ "properties": { "api": { "$ref": "parts/api.json" } } }),
            )
            .file("parts/api.json", &part)
    };
    assert_eq!(
        stage("3").print_quietly("--prefix APP --schema main.json"),
        json!({ "api": { "owner": { "api": { "default": 3 } } } })
    );
    stage("6").fails("check --prefix APP --schema main.json", 1, &["maximum"]);
}

#[test]
fn a_schema_without_end_is_an_error() {
    let list = json!({ "properties": { "a": { "type": "array", "items": { "$ref": "#/properties/a" } } } });
    let tree = json!({ "required": ["a", "b"], "properties": { "a": { "$ref": "#" }, "b": { "$ref": "#" } } });
    Stage::new([("APP_A", "1")]).file("s.json", list).fails(
        "check --prefix APP --schema s.json",
        1,
        &["APP_A"],
    );
    Stage::new([])
        .file("s.json", tree)
        .fails("check --schema s.json", 1, &["is not defined"]);
}
