//! A path as a typed configuration spells it.

use super::expected::{Expected, Inside};
use crate::panics::catch;
use crate::path::Path;
use crate::settings::Settings;
use crate::typed::outline::Declaration;

/// `path` with each field's own name, and each map's key as it is. `None` if `configuration` has no place
/// there. Nor is one known inside an enum, whose variant depends on the values.
pub(crate) fn spelt_by_types(
    configuration: &Declaration,
    path: &Path,
    settings: &Settings,
) -> Option<Path> {
    let mut spelt = configuration.path();
    if !path.starts_with(&spelt) {
        return None;
    }
    let mut expected = Expected::of(configuration.outline());
    for key in &path.as_slice()[spelt.depth()..] {
        let inside = catch(|| expected.inside(None, settings));
        (spelt, expected) = match inside.ok()? {
            Inside::Fields(fields) => {
                let field = fields.in_any_spelling(key)?;
                (spelt.child(field.name), field.expected.clone())
            }
            Inside::Items(item) => (spelt.child(key), item),
            Inside::Nothing => return None,
        };
    }
    Some(spelt)
}
