use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;

use milieu::{Environment, Error, Setup, Value, json};
use proptest::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::support::{Rig, property_config};

fn read<T: DeserializeOwned>(value: Value) -> Result<Option<T>, Error> {
    Environment::from_values(json!({ "v": value }))
        .unwrap()
        .get("v")
}

fn get<T: DeserializeOwned>(value: Value) -> T {
    read(value).unwrap().unwrap()
}

fn error<T: DeserializeOwned + Debug>(value: Value) -> String {
    read::<T>(value).unwrap_err().to_string()
}

#[test]
fn the_type_decides_and_text_is_never_guessed_at() {
    assert_eq!(get::<String>(json!("007")), "007");
    assert_eq!(get::<Value>(json!("007")), "007");
    assert_eq!(get::<u32>(json!(" 007 ")), 7);
    assert_eq!(get::<String>(json!(123)), "123");
    assert_eq!(get::<String>(json!(true)), "true");
    assert_eq!(get::<f64>(json!("2.5")), 2.5);
    assert_eq!(get::<char>(json!("é")), 'é');
    assert!(read::<f64>(json!("NaN")).is_err() && read::<f32>(json!(1e300)).is_err());
}

#[test]
fn integers_are_exact_and_whole() {
    assert_eq!(
        (
            get::<u8>(json!(3.0)),
            get::<i16>(json!("-1.5e3")),
            get::<u8>(json!("-0"))
        ),
        (3, -1500, 0)
    );
    assert_eq!(get::<u64>(json!(u64::MAX.to_string())), u64::MAX);
    assert_eq!(get::<i64>(json!(i64::MIN)), i64::MIN);
    assert_eq!(
        get::<u64>(json!("9007199254740993.0")),
        9_007_199_254_740_993
    );
    assert_eq!(get::<u128>(json!(u128::MAX.to_string())), u128::MAX);
    for bad in [
        json!(3.5),
        json!("1e-1"),
        json!("1e"),
        json!("."),
        json!("0x10"),
        json!("1 000"),
        json!(true),
        json!(-1),
        json!("1e99999999999999999999"),
    ] {
        assert!(read::<u64>(bad.clone()).is_err(), "{bad}");
    }
}

#[test]
fn a_wrong_type_names_path_type_value_and_source() {
    assert_eq!(
        error::<u32>(json!("lots")),
        r#"the setting "v" should be a whole number (u32), but is the text "lots" (set by "values")"#
    );
    assert!(error::<i8>(json!(300)).contains("from -128 to 127 (i8), but is the number 300"));
    assert!(
        error::<Vec<u8>>(json!([1, {}]))
            .contains(r#""v.1" should be a whole number (u8), but is an object"#)
    );
    assert!(error::<u8>(json!("x".repeat(500))).len() < 200);
    assert!(error::<HashMap<u8, u8>>(json!({ "x": 1 })).contains("as a key"));
}

#[test]
fn booleans_know_their_words_and_no_others() {
    for (word, value) in [
        ("TRUE", true),
        (" 1", true),
        ("Yes", true),
        ("on\n", true),
        ("false", false),
        ("0", false),
        ("NO", false),
        ("off", false),
    ] {
        assert_eq!(get::<bool>(json!(word)), value);
    }
    assert!(get::<bool>(json!(1)));
    assert!(error::<bool>(json!("maybe")).contains(r#"a boolean (one of "true", "1", "yes""#));
    let rig = Rig::with(|_| {
        Setup::new()
            .boolean_words(&["ja"], &["nein"])
            .source(json!({ "a": "JA", "b": "yes", "c": false }))
    });
    assert_eq!(
        (rig.env.get("a"), rig.env.get("c")),
        (Ok(Some(true)), Ok(Some(false)))
    );
    assert!(rig.env.get::<bool>("b").is_err());
}

#[test]
fn text_and_indexed_objects_read_as_lists_and_text_as_objects() {
    assert_eq!(get::<Vec<String>>(json!("a, b ,c,")), ["a", "b", "c"]);
    assert_eq!(get::<Vec<u8>>(json!(r#" [1, "2"] "#)), [1, 2]);
    assert_eq!(get::<Vec<u8>>(json!({ "1": 2, "0": "1" })), [1, 2]);
    assert_eq!(get::<(String, u16)>(json!("host, 80")), ("host".into(), 80));
    assert_eq!(get::<Vec<u8>>(json!("")), [0_u8; 0]);
    assert_eq!(
        get::<BTreeMap<u8, bool>>(json!(r#"{"1": "on"}"#)),
        BTreeMap::from([(1, true)])
    );
    assert!(read::<Vec<u8>>(json!({ "0": 1, "2": 3 })).is_err());
    assert!(read::<Vec<String>>(json!("[a, b]")).is_err());
    assert!(read::<(u8, u8)>(json!([1, 2, 3])).is_err());
}

#[test]
fn null_and_empty_text_are_not_set() {
    assert_eq!(
        (
            read::<u8>(json!("")),
            read::<bool>(json!(" ")),
            read::<f64>(json!(""))
        ),
        (Ok(None), Ok(None), Ok(None))
    );
    assert_eq!(
        (
            read::<String>(json!(null)),
            read::<Vec<u8>>(json!(null)),
            read::<Option<u8>>(json!(null))
        ),
        (Ok(None), Ok(None), Ok(None))
    );
    assert_eq!(
        (read(json!(null)), read(json!(""))),
        (Ok(Some(Value::Null)), Ok(Some(String::new())))
    );
    assert_eq!(
        get::<Vec<Option<u8>>>(json!([null, "", 1])),
        [None, None, Some(1)]
    );
    assert_eq!(
        get::<BTreeMap<String, u8>>(json!({ "a": null, "b": "", "c": 1 })),
        BTreeMap::from([("c".into(), 1)])
    );
    assert!(error::<Vec<u8>>(json!([1, ""])).contains(r#""v.1" is not defined: it is empty"#));
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
struct Server {
    host_name: String,
    #[serde(default)]
    port: u16,
    tls: Option<bool>,
    #[serde(default)]
    extra: Value,
}

#[test]
fn the_same_rules_hold_inside_structs() {
    let server = |port, tls| Server {
        host_name: "1".into(),
        port,
        tls,
        extra: Value::Null,
    };
    assert_eq!(
        get::<Server>(json!({ "HOST_NAME": 1, "port": "80", "tls": "yes", "other": 1 })),
        server(80, Some(true))
    );
    assert_eq!(
        get::<Server>(json!({ "hostName": "1", "port": null, "tls": "" })),
        server(0, None)
    );
    assert_eq!(
        get::<Server>(json!(r#"{"hostName": "1"}"#)),
        server(0, None)
    );
    assert_eq!(
        get::<Server>(json!({ "hostName": "1", "host_name": "2" })),
        server(0, None)
    );
    assert_eq!(
        error::<Server>(json!({})),
        r#"the setting "v.hostName" is not defined"#
    );
    assert!(
        error::<Server>(json!({ "hostName": null })).contains("is not defined: it is null (set by")
    );
    assert!(
        error::<Server>(json!({ "host-name": "1", "host_name": "2" })).contains("is ambiguous")
    );
    let many = Value::from(vec![json!({ "hostName": "1", "port": null }); 20_000]);
    assert_eq!(get::<Vec<Server>>(many).len(), 20_000);
}

#[test]
fn and_inside_enums() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Backend {
        InMemory,
        Port(u16),
        Pair(u8, bool),
        Disk { size: u32 },
    }
    assert_eq!(get::<Backend>(json!("in-memory")), Backend::InMemory);
    assert_eq!(get::<Backend>(json!({ "port": "80" })), Backend::Port(80));
    assert_eq!(
        get::<Backend>(json!({ "Pair": "1, on" })),
        Backend::Pair(1, true)
    );
    assert_eq!(
        get::<Backend>(json!(r#"{"Disk": {"SIZE": "2"}}"#)),
        Backend::Disk { size: 2 }
    );
    assert!(error::<Backend>(json!("cloud")).contains(
        r#"should be one of "InMemory", "Port", "Pair", "Disk", but is the text "cloud""#
    ));
}

#[derive(Debug, Deserialize, PartialEq)]
struct Flat {
    title: String,
    #[serde(default)]
    count: u8,
    #[serde(flatten)]
    inner: Inner,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Inner {
    user_name: String,
    port: u16,
    backup: i32,
    #[serde(default)]
    tls: bool,
    #[serde(default)]
    hosts: Vec<u8>,
}

#[test]
fn flatten_converts_exactly_the_values_whose_types_ask_for_it() {
    let inner = Inner {
        user_name: "80".into(),
        port: 80,
        backup: 80,
        tls: false,
        hosts: vec![1, 2],
    };
    assert_eq!(
        get::<Flat>(
            json!({ "title": "", "count": "", "USER_NAME": "80", "port": "80", "backup": "80", "tls": null, "hosts": "1,2" })
        ),
        Flat {
            title: String::new(),
            count: 0,
            inner
        }
    );
    assert_eq!(
        get::<Flat>(json!({ "title": "t", "user_name": 7, "port": 1, "backup": 2 }))
            .inner
            .user_name,
        "7"
    );
    assert!(
        error::<Flat>(json!({ "title": "t", "user_name": "u", "port": "x", "backup": 1 }))
            .contains(r#""v.port" should be a whole number"#)
    );
    let twice = get::<Flat>(json!({ "title": "t", "user_name": 7, "port": 7, "backup": 1 })).inner;
    assert_eq!((&*twice.user_name, twice.port), ("7", 7));
}

#[test]
fn an_internally_tagged_enum_is_converted_and_an_untagged_one_says_why_not() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(tag = "kind")]
    enum Tagged {
        Tcp { port: u16 },
    }
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(untagged)]
    enum Untagged {
        Flag(bool),
        Count(u8),
    }
    assert_eq!(
        get::<Tagged>(json!({ "kind": "Tcp", "port": "80" })),
        Tagged::Tcp { port: 80 }
    );
    assert_eq!(
        (get::<Untagged>(json!(1)), read::<Untagged>(json!(null))),
        (Untagged::Count(1), Ok(None))
    );
    assert!(error::<Untagged>(json!("1")).contains("serde hides the types of an untagged enum"));
}

proptest! {
    #![proptest_config(property_config(500))]

    #[test]
    fn an_integer_reads_the_same_however_it_is_written(number: i64, zeros in 0..4_usize) {
        let digits = format!("{number}{}", "0".repeat(zeros));
        for text in [format!("{number}.{}", "0".repeat(zeros)), format!("{digits}e-{zeros}"), format!("{number:+025}")] {
            prop_assert_eq!(get::<i64>(json!(text)), number);
        }
    }

    #[test]
    fn no_text_makes_a_read_panic_and_every_integer_agrees_with_the_float(text in "[-+0-9.eE ,\\[\\]{}\"é]{0,8}") {
        _ = (read::<Vec<bool>>(json!(text)), read::<Server>(json!(text)), read::<Flat>(json!(text)));
        if let Ok(Some(number)) = read::<i32>(json!(text)) {
            prop_assert_eq!(text.trim().parse::<f64>(), Ok(f64::from(number)));
        }
    }
}

#[test]
fn the_largest_f32_is_a_number() {
    assert_eq!(get::<f32>(json!(format!("{:e}", f32::MAX))), f32::MAX);
    assert_eq!(get::<f32>(json!(format!("{:e}", f32::MIN))), f32::MIN);
    assert!(
        milieu::Document::from(json!("3.5e38"))
            .read::<f32>()
            .is_err()
    );
}

#[test]
fn the_error_for_a_number_out_of_range_gives_the_range_of_its_type() {
    macro_rules! check {
        ($($type:ty),+) => {$(
            let error = milieu::Document::from(json!("1e20")).read::<$type>().unwrap_err();
            let range = format!("from {} to {} ({})", <$type>::MIN, <$type>::MAX, stringify!($type));
            assert!(error.to_string().contains(&range), "{error}");
        )+};
    }
    check!(u8, u16, u32, u64, i8, i16, i32, i64);
}
