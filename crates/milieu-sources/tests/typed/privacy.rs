//! No part of a private value shows in an error.

use std::collections::HashMap;

use crate::support::*;

/// A map key inside a variable's value is not printed.
#[test]
fn a_private_maps_key_is_not_printed() {
    #[derive(Configuration, Deserialize)]
    struct App {
        quotas: HashMap<String, u32>,
    }
    let error = refusal::<App>(json!({}), &[("APP_QUOTAS", r#"{"tok9f3aquince":"lots"}"#)]);
    assert!(
        error.contains("quotas") && !error.contains("quince"),
        "{error}"
    );
}

fn known(token: &String) -> Result<(), String> {
    Err(format!("{} is unknown", token.to_lowercase()))
}

#[derive(Configuration, Deserialize)]
struct Signed {
    #[milieu(check = known)]
    token: String,
}

/// A private value that a check quotes in lower case is not printed.
#[test]
fn a_lower_cased_private_value_is_not_printed() {
    let error = refusal::<Signed>(json!({}), &[("APP_TOKEN", "MedlarQuince")]);
    assert!(
        error.contains("token") && !error.contains("medlar"),
        "{error}"
    );
}

/// A private value that a check quotes as it is is not printed.
#[test]
fn a_quoted_private_value_is_not_printed() {
    let error = refusal::<Signed>(json!({}), &[("APP_TOKEN", "medlarquince")]);
    assert!(
        error.contains("token") && !error.contains("medlar"),
        "{error}"
    );
}

#[test]
fn a_private_key_is_not_printed_for_any_kind_of_problem() {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Plain {
        quotas: Option<HashMap<String, Vec<u8>>>,
    }
    #[derive(Deserialize)]
    #[serde(tag = "kind")]
    enum Hidden {
        Keyed { quotas: HashMap<String, u8> },
    }
    #[derive(Configuration, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Section {
        size: u8,
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        plain: Option<Plain>,
        hidden: Option<Hidden>,
        section: Option<Section>,
        sections: Option<HashMap<String, Section>>,
        by_number: Option<HashMap<u8, u8>>,
    }
    for (name, text) in [
        ("APP_PLAIN", r#"{"quotas":{"quince":[1,"x"]}}"#),
        ("APP_PLAIN", r#"{"quince":1}"#),
        ("APP_HIDDEN", r#"{"kind":"Keyed","quotas":{"quince":"x"}}"#),
        ("APP_SECTION", r#"{"size":1,"quince":1}"#),
        ("APP_SECTIONS", r#"{"quince":{}}"#),
        ("APP_BY_NUMBER", r#"{"quince":1}"#),
    ] {
        let error = refusal::<App>(json!({}), &[(name, text)]);
        assert!(!error.contains("quince"), "{error}");
    }
}

#[test]
fn a_check_shows_no_piece_of_a_private_value_but_keeps_a_reason_that_has_none() {
    #[derive(Configuration, Deserialize)]
    struct App {
        #[milieu(check = |it: &String| Err::<(), _>(format!("{}… is revoked", &it[..5].to_uppercase())))]
        start: Option<String>,
        #[milieu(check = |it: &HashMap<String, u8>| Err::<(), _>(format!("{:?} are revoked", it.keys())))]
        keys: Option<HashMap<String, u8>>,
        #[milieu(check = |_: &String| Err::<(), _>("it is too short"))]
        plain: Option<String>,
    }
    assert!(!refusal::<App>(json!({}), &[("APP_START", "medlarquince")]).contains("medla"));
    assert!(!refusal::<App>(json!({}), &[("APP_KEYS", r#"{"quince":1}"#)]).contains("quince"));
    assert!(refusal::<App>(json!({}), &[("APP_PLAIN", "quince")]).contains("it is too short"));
}
