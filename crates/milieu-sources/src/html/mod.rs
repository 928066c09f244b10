//! Putting values into a built HTML page, for `milieu inject` and for `milieu-server`.
//!
//! An app does not need this module. Use it to make the page in a tool or server of your own.
//!
//! ```
//! use milieu::{Document, json};
//! use milieu_sources::html::Template;
//!
//! let template = Template::new("index.html", br#"<title data-milieu="name"></title>"#.to_vec());
//! let values = Document::from(json!({ "name": "Fern" }));
//! let text_at = |path: &milieu::Path| Ok(values.text(&path.to_string()).map(String::from));
//! let page = template.fill(&values.to_inline_json(), None, &text_at)?;
//! assert!(page.html.starts_with(br#"<title data-milieu="name">Fern</title><script"#));
//! # Ok::<(), milieu::Error>(())
//! ```

mod base;
mod block;
mod outline;
mod slots;

use std::fmt::{self, Debug};

pub use base::BaseHref;
use milieu::{Error, Path, SizeLimit};
use slots::Cause;

use crate::files::read_file;

/// A page may hold the inline block of an earlier run. That block can be a document of the largest
/// size, grown several times over by escaping.
const PAGE_SIZE_LIMIT: SizeLimit = SizeLimit::new(64 * 1024 * 1024);

/// An HTML page as it was built, or as an earlier run has filled it.
pub struct Template {
    name: String,
    html: Vec<u8>,
    /// The element that names the page's build, or nothing.
    build_element: String,
}

/// A page with values in it, from [`Template::fill`].
#[derive(Debug)]
#[non_exhaustive]
pub struct FilledPage {
    /// The page.
    pub html: Vec<u8>,
    /// One for each `data-milieu` mark that cannot take its value.
    pub problems: Vec<Error>,
    /// One for each mark whose value is not set, and that so keeps what the page has there.
    pub warnings: Vec<Error>,
    /// The URL of the first script or style that a browser will not look for under the base.
    pub asset_outside_base: Option<String>,
}

impl Template {
    /// The page in `html`. `name` stands for it in errors.
    pub fn new(name: impl Into<String>, html: Vec<u8>) -> Self {
        let name = name.into();
        Self {
            name,
            html,
            build_element: String::new(),
        }
    }

    /// The page in a file.
    pub fn read(path: &std::path::Path) -> Result<Self, Error> {
        let html = read_file(path, PAGE_SIZE_LIMIT)?;
        Ok(Self::new(path.display().to_string(), html))
    }

    /// Has the filled page name its build, so that a tab learns when its back end serves another.
    /// `id` is from [`ServerEnvironment::serve_build`](crate::ServerEnvironment::serve_build).
    #[cfg(feature = "server")]
    #[must_use]
    pub fn of_build(self, id: &str) -> Self {
        let build_element = crate::deployment::build_element(id);
        Self {
            build_element,
            ..self
        }
    }

    /// The page as it is, before any values are put in.
    pub fn html(&self) -> &[u8] {
        &self.html
    }

    /// The page with `inline_json` as its inline block, with `base` as its `<base>`, and with the
    /// values that its `data-milieu` marks ask for. Every other byte stays.
    ///
    /// `text_at` gives the value at a path as text, and fails for a list or an object.
    pub fn fill(
        &self,
        inline_json: &str,
        base: Option<&BaseHref>,
        text_at: &dyn Fn(&Path) -> Result<Option<String>, Error>,
    ) -> Result<FilledPage, Error> {
        let injected = block::inject(
            &self.html,
            &self.build_element,
            inline_json,
            base.map(BaseHref::as_str),
        )
        .map_err(|cause| self.error(cause))?;

        let lookup = |path: &str| {
            let path = path.trim().parse().map_err(|_| Cause::NotDefined)?;
            let text = text_at(&path).map_err(|_| Cause::NotScalar)?;
            text.ok_or(Cause::NotDefined)
        };
        let (html, slot_errors) = slots::fill(&injected.page, &lookup)
            .map_err(|cause| self.error(block::PageError::from(cause)))?;

        let mut page = FilledPage {
            html,
            problems: Vec::new(),
            warnings: Vec::new(),
            asset_outside_base: injected.asset_outside_base,
        };
        for error in slot_errors {
            if error.cause == Cause::NotDefined {
                page.warnings.push(self.error(error));
            } else {
                page.problems.push(self.error(error));
            }
        }
        Ok(page)
    }

    /// `cause` is the rest of a sentence that starts with the page's name.
    fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(format_args!("{} {cause}", self.name))
    }
}

impl Debug for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Template").field(&self.name).finish()
    }
}
