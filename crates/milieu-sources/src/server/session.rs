//! The cookie that gives each visitor a steady id for flag services.

use crate::client::{SESSION_KEY, random_id, session_in_cookies};

const SECONDS_IN_A_YEAR: u32 = 365 * 24 * 3600;

pub(super) struct Session {
    id: String,
    is_new: bool,
}

impl Session {
    /// The session that a request's cookies name, or else a new one.
    pub fn of<'a>(cookie_headers: impl Iterator<Item = &'a [u8]>) -> Self {
        // HTTP/2 may send each cookie in a header of its own. Another cookie need not be ASCII.
        for header in cookie_headers {
            if let Some(id) = session_in_cookies(&String::from_utf8_lossy(header)) {
                return Self {
                    id: id.to_owned(),
                    is_new: false,
                };
            }
        }
        Self {
            id: random_id(),
            is_new: true,
        }
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    /// The `Set-Cookie` of a new session. It is not `HttpOnly`, since the app's wasm reads it.
    pub fn new_cookie(&self) -> Option<String> {
        let id = &self.id;
        self.is_new.then(|| {
            format!("{SESSION_KEY}={id}; Path=/; Max-Age={SECONDS_IN_A_YEAR}; SameSite=Lax")
        })
    }
}
