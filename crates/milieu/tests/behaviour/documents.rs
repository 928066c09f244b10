use milieu::{Document, IntoSource, Setup, SizeLimit, Value, json};
use proptest::prelude::*;

use crate::support::{Rig, property_config};

fn parse(bytes: impl AsRef<[u8]>) -> Result<Value, String> {
    Document::parse("c.json", bytes.as_ref())
        .map(|document| document.to_value())
        .map_err(|error| error.to_string())
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn marks_line_ends_comments_and_trailing_commas_read_as_the_clean_file() {
    let text =
        "// top\n{ /* a\n* b */ \"name\": \"Zoë 🌿 // kept\", // rest\n \"l\": [1, 2,],\n}\n// end";
    let marked = format!("\u{feff}{text}");
    for bytes in [
        Vec::from(text),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
    ] {
        assert_eq!(
            parse(bytes),
            Ok(json!({ "name": "Zoë 🌿 // kept", "l": [1, 2] }))
        );
    }
}

#[test]
fn everything_else_names_the_document_the_cause_and_the_place() {
    let cases: [(Vec<u8>, &str); 20] = [
        (
            b"{\n \"a\": \"Zo\xeb\"}".into(),
            "is not UTF-8 at line 2, column 10",
        ),
        (utf16("{}", u16::to_le_bytes), "without a byte-order mark"),
        (b"\xff\xfe\0\0{\0\0\0".into(), "is UTF-32"),
        (
            b"\xff\xfe{\0\x00\xd8}\0".into(),
            "is broken UTF-16 at line 1, column 2",
        ),
        (b"\x1f\x8b\x08".into(), "gzip"),
        ("".into(), "is empty"),
        (" // nothing\n".into(), "is empty"),
        ("[1]".into(), "does not hold a JSON object"),
        ("\n<!doctype html>".into(), "is an HTML page"),
        (
            "{\r\n\"é\": 1\r\n\"b\": 2}".into(),
            "at line 3, column 1: expected \",\" or \"}\"",
        ),
        (
            "{\"é\": tru}".into(),
            "at line 1, column 7: expected a value",
        ),
        ("{\"a\": 1".into(), "but the text ends"),
        ("{“a”: 1}".into(), "straight double quotes"),
        ("{\u{a0}}".into(), "special space"),
        ("{\"a\": 007}".into(), "cannot start with 0"),
        (r#"{"a": "C:\dir"}"#.into(), "unknown escape"),
        (r#"{"a": "\ud800"}"#.into(), "half of a surrogate pair"),
        ("{,}".into(), "expected a key"),
        ("{} {}".into(), "nothing more"),
        ("{} /* open".into(), "never closed"),
    ];
    for (bytes, cause) in cases {
        let error = parse(bytes).unwrap_err();
        assert!(
            error.starts_with("c.json ") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn sixty_four_levels_are_the_limit_for_text_and_values_alike() {
    let nested = |levels: usize| format!("{}1{}", "{\"a\":".repeat(levels), "}".repeat(levels));
    let deepest = parse(nested(64)).unwrap();
    assert!(
        parse(nested(65))
            .unwrap_err()
            .contains("more than 64 levels")
    );
    assert!(
        parse("[".repeat(1_000_000))
            .unwrap_err()
            .contains("more than 64 levels")
    );
    assert!(
        Rig::with(|_| Setup::new().source(deepest.clone().required()))
            .env
            .status()
            .is_ready()
    );
    assert!(
        Rig::with(|_| Setup::new().source(json!({ "a": deepest }).required()))
            .failure()
            .contains("more than 64 levels")
    );
}

#[test]
fn the_size_limit_is_eight_mebibytes() {
    assert_eq!(SizeLimit::default().check("c.json", 8 << 20), Ok(()));
    assert_eq!(
        SizeLimit::default()
            .check("c.json", (8 << 20) + 1)
            .unwrap_err()
            .to_string(),
        "c.json is larger than the limit of 8 MiB"
    );
}

#[test]
fn numbers_keep_their_digits_and_keys_come_out_sorted() {
    let document = Document::parse(
        "c",
        br#"{"b": [2.10, 1e400, 12345678901234567890123], "a": {}, "a": {"x": []}}"#,
    )
    .unwrap();
    assert_eq!(
        document.to_json(),
        r#"{"a":{"x":[]},"b":[2.10,1e400,12345678901234567890123]}"#
    );
    assert!(
        document
            .to_json_pretty()
            .starts_with("{\n  \"a\": {\n    \"x\": []\n  },\n")
    );
}

fn any_value() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any::<u64>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        "(?s).{0,6}|[\\x00-\\x1f\"\\\\/]{0,4}".prop_map(Value::from),
    ];
    leaf.prop_recursive(4, 24, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            prop::collection::vec(("(?s).{0,3}", inner), 0..4).prop_map(Value::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(property_config(500))]

    #[test]
    fn any_json_reads_back_from_our_text_and_from_serde_jsons(value in any_value()) {
        let value = json!({ "v": value });
        let document = Document::from(&value);
        for text in [value.to_string(), format!("{value:#}"), document.to_json(), document.to_json_pretty()] {
            prop_assert_eq!(&parse(text), &Ok(value.clone()));
        }
    }

    #[test]
    fn text_with_no_comment_or_trailing_comma_is_valid_exactly_if_serde_json_says_so(
        tokens in prop::collection::vec(prop::sample::select(vec![
            "{", "}", "[", "]", ":", ",1", "\"a\"", ",\"b\"", "\"", "\\", "\\u00e9", "-", "0", "1", ".", "e-", "true", "null", " ", "\n",
        ]), 0..8),
    ) {
        let text = format!("{{\"v\":{}}}", tokens.concat());
        prop_assert_eq!(parse(&text).is_ok(), serde_json::from_str::<Value>(&text).is_ok(), "{}", text);
    }

    #[test]
    fn damaged_bytes_never_panic_or_become_replacement_characters(value in any_value(), at: prop::sample::Index, byte: u8, cut: bool) {
        let mut bytes = json!({ "v": value }).to_string().replace('\u{fffd}', "").into_bytes();
        let at = at.index(bytes.len());
        if cut { bytes.truncate(at) } else { bytes[at] = byte }
        prop_assert!(!parse(bytes).unwrap_or_default().to_string().contains(char::REPLACEMENT_CHARACTER));
    }
}
