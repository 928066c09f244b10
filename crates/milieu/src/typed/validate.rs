//! Finding every way in which values do not fit a struct.

use super::support::{Description, Nesting};
use crate::read::list_problems;
use crate::settings::Settings;
use crate::tree::{Found, Kind, Node};
use crate::{Error, Path};

/// The problems of the struct at its own path in the merged view.
pub(crate) fn problems(
    description: &Description,
    merged: &Node,
    settings: &Settings,
) -> Vec<Error> {
    let path = description.path();
    match merged.find(&path) {
        Ok(node) => problems_at(description, node, &path, settings),
        Err(error) => vec![error],
    }
}

pub(super) fn problems_at(
    description: &Description,
    node: Option<&Node>,
    path: &Path,
    settings: &Settings,
) -> Vec<Error> {
    let mut validator = Validator {
        settings,
        problems: Vec::new(),
    };
    validator.whole(description, &prepared(description, node), path);
    validator.problems
}

/// The object as serde should get it. Fields have the struct's spelling, which serde cannot be
/// asked for inside `flatten`, and a section that is absent is empty, so that its fields speak for themselves.
pub(super) fn prepared(description: &Description, node: Option<&Node>) -> Node {
    let mut node = node
        .filter(|node| !node.is_null())
        .cloned()
        .unwrap_or_else(Node::empty);
    for field in description.fields {
        let section = (field.nesting)().filter(|nesting| nesting.collections == 0);
        let Some(name) = field.name else {
            node = section.map_or(node.clone(), |section| {
                prepared(&(section.describe)(), Some(&node))
            });
            continue;
        };
        let Kind::Map(map) = &mut node.kind else {
            break;
        };
        let is_other_field = |key: &str| {
            key != name
                && description
                    .fields
                    .iter()
                    .any(|other| other.name == Some(key))
        };
        let mut value = match map.find(name) {
            Found::One(entry) if !is_other_field(&entry.key) => map.put(&entry.key.clone(), None),
            Found::Several => continue,
            _ => None,
        };
        if let Some(section) = section
            .filter(|_| field.is_required || value.as_ref().is_some_and(|value| !value.is_null()))
        {
            value = Some(prepared(&(section.describe)(), value.as_ref()));
        }
        map.put(&name.into(), value);
    }
    node
}

struct Validator<'a> {
    settings: &'a Settings,
    problems: Vec<Error>,
}

impl Validator<'_> {
    fn whole(&mut self, description: &Description, node: &Node, path: &Path) {
        let before = self.problems.len();
        for field in description
            .fields
            .iter()
            .filter(|_| node.as_map().is_some())
        {
            let path = field.path_in(path);
            let value = field.name.map_or(Ok(Some(node)), |name| node.child(name));
            match value.map(|value| value.or_else(|| node.as_map()?.left_out())) {
                Err(ambiguous) => self.problems.push(ambiguous.at(&path)),
                Ok(None) if field.is_required => self.problems.push(Error::missing(&path)),
                Ok(None) => {}
                Ok(Some(value)) => {
                    let before = self.problems.len();
                    if let Some(nesting) = (field.nesting)() {
                        self.sections(nesting, value, &path);
                    }
                    // A flattened map would be handed its siblings, so it waits for the whole struct.
                    if self.problems.len() == before && (field.name.is_some() || field.is_required)
                    {
                        list_problems(
                            value,
                            &path,
                            self.settings,
                            field.parse,
                            field.is_required,
                            &mut self.problems,
                        );
                    }
                }
            }
        }
        // What no field shows alone: unknown members, and the struct's own check.
        if self.problems.len() == before {
            list_problems(
                node,
                path,
                self.settings,
                description.parse,
                true,
                &mut self.problems,
            );
        }
    }

    fn sections(&mut self, nesting: Nesting, node: &Node, path: &Path) {
        let inner = Nesting {
            collections: nesting.collections.saturating_sub(1),
            ..nesting
        };
        match (&node.kind, nesting.collections) {
            (Kind::Map(_), 0) => {
                let description = (nesting.describe)();
                self.whole(&description, node, path);
            }
            (Kind::Map(map), _) => map
                .iter()
                .for_each(|entry| self.sections(inner, &entry.node, &path.child(&entry.key))),
            (Kind::List(items), 1..) => {
                for (index, item) in items.iter().enumerate() {
                    self.sections(inner, item, &path.child(&index.to_string()));
                }
            }
            _ => {}
        }
    }
}
