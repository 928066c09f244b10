//! Flags with a variant, and paths as they are printed.

use crate::support::*;
use milieu::{Environment, Flag, Path, Setup, json};
use milieu_sources::Variables;

fn button(enabled: &str) -> Environment {
    let environment = Environment::new();
    let variables = Variables::prefixed("APP").supplied([("APP_FLAGS__BUTTON__ENABLED", enabled)]);
    let file = json!({ "flags": { "button": { "enabled": true, "variant": "blue" } } });
    Manual::load(&environment, Setup::new().source(file).source(variables)).step();
    environment
}

/// A variable that sets `enabled` to `true` leaves a flag with a variant on.
#[test]
fn enabled_from_a_variable_reads_as_a_boolean() {
    assert_eq!(button("true").get("flags.button"), Ok(Some(true)));
    assert!(button("true").flag("flags.button").is_on());
    assert_eq!(button("false").get("flags.button"), Ok(Some(false)));
}

/// A flag that is switched off shows none of its variants.
#[test]
fn a_variant_of_a_disabled_flag_is_off() {
    let values = json!({ "flags": { "button": { "enabled": false, "variant": "blue" } } });
    let environment = Environment::from_values(values).unwrap();
    assert!(environment.flag("flags.button").is_off());
    assert!(
        environment
            .flag(Flag::variant("flags.button", "blue"))
            .is_off()
    );
}

/// The path that an error prints parses back to the same path.
#[test]
fn a_printed_path_parses_back() {
    let values = json!({ "flags": { "beta.search": "perhaps" } });
    let environment = Environment::from_values(values).unwrap();
    let error = environment
        .get::<bool>(["flags", "beta.search"])
        .unwrap_err();
    let path = error.path().unwrap();
    let parsed = path.to_string().parse::<Path>().unwrap();
    assert_eq!(
        parsed.segments().collect::<Vec<_>>(),
        ["flags", "beta.search"],
        "from {path}"
    );
}

#[test]
fn any_path_without_an_empty_segment_parses_back() {
    let pieces = ["a", ".", "[", "]", "\\", "é"];
    let mut segments: Vec<String> = pieces.map(String::from).into();
    for _ in 0..2 {
        let longer: Vec<String> = segments
            .iter()
            .flat_map(|it| pieces.map(|piece| format!("{it}{piece}")))
            .collect();
        segments.extend(longer);
    }
    for first in &segments {
        for second in &segments {
            let path = Path::new([first, second]).unwrap();
            assert_eq!(
                path.to_string()
                    .parse::<Path>()
                    .unwrap()
                    .segments()
                    .collect::<Vec<_>>(),
                [first, second],
                "{path}"
            );
        }
    }
}

#[test]
fn a_read_takes_a_key_in_brackets_and_brackets_that_are_not_needed_stay_in_the_key() {
    let values = json!({ "flags": { "beta.search": { "rows": 3 } }, "tags[0]": 1, "ids[]": 2 });
    let environment = Environment::from_values(values).unwrap();
    for (path, value) in [("flags[beta.search].rows", 3), ("tags[0]", 1), ("ids[]", 2)] {
        assert_eq!(environment.get(path), Ok(Some(value)), "{path}");
    }
}
