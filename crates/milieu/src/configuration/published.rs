//! Reading a configuration that a server publishes.
//!
//! On the server, its fields lie beside private keys, which no browser gets. So those keys must not
//! count against its `deny_unknown_fields`.

#[cfg(target_family = "wasm")]
pub(super) use in_browser::declared_values;
#[cfg(not(target_family = "wasm"))]
pub(super) use on_server::declared_values;

#[cfg(not(target_family = "wasm"))]
mod on_server {
    use crate::path::LazyPath;
    use crate::settings::Settings;
    use crate::typed::Declaration;
    use crate::typed::declared::{Claim, Claims};
    use crate::value::Node;

    /// If `root` is published: `merged` with only the values that `root` declares. Making that takes
    /// time in step with its size, so ask only after a read has failed.
    pub fn declared_values(root: &Declaration, merged: &Node, settings: &Settings) -> Option<Node> {
        if !settings.published.contains(&root.id()) {
            return None;
        }
        let path = root.path();
        let claims = [Claim::of(root.outline())];
        let claims = Claims::on(
            merged.get(&path)?,
            &claims,
            LazyPath::Start(&path),
            settings,
        );
        Some(claims.declared_part().placed_at(&path))
    }
}

#[cfg(target_family = "wasm")]
mod in_browser {
    use crate::settings::Settings;
    use crate::typed::Declaration;
    use crate::value::Node;

    pub fn declared_values(_: &Declaration, _: &Node, _: &Settings) -> Option<Node> {
        None
    }
}
