//! An object that a script has put on `window`.

use milieu::{Error, Feed, Source, SourceInfo};

use super::send_json;
use crate::platform;

#[derive(Debug, thiserror::Error)]
#[error("{0} is not set")]
struct NotSet(String);

/// The object in a global variable, such as `window.__env` or `window.APP_CONFIG`.
///
/// - **When:** at once, before the first render, so the script that sets it must run before the app.
/// - **Values:** members that are `null`, `undefined` or functions are skipped. A `BigInt` becomes text.
/// - **Failure:** a missing global fails this source by name, so an optional one leaves the
///   defaults and a fallback takes over. One that is there but unreadable fails the whole chain.
/// - **Id:** `window.NAME`.
///
/// ```
/// # use milieu::Setup;
/// # use milieu_sources::WindowGlobal;
/// let setup = Setup::new().source(WindowGlobal::new("__env"));
/// ```
#[derive(Clone, Debug)]
pub struct WindowGlobal {
    name: String,
}

impl WindowGlobal {
    /// Reads `window[name]`.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into() }
    }

    fn full_name(&self) -> String {
        format!("window.{}", self.name)
    }
}

impl Source for WindowGlobal {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let Some(json) = platform::global_as_json(&self.name)? else {
            return Err(Error::new(NotSet(self.full_name())));
        };
        send_json(&feed, &self.full_name(), &json).map_err(Error::fatal)
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named(self.full_name()).at_once().loose_keys()
    }
}
