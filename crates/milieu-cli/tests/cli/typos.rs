//! Keys that the schema lacks, and the literal defaults that it has.

use milieu::{Configuration, json};
use serde::Deserialize;

use crate::Stage;

#[derive(Configuration, Deserialize)]
#[serde(rename_all = "camelCase")]
#[allow(dead_code)]
struct Shop {
    shop_name: String,
    #[milieu(default = 12)]
    page_size: u32,
    api: Api,
    #[milieu(default = [])]
    mirrors: Vec<Api>,
}

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Api {
    #[milieu(default = "/api")]
    url: String,
}

const INPUTS: &str = "--file c.json --schema s.json --prefix APP";

fn stage<const N: usize>(variables: [(&str, &str); N], file: milieu::Value) -> Stage {
    Stage::new(variables)
        .file("s.json", Shop::schema())
        .file("c.json", file)
}

#[test]
fn a_key_that_nearly_matches_gets_a_warning_with_both_names() {
    for (typo, both) in [
        (
            json!({ "pagSize": 2 }),
            [r#""pagSize" (set by c.json)"#, r#""pageSize"?"#],
        ),
        (json!({ "url": "/v2" }), [r#""url""#, r#""api.url"?"#]),
        (
            json!({ "api": { "pageSize": 2 } }),
            [r#""api.pageSize""#, r#""pageSize"?"#],
        ),
        (json!({ "apiUrl": "/v2" }), [r#""apiUrl""#, r#""api.url"?"#]),
        (
            json!({ "mirrors": [{ "uri": "/b" }] }),
            [r#""mirrors.0.uri""#, r#""mirrors.0.url"?"#],
        ),
    ] {
        let stage = stage([("APP_SHOP_NAME", "Fern")], typo);
        stage.warns(&format!("print {INPUTS}"), &both);
        assert_eq!(
            stage.ok(&format!("check {INPUTS}")).stderr.lines().count(),
            1
        );
    }
}

#[test]
fn a_fields_name_in_another_section_is_no_slip_if_the_field_is_set() {
    let file = json!({ "shopName": "Fern", "api": { "shopName": "fern-eu" } });
    assert_eq!(
        stage([], file).print_quietly(INPUTS)["api"]["shopName"],
        "fern-eu"
    );
}

#[test]
fn without_a_schema_a_variable_is_compared_with_the_keys_of_the_file() {
    let file = json!({ "stormBanner": true, "map": { "tileHost": "/" }, "host1": "a" });
    let stage = |name| Stage::new([(name, "false")]).file("c.json", file.clone());
    let inputs = "--file c.json --prefix APP";
    for (written, meant) in [
        ("APP_STORM_BANER", "APP_STORM_BANNER?"),
        ("APP_MAP__TILE_HSOT", "APP_MAP__TILE_HOST?"),
        ("APP_MPA__TILE_HOST", "APP_MAP__TILE_HOST?"),
    ] {
        stage(written).warns(&format!("check {inputs}"), &[written, meant]);
        stage(written).print_quietly(&format!("{inputs} --allow {written}"));
    }
    for new in ["APP_TITLE", "APP_MAP__ZOOM", "APP_HOST2"] {
        stage(new).print_quietly(inputs);
    }
}

#[test]
fn check_does_not_pass_over_its_warnings() {
    let check = |file| stage([("APP_SHOP_NAME", "Fern")], file).ok(&format!("check {INPUTS}"));
    assert_eq!(
        check(json!({})).stdout,
        "The configuration has no problems.\n"
    );
    assert!(
        check(json!({ "pagSize": 2 }))
            .stdout
            .contains("With --strict")
    );
}

#[test]
fn allow_takes_a_similar_key_as_meant() {
    let stage = stage([], json!({ "shopName": "Fern", "pageSizes": [1, 2] }));
    let values = stage.print_quietly(&format!("{INPUTS} --allow pageSizes"));
    assert_eq!(values["pageSizes"], json!([1, 2]));
}

#[test]
fn a_missing_value_names_the_near_miss_that_is_there() {
    let check = format!("check {INPUTS}");
    let in_file = r#"not defined; set APP_SHOP_NAME; is "shopNmae" (set by c.json) a typo of it?"#;
    stage([], json!({ "shopNmae": "Fern" })).fails(&check, 1, &[in_file]);
    stage([("APP_SHOP_NMAE", "Fern")], json!({})).fails(&check, 1, &["is APP_SHOP_NMAE a typo"]);
    let unrelated = stage([("APP_OWNER", "Ann")], json!({})).fails(&check, 1, &["not defined"]);
    assert!(!unrelated.contains("typo"), "{unrelated}");
}

#[test]
fn only_check_lists_the_other_unknown_keys_and_they_do_not_fail_it() {
    let stage = stage([], json!({ "shopName": "Fern", "banner": "Sale" }));
    assert_eq!(stage.print_quietly(INPUTS)["banner"], "Sale");
    let listed = stage.ok(&format!("check {INPUTS} --strict")).stderr;
    assert!(
        listed.contains(r#""banner" (set by c.json) is not in the schema"#),
        "{listed}"
    );
}

#[test]
fn the_example_shows_literal_defaults() {
    let example = stage([], json!({})).ok("example --schema s.json").stdout;
    for line in [
        "APP_SHOP_NAME=",
        "# APP_PAGE_SIZE=12",
        "# APP_API__URL=/api",
    ] {
        assert!(example.lines().any(|it| it == line), "{example}");
    }
}
