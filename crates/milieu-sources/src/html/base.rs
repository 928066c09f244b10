//! The URL of a page's `<base>`.

use milieu::Error;

#[derive(Debug, thiserror::Error)]
enum InvalidBase {
    #[error("a base must start with /, as in /shop/")]
    NotRooted,
    #[error("a browser takes what follows // for a host; start the base with one slash")]
    StartsWithTwoSlashes,
    #[error("a base cannot have a query or a fragment")]
    HasQueryOrFragment,
}

/// A checked `href` for a page's `<base>`, such as `/shop/`.
#[derive(Clone, Debug)]
pub struct BaseHref(String);

impl BaseHref {
    /// Takes a path or a URL, and adds a final slash if there is none.
    pub fn new(path: &str) -> Result<Self, Error> {
        check(path).map_err(Error::new)?;
        // Browsers drop the last segment of a base that has no final slash.
        if path.ends_with('/') {
            Ok(Self(path.to_owned()))
        } else {
            Ok(Self(format!("{path}/")))
        }
    }

    pub(super) fn as_str(&self) -> &str {
        &self.0
    }
}

fn check(path: &str) -> Result<(), InvalidBase> {
    let is_url = path.starts_with("http://") || path.starts_with("https://");
    if !is_url && !path.starts_with(['/', '.']) {
        return Err(InvalidBase::NotRooted);
    }
    if let Some(after_slashes) = path.strip_prefix("//") {
        let host = after_slashes.split('/').next().unwrap_or_default();
        if !host.contains(['.', ':']) && host != "localhost" {
            return Err(InvalidBase::StartsWithTwoSlashes);
        }
    }
    if path.contains(['?', '#']) {
        return Err(InvalidBase::HasQueryOrFragment);
    }
    Ok(())
}
