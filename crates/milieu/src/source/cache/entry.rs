//! The format of a cache entry: `{"for": HASH, "savedAt": MILLISECONDS, "values": …, "version": 1}`.
//!
//! Entries outlive releases in visitors' browsers, so neither the format nor the hash may change
//! without a new version.

use std::time::Duration;

use crate::document::{MAX_STORED_DEPTH, parse_json};
use crate::environment::FlagContext;
use crate::hash::hash_bytes;
use crate::value::Node;

const VERSION: &str = "1";

pub(super) struct Entry {
    pub owner: Owner,
    /// The time since the Unix epoch.
    pub saved_at: Duration,
    pub values: Node,
}

/// Says which source and which user an entry is for, in a form that names neither.
#[derive(Clone, PartialEq)]
pub(super) struct Owner(String);

impl Owner {
    /// `context` is given for a source whose answers depend on it.
    pub fn new(source_name: &str, context: Option<FlagContext>) -> Self {
        let context = context.map(|it| it.fingerprint()).unwrap_or_default();
        let text = format!("{source_name}\n{context}");
        let mut hash = String::new();
        for seed in 1..=4 {
            hash.push_str(&format!("{:08x}", hash_bytes(text.as_bytes(), seed)));
        }
        Self(hash)
    }
}

impl Entry {
    /// `None` if the text is damaged or of an unknown version.
    pub fn parse(text: &str) -> Option<Self> {
        let root = parse_json(text, MAX_STORED_DEPTH).ok()??;
        let member = |name: &str| Some(&root.as_map()?.get(name)?.node);
        if member("version")?.as_text()? != VERSION {
            return None;
        }
        let owner = member("for").and_then(Node::as_text).unwrap_or_default();
        let saved_at = member("savedAt")?.as_text()?.parse().ok()?;
        Some(Self {
            owner: Owner(owner.to_owned()),
            saved_at: Duration::from_millis(saved_at),
            values: member("values")?.clone(),
        })
    }

    pub fn to_json(&self) -> String {
        let Owner(owner) = &self.owner;
        let saved_at = self.saved_at.as_millis() as u64;
        let values = self.values.to_json();
        format!(r#"{{"for":"{owner}","savedAt":{saved_at},"values":{values},"version":{VERSION}}}"#)
    }
}
