//! The keys of a server's values that nothing reads.

use crate::configuration::typo_warning;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::settings::Settings;
use crate::store::Values;
use crate::typed::survey::find_unknown_keys;
use crate::value::{Map, Node};

/// The rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
#[error(
    "is no field of the configuration{origin}; remove it or, if it is meant, add \
     `.allow_unknown(\"{path}\")`"
)]
struct UnknownKey<'a> {
    path: &'a Path,
    origin: String,
}

/// A search through one tree.
pub(super) struct UnknownKeys<'a> {
    /// Those that have the typed configurations.
    pub values: &'a Values,
    pub settings: &'a Settings,
    /// The paths that the app has declared public.
    pub declared: &'a [Path],
    /// A key that one of these trees has is known too.
    pub models: Vec<&'a Node>,
}

impl UnknownKeys<'_> {
    pub fn in_tree(&self, tree: &Node) -> Vec<Error> {
        let configurations = self.values.configurations();
        let mut errors = Vec::new();
        let unknown = find_unknown_keys(&configurations, tree, self.settings);
        for (key, node) in &unknown {
            match &key.meant {
                Some(meant) if !self.is_known(&key.path) => {
                    errors.push(typo_warning(&key.path, node, meant, None));
                }
                _ => self.add(&key.path, node, &[], &mut errors),
            }
        }
        // That search looks only inside the structs.
        let starts: Vec<Path> = configurations.iter().map(|it| it.path()).collect();
        self.add(&Path::root(), tree, &starts, &mut errors);
        errors
    }

    /// Adds the unknown keys at and below `path`, apart from those that lie at one of `starts`.
    fn add(&self, path: &Path, node: &Node, starts: &[Path], errors: &mut Vec<Error>) {
        if starts.iter().any(|it| is_same(it, path)) || self.is_known(path) {
            return;
        }
        let named = [starts, self.declared, &self.settings.known_keys];
        let leads_to_known = named.into_iter().flatten().any(|it| it.starts_with(path));
        if path.is_root() || (leads_to_known && node.is_map()) {
            for entry in node.as_map().map(Map::entries).unwrap_or_default() {
                self.add(&path.child(&entry.key), &entry.node, starts, errors);
            }
        } else {
            let origin = node.describe_first_origin();
            let unknown = UnknownKey { path, origin };
            errors.push(Error::at_path(ErrorKind::Value, path, &unknown));
        }
    }

    fn is_known(&self, path: &Path) -> bool {
        self.settings.is_known_key(path)
            || self.declared.iter().any(|it| is_same(it, path))
            || (!path.is_root() && self.models.iter().any(|tree| tree.get(path).is_some()))
    }
}

/// Whether two paths differ in spelling at most.
fn is_same(a: &Path, b: &Path) -> bool {
    a.depth() == b.depth() && a.starts_with(b)
}
