//! Following the page's file while a deployment replaces it.
//!
//! Neither its time nor its length tells one build from the next, so its bytes are compared.

use std::path::{Path, PathBuf};
use std::time::Duration;

use milieu::Error;
use milieu_sources::html::Template;

/// How long a page that lacks the end of the former one must stay untouched. It may be minified.
const PATIENCE_WITH_SHORT_PAGE: Duration = Duration::from_secs(2);

#[derive(Debug, thiserror::Error)]
#[error("{file} seems half written, since it lacks the {missing} of the page before it")]
struct HalfWritten {
    file: PathBuf,
    missing: &'static str,
}

/// The page in `file`, unless that is still the `present` one.
pub(crate) fn read_new_build(file: &Path, present: &Template) -> Result<Option<Template>, Error> {
    let page = Template::read(file)?;
    if page.html() == present.html() {
        return Ok(None);
    }
    let has_lost = |end_tag: &str| has(present, end_tag) && !has(&page, end_tag);
    let missing = if has(&page, "</html>") {
        None
    } else if has_lost("</script>") {
        Some("</script>")
    } else {
        Some("</html>").filter(|end_tag| has_lost(end_tag) && is_fresh(file))
    };
    match missing {
        Some(missing) => Err(Error::new(HalfWritten {
            file: file.to_owned(),
            missing,
        })),
        None => Ok(Some(page)),
    }
}

fn has(page: &Template, end_tag: &str) -> bool {
    let mut pieces = page.html().windows(end_tag.len());
    pieces.any(|piece| piece.eq_ignore_ascii_case(end_tag.as_bytes()))
}

/// A tool that keeps a file's time sets it only once the file is whole.
fn is_fresh(file: &Path) -> bool {
    let modified = file.metadata().and_then(|metadata| metadata.modified());
    modified.is_ok_and(|time| {
        time.elapsed()
            .is_ok_and(|age| age < PATIENCE_WITH_SHORT_PAGE)
    })
}
