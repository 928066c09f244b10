//! The syntax of the placeholders in a template's strings.

#[derive(Debug, thiserror::Error)]
pub enum SyntaxError {
    #[error("${{ is never closed; write a dollar as $$")]
    UnclosedBrace,
    #[error("expected ${{VAR}}, ${{VAR:-default}} or ${{VAR:?message}}")]
    MalformedVariable,
    #[error("a default cannot hold another variable")]
    VariableInDefault,
}

/// A part of a template's string.
pub enum Piece<'a> {
    /// Literal text.
    Text(&'a str),
    /// An environment variable.
    Variable {
        name: &'a str,
        if_unset: IfUnset<'a>,
    },
}

/// What a placeholder does if its variable is unset or empty.
#[derive(Clone, Copy)]
pub enum IfUnset<'a> {
    /// `${VAR}` leaves the whole string out.
    LeaveOut,
    /// `${VAR:-default}`
    Use(&'a str),
    /// `${VAR:?message}`
    Fail(&'a str),
}

/// Splits a string into literal text and environment variables.
pub fn parse(text: &str) -> Result<Vec<Piece<'_>>, SyntaxError> {
    let mut pieces = Vec::new();
    let mut rest = text;
    while let Some((literal, after_dollar)) = rest.split_once('$') {
        let (piece, after_piece) = parse_after_dollar(after_dollar)?;
        pieces.push(Piece::Text(literal));
        pieces.push(piece);
        rest = after_piece;
    }
    pieces.push(Piece::Text(rest));
    Ok(pieces)
}

/// Parses the text that follows a `$`. Returns the piece that the `$` starts, and the rest.
fn parse_after_dollar(text: &str) -> Result<(Piece<'_>, &str), SyntaxError> {
    if let Some(rest) = text.strip_prefix('$') {
        return Ok((Piece::Text("$"), rest));
    }
    if let Some(after_brace) = text.strip_prefix('{') {
        let Some((inside, rest)) = split_at_closing_brace(after_brace) else {
            return Err(SyntaxError::UnclosedBrace);
        };
        return Ok((parse_inside_braces(inside)?, rest));
    }
    let (name, rest) = split_name(text);
    if name.is_empty() {
        // A dollar that starts no name, as in `$5`, is literal text.
        return Ok((Piece::Text("$"), rest));
    }
    let variable = Piece::Variable {
        name,
        if_unset: IfUnset::LeaveOut,
    };
    Ok((variable, rest))
}

/// Splits at the `}` that closes a placeholder. Pairs of braces inside it, as in `{z}/tile.png`,
/// are skipped. If they do not pair up, the first `}` closes it.
fn split_at_closing_brace(text: &str) -> Option<(&str, &str)> {
    let mut open_braces = 0_usize;
    for (position, brace) in text.match_indices(['{', '}']) {
        match (brace, open_braces) {
            ("{", _) => open_braces += 1,
            (_, 0) => return Some((&text[..position], &text[position + 1..])),
            _ => open_braces -= 1,
        }
    }
    text.split_once('}')
}

/// Parses `VAR`, `VAR:-default` or `VAR:?message`.
fn parse_inside_braces(inside: &str) -> Result<Piece<'_>, SyntaxError> {
    let (name, after_name) = split_name(inside);
    if name.is_empty() {
        return Err(SyntaxError::MalformedVariable);
    }
    let if_unset = match after_name.split_at_checked(2) {
        Some((":-", default)) if default.contains("${") => {
            return Err(SyntaxError::VariableInDefault);
        }
        Some((":-", default)) => IfUnset::Use(default),
        Some((":?", message)) => IfUnset::Fail(message),
        _ if after_name.is_empty() => IfUnset::LeaveOut,
        _ => return Err(SyntaxError::MalformedVariable),
    };
    Ok(Piece::Variable { name, if_unset })
}

/// Splits `text` after the variable name at its start. The name is empty if there is none.
fn split_name(text: &str) -> (&str, &str) {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        return ("", text);
    }
    let end = text
        .find(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .unwrap_or(text.len());
    text.split_at(end)
}

/// The variable of the first placeholder in `text` that can hardly be anything else: `${API_URL}`.
pub fn first_placeholder(text: &str) -> Option<&str> {
    text.split("${").skip(1).find_map(|inside| {
        let (name, rest) = split_name(inside);
        let is_upper_case = !name.is_empty() && !name.contains(|it: char| it.is_ascii_lowercase());
        (is_upper_case && rest.starts_with(['}', ':'])).then_some(name)
    })
}
