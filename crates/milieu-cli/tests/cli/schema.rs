//! `--schema` as a source of spelling, types and validation, and `milieu example`.

use milieu::json;

use crate::Stage;

const STOREFRONT: &str = include_str!("../../../../examples/shop/config.schema.json");

/// A stage that has the example shop's schema as `s.json`.
fn storefront<const N: usize>(variables: [(&str, &str); N]) -> Stage {
    Stage::new(variables).file("s.json", STOREFRONT)
}

#[test]
fn a_missing_and_a_bad_value_are_reported_together_and_nothing_happens() {
    let stage = storefront([("APP_PAGE_SIZE", "lots")]).file("index.html", "<head></head>");
    assert_eq!(
        stage.fails(
            "inject index.html --prefix APP --schema s.json -- touch started",
            1,
            &[]
        ),
        "milieu: error: the setting \"pageSize\" should be a whole number, \
         which the value of APP_PAGE_SIZE is not\n\
         milieu: error: the setting \"shopName\" is not defined; \
         set APP_SHOP_NAME\n"
    );
    assert_eq!(
        (stage.read("index.html"), stage.path("started").exists()),
        ("<head></head>".into(), false)
    );
}

#[test]
fn the_schema_gives_spelling_and_types_but_no_values() {
    let stage = storefront([
        ("APP_SHOPNAME", "007"),
        ("APP_PAGE_SIZE", "007"),
        ("APP_FLAGS__NEW_LOGO", "1"),
    ])
    .file("f.json", json!({ "API_URL": "u" }));
    assert_eq!(
        stage.print("--file f.json --prefix APP --schema s.json"),
        json!({ "shopName": "007", "pageSize": 7, "flags": { "newLogo": true }, "apiUrl": "u" })
    );
}

#[test]
fn a_variable_with_no_place_is_left_out_with_the_nearest_name() {
    let ran = storefront([
        ("APP_SHOP_NAME", "s"),
        ("APP_PAGE_SZIE", "3"),
        ("APP_SHOP_NAME__X", "x"),
    ])
    .ok("print --prefix APP --schema s.json");
    assert_eq!(ran.stdout, "{\n  \"shopName\": \"s\"\n}\n");
    let warning = "warning: APP_PAGE_SZIE is left out, since the schema has no place for it; \
                   did you mean APP_PAGE_SIZE?";
    assert!(ran.stderr.contains(warning));
}

#[test]
fn a_secret_is_refused_unless_the_schema_names_its_key() {
    storefront([("APP_SHOP_NAME", "s"), ("APP_DB_PASSWORD", "x")]).fails(
        "print --prefix APP --schema s.json",
        1,
        &["APP_DB_PASSWORD"],
    );
    let with_schema = |schema| Stage::new([("APP_DB_PASSWORD", "x")]).file("s.json", schema);
    with_schema(json!({ "additionalProperties": true })).fails(
        "print --prefix APP --schema s.json",
        1,
        &["APP_DB_PASSWORD"],
    );
    assert_eq!(
        with_schema(json!({ "properties": { "db_password": {} } }))
            .print("--prefix APP --schema s.json"),
        json!({ "db_password": "x" })
    );
}

/// A schema with references, a recursive type, lists, a map and an enum.
fn rich_schema() -> milieu::Value {
    json!({
        "$defs": {
            "port": { "type": "integer", "maximum": 65535 },
            "node": { "properties": { "next": { "$ref": "#/$defs/node" } } },
        },
        "required": ["api"],
        "properties": {
            "api": {
                "required": ["url"],
                "properties": { "url": { "type": "string", "pattern": "^/" } },
            },
            "port": { "anyOf": [{ "$ref": "#/$defs/port" }, { "type": "null" }] },
            "ports": { "type": "array", "items": { "$ref": "#/$defs/port" } },
            "hosts": { "type": "array", "items": { "type": "string" }, "default": ["a", "b"] },
            "limits": { "type": "object", "additionalProperties": { "type": "number" } },
            "theme": { "enum": ["light", "darkBlue"] },
            "tree": { "$ref": "#/$defs/node" },
        },
    })
}

#[test]
fn references_lists_maps_and_enums_are_followed() {
    let stage = Stage::new([
        ("APP_API__URL", "/"),
        ("APP_PORT", "80"),
        ("APP_PORTS__0", "1"),
        ("APP_PORTS__1", "2"),
        ("APP_HOSTS__1", "z"),
        ("APP_LIMITS__PER_DAY", "1.5"),
        ("APP_THEME", "DARK_BLUE"),
    ]);
    assert_eq!(
        stage
            .file("s.json", rich_schema())
            .print("--prefix APP --schema s.json"),
        json!({
            "api": { "url": "/" }, "port": 80, "ports": [1, 2], "hosts": { "1": "z" },
            "limits": { "perDay": 1.5 }, "theme": "darkBlue",
        })
    );
}

#[test]
fn each_misfit_names_its_path_and_what_set_it() {
    let stage = Stage::new([("APP_PORTS", "1,70000"), ("APP_HOSTS__5", "z")])
        .file("s.json", rich_schema())
        .file("f.json", json!({ "theme": "pink" }));
    let parts = [
        "\"ports.1\" does not fit",
        "(set by APP_PORTS)",
        "\"hosts.5\" leaves a gap",
        "\"theme\"",
        "(set by f.json)",
        "\"api.url\" is not defined; set APP_API__URL",
    ];
    let arguments = "check --file f.json --prefix APP --schema s.json";
    let stderr = stage.fails(arguments, 1, &parts);
    assert_eq!(stderr.lines().count(), 4);
    Stage::new([]).file("s.json", json!({ "type": 5 })).fails(
        "check --schema s.json",
        1,
        &["s.json is not a usable JSON Schema"],
    );
}

#[test]
fn the_example_is_commented_and_reads_back_as_the_defaults() {
    let stage = storefront([("SHOP_SHOP_NAME", "s")]);
    let example = stage.ok("example --schema s.json --prefix SHOP").stdout;
    let first_entry = "# The shop's name, shown as its heading and page title.\n\
                       # Required; string.\n\
                       SHOP_SHOP_NAME=\n";
    assert!(example.starts_with(first_entry), "{example}");
    assert!(example.contains("# SHOP_PAGE_SIZE=6\n"));
    let values = stage
        .file(".env", example.replace("# SHOP_", "SHOP_"))
        .print("--env-file .env --prefix SHOP --schema s.json");
    assert_eq!(
        (&values["themeColor"], &values["flags"]["newLogo"]),
        (&json!("#2f6b4f"), &json!(false))
    );
    assert_eq!(
        values["greeting"],
        "Welcome! We have {{ count }} plants for you."
    );
    assert!(
        Stage::new([])
            .file("s.json", rich_schema())
            .ok("example --schema s.json")
            .stdout
            .contains("# APP_TREE__NEXT")
    );
}
