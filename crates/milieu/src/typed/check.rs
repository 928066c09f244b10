//! The app's checks, from `#[milieu(check = …)]`.

use std::any::Any;
use std::fmt::Display;

use crate::deserialize::refusal;
use crate::error::Error;
use crate::panics::catch;
use crate::path::{LazyPath, Path};
use crate::value::Node;

/// The app's function. Its error is the reason for the refusal.
type CheckFn = fn(&dyn Any) -> Result<(), String>;

#[derive(Clone, Copy)]
pub struct Check {
    function: CheckFn,
    /// Always [`run`]. It is a pointer so that an app with no check links none of its code.
    run: fn(CheckFn, &dyn Any, Option<&Node>, LazyPath<'_>) -> Option<Error>,
}

impl Check {
    pub const fn new(function: CheckFn) -> Self {
        Self { function, run }
    }

    /// The error, if the check refuses `value`. `node` is the value as it was given.
    pub(super) fn refusal(
        self,
        value: &dyn Any,
        node: Option<&Node>,
        path: LazyPath<'_>,
    ) -> Option<Error> {
        (self.run)(self.function, value, node, path)
    }
}

fn run(check: CheckFn, value: &dyn Any, node: Option<&Node>, path: LazyPath<'_>) -> Option<Error> {
    let reason = match catch(|| check(value)) {
        Ok(verdict) => verdict.err()?,
        Err(panic) => panic.to_error("the check").to_string(),
    };
    let given = node.filter(|node| !node.is_null() && !node.is_omitted_flag());
    Some(refusal(&path.to_printable_path(), given, &reason))
}

/// The result of one of the app's functions, as a [`Check`] takes it.
pub fn verdict<T, E: Display>(result: Result<T, E>) -> Result<(), String> {
    match result {
        Ok(_) => Ok(()),
        Err(reason) => Err(reason.to_string()),
    }
}

/// The value that an error blames, for a check inside a default or a value that serde has built.
#[derive(Clone)]
pub(crate) struct Blamed<'a> {
    pub path: Path,
    /// `None` for a default.
    pub node: Option<&'a Node>,
}

impl Blamed<'_> {
    /// The value under `segment`. If the tree has none, since serde has read it in some way of its
    /// own, this value takes the blame.
    pub fn child(&self, segment: &str) -> Self {
        let node = self.node.map(|node| node.child(segment).one());
        match node {
            Some(None) => self.clone(),
            _ => Self {
                path: self.path.child(segment),
                node: node.flatten(),
            },
        }
    }

    pub fn refusal(&self, check: Option<Check>, value: &dyn Any) -> Option<Error> {
        check?.refusal(value, self.node, LazyPath::Start(&self.path))
    }
}
