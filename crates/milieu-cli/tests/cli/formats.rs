//! TOML and YAML as inputs.

use milieu::{Configuration, json};

use crate::Stage;

#[test]
fn formats_merge_in_the_order_given() {
    let stage = Stage::new([("APP_API__RETRIES", "4")])
        .file("a.toml", "name = 'a'\n[api]\nurl = '/a'\nretries = 3\n")
        .file("b.YML", "api:\n  url: /b\n");
    assert_eq!(
        stage.print_quietly("--file a.toml --file b.YML --prefix APP"),
        json!({ "name": "a", "api": { "url": "/b", "retries": 4 } })
    );
}

#[test]
fn a_scalar_takes_the_type_that_the_schema_asks_for() {
    let of_type = |name: &str| json!({ "type": "array", "items": { "type": name } });
    let properties = json!({
        "texts": of_type("string"),
        "switches": of_type("boolean"),
        "counts": of_type("integer"),
    });
    let stage = Stage::new([("COUNT", "9")])
        .file("schema.json", json!({ "properties": properties }))
        .file(
            "a.yaml",
            "texts: [no, 007, 2.10]\nswitches: [no, true]\ncounts: [007, $COUNT]\n",
        );
    assert_eq!(
        stage.print_quietly("--template a.yaml --schema schema.json"),
        json!({ "texts": ["no", "007", "2.10"], "switches": [false, true], "counts": [7, 9] })
    );
}

#[test]
fn an_error_has_the_file_and_the_line() {
    let schema = json!({ "properties": { "size": { "type": "integer" } } });
    let stage = Stage::new([])
        .file("schema.json", schema)
        .file("a.toml", "a = 1\nb = \n")
        .file("a.yaml", "a: 1\nsize: many\n");
    stage.fails("check --file a.toml", 1, &["a.toml", "line 2"]);
    stage.fails(
        "check --file a.yaml --schema schema.json",
        1,
        &["a.yaml, line 2"],
    );
}

#[test]
fn a_yaml_scalar_and_infinity_take_the_schemas_type() {
    let of_type = |name: &str| json!({ "type": name });
    let properties = json!({ "a": of_type("string"), "b": of_type("integer"), "c": of_type("number"), "d": of_type("number") });
    let stage = Stage::new([("APP_B", "0xFF")])
        .file("schema.json", json!({ "properties": properties }))
        .file("a.yaml", "a: True\nb: 0o640\nc: -.inf")
        .file("b.toml", "d = inf");
    assert_eq!(
        stage.print_quietly("--file a.yaml --file b.toml --schema schema.json"),
        json!({ "a": "True", "b": 416, "c": "-inf", "d": "inf" })
    );
    stage.fails("print --prefix APP --schema schema.json", 1, &["APP_B"]);
}

#[test]
fn a_format_can_be_named() {
    let stage = Stage::new([])
        .file("config.yml.dist", "a: 1")
        .file("b.toml", "b = 2");
    stage.fails("print --file config.yml.dist", 1, &["--format yaml"]);
    assert_eq!(
        stage.print_quietly("--format yaml --file config.yml.dist --file b.toml"),
        json!({ "a": 1, "b": 2 })
    );
    let mut command = stage.command("print --file - --format toml");
    let ran = command
        .stdin(std::fs::File::open(stage.path("b.toml")).unwrap())
        .output();
    assert_eq!(crate::Ran::from(ran.unwrap()).stdout, "{\n  \"b\": 2\n}\n");
}

#[test]
fn what_is_valid_but_hardly_meant_is_a_warning() {
    let page =
        r#"<head></head><script type="module">import start from "/pkg/shop.js"; start();</script>"#;
    let stage = Stage::new([])
        .file("a.yaml", "api:\n  url: /a\n")
        .file("blank.yaml", "api:\n  # url: /b\n")
        .file("colour.yaml", "accent: #2f6b4f\n")
        .file("path.toml", r#"exports = "C:\temp""#)
        .file("server.yaml", "session:\n  signing_secret: made-up\n")
        .file("index.html", page);
    for (arguments, parts) in [
        (
            "print --file a.yaml --file blank.yaml",
            ["blank.yaml, line 1", "\"api\""],
        ),
        (
            "print --file colour.yaml",
            ["colour.yaml, line 1", "quotes"],
        ),
        (
            "print --file path.toml",
            ["path.toml, line 1", "single quotes"],
        ),
        (
            "print --file server.yaml",
            ["session.signing_secret", "--allow"],
        ),
        (
            "print --file a.yaml --profile release",
            ["--profile release", "{profile}"],
        ),
        ("write config.toml --file a.yaml", ["config.toml", "JSON"]),
        (
            "inject index.html --file a.yaml --base-href /shop/",
            ["/pkg/shop.js", "relative"],
        ),
    ] {
        stage.warns(arguments, &parts);
    }
    stage.print_quietly("--file a.yaml --file blank.yaml --file server.yaml --allow api --allow session.signing_secret");
}

#[test]
fn an_env_files_backslashes_are_read_as_a_shell_would_or_are_a_warning() {
    let with = |text: &str| Stage::new([]).file("a.env", text);
    let inputs = "--prefix APP --env-file a.env";
    assert_eq!(
        with(r#"APP_A="\$5 or \$HOME""#).print_quietly(inputs),
        json!({ "a": "$5 or $HOME" })
    );
    assert_eq!(
        with(r"APP_A=C:\My Data\").print_quietly(inputs),
        json!({ "a": r"C:\My Data\" })
    );
    for text in [
        r#"APP_A="C:\data\reports""#,
        r#"APP_A="C:\new""#,
        r"APP_A=\$5",
        "APP_A=openid\\ \\\nprofile",
    ] {
        with(text).warns(&format!("print {inputs}"), &["APP_A in a.env", "backslash"]);
    }
}

#[test]
fn a_message_names_a_sections_file_once_and_says_that_a_dot_does_not_nest() {
    let days: String = (1..12).map(|day| format!("  day{day}: open\n")).collect();
    let schema = json!({ "properties": { "support": { "properties": { "url": {} } } } });
    let stage = Stage::new([])
        .file("schema.json", schema)
        .file("a.yaml", format!("suport:\n{days}"))
        .file("b.yaml", "support.url: /a");
    stage.warns(
        "print --file a.yaml --schema schema.json",
        &["(set by a.yaml, line 2)"],
    );
    stage.warns(
        "print --file b.yaml --schema schema.json",
        &["does not nest"],
    );
}

#[test]
fn a_template_may_link_to_its_schema_and_that_may_refer_to_an_anchor() {
    let schema = json!({
        "properties": { "labs": { "$ref": "#switch" }, "hosts": { "type": "array" } },
        "additionalProperties": false,
        "$defs": { "a/b": { "$anchor": "switch", "type": "boolean" } },
    });
    let stage = Stage::new([("LABS", "on"), ("APP_HOSTS", "[::1]")])
        .file("schema.json", schema)
        .file(
            "a.json",
            json!({ "$schema": "schema.json", "labs": "$LABS" }),
        );
    assert_eq!(
        stage.print_quietly("--template a.json --prefix APP --schema schema.json"),
        json!({ "labs": true, "hosts": ["[::1]"] })
    );
}

/// If each level multiplied the work, this would never end.
#[test]
fn a_recursive_enum_is_checked_at_any_depth_and_its_wrong_leaf_is_named() {
    #[derive(Configuration, serde::Deserialize)]
    #[serde(tag = "op")]
    #[allow(dead_code)]
    enum Rule {
        Not { of: Box<Rule> },
        Must { of: Box<Rule> },
        May { of: Box<Rule> },
        Share { percent: u8 },
    }
    #[derive(Configuration, serde::Deserialize)]
    #[allow(dead_code)]
    struct Config {
        rule: Rule,
    }
    let with = |leaf| json!({ "rule": (0..40).fold(leaf, |inner, _| json!({ "op": "May", "of": inner })) });
    let stage = Stage::new([])
        .file("schema.json", Config::schema())
        .file("good.json", with(json!({ "op": "Share", "percent": 5 })))
        .file("bad.json", with(json!({ "op": "Share", "percent": "x" })))
        .file("unknown.json", with(json!({ "op": "Other" })));
    stage.ok("check --strict --file good.json --schema schema.json");
    stage.fails(
        "check --file bad.json --schema schema.json",
        1,
        &["of.of.percent"],
    );
    stage.fails(
        "check --file unknown.json --schema schema.json",
        1,
        &["does not fit"],
    );
}
