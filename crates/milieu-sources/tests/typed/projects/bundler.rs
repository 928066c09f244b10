//! A development server's settings: many defaulted fields, addresses, paths, headers and a deprecated field.

#![allow(deprecated)]

use std::collections::HashMap;
use std::net::IpAddr;
use std::path::PathBuf;

use crate::support::*;

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Serving {
    #[serde(default)]
    #[deprecated]
    interface: Option<IpAddr>,
    #[serde(default)]
    interfaces: Vec<IpAddr>,
    #[serde(default = "fallback::number")]
    number: u16,
    #[serde(default)]
    extra_fields: HashMap<String, String>,
    push_scheme: Option<Scheme>,
    #[serde(default)]
    chain_file: Option<PathBuf>,
    #[serde(default)]
    stay_put: Option<bool>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Scheme {
    Plain,
    Sealed,
}

mod fallback {
    pub const fn number() -> u16 {
        4400
    }
}

/// A variable gives the list of addresses, and header names keep their spelling.
#[test]
fn a_bundlers_settings_are_read() {
    let document = json!({
        "extra_fields": { "X-Frame-Options": "DENY", "cache-control": "no-store" },
        "push_scheme": "sealed",
        "chain_file": "tls/chain.pem",
    });
    reads_as::<Serving>(
        document.clone(),
        &[("APP_INTERFACES", "192.0.2.7, 2001:db8::7")],
        with(document, "interfaces", json!(["192.0.2.7", "2001:db8::7"])),
    );
}
