//! Outside a browser there is no page for the panel.

use milieu::Environment;

pub(super) struct Mounted;

pub(super) fn mount(_: &Environment) -> Mounted {
    Mounted
}
