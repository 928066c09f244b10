//! Required sections with secrets, and numbers read through `serde_aux`.

use crate::support::*;
use secrecy::{ExposeSecret, SecretString};
use serde_aux::field_attributes::deserialize_number_from_string;

#[derive(Configuration, Deserialize)]
struct Newsletter {
    web: Web,
    courier: Courier,
}

#[derive(Configuration, Deserialize)]
struct Web {
    #[serde(deserialize_with = "deserialize_number_from_string")]
    listen_on: u16,
    cookie_seed: SecretString,
    strict: bool,
}

#[derive(Configuration, Deserialize)]
struct Courier {
    #[serde(deserialize_with = "deserialize_number_from_string")]
    patience_ms: u64,
}

/// The struct compiles, and a variable overrides a number read through `serde_aux`.
#[test]
fn a_newsletters_settings_are_read() {
    let facts = |n: Newsletter| {
        (
            n.web.listen_on,
            n.web.cookie_seed.expose_secret().to_owned(),
            n.web.strict,
            n.courier.patience_ms,
        )
    };
    let document = json!({
        "web": { "listen_on": 3000, "cookie_seed": "sloe", "strict": true },
        "courier": { "patience_ms": "750" },
    });
    let expected = facts(by_serde(with(
        document.clone(),
        "web.listen_on",
        json!(3100),
    )));
    assert_eq!(
        facts(read(document, &[("APP_WEB__LISTEN_ON", "3100")])),
        expected
    );
}
