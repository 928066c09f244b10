//! A typed configuration as a rule that the merged view must keep.

use std::sync::Mutex;

use super::published::declared_values;
use crate::error::Error;
use crate::settings::Settings;
use crate::store::{Check, Values};
use crate::sync::lock;
use crate::typed::{Declaration, Reading};
use crate::value::Node;

pub(crate) struct TypedCheck {
    root: &'static Declaration,
    /// The latest merged view that has passed. Only what differs from it is read again.
    last_valid: Mutex<Option<Node>>,
}

impl TypedCheck {
    pub fn new(root: &'static Declaration) -> Self {
        Self {
            root,
            last_valid: Mutex::new(None),
        }
    }

    fn problems_in(&self, merged: &Node, settings: &Settings) -> Vec<Error> {
        let last_valid = lock(&self.last_valid).clone();
        let mut reading = Reading::new(self.root.id(), settings);
        reading.validate(self.root, merged, last_valid.as_ref());
        if reading.problems.is_empty() {
            *lock(&self.last_valid) = Some(merged.clone());
        }
        reading.problems
    }
}

impl Check for TypedCheck {
    fn problems(&self, values: &Values, settings: &Settings) -> Vec<Error> {
        let merged = &values.view(settings).root;
        let problems = self.problems_in(merged, settings);
        if !problems.is_empty()
            && let Some(declared) = declared_values(self.root, merged, settings)
        {
            return self.problems_in(&declared, settings);
        }
        problems
    }
}
