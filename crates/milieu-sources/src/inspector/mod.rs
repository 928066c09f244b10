//! The inspector: a panel that explains each value, and overrides values for this tab. It needs the
//! `inspector` feature.
//!
//! An app uses its adapter's `EnvironmentInspector`, or [`mount`] if it has no adapter. The other items are
//! what the panel shows and does, for a panel of your own.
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
#[cfg_attr(not(target_family = "wasm"), path = "no_panel.rs")]
mod panel;
mod report;
mod row;
mod scopes;
mod standing;
mod stored;

use std::fmt::{self, Debug};
use std::mem::ManuallyDrop;
use std::sync::Once;

use milieu::Environment;

pub(crate) use overrides::with_overrides;
pub use overrides::{clear_overrides, override_count, remove_override, set_override};
pub use report::{Report, button_label, status_label};
pub use row::Row;
pub use scopes::{ScopeChoice, ScopeWatch, scope_choices, watch_scopes};
pub(crate) use scopes::{add_scope, remove_scope};

use crate::platform;

/// The class of the inspector's `<aside>`.
pub const CLASS: &str = "milieu-inspector";

/// The inspector on the page, from [`mount`]. Dropping it takes the inspector away.
#[must_use = "dropping it takes the inspector away"]
pub struct MountedInspector {
    _panel: panel::Mounted,
}

impl MountedInspector {
    /// Leaves the inspector there for as long as the page is open.
    pub fn keep(self) {
        _ = ManuallyDrop::new(self);
    }
}

impl Debug for MountedInspector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MountedInspector").finish_non_exhaustive()
    }
}

/// Shows the inspector for `environment`: in the page's first empty `<aside>` of the class [`CLASS`], or else
/// at the end of the body. On a page that hydrates, call it afterwards. Outside a browser it does nothing.
///
/// ```
/// # use milieu::Setup;
/// # use milieu_sources::{inspector, start_environment};
/// let environment = start_environment(Setup::new());
/// inspector::mount(&environment).keep();
/// ```
pub fn mount(environment: &Environment) -> MountedInspector {
    add_styles();
    MountedInspector {
        _panel: panel::mount(environment),
    }
}

/// Adds the styles of the class `milieu-inspector` to the page, once, in a way that a strict CSP
/// allows.
pub fn add_styles() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| platform::adopt_style_sheet(include_str!("panel/panel.css")));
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
