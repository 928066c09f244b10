//! The id that keeps an anonymous visitor's gradual rollouts steady.

use std::sync::OnceLock;

use milieu::{Clock, FlagContext};

use crate::platform::{self, StorageKey, SystemClock};

/// The key in `localStorage`, and the name of the cookie. Each holds the id itself, as plain text.
pub(crate) const SESSION_KEY: &str = "milieu.session.v1";
const MAX_LENGTH: usize = 128;

/// The id by which a flag service can tell one anonymous visitor from another.
///
/// That is the [context's own](FlagContext::session) if it has one. Otherwise a browser takes
/// the one from a server's session cookie, or else keeps a random id in `localStorage`. A server has
/// one random id for as long as its process lasts.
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

/// The session id in the text of a `Cookie` header or of `document.cookie`.
pub(crate) fn session_in_cookies(cookies: &str) -> Option<&str> {
    let is_id_character = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    let mut ids = cookies.split(';').filter_map(|cookie| {
        cookie
            .trim_ascii()
            .strip_prefix(SESSION_KEY)?
            .strip_prefix('=')
    });
    ids.find(|id| (1..=MAX_LENGTH).contains(&id.len()) && id.bytes().all(is_id_character))
}

fn stored_or_new_id() -> String {
    // The server has rendered the page with this id, and the browser must get the same flags.
    if let Some(id) = session_in_cookies(&platform::cookies()) {
        return id.to_owned();
    }
    let entry = StorageKey::local(SESSION_KEY.into());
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
pub(crate) fn random_id() -> String {
    let mut id = String::new();
    for _ in 0..8 {
        id.push_str(&format!("{:04x}", SystemClock.jitter()));
    }
    id
}
