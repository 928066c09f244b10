//! Wording the refusal of one of the app's checks, without giving a private value away.
//!
//! A check's reason is the app's own text, and may quote the value in any form: in another case,
//! escaped, or only its start. A reason that shares a piece of a private value is left out.

use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::value::{Data, Node};

/// So many letters or digits in a row count as a quotation. So does all of a shorter word.
const PIECE_LENGTH: usize = 4;

/// The error for a value that a check has refused. `node` is the value as it was given, or `None`
/// for a default.
pub(crate) fn refusal(path: &Path, node: Option<&Node>, reason: &str) -> Error {
    let Some(node) = node else {
        let predicate = format!("has a default that its check refuses: {reason}");
        return Error::at_path(ErrorKind::Value, path, &predicate);
    };
    let found = node.describe_with_origin();
    let predicate = if quotes_private_value(&reason.to_ascii_lowercase(), node) {
        format!("is {found}, which its check refuses")
    } else if path.is_root() {
        format!("is refused by its check: {reason}")
    } else {
        format!("is {found}, which its check refuses: {reason}")
    };
    Error::at_path(ErrorKind::Value, path, &predicate).with_source_id(node.source_id())
}

/// `reason` is in lower case.
fn quotes_private_value(reason: &str, node: &Node) -> bool {
    match &node.data {
        Data::List(items) => items.iter().any(|item| quotes_private_value(reason, item)),
        Data::Map(map) => map.entries().iter().any(|entry| {
            let has_secret_key = map.has_data_keys && entry.node.has_private_key();
            (has_secret_key && shares_a_piece(reason, &entry.key))
                || quotes_private_value(reason, &entry.node)
        }),
        _ => node.is_private() && shares_a_piece(reason, node.as_text().unwrap_or_default()),
    }
}

fn shares_a_piece(reason: &str, value: &str) -> bool {
    // Comparing other letters in any case would take Unicode's tables into the bundle.
    if !reason.is_ascii() && !value.is_ascii() {
        return true;
    }
    let is_in_reason = |piece: &[u8]| reason.as_bytes().windows(piece.len()).any(|it| it == piece);
    let value = value.to_ascii_lowercase();
    // Word by word, since `{:?}` and the like change a value's quotes and line breaks.
    for mut word in value.as_bytes().split(|byte| !byte.is_ascii_alphanumeric()) {
        // A number is printed without its leading zeros.
        while let [b'0', rest @ ..] = word
            && !rest.is_empty()
        {
            word = rest;
        }
        if !word.is_empty() && word.windows(word.len().min(PIECE_LENGTH)).any(is_in_reason) {
            return true;
        }
    }
    false
}
