//! Reading a value in as many attempts as it takes to learn what its type wants.
//!
//! Serde names a member before it says what type the member has, which is too late to leave out
//! a `null` that means "not set". So an attempt that fails on one is repeated with that knowledge.

use std::cell::{Cell, RefCell};

use super::failure::{Cause, Failure, not_defined};
use super::hidden::{self, Hints};
use super::reader::Reader;
use crate::path::Trail;
use crate::settings::Settings;
use crate::tree::Node;
use crate::{Error, Path};

/// Makes a `T` of a value.
pub type Parse<T> = fn(Reader<'_>) -> Result<T, Failure>;

/// Learns from a failure, and says whether another attempt could go better.
type Learn = fn(&mut Hints, &mut Failure) -> bool;

pub(super) struct Attempt<'a> {
    pub settings: &'a Settings,
    /// The positions in the type where `null` or blank text is not a value.
    pub unset: Vec<u32>,
    pub read_identifier: Cell<bool>,
    pub hints: RefCell<Hints>,
    /// A pointer that only the types which need it set, so that no other app carries its code.
    learn: Cell<Option<Learn>>,
}

impl Attempt<'_> {
    pub fn may_hide_types(&self) {
        self.learn.set(Some(hidden::learn));
    }
}

/// `Ok(false)` if the value counts as not set.
fn run(
    node: &Node,
    path: &Path,
    settings: &Settings,
    read: &mut dyn FnMut(Reader<'_>) -> Result<(), Failure>,
) -> Result<bool, Failure> {
    let mut attempt = Attempt {
        settings,
        unset: Vec::new(),
        read_identifier: Cell::new(false),
        hints: RefCell::default(),
        learn: Cell::new(None),
    };
    loop {
        let reader = Reader {
            node,
            trail: Trail::Start(path),
            position: 1,
            attempt: &attempt,
        };
        let Err(mut failure) = read(reader).map_err(|failure| reader.locate(failure)) else {
            return Ok(true);
        };
        if failure.is_unset_at(path) {
            return Ok(false);
        }
        if let Some(mark) = failure.0.unset.filter(|mark| !attempt.unset.contains(mark)) {
            attempt.unset.push(mark);
        } else if !attempt
            .learn
            .get()
            .is_some_and(|learn| learn(attempt.hints.get_mut(), &mut failure))
        {
            return Err(failure);
        }
    }
}

/// The value of `node`, which lies at `path`, or `None` if it counts as not set.
pub(crate) fn read_node<T>(
    node: &Node,
    path: &Path,
    settings: &Settings,
    parse: Parse<T>,
) -> Result<Option<T>, Error> {
    let mut value = None;
    let outcome = run(node, path, settings, &mut |reader| {
        parse(reader).map(|read| value = Some(read))
    });
    outcome.map(|_| value).map_err(Failure::into_error)
}

/// Adds every reason why `node` does not parse, not only the first. Being unset is one if `required`.
pub(crate) fn list_problems(
    node: &Node,
    path: &Path,
    settings: &Settings,
    parse: Parse<()>,
    required: bool,
    problems: &mut Vec<Error>,
) {
    const MOST: usize = 100;
    let mut node = node.clone();
    let mut struck_out: Vec<Path> = Vec::new();
    // Serde stops at the first bad value, so take that one out and ask again.
    while struck_out.len() < MOST {
        let failure = match run(&node, path, settings, &mut |reader| parse(reader)) {
            Ok(false) if required => return problems.push(not_defined(path, Some(&node))),
            Ok(_) => return,
            Err(failure) => failure,
        };
        let Some((place, _)) = failure.0.place.clone() else {
            return;
        };
        let culprit = match failure.0.cause {
            Cause::Missing(field) => place.child(field),
            _ => place.clone(),
        };
        // What is wrong only because of what was taken out is no problem of its own.
        if !struck_out.iter().any(|gone| gone.starts_with(&culprit)) {
            problems.push(failure.into_error());
        }
        let inside = place.parts().get(path.parts().len()..).unwrap_or_default();
        if inside.is_empty() || !node.strike_out(inside) {
            return;
        }
        struck_out.push(place);
    }
}
