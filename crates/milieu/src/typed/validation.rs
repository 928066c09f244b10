//! A typed configuration as a rule that the merged view must keep.

use std::sync::Mutex;

use super::Configuration;
use super::description::{Derived, Type};
use super::fallback::Fallback;
use super::reading::{At, Read, Reading};
use crate::deserialize::not_defined;
use crate::error::Error;
use crate::panics::catch;
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::store::Check;
use crate::sync::lock;
use crate::value::Node;

pub(crate) struct TypedCheck {
    root: &'static Derived,
    /// The latest value that has passed. Only what differs from it is read again.
    last_valid: Mutex<Option<Node>>,
}

impl TypedCheck {
    pub fn of<T: Configuration>() -> Self {
        Self {
            root: T::description(),
            last_valid: Mutex::new(None),
        }
    }
}

impl Check for TypedCheck {
    fn problems(&self, merged: &Node, settings: &Settings) -> Vec<Error> {
        let path = self.root.path();
        let node = match merged.find(&path) {
            Ok(node) => node,
            Err(ambiguous) => return vec![ambiguous],
        };
        let last_valid = lock(&self.last_valid).clone();
        let mut at = At::start(LazyPath::Start(&path));
        at.known_valid = last_valid.as_ref();

        let mut reading = Reading::new(self.root, settings);
        reading.runs_checks = true;
        let ty = Type::Derived(self.root);
        match catch(|| reading.read_or_fall_back(ty, node, &mut Fallback::default(), at)) {
            Ok(Read::Unset) => reading.problems.push(not_defined(&path, node)),
            Ok(_) => {}
            Err(panic) => reading
                .problems
                .push(panic.to_error("a default or a `Deserialize`")),
        }
        if reading.problems.is_empty() {
            *lock(&self.last_valid) = node.cloned();
        }
        reading.problems
    }
}
