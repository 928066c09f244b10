//! TOML and YAML as inputs.

use milieu::json;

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
