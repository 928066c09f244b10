//! Reading a value in as many attempts as it takes to learn what its type wants.
//!
//! `null` means "not set" for most types, and so does blank text for numbers and booleans. Such a
//! member should be left out, so that serde applies the field's default. But serde takes a member's
//! name before it says what type the member has, which is too late to leave the member out. So an
//! attempt that fails on one is repeated with that knowledge.

use std::cell::{Cell, RefCell};

use super::Parse;
use super::failure::{Cause, Failure, Place};
use super::question::Answer;
use super::reader::{Reader, UnsetMark};
use crate::error::Error;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::value::{Data, Entry, Node};

/// The most problems that are listed for one value.
const MAX_PROBLEMS: usize = 100;
/// The same where serde hides types, and each problem takes trials of the whole value.
const MAX_COSTLY_PROBLEMS: usize = 10;

/// Takes over a read in which serde has hidden types. It gets the outcome so far.
pub(super) type Mend = fn(&mut Request<'_>, &Node, Outcome) -> Outcome;

/// What all readers of one read share, and what its earlier attempts have shown.
pub(super) struct Attempt<'a> {
    pub settings: &'a Settings,
    /// The places in the type where `null` or blank text has turned out to mean "not set".
    pub unset: Vec<UnsetMark>,
    /// Whether the latest key was read as an identifier, which only a struct does.
    pub key_was_identifier: Cell<bool>,
    pub answer: Cell<Answer>,
    /// Set by the first value whose type is hidden, so that no other app links that code.
    pub mend: Cell<Option<Mend>>,
    /// Where the values whose types are hidden are to be listed, if anywhere.
    pub hidden_values: Option<&'a RefCell<Vec<Place>>>,
}

impl<'a> Attempt<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        Self {
            settings,
            unset: Vec::new(),
            key_was_identifier: Cell::new(false),
            answer: Cell::default(),
            mend: Cell::new(None),
            hidden_values: None,
        }
    }

    /// Reads once. `None` if the attempt has learnt something, and should be run again.
    pub fn run(&mut self, request: &mut Request<'_>, node: &Node) -> Option<Outcome> {
        let reader = Reader::new(node, request.path, self);
        let failure = match request.target.read(reader) {
            Ok(()) => return Some(Outcome::Read),
            Err(failure) => reader.locate(failure),
        };
        let Some(mark) = failure.unset_mark() else {
            return Some(Outcome::Failed(failure));
        };
        if mark.is_at_top() {
            return Some(Outcome::Unset);
        }
        if self.unset.contains(&mark) {
            return Some(Outcome::Failed(failure));
        }
        self.unset.push(mark);
        None
    }
}

pub(super) enum Outcome {
    Read,
    /// The value itself counts as not set.
    Unset,
    Failed(Failure),
}

/// A read of some type, less the value to read.
pub(super) struct Request<'a> {
    pub path: LazyPath<'a>,
    pub settings: &'a Settings,
    pub target: &'a mut dyn Target,
}

/// Reads a value of some type and keeps it, so that one copy of the code here serves every type.
pub(super) trait Target {
    fn read(&mut self, reader: Reader<'_>) -> Result<(), Failure>;
}

struct Slot<T> {
    parse: Parse<T>,
    value: Option<T>,
}

impl<T> Target for Slot<T> {
    fn read(&mut self, reader: Reader<'_>) -> Result<(), Failure> {
        self.value = Some((self.parse)(reader)?);
        Ok(())
    }
}

/// The value of `node`, which lies at `path`, or `None` if it counts as not set.
pub(crate) fn read_node<T>(
    node: &Node,
    path: &Path,
    settings: &Settings,
    parse: Parse<T>,
) -> Result<Option<T>, Error> {
    read_member(node, LazyPath::Start(path), settings, parse).map_err(Failure::into_error)
}

/// [`read_node`] for a value inside another. There, `null` is an `Option`'s own `None`.
pub(crate) fn read_member<T>(
    node: &Node,
    path: LazyPath<'_>,
    settings: &Settings,
    parse: Parse<T>,
) -> Result<Option<T>, Failure> {
    let mut slot = Slot { parse, value: None };
    run_request(node, path, settings, &mut slot)?;
    Ok(slot.value)
}

/// The part of a read that is the same for every type. `target` gets no value if none is set.
fn run_request(
    node: &Node,
    path: LazyPath<'_>,
    settings: &Settings,
    target: &mut dyn Target,
) -> Result<(), Failure> {
    let mut request = Request {
        path,
        settings,
        target,
    };
    let mut attempt = Attempt::new(settings);
    let mut outcome = loop {
        if let Some(outcome) = attempt.run(&mut request, node) {
            break outcome;
        }
    };
    if let Some(mend) = attempt.mend.get() {
        outcome = mend(&mut request, node, outcome);
    }
    match outcome {
        Outcome::Read | Outcome::Unset => Ok(()),
        Outcome::Failed(failure) => Err(failure),
    }
}

/// The key of a map's entry as a `T`. `path` is that of the entry.
pub(crate) fn read_key<T>(
    entry: &Entry,
    path: LazyPath<'_>,
    settings: &Settings,
    parse: Parse<T>,
) -> Result<T, Error> {
    let key = entry.node.with_data(Data::Text(entry.key.clone()));
    let attempt = Attempt::new(settings);
    let reader = Reader::new(&entry.node, path, &attempt).for_key(&key);
    parse(reader).map_err(|failure| reader.locate_key(failure).into_error())
}

/// Every reason why `node` does not parse. `first` is the one that a read has failed with.
pub(crate) fn list_problems<T>(
    first: Failure,
    node: &Node,
    path: LazyPath<'_>,
    settings: &Settings,
    parse: Parse<T>,
) -> Vec<Error> {
    let mut problems = Vec::new();
    let mut node = node.clone();
    let mut taken_out: Vec<Path> = Vec::new();
    let mut failure = first;
    // Serde stops at the first bad value, so take that one out and ask again.
    while let Some(place) = failure.path().cloned() {
        let limit = if failure.is_costly() {
            MAX_COSTLY_PROBLEMS
        } else {
            MAX_PROBLEMS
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
        if inside.is_empty() || taken_out.len() + 1 >= limit || !node.remove_at(inside) {
            break;
        }
        taken_out.push(place);
        match read_member(&node, path, settings, parse) {
            Err(next) => failure = next,
            Ok(_) => break,
        }
    }
    problems
}
