//! Reading a value in as many attempts as it takes to learn what its type wants.
//!
//! `null` means "not set" for most types, and so does blank text for numbers and booleans. Such a
//! member should be left out, so that serde applies the field's default. But serde takes a member's
//! name before it says what type the member has, which is too late to leave the member out. So an
//! attempt that fails on one is repeated with that knowledge.

use std::cell::{Cell, RefCell};

use super::Parse;
use super::failure::{Cause, Failure, not_defined};
use super::hidden::{self, Hints};
use super::reader::{Reader, UnsetMark};
use crate::error::Error;
use crate::path::Path;
use crate::settings::Settings;
use crate::value::Node;

/// The most problems that are listed for one value.
const MAX_PROBLEMS: usize = 100;

/// Learns from a failure, and returns whether another attempt could go better.
type Learn = fn(&mut Hints, &mut Failure) -> bool;

/// What all readers of one read share, and what its earlier attempts have shown.
pub(super) struct Attempt<'a> {
    pub settings: &'a Settings,
    /// The places in the type where `null` or blank text has turned out to mean "not set".
    pub unset: Vec<UnsetMark>,
    /// Whether the latest key was read as an identifier, which only a struct does.
    pub key_was_identifier: Cell<bool>,
    pub hints: RefCell<Hints>,
    /// Only the types that need [`hidden::learn`] set this, so no other app links its code.
    learn: Cell<Option<Learn>>,
}

impl Attempt<'_> {
    /// Notes that serde may be taking values without saying their types. See [`hidden`].
    pub fn expect_hidden_types(&self) {
        self.learn.set(Some(hidden::learn));
    }

    /// Returns whether another attempt could go better.
    fn learn_from(&mut self, failure: &mut Failure) -> bool {
        if let Some(mark) = failure.unset_mark()
            && !self.unset.contains(&mark)
        {
            self.unset.push(mark);
            return true;
        }
        match self.learn.get() {
            Some(learn) => learn(self.hints.get_mut(), failure),
            None => false,
        }
    }
}

enum Outcome {
    Read,
    /// The value itself counts as not set.
    Unset,
    Failed(Failure),
}

/// This takes a closure that stores its result, so that one copy of the code serves every type.
fn run_attempts(
    node: &Node,
    path: &Path,
    settings: &Settings,
    read: &mut dyn FnMut(Reader<'_>) -> Result<(), Failure>,
) -> Outcome {
    let mut attempt = Attempt {
        settings,
        unset: Vec::new(),
        key_was_identifier: Cell::new(false),
        hints: RefCell::default(),
        learn: Cell::new(None),
    };
    loop {
        let reader = Reader::new(node, path, &attempt);
        let mut failure = match read(reader) {
            Ok(()) => return Outcome::Read,
            Err(failure) => reader.locate(failure),
        };
        if failure.unset_mark().is_some() && failure.path() == Some(path) {
            return Outcome::Unset;
        }
        if !attempt.learn_from(&mut failure) {
            return Outcome::Failed(failure);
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
    let outcome = run_attempts(node, path, settings, &mut |reader| {
        value = Some(parse(reader)?);
        Ok(())
    });
    match outcome {
        Outcome::Read | Outcome::Unset => Ok(value),
        Outcome::Failed(failure) => Err(failure.into_error()),
    }
}

/// Every reason why `node` does not parse, not only the first.
/// A value that counts as not set is a problem only if it `is_required`.
pub(crate) fn list_problems(
    node: &Node,
    path: &Path,
    settings: &Settings,
    parse: Parse<()>,
    is_required: bool,
) -> Vec<Error> {
    let mut problems = Vec::new();
    let mut node = node.clone();
    let mut taken_out: Vec<Path> = Vec::new();
    // Serde stops at the first bad value, so take that one out and ask again.
    while taken_out.len() < MAX_PROBLEMS {
        let failure = match run_attempts(&node, path, settings, &mut |reader| parse(reader)) {
            Outcome::Failed(failure) => failure,
            Outcome::Unset if is_required => {
                problems.push(not_defined(path, Some(&node)));
                break;
            }
            Outcome::Read | Outcome::Unset => break,
        };
        let Some(place) = failure.path().cloned() else {
            break;
        };
        let culprit = match failure.cause() {
            Cause::MissingField(field) => place.child(field),
            _ => place.clone(),
        };
        // A value that is wrong only because a part of it was taken out is no problem of its own.
        if !taken_out.iter().any(|gone| gone.starts_with(&culprit)) {
            problems.push(failure.into_error());
        }
        let inside = place.as_slice().get(path.depth()..).unwrap_or_default();
        if inside.is_empty() || !node.remove_at(inside) {
            break;
        }
        taken_out.push(place);
    }
    problems
}
