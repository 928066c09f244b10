//! What is wrong or remarkable in the rules and the tenants.

use std::fmt::Display;

use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::value::{Map, Node};

#[derive(Default)]
pub(super) struct Findings {
    /// Each refuses the values.
    pub problems: Vec<Error>,
    /// Warnings and notices.
    pub remarks: Vec<Error>,
    pub unknown_keys: Vec<Error>,
}

impl Findings {
    /// Adds those of a tenant's `own` findings that are not `known` of the base, each as `reword` gives it.
    pub fn add_new(&mut self, own: Findings, known: &[Error], reword: &dyn Fn(Error) -> Error) {
        let new = |errors: Vec<Error>| {
            let errors = errors.into_iter().filter(|it| !known.contains(it));
            errors.map(reword)
        };
        self.problems.extend(new(own.problems));
        self.remarks.extend(new(own.remarks));
        self.unknown_keys.extend(new(own.unknown_keys));
    }

    /// Adds a problem with the value `node` at `path`. `predicate` is the rest of that sentence.
    pub fn refuse(&mut self, path: &Path, node: &Node, predicate: &dyn Display) {
        self.problems
            .push(about(ErrorKind::Value, path, node, predicate));
    }

    /// The members of the section at `path`, which is empty if it is not set.
    pub fn open_section(&mut self, path: &Path, merged: &Node) -> Map {
        match merged.find(path) {
            Ok(Some(node)) if !node.is_null() => self.open_table(path, node).unwrap_or_default(),
            Ok(_) => Map::default(),
            Err(ambiguity) => {
                self.problems.push(ambiguity);
                Map::default()
            }
        }
    }

    pub fn open_table(&mut self, path: &Path, node: &Node) -> Option<Map> {
        if !node.is_map() {
            self.refuse(path, node, &"should be a table of keys and values");
        }
        node.as_map().cloned()
    }
}

/// An error or a remark about the value `node` at `path`, with its file and line.
pub(super) fn about(kind: ErrorKind, path: &Path, node: &Node, predicate: &dyn Display) -> Error {
    let origin = node.describe_origin();
    let predicate = format!("{origin} {predicate}");
    Error::at_path(kind, path, &predicate.trim_start())
}
