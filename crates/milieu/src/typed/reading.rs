//! What all kinds share when they read.
//!
//! One reader serves the whole struct, the key of a single field, and validation, so they cannot
//! disagree. It goes on after a problem, to list all.

use std::any::{Any, TypeId};

use super::check::{Blamed, Check};
use super::defaults::Fallback;
use super::outline::Declaration;
use super::tables::{Boxed, Kind, Parts};
use crate::deserialize::{not_defined, wrong_type};
use crate::error::Error;
use crate::panics::catch;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::value::Node;

/// One read of a typed configuration.
pub(crate) struct Reading<'a> {
    pub settings: &'a Settings,
    /// The configuration's type, by which the trees of its defaults are known.
    pub(super) root: TypeId,
    pub(super) runs_checks: bool,
    /// Whether any value so far has come from elsewhere than the tree, as a default does.
    pub(super) has_filled_gap: bool,
    pub problems: Vec<Error>,
    /// See [`Aligner::warnings`](super::Aligner::warnings).
    pub warnings: Vec<Error>,
}

/// The result of reading one value.
pub(crate) enum Outcome {
    Value(Boxed),
    /// The value counts as not set, so a default may take its place.
    Unset,
    /// A problem has been listed.
    Invalid,
    /// The value is [known to be valid](Cursor::known_valid), and has not been read.
    Unchanged,
    /// The field at the end of the [route](Cursor::route) has no value, though the way to it is set.
    DeadEnd,
}

/// Where a read is.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub path: LazyPath<'a>,
    /// If only one field is wanted: its way from here, as the index of a field for each struct.
    pub route: &'a [usize],
    /// The value that was here when the configuration last passed validation.
    pub known_valid: Option<&'a Node>,
    /// Whether this lies in an object that [is whole](crate::value::Map::is_whole).
    pub(super) is_whole: bool,
}

impl<'a> Cursor<'a> {
    pub fn at(path: &'a Path) -> Self {
        Self {
            path: LazyPath::Start(path),
            route: &[],
            known_valid: None,
            is_whole: false,
        }
    }

    /// The cursor of a value inside this one.
    pub(super) fn inner(self, path: LazyPath<'a>, known_valid: Option<&'a Node>) -> Self {
        Self {
            path,
            known_valid,
            ..self
        }
    }

    /// The cursor that reads all of the value here, whatever is wanted of it or known about it.
    pub(super) fn for_whole_value(self) -> Self {
        Self {
            route: &[],
            known_valid: None,
            ..self
        }
    }
}

impl<'a> Reading<'a> {
    pub fn new(root: TypeId, settings: &'a Settings) -> Self {
        Self {
            settings,
            root,
            runs_checks: false,
            has_filled_gap: false,
            problems: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Reads the configuration `root` from `tree`, and runs its checks. Whatever equals `last_valid`
    /// is not read, and then there is no value.
    pub fn validate(
        &mut self,
        root: &Declaration,
        tree: &Node,
        last_valid: Option<&Node>,
    ) -> Option<Boxed> {
        let path = root.path();
        let node = match tree.find(&path) {
            Ok(node) => node,
            Err(ambiguous) => {
                self.problems.push(ambiguous);
                return None;
            }
        };
        let mut at = Cursor::at(&path);
        at.known_valid = last_valid.and_then(|tree| tree.get(&path));
        self.runs_checks = true;
        match catch(|| self.read_or_fall_back((root.kind)(), node, None, at)) {
            Ok(Outcome::Value(value)) => return Some(value),
            Ok(Outcome::Unset) => _ = self.refuse_unset(at.path, node),
            Ok(_) => {}
            Err(panic) => _ = self.refuse(panic.to_error("a default or a `Deserialize`")),
        }
        None
    }

    /// The value of `node`, or else the fallback, or else what the type makes of no value.
    pub fn read_or_fall_back(
        &mut self,
        kind: &'static dyn Kind,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        mut at: Cursor<'_>,
    ) -> Outcome {
        if let Some(node) = node {
            match self.read(kind, node, fallback, at) {
                Outcome::Unset => {}
                outcome => return outcome,
            }
        }
        if let Some(outcome) = fallback.and_then(|fallback| fallback.deliver(self, at)) {
            self.has_filled_gap = true;
            return outcome;
        }
        at.known_valid = None;
        kind.read(self, None, None, at)
    }

    /// The value of `node`. The fallback fills in whatever is not given inside it.
    pub(super) fn read(
        &mut self,
        kind: &'static dyn Kind,
        node: &Node,
        fallback: Option<&dyn Fallback>,
        mut at: Cursor<'_>,
    ) -> Outcome {
        if at.known_valid == Some(node) {
            return Outcome::Unchanged;
        }
        at.is_whole |= node.as_map().is_some_and(|object| object.is_whole);
        match fallback {
            Some(fallback) => fallback.complete(self, kind, node, at),
            None => kind.read(self, Some(node), None, at),
        }
    }

    /// A reading on the side, which runs no checks, and whose problems are its own.
    pub(super) fn trial(&self) -> Self {
        Self::new(self.root, self.settings)
    }

    /// Whether `node` is a value of the type with no fallback to help. Checks have no say in this.
    pub(super) fn fits_alone(&self, kind: &'static dyn Kind, node: &Node) -> bool {
        let outcome = self
            .trial()
            .read(kind, node, None, Cursor::at(&Path::root()));
        matches!(outcome, Outcome::Value(_))
    }

    /// The outcome for a value that was not put together here: a default, or one that serde has read
    /// from `node`. The checks inside it have yet to run, and the route has yet to be followed.
    pub(super) fn deliver(
        &mut self,
        value: Boxed,
        parts: &dyn Parts,
        node: Option<&Node>,
        at: Cursor<'_>,
    ) -> Outcome {
        if !self.passes_checks_inside(&*value, parts, node, at.path) {
            return Outcome::Invalid;
        }
        if at.route.is_empty() {
            return Outcome::Value(value);
        }
        parts
            .follow(value, at.route)
            .map_or(Outcome::DeadEnd, Outcome::Value)
    }

    fn passes_checks_inside(
        &mut self,
        value: &dyn Any,
        parts: &dyn Parts,
        node: Option<&Node>,
        path: LazyPath<'_>,
    ) -> bool {
        let problems_before = self.problems.len();
        if self.runs_checks {
            let path = path.to_printable_path();
            parts.check(value, &Blamed { path, node }, &mut self.problems);
        }
        self.problems.len() == problems_before
    }

    /// `outcome`, unless `check` refuses its value. `node` is the value as it was given.
    pub(super) fn checked(
        &mut self,
        outcome: Outcome,
        check: Option<Check>,
        node: Option<&Node>,
        path: LazyPath<'_>,
    ) -> Outcome {
        if let (true, Some(check), Outcome::Value(value)) = (self.runs_checks, check, &outcome)
            && let Some(refusal) = check.refusal(&**value, node, path)
        {
            return self.refuse(refusal);
        }
        outcome
    }

    pub(super) fn refuse(&mut self, problem: Error) -> Outcome {
        self.problems.push(problem);
        Outcome::Invalid
    }

    /// For a value that must be set. `node` is the `null` or blank text that stands there.
    pub(super) fn refuse_unset(&mut self, path: LazyPath<'_>, node: Option<&Node>) -> Outcome {
        self.refuse(not_defined(&path.to_printable_path(), node))
    }

    /// For a value that is not of the `expected` form, unless it stands for no value at all.
    pub(super) fn refuse_form(&mut self, node: &Node, expected: &str, at: Cursor<'_>) -> Outcome {
        if node.is_null() || node.is_omitted_flag() {
            return Outcome::Unset;
        }
        self.refuse(wrong_type(at.path, node, expected))
    }
}

/// The parts of one value, as they are read.
#[derive(Default)]
pub(super) struct Gathered {
    parts: Vec<Boxed>,
    /// Why there will be no value, once that is known.
    shortfall: Option<Outcome>,
}

impl Gathered {
    pub fn add(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Value(part) => self.parts.push(part),
            Outcome::Unchanged if self.shortfall.is_some() => {}
            other => self.shortfall = Some(other),
        }
    }

    pub fn finish(self, assemble: impl FnOnce(Vec<Boxed>) -> Boxed) -> Outcome {
        match self.shortfall {
            Some(outcome) => outcome,
            None => Outcome::Value(assemble(self.parts)),
        }
    }
}
