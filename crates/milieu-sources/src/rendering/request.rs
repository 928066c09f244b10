//! The environment of one request.

use std::sync::{Arc, OnceLock};

use milieu::__private::Views;
use milieu::Environment;

/// What one request sees: one snapshot of the server's values, with its own layers above.
/// Nothing that it adds or writes reaches another request.
///
/// The [layer](crate::ServerEnvironment::layer) puts it in the request's extensions, where a handler finds it.
#[derive(Clone)]
pub struct RequestEnvironment(Arc<(Views, OnceLock<String>)>);

impl RequestEnvironment {
    /// The public values, which are all that components see.
    pub fn public(&self) -> &Environment {
        &self.0.0.public
    }

    /// Every value.
    pub fn private(&self) -> &Environment {
        &self.0.0.private
    }

    /// The public values as a whole `<script type="application/json">` element, for the page's head.
    pub fn inline_block(&self) -> String {
        format!(
            r#"<script type="application/json" id="{}">{}</script>"#,
            crate::page::INLINE_ID,
            self.inline_json()
        )
    }

    /// Where a route guard has sent the visitor while the page was rendered. The layer answers with that redirect.
    pub fn redirect(&self) -> Option<&str> {
        self.0.1.get().map(String::as_str)
    }

    #[doc(hidden)]
    pub fn inline_json(&self) -> &Arc<str> {
        &self.0.0.inline_json
    }

    #[doc(hidden)]
    pub fn set_redirect(&self, location: String) {
        _ = self.0.1.set(location);
    }

    pub(super) fn new(views: Views) -> Self {
        Self(Arc::new((views, OnceLock::new())))
    }
}

/// Handles are equal if they belong to one request.
impl PartialEq for RequestEnvironment {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl std::fmt::Debug for RequestEnvironment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RequestEnvironment").finish_non_exhaustive()
    }
}
