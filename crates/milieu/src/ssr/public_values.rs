//! Choosing the values that may leave the server.

use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::value::{Data, Map, Node};

/// The declarations of what a [`Publisher`](super::Publisher) makes public. All else is private.
#[derive(Clone, Debug, Default)]
pub struct PublicValues {
    paths: Vec<Path>,
    variables: Vec<String>,
}

/// The rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
#[error(
    "is private on the server{origin}, so pages go on showing its default; \
     declare it public if they should not"
)]
struct ShadowedDefault {
    origin: String,
}

impl PublicValues {
    /// Nothing is public yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the value at `path` public, with all that lies below it.
    pub fn add_path(&mut self, path: Path) {
        self.paths.push(path);
    }

    /// Makes public the value that the environment variable with this whole name sets. A value that
    /// another source has at the same path stays private.
    pub fn add_variable(&mut self, name: impl Into<String>) {
        self.variables.push(name.into());
    }

    /// The public part of the server's values. The browser's defaults are left out, since they
    /// must stay defaults there.
    pub(super) fn select(&self, private: &Node, browser_defaults: &Node) -> Node {
        let paths: Vec<&Path> = self.paths.iter().collect();
        self.select_in(private, Some(browser_defaults), &paths, 0)
            .unwrap_or_else(Node::empty)
    }

    /// `paths` are the declared paths that lead to or through `node`, which lies at `depth`.
    fn select_in(
        &self,
        node: &Node,
        default: Option<&Node>,
        paths: &[&Path],
        depth: usize,
    ) -> Option<Node> {
        if paths.iter().any(|path| path.depth() == depth) {
            return without_defaults(node, default);
        }
        if paths.is_empty() && self.variables.is_empty() {
            return None;
        }
        let Some(members) = node.children() else {
            return self.is_from_public_variable(node).then(|| node.clone());
        };

        // A path declares the member that a read of it would get, and none of that member's twins.
        let mut targets: Vec<(&Path, &Node)> = Vec::new();
        for &path in paths {
            if let Some(target) = node.child(&path.as_slice()[depth]).one() {
                targets.push((path, target));
            }
        }
        let mut selected = Map::default();
        for (key, member) in members {
            let paths_to_member: Vec<&Path> = targets
                .iter()
                .filter(|(_, target)| std::ptr::eq(*target, member))
                .map(|(path, _)| *path)
                .collect();
            let default = default.and_then(|default| default.child(&key).one());
            if let Some(public) = self.select_in(member, default, &paths_to_member, depth + 1) {
                selected.insert(key.into(), public);
            }
        }
        object_unless_empty(selected)
    }

    fn is_from_public_variable(&self, node: &Node) -> bool {
        let Some(name) = node.source_name() else {
            return false;
        };
        self.variables.iter().any(|variable| **variable == **name)
    }

    /// Adds a warning for each of the browser's defaults that a private value hides on the server.
    pub(super) fn find_shadowed_defaults(
        &self,
        default: &Node,
        private: &Node,
        path: &Path,
        warnings: &mut Vec<Error>,
    ) {
        if self.paths.iter().any(|public| path.starts_with(public)) {
            return;
        }
        if let Some(defaults) = default.as_map()
            && private.is_map()
        {
            for entry in defaults.sorted_entries() {
                if let Some(member) = private.child(&entry.key).one() {
                    let path = path.child(&entry.key);
                    self.find_shadowed_defaults(&entry.node, member, &path, warnings);
                }
            }
        } else if !is_the_default(private, Some(default)) && !self.is_from_public_variable(private)
        {
            let origin = private.describe_origin();
            let cause = ShadowedDefault { origin };
            warnings.push(Error::at_path(ErrorKind::Setup, path, &cause));
        }
    }
}

/// Whether the server's value is a default, and the same one that the browser has.
fn is_the_default(node: &Node, browser_default: Option<&Node>) -> bool {
    node.is_default() && browser_default.is_some_and(|it| it.to_json() == node.to_json())
}

/// `node`, less the values that the browser has as defaults. `None` if nothing is left.
fn without_defaults(node: &Node, default: Option<&Node>) -> Option<Node> {
    let (Some(map), Some(defaults)) = (node.as_map(), default.and_then(Node::as_map)) else {
        if is_the_default(node, default) {
            return None;
        }
        return Some(node.clone());
    };
    let mut kept = Map::default();
    for entry in map.entries() {
        let default = defaults.find(&entry.key).one().map(|entry| &entry.node);
        if let Some(member) = without_defaults(&entry.node, default) {
            kept.insert(entry.key.clone(), member);
        }
    }
    object_unless_empty(kept)
}

fn object_unless_empty(map: Map) -> Option<Node> {
    if map.is_empty() {
        return None;
    }
    Some(Node::new(Data::Map(map)))
}
