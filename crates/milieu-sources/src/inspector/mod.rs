//! What an inspector panel shows and does, for any framework. It needs the `inspector` feature.
//!
//! An app uses its adapter's `EnvironmentInspector`. Use this module to build that component for
//! another framework, or a panel of your own.
//!
//! ```
//! use milieu::{Environment, json};
//! use milieu_sources::inspector::Report;
//!
//! let environment = Environment::from_values(json!({ "theme": "dark", "labs": true }))?;
//! let report = Report::new(&environment.snapshot(), "them");
//! assert_eq!((report.rows.len(), report.rows[0].text.as_str()), (1, "dark"));
//! # Ok::<(), milieu::Error>(())
//! ```

mod overrides;
mod report;
mod row;
mod scopes;

use std::sync::Once;

pub(crate) use overrides::with_overrides;
pub use overrides::{clear_overrides, override_count, remove_override, set_override};
pub use report::{Report, button_label, status_label};
pub use row::Row;
pub use scopes::{ScopeChoice, ScopeWatch, scope_choices, watch_scopes};
pub(crate) use scopes::{add_scope, remove_scope};

use crate::platform;

/// Adds the styles of the class `milieu-inspector` to the page, once, in a way that a strict CSP
/// allows.
pub fn add_styles() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| platform::adopt_style_sheet(include_str!("panel.css")));
}

/// Puts `text` on the clipboard. Call it in the handler of a click. It fails on a page that the
/// browser does not trust with the clipboard, such as one on plain HTTP.
pub fn copy_to_clipboard(text: &str) -> Result<(), milieu::Error> {
    if platform::copy_to_clipboard(text) {
        Ok(())
    } else {
        Err("this page has no clipboard, since it is not on HTTPS; select the name instead".into())
    }
}
