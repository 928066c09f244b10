//! Mending a tree, part by part, until the trials find nothing more to change.

use super::change::Change;
use super::focus::{cut_down, parts_of_large, uncut_path};
use super::keys::{self, Spelling};
use super::trial::{Experiment, Trial};
use super::values::{self, Verdict};
use crate::deserialize::attempt::{Outcome, Request};
use crate::deserialize::convert::to_list;
use crate::deserialize::failure::{Cause, Failure, Place};
use crate::path::{LazyPath, Path};
use crate::value::{Data, Node};

/// The most values that are looked at with the whole tree around them, where cutting it down has
/// not helped. Each costs a few reads of the whole tree.
const MAX_WHOLE_TREE_CANDIDATES: usize = 256;

const NOTE_ON_UNTAGGED_ENUM: &str = "; serde hides the types of an untagged enum, and this one \
    takes the text both as a number and as a boolean, so give the value in its own type";

const NOTE_ON_TOO_MANY_VALUES: &str = "; serde hides the types here, and there are too many values \
    to find them by trying, so derive `Configuration` on this type";

/// Reads `node` again, mended. See [`Mend`](crate::deserialize::attempt::Mend).
pub(super) fn mend(request: &mut Request<'_>, node: &Node, outcome: Outcome) -> Outcome {
    if let Outcome::Unset = outcome {
        return outcome;
    }
    let mut mender = Mender {
        request,
        tree: node.clone(),
    };
    mender.mend_part_by_part(Path::root());
    mender.finish()
}

struct Mender<'a, 'b> {
    request: &'a mut Request<'b>,
    tree: Node,
}

impl Mender<'_, '_> {
    fn mend_part_by_part(&mut self, focus: Path) {
        let mut search = Search::new(usize::MAX);
        let way = focus.as_slice();
        loop {
            let part = cut_down(&self.tree, way);
            let trial = Trial::run(self.request, &part);
            let mut candidates = Vec::new();
            for place in &trial.hidden_values {
                let segments = &place.path.as_slice()[self.request.path.depth()..];
                let path = uncut_path(&self.tree, way, segments);
                if path.starts_with(&focus) {
                    candidates.push((path, place));
                }
            }
            // The tag of an internally tagged enum is not hidden, but may be misspelt.
            if let Some(place) = trial.failure().and_then(Failure::place)
                && let Some(Cause::UnknownVariant(_)) = trial.cause()
            {
                let segments = &place.path.as_slice()[self.request.path.depth()..];
                candidates.push((uncut_path(&self.tree, way, segments), place));
            }
            let mut experiment = Experiment {
                request: self.request,
                tree: &part,
            };
            if !search.mend_one(&mut experiment, &trial, &candidates, &mut self.tree) {
                break;
            }
        }
        for segment in self
            .tree
            .get(&focus)
            .map(parts_of_large)
            .unwrap_or_default()
        {
            self.mend_part_by_part(focus.child(&segment));
        }
    }

    /// Reads the whole tree. Whatever fails only now is mended with the whole tree around it.
    fn finish(mut self) -> Outcome {
        let mut search = Search::new(MAX_WHOLE_TREE_CANDIDATES);
        loop {
            let whole = self.tree.clone();
            let trial = Trial::run(self.request, &whole);
            let Some(failed_at) = trial.failure().and_then(Failure::path) else {
                return trial.outcome;
            };
            let mut candidates = Vec::new();
            for place in &trial.hidden_values {
                if place.path.starts_with(failed_at) {
                    let segments = &place.path.as_slice()[self.request.path.depth()..];
                    candidates.push((Path::from_slice(segments), place));
                }
            }
            let mut experiment = Experiment {
                request: self.request,
                tree: &whole,
            };
            if !search.mend_one(&mut experiment, &trial, &candidates, &mut self.tree) {
                return search.explain(trial.outcome);
            }
        }
    }
}

/// A value whose type is hidden: its path in the tree that is being mended, and its place in a trial.
type Candidate<'a> = (Path, &'a Place);

/// The search for changes within one focus.
struct Search {
    /// How many more candidates may be looked at.
    allowance: usize,
    /// The changes so far. No value is converted twice, so the search comes to an end.
    converted: Vec<Path>,
    /// The keys that are known to be spelt rightly.
    right_keys: Vec<Path>,
    /// The latest value that the type accepts in no form.
    refused: Option<Place>,
    has_met_ambiguity: bool,
}

impl Search {
    fn new(allowance: usize) -> Self {
        Self {
            allowance,
            converted: Vec::new(),
            right_keys: Vec::new(),
            refused: None,
            has_met_ambiguity: false,
        }
    }

    /// Makes one change to `tree`, and returns whether there was one to make.
    fn mend_one(
        &mut self,
        experiment: &mut Experiment<'_, '_>,
        trial: &Trial,
        candidates: &[Candidate<'_>],
        tree: &mut Node,
    ) -> bool {
        self.refused = None;
        let mut dead_end = None;
        // Values come first: serde stops at a wrong one, and never comes to the keys after it.
        for (path, place) in candidates {
            if !self.converted.contains(path)
                && let Some(change) = self.change_of_value(experiment, trial, place)
            {
                apply_to_uncut(&change, tree, path);
                self.converted.push(path.clone());
                return true;
            }
            // If its one complaint is about a value that fits in no form, serde has seen none after that.
            if self.refused.is_some() && trial.complaints.len() == 1 {
                dead_end = Some(path);
                break;
            }
        }
        for (path, place) in candidates {
            // Only a misspelt key on the way to that value could have led it astray.
            let could_help = dead_end.is_none_or(|end| end.starts_with(path));
            if !could_help || self.right_keys.contains(path) || !self.may_go_on() {
                continue;
            }
            match keys::check(experiment, trial, place) {
                Spelling::Unknown => {}
                Spelling::Right => self.right_keys.push(path.clone()),
                Spelling::Wrong(change) => {
                    change.apply(tree, path.as_slice());
                    self.right_keys.push(path.clone());
                    return true;
                }
            }
        }
        false
    }

    fn change_of_value(
        &mut self,
        experiment: &mut Experiment<'_, '_>,
        trial: &Trial,
        place: &Place,
    ) -> Option<Change> {
        // A document that serde accepts is changed only where text may stand for something else.
        let may_change = trial.failure().is_some() || matches!(place.node.data, Data::Text(_));
        let is_complained_of = trial.complaints.iter().any(|it| it.found.is(&place.node));
        let mut verdict = values::examine_variant(experiment, trial, place);
        if matches!(verdict, Verdict::Accepted)
            && may_change
            && is_complained_of
            && self.may_go_on()
        {
            verdict = values::examine(experiment, trial, place);
        }
        match verdict {
            Verdict::Mendable(change) => return Some(change),
            Verdict::Refused => self.refused = Some(place.clone()),
            Verdict::Ambiguous => self.has_met_ambiguity = true,
            Verdict::Accepted => {}
        }
        None
    }

    fn may_go_on(&mut self) -> bool {
        self.allowance = self.allowance.saturating_sub(1);
        self.allowance > 0
    }

    /// Points a failure at the value at fault. Serde itself knows only the enum or struct around it.
    fn explain(self, outcome: Outcome) -> Outcome {
        let Outcome::Failed(mut failure) = outcome else {
            return outcome;
        };
        failure.mark_as_costly();
        if self.has_met_ambiguity {
            failure.set_note(NOTE_ON_UNTAGGED_ENUM);
        }
        if self.allowance == 0 {
            failure.set_note(NOTE_ON_TOO_MANY_VALUES);
        }
        match (failure.cause(), self.refused) {
            (Cause::WrongType(expected), Some(refused)) => {
                failure.set_cause(Cause::WrongType(in_plain_words(expected)));
                failure.set_place(refused);
            }
            (Cause::UnknownVariant(_), Some(refused)) => failure.set_place(refused),
            _ => {}
        }
        Outcome::Failed(failure)
    }
}

/// Applies a change that was found on a tree that had been cut down. A list that was made from an
/// object of indexes there lacks items, so it is made again from the whole object.
fn apply_to_uncut(change: &Change, tree: &mut Node, path: &Path) {
    if let Change::Replace(Data::List(_)) = change
        && let Some(object) = tree.get(path).filter(|node| node.is_map())
    {
        if let Some(items) = to_list(object, LazyPath::Start(path)) {
            Change::Replace(Data::List(items)).apply(tree, path.as_slice());
        }
        return;
    }
    change.apply(tree, path.as_slice());
}

/// Serde says `u16` where the reader says `a whole number (u16)`. This changes only the message.
fn in_plain_words(expected: &str) -> String {
    match expected.as_bytes() {
        [b'u' | b'i', b'1'..=b'9', ..] | b"usize" | b"isize" => {
            format!("a whole number ({expected})")
        }
        b"f32" | b"f64" => "a number".to_owned(),
        _ => expected.to_owned(),
    }
}
