//! Finding every way in which values do not fit a struct.

use super::support::{Description, Field, Nesting};
use crate::deserialize::{Parse, list_problems};
use crate::error::Error;
use crate::path::Path;
use crate::settings::Settings;
use crate::store::Check;
use crate::value::{Found, Kind, Map, Node};

impl Check for Description {
    fn problems(&self, merged: &Node, settings: &Settings) -> Vec<Error> {
        let path = self.path();
        match merged.find(&path) {
            Ok(node) => problems_at(self, node, &path, settings),
            Err(ambiguous) => vec![ambiguous],
        }
    }
}

/// The problems of the struct whose value is `node`, which lies at `path`.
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
    validator.check_struct(description, &prepared(description, node), path);
    validator.problems
}

/// The struct's object as serde should get it.
///
/// The keys have the fields' spelling, which serde cannot be asked for inside `flatten`. A required
/// section that is absent is empty, so that each of its fields is reported by itself.
pub(super) fn prepared(description: &Description, node: Option<&Node>) -> Node {
    let mut node = match node {
        Some(node) if !node.is_null() => node.clone(),
        _ => Node::empty(),
    };
    for field in description.fields {
        match (field.name, field.section(), &mut node.kind) {
            (Some(name), _, Kind::Map(object)) => prepare_field(object, field, name, description),
            (None, Some(flattened), _) => node = prepared(&flattened, Some(&node)),
            _ => {}
        }
    }
    node
}

fn prepare_field(object: &mut Map, field: &Field, name: &str, description: &Description) {
    let is_other_field =
        |key: &str| key != name && description.fields.iter().any(|it| it.name == Some(key));
    let entry = match object.find(name) {
        Found::One(entry) if !is_other_field(&entry.key) => Some(entry.clone()),
        Found::Several => return,
        _ => None,
    };
    if let Some(entry) = &entry
        && *entry.key != *name
    {
        object.retain(&|other| other.key != entry.key);
    }
    let mut value = entry.map(|entry| entry.node);
    let is_set = value.as_ref().is_some_and(|value| !value.is_null());
    if let Some(section) = field.section()
        && (field.is_required || is_set)
    {
        value = Some(prepared(&section, value.as_ref()));
    }
    if let Some(value) = value {
        object.insert(name.into(), value);
    }
}

struct Validator<'a> {
    settings: &'a Settings,
    problems: Vec<Error>,
}

impl Validator<'_> {
    fn check_struct(&mut self, description: &Description, node: &Node, path: &Path) {
        let problems_before = self.problems.len();
        if node.is_map() {
            for field in description.fields {
                self.check_field(field, node, &field.path_in(path));
            }
        }
        // No field alone shows unknown members, or the verdict of the struct's own check.
        if self.problems.len() == problems_before {
            self.parse(node, path, description.parse, true);
        }
    }

    fn check_field(&mut self, field: &Field, object: &Node, path: &Path) {
        let value = match field.name {
            Some(name) => object.unambiguous_child(name, path),
            None => Ok(Some(object)),
        };
        let value = match value {
            Ok(value) => value.or(object.omitted_flag()),
            Err(ambiguous) => return self.problems.push(ambiguous),
        };
        let Some(value) = value else {
            if field.is_required {
                self.problems.push(Error::missing(path));
            }
            return;
        };

        let problems_before = self.problems.len();
        if let Some(nesting) = (field.nesting)() {
            self.check_sections(nesting, value, path);
        }
        // A flattened map would be handed its siblings, so it waits for the whole struct.
        let can_be_read_alone = field.name.is_some() || field.is_required;
        if can_be_read_alone && self.problems.len() == problems_before {
            self.parse(value, path, field.parse, field.is_required);
        }
    }

    /// Checks each struct in a field that holds one, or a list or map of them.
    fn check_sections(&mut self, nesting: Nesting, node: &Node, path: &Path) {
        if nesting.collections == 0 {
            if node.is_map() {
                self.check_struct(&(nesting.describe)(), node, path);
            }
            return;
        }
        let inner = Nesting {
            collections: nesting.collections - 1,
            ..nesting
        };
        match &node.kind {
            Kind::Map(map) => {
                for entry in map.entries() {
                    self.check_sections(inner, &entry.node, &path.child(&entry.key));
                }
            }
            Kind::List(items) => {
                for (index, item) in items.iter().enumerate() {
                    self.check_sections(inner, item, &path.child(&index.to_string()));
                }
            }
            _ => {}
        }
    }

    fn parse(&mut self, node: &Node, path: &Path, parse: Parse<()>, is_required: bool) {
        let mut problems = list_problems(node, path, self.settings, parse, is_required);
        self.problems.append(&mut problems);
    }
}
