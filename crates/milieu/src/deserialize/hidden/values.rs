//! Finding the form in which a hidden type wants a value.

use super::change::Change;
use super::trial::{Bench, Trial};
use crate::deserialize::convert::{to_boolean, to_list, to_object};
use crate::deserialize::failure::{Cause, Place};
use crate::deserialize::reader::respell_variant;
use crate::number::{to_float, to_whole_number};
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::value::{Kind, Node};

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
    let is_untagged = probed.expected_at_probe().len() > 1;
    if !trial.refuses_like(&probed, &place.node) {
        // An environment variable cannot say whether `false` is a boolean or a text. So it goes to
        // the first variant that takes it either way, which is the one that draws fewer complaints.
        if is_untagged && let Some(form) = as_literal(&place.node) {
            let converted = bench.try_changes(place, &[Change::Replace(form.clone())]);
            if converted.complaints.len() < trial.complaints.len()
                && !converted.refuses_like(&probed, &place.node.with_kind(form.clone()))
            {
                return Verdict::Mendable(Change::Replace(form));
            }
        }
        return Verdict::Innocent;
    }

    // A number that one variant of an untagged enum refuses must not slip into another as text.
    let is_number_or_boolean = matches!(place.node.kind, Kind::Number(_) | Kind::Bool(_));
    if is_number_or_boolean && is_untagged {
        return Verdict::Refused;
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

/// The boolean or number that an environment variable's text is exactly the JSON of.
fn as_literal(node: &Node) -> Option<Kind> {
    if !node.has_loose_key() || !matches!(node.kind, Kind::Text(_)) {
        return None;
    }
    match node.as_text()? {
        "true" => Some(Kind::Bool(true)),
        "false" => Some(Kind::Bool(false)),
        // `007` and `2.10` may be an id and a version.
        text if to_float(text).is_some() && is_shortest(text) => Some(Kind::Number(text.into())),
        _ => None,
    }
}

/// Whether a number is written with no sign, exponent or zero that it could do without.
fn is_shortest(number: &str) -> bool {
    match number.strip_prefix('-').unwrap_or(number).as_bytes() {
        [b'0', b'0'..=b'9', ..] | [b'.', ..] | [.., b'.'] => false,
        digits => {
            digits
                .iter()
                .all(|byte| byte.is_ascii_digit() || *byte == b'.')
                && !(digits.contains(&b'.') && digits.ends_with(b"0"))
        }
    }
}

/// The forms that the reader could give a value if it knew the type, the most likely first.
fn other_forms(place: &Place, settings: &Settings) -> Vec<Kind> {
    let node = &place.node;
    let is_text = matches!(node.kind, Kind::Text(_));
    let mut forms = Vec::new();
    if let Some(text) = node.as_text() {
        let word = text.trim_ascii();
        if is_text && to_float(word).is_some() {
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

/// Judges a value where `trial` has failed on a text that names no variant.
pub(super) fn judge_variant(bench: &mut Bench<'_, '_>, trial: &Trial, place: &Place) -> Verdict {
    let Some(Cause::UnknownVariant(unknown)) = trial.cause() else {
        return Verdict::Innocent;
    };
    if place.node.as_text() != Some(&unknown.name) {
        return Verdict::Innocent;
    }
    // Another value may have the same text, so this one is marked to see if the failure follows it.
    const MARK: &str = "\0";
    let marked = bench.try_changes(place, &[Change::Replace(Kind::Text(MARK.into()))]);
    if !matches!(marked.cause(), Some(Cause::UnknownVariant(it)) if it.name == MARK) {
        return Verdict::Innocent;
    }

    let variant = respell_variant(unknown.name.trim_ascii(), unknown.known);
    if let Some(object) = to_object(&place.node) {
        Verdict::Mendable(Change::Replace(Kind::Map(object)))
    } else if unknown.known.contains(&variant) {
        Verdict::Mendable(Change::Replace(Kind::Text(variant.into())))
    } else {
        Verdict::Refused
    }
}
