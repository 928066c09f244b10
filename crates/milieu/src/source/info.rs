//! What a source says about itself.

use std::sync::Arc;
use std::time::Duration;

use super::run::{RunWithRetries, run_with_retries};
use crate::debug::opaque_debug;
use crate::path::Path;
use crate::store::{FlagServiceRules, Timing, VariableNames};

/// A source's name, and its options unless the app says otherwise.
///
/// Return one from [`Source::info`](crate::Source::info) in a source of your own.
///
/// ```
/// # use std::time::Duration;
/// let info = milieu::SourceInfo::named("vault").private().timeout(Duration::from_secs(5));
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct SourceInfo {
    pub(crate) name: Option<String>,
    pub(crate) timing: Timing,
    pub(crate) variable_names: Option<VariableNames>,
    pub(crate) is_live: bool,
    /// Whether the source is a future or a stream, which cannot be started afresh.
    pub(crate) is_one_shot: bool,
    /// Set if the source is a flag service.
    pub(crate) flag_service: Option<Arc<dyn FlagServiceRules>>,
    /// Whether the source's answers depend on the flag context.
    pub(crate) is_personal: bool,
    /// Set if the source is live or has retries, and then always to [`run_with_retries`]. It is a
    /// pointer so that an app with neither does not link that function.
    pub(super) run_with_retries: Option<RunWithRetries>,
    pub(super) timeout: Option<Duration>,
    pub(super) has_exact_keys: bool,
    pub(super) has_loose_keys: bool,
    pub(super) is_private: bool,
}

opaque_debug!(SourceInfo);

impl SourceInfo {
    /// A source with this name, which stands in errors and explanations. Keep secrets out of it.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..Self::default()
        }
    }

    /// See [`IntoSource::live`](crate::IntoSource::live).
    pub fn live(mut self) -> Self {
        self.is_live = true;
        self.allow_retries();
        self
    }

    /// The source answers or fails without waiting. A server, which does not start the browser's
    /// sources, then renders no flag or scope as pending on this source's account.
    pub fn at_once(mut self) -> Self {
        self.timing = Timing::AtOnce;
        self
    }

    /// [`SourceInfo::at_once`], for a source that never fails on a server-rendered page. A server
    /// then renders nothing as pending on account of the source's fallbacks either.
    pub fn always_at_once(mut self) -> Self {
        self.timing = Timing::AlwaysAtOnce;
        self
    }

    /// [`SourceInfo::always_at_once`], for a source that reads the page's inline block. A server
    /// writes that block itself, so it does not count on this source for a value that it lacks.
    pub fn reads_inline_block(mut self) -> Self {
        self.timing = Timing::FromPage;
        self
    }

    /// The source reads environment variables, and `name` gives the one that sets a path. An error
    /// about a missing or wrong value then tells the operator which variable to set.
    pub fn variable_names(
        mut self,
        name: impl Fn(&Path) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        self.variable_names = Some(Arc::new(name));
        self
    }

    /// The source is skipped unless `path` is set, as with [`Feed::require`](crate::Feed::require).
    /// A server whose public values leave the path unset renders no flag or scope as pending on
    /// this source's account.
    pub fn needs(mut self, path: Path) -> Self {
        self.timing = Timing::LaterIfSet(path);
        self
    }

    /// See [`IntoSource::timeout`](crate::IntoSource::timeout).
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// See [`IntoSource::exact_keys`](crate::IntoSource::exact_keys).
    pub fn exact_keys(mut self) -> Self {
        self.has_exact_keys = true;
        self
    }

    /// The source cannot spell every key, as the name of an environment variable cannot. Its key
    /// `chf` then overrides the entry `CHF` of a typed map, where it would otherwise be a second
    /// entry.
    pub fn loose_keys(mut self) -> Self {
        self.has_loose_keys = true;
        self
    }

    /// See [`IntoSource::private`](crate::IntoSource::private).
    pub fn private(mut self) -> Self {
        self.is_private = true;
        self
    }

    pub(super) fn allow_retries(&mut self) {
        self.run_with_retries = Some(run_with_retries);
    }
}
