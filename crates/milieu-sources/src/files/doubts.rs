//! Signs that a variable's value is not the one that the operator meant.
//!
//! Each is a slip that some tool on the way makes easy. The value stays as it is, since it may be
//! meant after all. No message quotes it.

/// Each text follows the variable's name in a sentence.
#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum Doubt {
    #[error(
        "has quotes around its value, and they are kept; remove them, since `docker --env-file` \
         and Kubernetes do not"
    )]
    Quotes,
    #[error(
        "starts or ends with a line break or a space, which is kept; remove it, and make a value \
         with `printf`, not `echo`"
    )]
    WhiteSpace,
    #[error("seems to end in a comment, which is kept; put the comment on a line of its own")]
    Comment,
    #[error(
        "holds a reference to another variable, which nothing has filled in; write the value out \
         or, in Kubernetes, declare the other variable first"
    )]
    Reference,
    #[error(
        "holds a reference to another variable, but `$` is never expanded; write the value out, \
         or put it in single quotes if the dollar is meant"
    )]
    ReferenceInFile,
    #[error("ends in a backslash, but lines are not continued; put the value on one line")]
    ContinuedLine,
    #[error(
        "seems to be a Windows path in double quotes, where a backslash before a letter such as n or r \
         is an escape; put it in single quotes"
    )]
    MangledPath,
    #[error(
        "has a backslash before a dollar, which is kept outside quotes; put the value in single quotes"
    )]
    EscapedDollar,
    #[error("has no value, since a `#` after a space starts a comment; put the value in quotes")]
    TakenForComment,
    #[error("is empty, and so hides the value in {file}; unset it to use that value")]
    HidesFile { file: String },
}

/// The doubt about a value that has come from the process, and so has passed no parser of ours.
pub(super) fn about_process_value(text: &str) -> Option<Doubt> {
    let trimmed = text.trim_ascii();
    // Text of several lines often ends in a line break, and a phrase may end in a space.
    let has_stray_break = text.ends_with(['\n', '\r']) && !trimmed.contains('\n');
    let is_padded_word = trimmed.len() < text.len()
        && trimmed.contains(char::is_alphanumeric)
        && !trimmed.contains(char::is_whitespace);

    if is_in_quotes(trimmed) {
        Some(Doubt::Quotes)
    } else if has_stray_break || is_padded_word {
        Some(Doubt::WhiteSpace)
    } else if trimmed.split_ascii_whitespace().nth(1) == Some("#") {
        Some(Doubt::Comment)
    } else if has_name_between(text, "$(", ')') || has_name_between(text, "${", '}') {
        Some(Doubt::Reference)
    } else {
        None
    }
}

/// Whether `text` starts as a Windows path does, and has a character that an escape has made of a backslash.
pub(super) fn is_mangled_path(text: &str) -> bool {
    let is_escaped = |byte: &u8| byte.is_ascii_control();
    match text.as_bytes() {
        // `A:` and a line break is ordinary text, so there a letter must follow at once.
        [drive, b':', first, second, ..] if drive.is_ascii_uppercase() && is_escaped(first) => {
            second.is_ascii_lowercase()
        }
        [_, b':', b'\\', rest @ ..] | [b'\\', rest @ ..] | [b'.', b'\\', rest @ ..] => rest
            .windows(2)
            .any(|it| is_escaped(&it[0]) && it[1].is_ascii_lowercase()),
        _ => false,
    }
}

/// Whether a shell or Compose would expand something in this value of a `.env` file.
pub(super) fn has_reference(text: &str) -> bool {
    text.split('$').skip(1).any(|after_dollar| {
        let is_bracketed = after_dollar.strip_prefix(['{', '(']).is_some_and(|inside| {
            inside.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        });
        is_bracketed || is_variable_name(leading_word(after_dollar))
    })
}

fn is_in_quotes(text: &str) -> bool {
    ['"', '\''].into_iter().any(|quote| {
        let inside = text
            .strip_prefix(quote)
            .and_then(|it| it.strip_suffix(quote));
        // `"Fern" and "Moss"` has quotes at both ends, but none around it.
        inside.is_some_and(|it| !it.contains(quote) || it.starts_with(['[', '{']))
    })
}

fn has_name_between(text: &str, opening: &str, closing: char) -> bool {
    text.split(opening).skip(1).any(|inside| {
        let name = leading_word(inside);
        is_variable_name(name) && inside[name.len()..].starts_with([closing, ':'])
    })
}

fn leading_word(text: &str) -> &str {
    let end = text.find(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    &text[..end.unwrap_or(text.len())]
}

/// Whether a word is written as the names of variables are: `API_HOST`, but not `5` or `top`.
fn is_variable_name(word: &str) -> bool {
    word.len() > 1
        && word.starts_with(|it: char| it.is_ascii_uppercase())
        && !word.contains(|it: char| it.is_ascii_lowercase())
}
