//! Finding the spelling in which a hidden type wants a key.
//!
//! Serde ignores a member that it does not know, so a wrong spelling of an optional field causes no
//! error. But a type *knows* a key if a probe under it fares otherwise than under a made-up key.

use super::change::Change;
use super::trial::{Experiment, Trial};
use crate::deserialize::failure::{Cause, Place};
use crate::path::parse_index;
use crate::spelling::are_twins;
use crate::value::Data;

const MADE_UP_KEY: &str = "\0";

/// What the trials have shown about one key.
pub(super) enum Spelling {
    Right,
    Wrong(Change),
    /// The type knows the key in no spelling, or has not come to it.
    Unknown,
}

/// Checks the key above the value at `place`. `trial` is the read of the tree as it is.
pub(super) fn check(experiment: &mut Experiment<'_, '_>, trial: &Trial, place: &Place) -> Spelling {
    let Some(key) = place.path.segments().next_back() else {
        return Spelling::Right;
    };
    let is_top = place.path.depth() == experiment.request.path.depth();
    if is_top || parse_index(key).is_some() || place.node.has_exact_key() {
        return Spelling::Right;
    }

    let mut spellings: Vec<String> = Vec::new();
    let mut candidates = names_in_failure(trial);
    // A lower-case key from a file is taken as spelt. Only a variable's key gets other spellings.
    if place.node.has_loose_key() || !key.bytes().all(|byte| byte.is_ascii_lowercase()) {
        candidates.extend(usual_spellings(key));
    }
    for candidate in candidates {
        if candidate != key && are_twins(&candidate, key) && !spellings.contains(&candidate) {
            spellings.push(candidate);
        }
    }
    if spellings.is_empty() {
        return Spelling::Unknown;
    }

    let siblings = experiment.keys_beside(place);
    let mut probe_under = |key: &str| {
        let changes = [Change::Replace(Data::Probe), Change::Rename(key.into())];
        experiment.try_changes(place, &changes)
    };
    let made_up = probe_under(MADE_UP_KEY);
    let mut is_known = |key: &str| {
        let probed = probe_under(key);
        let expected = probed.expected_at_probe();
        // If the field has been set under an alias, serde never looks at the probe.
        let is_second_name = probed.has_duplicate() && !made_up.has_duplicate();
        is_second_name || (!expected.is_empty() && expected != made_up.expected_at_probe())
    };
    if is_known(key) {
        return Spelling::Right;
    }
    for spelling in spellings {
        if siblings.get(&spelling).is_none() && is_known(&spelling) {
            return Spelling::Wrong(Change::Rename(spelling));
        }
    }
    Spelling::Unknown
}

/// The fields or variants that a trial's failure names.
fn names_in_failure(trial: &Trial) -> Vec<String> {
    let names = match trial.cause() {
        Some(Cause::MissingField(field)) => std::slice::from_ref(field),
        Some(Cause::UnknownField(unknown) | Cause::UnknownVariant(unknown)) => unknown.known,
        _ => &[],
    };
    names.iter().map(|name| (*name).to_owned()).collect()
}

/// The key as each of serde's `rename_all` rules would spell it.
fn usual_spellings(key: &str) -> Vec<String> {
    let mut spellings = Vec::new();
    // Once `key_2` has become `key2`, nothing shows whether the digit was a word of its own.
    for digit_starts_word in [false, true] {
        let words = split_words(key, digit_starts_word);
        for separator in ["_", "-", ""] {
            let joined = words.join(separator);
            spellings.push(joined.to_ascii_uppercase());
            spellings.push(joined);
        }
        let pascal_case: String = words.iter().map(|word| capitalized(word)).collect();
        let mut camel_case = pascal_case.clone();
        if let Some(first) = camel_case.get_mut(..1) {
            first.make_ascii_lowercase();
        }
        spellings.extend([camel_case, pascal_case]);
    }
    spellings
}

/// The words of a key in any spelling, in lower case.
fn split_words(key: &str, digit_starts_word: bool) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut previous = '_';
    for character in key.chars() {
        let is_separator = character == '_' || character == '-';
        let starts_word = (character.is_ascii_uppercase() && !previous.is_ascii_uppercase())
            || (digit_starts_word && character.is_ascii_digit() && !previous.is_ascii_digit());
        if (is_separator || starts_word) && !word.is_empty() {
            words.push(std::mem::take(&mut word));
        }
        if !is_separator {
            word.push(character.to_ascii_lowercase());
        }
        previous = character;
    }
    words.push(word);
    words
}

fn capitalized(word: &str) -> String {
    let mut word = word.to_owned();
    if let Some(first) = word.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    word
}
