//! Choosing the values that may leave the server.

use crate::store::Rank;
use crate::tree::{Kind, Map, Node};
use crate::{Error, ErrorKind, Path};

/// What is public. All else is private.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// Each with all that lies below it.
    pub paths: Vec<Path>,
    /// Whatever one of these sets, as long as nothing above it sets the same.
    pub variables: Vec<String>,
}

impl Declarations {
    /// The public part of `private`, less the browser's `defaults`, which must stay defaults there.
    pub(super) fn select(&self, private: &Node, defaults: &Node) -> Node {
        let paths: Vec<&Path> = self.paths.iter().collect();
        self.pick(private, Some(defaults), &paths, 0)
            .unwrap_or_else(Node::empty)
    }

    /// `paths` are the declared ones that lead to or through `node`, which lies at `depth`.
    fn pick(
        &self,
        node: &Node,
        default: Option<&Node>,
        paths: &[&Path],
        depth: usize,
    ) -> Option<Node> {
        if paths.iter().any(|path| path.parts().len() == depth) {
            return without_defaults(node, default);
        }
        if paths.is_empty() && self.variables.is_empty() {
            return None;
        }
        let members: Vec<(String, &Node)> = match &node.kind {
            Kind::Map(map) => map
                .iter()
                .map(|entry| (entry.key.to_string(), &entry.node))
                .collect(),
            Kind::List(items) => items
                .iter()
                .enumerate()
                .map(|(index, item)| (index.to_string(), item))
                .collect(),
            _ => return self.is_from_variable(node).then(|| node.clone()),
        };
        // A path declares the member that a read of it would get, and none of that member's twins.
        let targets: Vec<(&Path, &Node)> = (paths.iter())
            .filter_map(|&path| Some((path, node.child(path.parts().get(depth)?).ok()??)))
            .collect();
        let mut picked = Map::default();
        for (key, member) in members {
            let leading = targets
                .iter()
                .filter(|(_, target)| std::ptr::eq(*target, member));
            let leading: Vec<&Path> = leading.map(|&(path, _)| path).collect();
            let default = default.and_then(|default| default.child(&key).ok()?);
            picked.put(&key.into(), self.pick(member, default, &leading, depth + 1));
        }
        (!picked.is_empty()).then(|| Node::new(Kind::Map(picked)))
    }

    fn is_from_variable(&self, node: &Node) -> bool {
        node.source_name()
            .is_some_and(|name| self.variables.iter().any(|variable| **variable == **name))
    }

    /// Adds a warning for each of the browser's defaults that a private value hides.
    pub(super) fn find_hidden(
        &self,
        default: &Node,
        private: &Node,
        path: &Path,
        warnings: &mut Vec<Error>,
    ) {
        if self.paths.iter().any(|public| path.starts_with(public)) {
            return;
        }
        if let (Some(defaults), Some(_)) = (default.as_map(), private.as_map()) {
            for entry in defaults.sorted() {
                if let Ok(Some(member)) = private.child(&entry.key) {
                    self.find_hidden(&entry.node, member, &path.child(&entry.key), warnings);
                }
            }
        } else if !is_default(private, Some(default)) && !self.is_from_variable(private) {
            let predicate = format!(
                "is private on the server{}, so pages go on showing its default; declare it public if they should not",
                private.attribution()
            );
            warnings.push(Error::about(ErrorKind::Setup, path, &predicate));
        }
    }
}

fn is_default(node: &Node, default: Option<&Node>) -> bool {
    node.layer()
        .is_some_and(|layer| layer.rank == Rank::Defaults)
        && default.is_some_and(|default| default.to_json(false) == node.to_json(false))
}

fn without_defaults(node: &Node, default: Option<&Node>) -> Option<Node> {
    let (Some(map), Some(defaults)) = (node.as_map(), default.and_then(Node::as_map)) else {
        return (!is_default(node, default)).then(|| node.clone());
    };
    let mut kept = Map::default();
    for entry in map.iter() {
        let default = defaults
            .resolve(&entry.key)
            .ok()
            .flatten()
            .map(|entry| &entry.node);
        kept.put(&entry.key, without_defaults(&entry.node, default));
    }
    (!kept.is_empty()).then(|| Node::new(Kind::Map(kept)))
}
