//! The environment of one request.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use milieu::Environment;
use milieu::ssr::RequestValues;

use super::choice::KeptRequest;
use crate::deployment::build_element;
use crate::page::INLINE_BLOCK_ID;

/// The values that one request sees: one snapshot of the server's, with the request's own layers
/// above. Nothing that the request adds or writes reaches another.
///
/// The [layer](crate::ServerEnvironment::layer) puts it in the request's extensions. Take it from
/// there in a handler of your own.
#[derive(Clone)]
pub struct RequestEnvironment {
    request: Arc<RequestState>,
}

struct RequestState {
    values: RequestValues,
    is_personal: bool,
    build: Option<Arc<str>>,
    /// Set by a layer that makes a choice for each request.
    kept: OnceLock<Arc<KeptRequest>>,
    redirect: OnceLock<String>,
}

// The kept request's callbacks would take these two away. It is set once and never changes, so no
// panic can leave it half-changed.
impl UnwindSafe for RequestEnvironment {}
impl RefUnwindSafe for RequestEnvironment {}

impl RequestEnvironment {
    /// The public values, which are all that components see.
    pub fn public(&self) -> &Environment {
        self.request.values.public()
    }

    /// Every value.
    pub fn private(&self) -> &Environment {
        self.request.values.private()
    }

    /// The public values as a whole `<script type="application/json">` element, for the page's
    /// head. If the server [names its build](crate::ServerSetup::build_name), a `<meta>` comes first.
    pub fn inline_block(&self) -> String {
        let json = self.inline_json();
        let build = self.build().map(build_element).unwrap_or_default();
        format!(r#"{build}<script type="application/json" id="{INLINE_BLOCK_ID}">{json}</script>"#)
    }

    /// The content of [`RequestEnvironment::inline_block`], for a template that writes the element
    /// itself. It needs no more escaping there.
    pub fn inline_json(&self) -> &Arc<str> {
        self.request.values.inline_json()
    }

    /// The id of the build that the server's setup [names](crate::ServerSetup::build_name), if any.
    pub fn build(&self) -> Option<&str> {
        self.request.build.as_deref()
    }

    /// Whether the request has sources of its own, flags from rules, or a new session for those. An answer
    /// with its values is then not for a shared cache.
    pub fn is_personal(&self) -> bool {
        self.request.is_personal
    }

    /// Where a route guard has sent the visitor while the page was rendered. The layer answers with
    /// that redirect.
    pub fn redirect(&self) -> Option<&str> {
        self.request.redirect.get().map(String::as_str)
    }

    /// For a route guard: sends the visitor to `location`. The first call counts.
    pub fn set_redirect(&self, location: String) {
        self.request.redirect.get_or_init(|| location);
    }

    pub(super) fn new(values: RequestValues, is_personal: bool, build: Option<Arc<str>>) -> Self {
        let request = Arc::new(RequestState {
            values,
            is_personal,
            build,
            kept: OnceLock::new(),
            redirect: OnceLock::new(),
        });
        Self { request }
    }

    pub(super) fn kept(&self) -> Option<&Arc<KeptRequest>> {
        self.request.kept.get()
    }

    pub(super) fn keep(&self, request: KeptRequest) {
        self.request.kept.get_or_init(|| request.into());
    }

    pub(super) fn values(&self) -> &RequestValues {
        &self.request.values
    }
}

/// Handles are equal if they belong to one request.
impl PartialEq for RequestEnvironment {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.request, &other.request)
    }
}

impl std::fmt::Debug for RequestEnvironment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RequestEnvironment").finish_non_exhaustive()
    }
}
