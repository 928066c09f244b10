//! Telling a tab that its back end serves another build of the app.
//!
//! The page names its build in a `<meta>`, and the tab sends that in a header. The answer names the
//! served build only if that is another. So a tab that sends none gets what it always has.

use std::time::Duration;

use milieu::Feed;

use crate::client::Request;
use crate::platform::{self, StorageKey};

/// The name of the page's `<meta>`, and of the header in both directions.
pub const BUILD_ID_NAME: &str = "milieu-build";
/// The entry of `sessionStorage` that holds `SECONDS OWN SERVED`: the latest pair of builds that the
/// app has been told of, and when.
const TOLD_KEY: &str = "milieu.builds.v1";
/// For this long, a tab that has been reloaded is not told of the same two builds again. Replicas may
/// disagree during a deployment, and an app that reloads by itself would never come to rest.
const QUIET_TIME: Duration = Duration::from_secs(300);

/// The `<meta>` that names a page's build. `id` needs no escaping.
#[cfg(all(feature = "server", not(target_family = "wasm")))]
pub(crate) fn build_element(id: &str) -> String {
    format!(r#"<meta name="{BUILD_ID_NAME}" content="{id}">"#)
}

/// Whether `request` goes to the back end that has served this page.
pub(crate) fn is_for_back_end(request: &Request) -> bool {
    own_build().is_some() && !platform::is_cross_origin(request.url())
}

/// `request`, with the tab's build. Another origin gets none, since that would take a CORS preflight.
pub(crate) fn with_own_build(request: Request) -> Request {
    match own_build() {
        Some(build) if is_for_back_end(&request) => request.header(BUILD_ID_NAME, build),
        _ => request,
    }
}

fn own_build() -> Option<String> {
    platform::meta_content(BUILD_ID_NAME)
}

/// Tells the app whether the back end has named another build as `served`. Call it again from time to
/// time, since the news may be held back at first.
pub(crate) fn note_served_build(feed: &Feed, served: Option<&str>) {
    let Some(served) = served else {
        return feed.set_new_build(false);
    };
    let own = own_build().unwrap_or_default();
    let entry = StorageKey::session(TOLD_KEY.into());
    let stored = platform::read_storage(&entry).ok().flatten();
    let was_told_here = feed.shared::<ToldOnThisPage>();
    if was_told_here.0.get().is_none()
        && stored.is_some_and(|it| is_lately(&it, [&own, served], feed))
    {
        return;
    }
    was_told_here.0.get_or_init(|| ());
    let now = feed.now().as_secs();
    _ = platform::write_storage(&entry, Some(&format!("{now} {own} {served}")));
    feed.set_new_build(true);
}

/// Set once this page has written the entry, which then holds nothing back from it.
#[derive(Default)]
struct ToldOnThisPage(std::sync::OnceLock<()>);

/// Whether the stored entry is about these two builds, in either order, and is recent.
fn is_lately(stored: &str, builds: [&str; 2], feed: &Feed) -> bool {
    let mut words = stored.split(' ');
    let told_at = Duration::from_secs(words.next().and_then(|it| it.parse().ok()).unwrap_or(0));
    feed.now().abs_diff(told_at) < QUIET_TIME && words.all(|build| builds.contains(&build))
}
