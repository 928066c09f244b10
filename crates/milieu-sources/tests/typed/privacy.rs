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
