//! Costs that must stay in step with their input. They are counted in allocated bytes, not in time.

use std::collections::HashMap;

use allocation_counter::measure;
use milieu::{Configuration, Environment, IntoSource, Setup, SizeLimit, Value, json};
use milieu_sources::Variables;
use milieu_sources::files::parse_yaml;
use serde::Deserialize;

/// The bytes that a load allocates, which must end as `is_ready` says.
fn cost_of(setup: Setup, is_ready: bool) -> u64 {
    let environment = Environment::new();
    let cost = measure(|| drop(environment.load(setup))).bytes_total;
    assert_eq!(environment.status().is_ready(), is_ready);
    cost
}

#[track_caller]
fn assert_in_step(small: usize, cost: impl Fn(usize) -> u64) {
    let (few, many) = (cost(small), cost(4 * small));
    assert!(
        many < few * 10,
        "{few} bytes for {small}, and {many} for four times that"
    );
}

#[test]
fn yaml_aliases_and_anchors_copy_nothing() {
    let mut text = "a0: &a0 [1,1,1,1,1,1,1,1,1,1]\n".to_owned();
    for level in 1..=4 {
        text += &format!(
            "a{level}: &a{level} [{}]\n",
            format!("*a{},", level - 1).repeat(10)
        );
    }
    text += &format!(
        "b: {}{}{}",
        "&n [".repeat(55),
        "*a4,".repeat(15),
        "]".repeat(55)
    );
    let cost =
        measure(|| drop(parse_yaml("a.yaml", text.as_bytes(), SizeLimit::default()).unwrap()));
    assert!(cost.bytes_max < 1_000_000, "{cost:?}");
}

#[test]
fn variables_above_a_file() {
    assert_in_step(500, |count| {
        let file: Value = (0..count)
            .map(|it| (format!("key{it}"), json!("a")))
            .collect();
        let names = (0..count).flat_map(|it| [format!("APP_KEY{it}"), format!("APP_NEW{it}")]);
        let variables = Variables::prefixed("APP").supplied(names.map(|name| (name, "b")));
        cost_of(Setup::new().source(file).source(variables.required()), true)
    });
}

#[test]
fn a_variable_that_is_far_too_deep() {
    assert_in_step(1000, |segments| {
        let variables = Variables::prefixed("APP")
            .supplied([(format!("APP_A{}", "__A".repeat(segments)), "1")]);
        cost_of(Setup::new().source(variables.required()), false)
    });
}

#[test]
fn wrong_values_in_a_plain_flattened_map() {
    #[derive(Deserialize)]
    #[allow(dead_code)]
    struct Limits {
        #[serde(flatten)]
        by_name: HashMap<String, u32>,
        zone: String,
    }
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Config {
        limits: Limits,
    }
    // From 48 values on, an object is tried member by member, which costs more for each.
    for small in [10, 50] {
        assert_in_step(small, |count| {
            let mut limits: Value = (0..count)
                .map(|it| (format!("k{it}"), json!("lots")))
                .collect();
            limits["zone"] = json!("eu");
            let source = json!({ "limits": limits }).required();
            cost_of(Setup::new().configuration::<Config>().source(source), false)
        });
    }
}

#[test]
fn a_wrong_leaf_of_a_recursive_enum() {
    #[derive(Configuration, Deserialize)]
    #[serde(tag = "op")]
    #[allow(dead_code)]
    enum Rule {
        Not { of: Box<Rule> },
        Must { of: Box<Rule> },
        Share { percent: u8 },
    }
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Config {
        rule: Rule,
    }
    assert_in_step(3, |depth| {
        let leaf = json!({ "op": "Share", "percent": "x" });
        let rule = (0..depth).fold(leaf, |inner, _| json!({ "op": "Must", "of": inner }));
        cost_of(
            Setup::new()
                .configuration::<Config>()
                .source(json!({ "rule": rule }).required()),
            false,
        )
    });
}

#[test]
fn depth_adds_nothing_to_the_search_for_secrets() {
    let cost_at = |depth| {
        let leaves: Value = (0..1000)
            .map(|it| (format!("k{it}"), json!([it])))
            .collect();
        let tree = (0..depth).fold(leaves, |inner, _| json!({ "a": [inner] }));
        let search = || {
            drop(milieu_sources::files::find_secrets(
                &milieu::Path::root(),
                &tree,
            ))
        };
        measure(search).bytes_total
    };
    assert!(cost_at(30) < 2 * cost_at(1));
}
