//! The id that keeps an anonymous visitor's gradual rollouts steady.

use std::sync::OnceLock;

use milieu::FlagContext;

use crate::{WebStorage, platform};

/// The context's own, else the one that this browser keeps, else one for as long as the process lasts.
pub(super) fn session_id(context: &FlagContext) -> String {
    static KEPT: OnceLock<String> = OnceLock::new();
    let kept = || {
        let entry = WebStorage::local("milieu.session.v1");
        let stored = platform::stored(&entry)
            .ok()
            .flatten()
            .filter(|id| (1..=128).contains(&id.len()));
        stored.unwrap_or_else(|| {
            let id = random_id();
            _ = platform::store(&entry, Some(&id));
            id
        })
    };
    context
        .session_id()
        .unwrap_or_else(|| KEPT.get_or_init(kept))
        .into()
}

fn random_id() -> String {
    use milieu::Clock;
    [(); 8]
        .map(|()| format!("{:04x}", platform::SystemClock.jitter()))
        .concat()
}
