//! A task runner with ordered maps, where nearly every field is optional and an untagged enum.

use crate::support::*;
use indexmap::IndexMap;

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Recipes {
    #[serde(default)]
    exports: IndexMap<String, Export>,
    chores: IndexMap<String, Chore>,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Chore {
    retired: Option<Retired>,
    rerun: Option<Rerun>,
    then: Option<Then>,
    after: Option<Vec<String>>,
    on_bsd: Option<Box<Chore>>,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
enum Export {
    Text(String),
    Switch(bool),
    Computed {
        lines: Vec<String>,
        keep_breaks: Option<bool>,
    },
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
enum Retired {
    Switch(bool),
    Notice(String),
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
enum Rerun {
    Switch(bool),
    Tuned {
        release: Option<String>,
        wait_first: Option<bool>,
    },
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
enum Then {
    Named(String),
    Detailed(Step),
    Several(Vec<Step>),
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Step {
    chore: String,
    own_process: Option<bool>,
}

fn document() -> Value {
    json!({
        "exports": { "OUT_DIR": "dist", "STAMP": { "lines": ["date"] }, "http_proxy": "a", "HTTP_PROXY": "b" },
        "chores": {
            "pack-all": { "then": [{ "chore": "lint" }, { "chore": "zip" }], "rerun": true, "on_bsd": { "then": "tar" } },
            "lint": { "retired": "use vet", "after": ["fetch"] },
        },
    })
}

#[test]
fn a_second_file_adds_and_changes_entries() {
    let upper = json!({ "exports": { "OUT_DIR": false, "out_file": "x" }, "chores": { "pack-all": { "on_bsd": { "then": { "chore": "pax" } } } } });
    let expected = with(
        with(document(), "exports.OUT_DIR", json!(false)),
        "exports.out_file",
        json!("x"),
    );
    let expected = with(
        expected,
        "chores.pack-all.on_bsd.then",
        json!({ "chore": "pax" }),
    );
    let environment = layers_read_as::<Recipes>(&[document(), upper], &[], expected);
    let recipes = whole::<Recipes>(&environment);
    assert_eq!(
        environment.require(Recipes::keys().exports()),
        Ok(recipes.exports)
    );
    assert_eq!(
        environment.require(Recipes::keys().chores()),
        Ok(recipes.chores)
    );
}

#[test]
fn variables_set_optional_fields_inside_untagged_variants() {
    let pairs = [
        ("APP_CHORES__PACK_ALL__RERUN__RELEASE", "8.4"),
        ("APP_CHORES__PACK_ALL__RERUN__WAIT_FIRST", "true"),
        ("APP_CHORES__PACK_ALL__THEN__1__OWN_PROCESS", "true"),
    ];
    let expected = with(
        document(),
        "chores.pack-all.rerun",
        json!({ "release": "8.4", "wait_first": true }),
    );
    reads_as::<Recipes>(
        document(),
        &pairs,
        with(expected, "chores.pack-all.then.1.own_process", json!(true)),
    );
}

#[test]
fn false_in_a_variable_is_the_switch_and_not_a_notice() {
    reads_as::<Recipes>(
        document(),
        &[("APP_CHORES__LINT__RETIRED", "false")],
        with(document(), "chores.lint.retired", json!(false)),
    );
}

#[test]
fn a_second_file_keeps_the_spelling_of_its_map_keys() {
    let upper = json!({ "exports": { "out_dir": "build" } });
    layers_read_as::<Recipes>(
        &[document(), upper],
        &[],
        with(document(), "exports.out_dir", json!("build")),
    );
}
