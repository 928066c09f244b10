//! Finding the form in which a hidden type wants a value.

use super::change::Change;
use super::trial::{Experiment, Trial};
use crate::deserialize::convert::{to_boolean, to_list, to_object};
use crate::deserialize::failure::{Cause, Place};
use crate::deserialize::reader::respell_variant;
use crate::number::{is_plain_number, to_float, to_whole_number};
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::value::{Data, Node};

/// What the trials have shown about one value.
pub(super) enum Verdict {
    /// The type accepts the value as it is, or has not come to it.
    Accepted,
    Mendable(Change),
    /// The type accepts the value in no form.
    Refused,
    /// The type, an untagged enum, accepts the value both as a number and as a boolean.
    Ambiguous,
}

/// Examines a value that `trial` has a complaint about.
pub(super) fn examine(
    experiment: &mut Experiment<'_, '_>,
    trial: &Trial,
    place: &Place,
) -> Verdict {
    let probed = experiment.try_changes(place, &[Change::Replace(Data::Probe)]);
    let is_untagged = probed.expected_at_probe().len() > 1;
    if !trial.refuses_like(&probed, &place.node) {
        // An environment variable cannot say whether `false` is a boolean or a text. So it goes to
        // the first variant that takes it either way, which is the one that draws fewer complaints.
        if is_untagged && let Some(form) = as_literal(&place.node) {
            let converted = experiment.try_changes(place, &[Change::Replace(form.clone())]);
            if converted.complaints.len() < trial.complaints.len()
                && !converted.refuses_like(&probed, &place.node.with_data(form.clone()))
            {
                return Verdict::Mendable(Change::Replace(form));
            }
        }
        return Verdict::Accepted;
    }

    // A number that one variant of an untagged enum refuses must not slip into another as text.
    let is_number_or_boolean = matches!(place.node.data, Data::Number(_) | Data::Bool(_));
    if is_number_or_boolean && is_untagged {
        return Verdict::Refused;
    }

    let mut accepted = Vec::new();
    for form in other_forms(place, experiment.request.settings) {
        let converted = experiment.try_changes(place, &[Change::Replace(form.clone())]);
        if !converted.refuses_like(&probed, &place.node.with_data(form.clone())) {
            accepted.push(form);
        }
    }
    let is_boolean = |form: &Data| matches!(form, Data::Bool(_));
    match accepted.first() {
        Some(Data::Number(_)) if accepted.iter().any(is_boolean) => Verdict::Ambiguous,
        Some(form) => Verdict::Mendable(Change::Replace(form.clone())),
        None if place.node.is_null() || place.node.is_blank() => {
            Verdict::Mendable(Change::LeaveOut)
        }
        None => Verdict::Refused,
    }
}

/// The boolean or number that an environment variable's text is exactly the JSON of.
fn as_literal(node: &Node) -> Option<Data> {
    if !node.has_loose_key() || !matches!(node.data, Data::Text(_)) {
        return None;
    }
    match node.as_text()? {
        "true" => Some(Data::Bool(true)),
        "false" => Some(Data::Bool(false)),
        text if is_plain_number(text) => Some(Data::Number(text.into())),
        _ => None,
    }
}

/// The forms that the reader could give a value if it knew the type, the most likely first.
fn other_forms(place: &Place, settings: &Settings) -> Vec<Data> {
    let node = &place.node;
    let is_text = matches!(node.data, Data::Text(_));
    let mut forms = Vec::new();
    if let Some(text) = node.as_text() {
        let word = text.trim_ascii();
        if is_text && to_float(word).is_some() {
            forms.push(Data::Number(word.into()));
        }
        if let Some(digits) = as_plain_integer(word)
            && digits != word
        {
            forms.push(Data::Number(digits.into()));
        }
        if !is_text {
            forms.push(Data::Text(text.into()));
        }
        if !matches!(node.data, Data::Bool(_)) {
            forms.extend(to_boolean(word, settings).map(Data::Bool));
        }
    }
    if is_text {
        forms.extend(to_object(node).map(Data::Map));
    }
    if node.as_list().is_none() {
        forms.extend(to_list(node, LazyPath::Start(&place.path)).map(Data::List));
    }
    forms
}

/// `3` for `3.0`, and `1000` for `1e3`.
fn as_plain_integer(word: &str) -> Option<String> {
    let number = to_whole_number(word)?;
    let sign = if number.is_negative { "-" } else { "" };
    Some(format!("{sign}{}", number.magnitude?))
}

/// Examines a value where `trial` has failed on a text that names no variant.
pub(super) fn examine_variant(
    experiment: &mut Experiment<'_, '_>,
    trial: &Trial,
    place: &Place,
) -> Verdict {
    let Some(Cause::UnknownVariant(unknown)) = trial.cause() else {
        return Verdict::Accepted;
    };
    if place.node.as_text() != Some(&unknown.name) {
        return Verdict::Accepted;
    }
    // Another value may have the same text, so this one is marked to see if the failure follows it.
    const MARK: &str = "\0";
    let marked = experiment.try_changes(place, &[Change::Replace(Data::Text(MARK.into()))]);
    if !matches!(marked.cause(), Some(Cause::UnknownVariant(it)) if it.name == MARK) {
        return Verdict::Accepted;
    }

    let variant = respell_variant(unknown.name.trim_ascii(), unknown.known);
    if let Some(object) = to_object(&place.node) {
        Verdict::Mendable(Change::Replace(Data::Map(object)))
    } else if unknown.known.contains(&variant) {
        Verdict::Mendable(Change::Replace(Data::Text(variant.into())))
    } else {
        Verdict::Refused
    }
}
