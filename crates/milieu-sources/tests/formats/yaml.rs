use milieu::{Configuration, SizeLimit};
use milieu_sources::files::parse_yaml;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde::Deserialize;

use crate::load;

fn read(text: &str) -> Result<String, String> {
    let values = parse_yaml("a.yaml", text.as_bytes(), SizeLimit::default());
    values.map(|it| it.to_json()).map_err(|it| it.to_string())
}

#[test]
fn a_scalar_reads_as_the_field_asks() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Fields {
        texts: Vec<String>,
        switches: Vec<bool>,
        counts: Vec<u32>,
        shares: Vec<f64>,
    }

    let yaml = "texts: [no, 007, 2.10, 1e3, 0xFF8800, 22:22, +1, .inf, 2001-12-14]
switches: [no, On, True, 'false']
counts: [007, 12, +1, !!int 0x1F]
shares: [2.10, .5, 1e3]";
    let values = parse_yaml("a.yaml", yaml.as_bytes(), SizeLimit::default()).unwrap();
    let fields = load(values).unwrap().require(Fields::fields()).unwrap();
    assert_eq!(
        fields.texts.join(" "),
        "no 007 2.10 1e3 0xFF8800 22:22 +1 .inf 2001-12-14"
    );
    assert_eq!(fields.switches, [false, true, true, false]);
    assert_eq!(fields.counts, [7, 12, 1, 31]);
    assert_eq!(fields.shares, [2.1, 0.5, 1000.0]);
}

#[test]
fn the_forms_of_a_file_are_read() {
    for (yaml, json) in [
        ("", "{}"),
        ("---\n# none\n---\na: 1\n...\n---\n", r#"{"a":1}"#),
        ("a:\nb: ~\nc: 'null'", r#"{"a":null,"b":null,"c":"null"}"#),
        (
            "007: a\nnull: b\n2.10: c",
            r#"{"007":"a","2.10":"c","null":"b"}"#,
        ),
        ("a: |\r\n  1\r\n  2\r\n", r#"{"a":"1\n2\n"}"#),
        (
            "a:\n  b: [\n1,\n]\nc: \"x\ny\"",
            r#"{"a":{"b":[1]},"c":"x y"}"#,
        ),
        (
            "a: 0xFF\nb: True\nc: !!float .inf",
            r#"{"a":"0xFF","b":true,"c":"inf"}"#,
        ),
        ("a: !!str 1\nb: ! 2", r#"{"a":"1","b":"2"}"#),
        (
            "x: &x {a: 1, b: 1}\ny: {b: 3, <<: [*x, {a: 2, c: 2}], '<<': 4}",
            r#"{"x":{"a":1,"b":1},"y":{"<<":4,"a":1,"b":3,"c":2}}"#,
        ),
    ] {
        assert_eq!(read(yaml).as_deref(), Ok(json));
    }
}

#[test]
fn an_error_has_the_file_the_line_and_the_cause_and_no_value() {
    for (second_line, cause) in [
        ("a: SECRET", "already set"),
        ("b: !SECRET", "put it in quotes"),
        ("b: *SECRET", "put it in quotes"),
        ("b: !SECRET {}", "variant"),
        ("b: @SECRET", "put it in quotes"),
        ("b:SECRET\n\nc: 1", "a space after"),
        ("b:\u{a0}SECRET\nc: 1", "no-break space"),
        ("\u{a0}\u{a0}b: SECRET", "no-break space"),
        ("b: \"C:\\Users\\SECRET\"", "single quotes"),
        ("b: {{ SECRET }}", "put it in quotes"),
        ("b: !!int SECRET", "not what its tag says"),
        ("b: &x [*x]", "inside its own anchor"),
        ("<<: SECRET", "takes a mapping"),
        ("--- {b: SECRET}", "second document"),
        ("b: c: SECRET", "mapping values are not allowed"),
    ] {
        let error = read(&format!("a: 1\n{second_line}")).unwrap_err();
        assert!(
            error.starts_with("a.yaml cannot be read as YAML at line 2: "),
            "{error}"
        );
        assert!(
            error.contains(cause) && !error.contains("SECRET"),
            "{error}"
        );
    }
    assert!(read("- a").unwrap_err().contains("not a mapping"));
}

#[test]
fn an_alias_bomb_is_refused() {
    for (first, next) in [
        ("''", "[*x, *x, *x]"),
        ("[]", "[*x, *x]"),
        ("{}", "{<<: [*x, *x]}"),
    ] {
        let mut yaml = format!("k0: &k0 {first}\n");
        for level in 1..30 {
            let value = next.replace("*x", &format!("*k{}", level - 1));
            yaml += &format!("k{level}: &k{level} {value}\n");
        }
        let error = read(&yaml).unwrap_err();
        assert!(error.contains("aliases written out"), "{error}");
    }
}

#[test]
fn deep_nesting_is_an_error_also_through_aliases() {
    let nested =
        |levels: usize, inner: &str| format!("{}{inner}{}", "[".repeat(levels), "]".repeat(levels));
    assert!(read(&format!("a: {}", nested(63, ""))).is_ok());
    assert!(read(&format!("a: {}", nested(64, ""))).is_err());
    assert!(read(&format!("a:\n {}", "- ".repeat(100_000))).is_err());
    let error = read(&format!(
        "a: &a {}\nb: {}",
        nested(40, ""),
        nested(40, "*a")
    ))
    .unwrap_err();
    assert!(error.contains("64 levels"), "{error}");
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_gives_json_or_an_error(text in r#"(a: |- |\[|\]|\{|\}|,|\n| |'|&a |\*a|<<: |!!int |1|e|é|\||\? ){0,16}"#) {
        if let Ok(json) = read(&text) {
            prop_assert!(serde_json::from_str::<serde::de::IgnoredAny>(&json).is_ok());
        }
    }
}
