//! A web framework's settings: optional tagged enums around structs with defaults, and free-form values.

use std::collections::BTreeMap;

use crate::support::*;

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Framework {
    journal: Journal,
    backlog: Option<Backlog>,
    ticket: Option<Ticket>,
    plugins: Option<BTreeMap<String, Value>>,
    #[serde(default)]
    own: Option<Value>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Journal {
    active: bool,
    #[serde(default)]
    with_colours: bool,
    directive: Option<String>,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(tag = "engine")]
enum Backlog {
    Memory(MemoryBacklog),
    Table(TableBacklog),
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct MemoryBacklog {
    lanes: Option<Vec<String>>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct TableBacklog {
    address: String,
    #[serde(default)]
    wipe_first: bool,
    #[serde(default = "three")]
    runner_count: u32,
}

fn three() -> u32 {
    3
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(tag = "via")]
enum Ticket {
    Header,
    Crumb { label: String },
}

/// A variable sets a defaulted field inside the tagged section.
#[test]
fn a_frameworks_settings_are_read() {
    let document = json!({
        "journal": { "active": true },
        "backlog": { "engine": "Table", "address": "sql://jobs.test" },
        "ticket": { "via": "Crumb", "label": "t" },
        "plugins": { "maps": { "zoom": 1.0, "tiles": [null, "007"] } },
        "own": { "anything": -2 },
    });
    reads_as::<Framework>(
        document.clone(),
        &[("APP_BACKLOG__RUNNER_COUNT", "16")],
        with(document, "backlog.runner_count", json!(16)),
    );
}
