use milieu_sources::files::parse_toml;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::load;

fn read(text: &str) -> Result<String, String> {
    let values = parse_toml("a.toml", text.as_bytes());
    values.map(|it| it.to_json()).map_err(|it| it.to_string())
}

#[test]
fn each_kind_of_value_is_kept() {
    for (written, json) in [
        ("2.10", "2.10"),
        ("+1_000.5e-3", "1000.5e-3"),
        ("-0", "0"),
        ("0xff", "255"),
        ("'''a\r\nb'''", r#""a\nb""#),
        ("0o17", "15"),
        ("18446744073709551615", "18446744073709551615"),
        ("-inf", r#""-inf""#),
        ("1979-05-27 07:32:00.500Z", r#""1979-05-27 07:32:00.500Z""#),
        (r"'C:\data'", r#""C:\\data""#),
        ("[{ 'a.b' = true }, []]", r#"[{"a.b":true},[]]"#),
    ] {
        assert_eq!(
            read(&format!("x = {written}")).unwrap(),
            format!(r#"{{"x":{json}}}"#)
        );
    }
    assert_eq!(read("\u{feff}# nothing\r\n").unwrap(), "{}");
}

#[test]
fn a_syntax_error_has_the_file_and_the_line_and_no_value() {
    for text in [
        "a = 1\n\nb = SECRET",
        "a = 1\n\nb = \"SECRET",
        "a = 1\n\na = 'SECRET'",
    ] {
        let error = read(text).unwrap_err();
        assert!(
            error.starts_with("a.toml cannot be read as TOML at line 3: "),
            "{error}"
        );
        assert!(!error.contains("SECRET"), "{error}");
    }
}

#[test]
fn a_value_of_the_wrong_type_is_traced_to_its_line() {
    let values = parse_toml("a.toml", b"[db]\nhost = 'h'\nport = 'many'").unwrap();
    let error = load(values).unwrap().get::<u16>("db.port").unwrap_err();
    assert!(error.to_string().contains("a.toml, line 3"), "{error}");
}

#[test]
fn deep_nesting_is_an_error() {
    for levels in [64, 100_000] {
        assert!(read(&format!("a = {}{}", "[".repeat(levels), "]".repeat(levels))).is_err());
        assert!(read(&format!("{}a = 1", "a.".repeat(levels))).is_err());
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_gives_json_or_an_error(text in r#"(a = |\[|\]|\{|\}|,|\n|'|"|\.|1|0x|e|-|é|:){0,16}"#) {
        if let Ok(json) = read(&text) {
            prop_assert!(serde_json::from_str::<serde::de::IgnoredAny>(&json).is_ok());
        }
    }
}

#[test]
fn a_usual_slip_gets_a_hint() {
    for (text, hint) in [
        (r#"a = "C:\Users""#, "single quotes"),
        ("a = ${SIZE}", "placeholder in quotes"),
        ("a\u{a0}= 1", "no-break space"),
    ] {
        assert!(read(text).unwrap_err().contains(hint), "{text}");
    }
}
