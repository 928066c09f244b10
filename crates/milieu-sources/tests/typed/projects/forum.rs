//! A server whose every struct has a default and denies unknown fields, with optional sections.

use std::net::IpAddr;

use crate::support::*;

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(default, deny_unknown_fields)]
struct Forum {
    store: Store,
    thumbnails: Option<Thumbnails>,
    statistics: Option<Statistics>,
    interface: IpAddr,
    https_only: bool,
    peers: Vec<String>,
}

impl Default for Forum {
    fn default() -> Self {
        Self {
            store: Store::default(),
            thumbnails: Some(Thumbnails::default()),
            statistics: None,
            interface: [192, 0, 2, 1].into(),
            https_only: true,
            peers: vec!["one.test".into(), "two.test".into()],
        }
    }
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(default, deny_unknown_fields)]
struct Store {
    address: String,
    open_handles: usize,
}

impl Default for Store {
    fn default() -> Self {
        Self {
            address: "sql://store.test".into(),
            open_handles: 12,
        }
    }
}

#[derive(Configuration, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(default, deny_unknown_fields)]
struct Thumbnails {
    endpoint: String,
    access_word: Option<String>,
}

#[derive(Configuration, Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(default, deny_unknown_fields)]
struct Statistics {
    scrape_port: u16,
    burst: i8,
}

/// A variable brings an optional section into being, and the rest reads as serde reads it.
#[test]
fn a_forums_settings_are_read() {
    let document = json!({ "store": { "open_handles": 3 }, "thumbnails": { "access_word": "w" }, "peers": [] });
    let environment = reads_as::<Forum>(
        document.clone(),
        &[("APP_STATISTICS__SCRAPE_PORT", "9100")],
        with(document, "statistics.scrape_port", json!(9100)),
    );
    assert_eq!(
        environment.require(Forum::keys().store().open_handles()),
        Ok(3)
    );
}
