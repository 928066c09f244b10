//! Finding the form in which a hidden type wants a value.

use super::change::Change;
use super::trial::{Bench, Trial};
use crate::deserialize::convert::{to_boolean, to_list, to_object, to_whole_number};
use crate::deserialize::failure::{Cause, Place};
use crate::deserialize::reader::respell_variant;
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::value::Kind;

/// What the trials have shown about one value.
pub(super) enum Verdict {
    /// The type accepts the value as it is, or has not come to it.
    Innocent,
    Mendable(Change),
    /// The type accepts the value in no form.
    Refused,
    /// The type, an untagged enum, accepts the value both as a number and as a boolean.
    Ambiguous,
}

/// Judges a value that `trial` has a complaint about.
pub(super) fn judge(bench: &mut Bench<'_, '_>, trial: &Trial, place: &Place) -> Verdict {
    let probed = bench.try_changes(place, &[Change::Replace(Kind::Probe)]);
    if !trial.refuses_like(&probed, &place.node) {
        return Verdict::Innocent;
    }

    let mut accepted = Vec::new();
    for form in other_forms(place, bench.request.settings) {
        let converted = bench.try_changes(place, &[Change::Replace(form.clone())]);
        if !converted.refuses_like(&probed, &place.node.with_kind(form.clone())) {
            accepted.push(form);
        }
    }
    let is_boolean = |form: &Kind| matches!(form, Kind::Bool(_));
    match accepted.first() {
        Some(Kind::Number(_)) if accepted.iter().any(is_boolean) => Verdict::Ambiguous,
        Some(form) => Verdict::Mendable(Change::Replace(form.clone())),
        None if place.node.is_null() || place.node.is_blank() => {
            Verdict::Mendable(Change::LeaveOut)
        }
        None => Verdict::Refused,
    }
}

/// The forms that the reader could give a value if it knew the type, the most likely first.
fn other_forms(place: &Place, settings: &Settings) -> Vec<Kind> {
    let node = &place.node;
    let is_text = matches!(node.kind, Kind::Text(_));
    let mut forms = Vec::new();
    if let Some(text) = node.as_text() {
        let word = text.trim_ascii();
        if is_text && word.parse().is_ok_and(f64::is_finite) {
            forms.push(Kind::Number(word.into()));
        }
        if let Some(digits) = as_plain_integer(word)
            && digits != word
        {
            forms.push(Kind::Number(digits.into()));
        }
        if !is_text {
            forms.push(Kind::Text(text.into()));
        }
        if !matches!(node.kind, Kind::Bool(_)) {
            forms.extend(to_boolean(word, settings).map(Kind::Bool));
        }
    }
    if is_text {
        forms.extend(to_object(node).map(Kind::Map));
    }
    if node.as_list().is_none() {
        forms.extend(to_list(node, LazyPath::Start(&place.path)).map(Kind::List));
    }
    forms
}

/// `3` for `3.0`, and `1000` for `1e3`.
fn as_plain_integer(word: &str) -> Option<String> {
    let number = to_whole_number(word)?;
    let sign = if number.is_negative { "-" } else { "" };
    Some(format!("{sign}{}", number.magnitude?))
}

/// The right spelling, if `trial` has failed because the value is the twin of a variant's name.
pub(super) fn respell_as_variant(
    bench: &mut Bench<'_, '_>,
    trial: &Trial,
    place: &Place,
) -> Option<Change> {
    let Some(Cause::UnknownVariant(unknown)) = trial.cause() else {
        return None;
    };
    if place.node.as_text()? != unknown.name {
        return None;
    }
    let variant = respell_variant(unknown.name.trim_ascii(), unknown.known);
    if variant == unknown.name || !unknown.known.contains(&variant) {
        return None;
    }
    // Another value may have the same text, so this one is marked to see if the failure follows it.
    let marked = format!("{variant}\0");
    let change = Change::Replace(Kind::Text(marked.as_str().into()));
    match bench.try_changes(place, &[change]).cause() {
        Some(Cause::UnknownVariant(unknown)) if unknown.name == marked => {
            Some(Change::Replace(Kind::Text(variant.into())))
        }
        _ => None,
    }
}
