//! The id that keeps an anonymous visitor's gradual rollouts steady.

use std::sync::OnceLock;

use milieu::{Clock, FlagContext};

use crate::platform::{self, StorageKey, SystemClock};

/// The key in `localStorage`. The entry is the id itself, as plain text.
const STORAGE_KEY: &str = "milieu.session.v1";
const MAX_LENGTH: usize = 128;

/// The id by which a flag service can tell one anonymous visitor from another.
///
/// That is the [context's own](FlagContext::session) if it has one. Otherwise it is a random id,
/// which a browser keeps in `localStorage`, and a server for as long as its process lasts.
///
/// ```
/// # use milieu::FlagContext;
/// # use milieu_sources::client::session_id;
/// assert_eq!(session_id(&FlagContext::anonymous().session("from-a-cookie")), "from-a-cookie");
/// ```
pub fn session_id(context: &FlagContext) -> String {
    static KEPT: OnceLock<String> = OnceLock::new();
    match context.session_id() {
        Some(id) => id.to_owned(),
        None => KEPT.get_or_init(stored_or_new_id).clone(),
    }
}

fn stored_or_new_id() -> String {
    let entry = StorageKey::local(STORAGE_KEY.into());
    if let Ok(Some(id)) = platform::read_storage(&entry)
        && (1..=MAX_LENGTH).contains(&id.len())
    {
        return id;
    }
    let id = random_id();
    // Without storage, the id lasts as long as the page or the process.
    _ = platform::write_storage(&entry, Some(&id));
    id
}

/// 128 random bits, in hexadecimal.
fn random_id() -> String {
    let mut id = String::new();
    for _ in 0..8 {
        id.push_str(&format!("{:04x}", SystemClock.jitter()));
    }
    id
}
