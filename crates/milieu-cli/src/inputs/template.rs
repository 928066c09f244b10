//! `--template`: JSON whose strings name variables. They are filled in after parsing, so no value can break it.

use milieu::__private::{Replacement, replace_texts};
use milieu::{Document, Error, Path, SizeLimit, Value};

use super::Context;

enum Piece<'a> {
    Text(&'a str),
    Variable {
        name: &'a str,
        default: Option<&'a str>,
    },
}

pub fn fill(name: &str, template: Document, context: &mut Context<'_>) -> Result<Document, Error> {
    let mut filler = Filler { context, size: 0 };
    let filled = replace_texts(template, &mut |path, text| match pieces(text) {
        _ if !text.contains('$') => Replacement::Keep,
        Ok(pieces) => filler
            .fill(path, &pieces)
            .map_or(Replacement::LeaveOut, Replacement::With),
        Err(cause) => {
            filler.context.refuse(
                path,
                Error::new(format!(
                    "{name} is not a valid template at \"{path}\": {cause}"
                )),
            );
            Replacement::LeaveOut
        }
    });
    SizeLimit::default()
        .check(&format!("{name}, once filled in,"), filler.size)
        .and(filled)
}

struct Filler<'a, 'c> {
    context: &'a mut Context<'c>,
    /// The bytes filled in so far. Past the limit, nothing more is.
    size: usize,
}

impl Filler<'_, '_> {
    fn fill(&mut self, path: &Path, pieces: &[Piece<'_>]) -> Option<Document> {
        let (mut text, mut names, mut any_is_set) = (String::new(), Vec::new(), false);
        for piece in pieces {
            if self.size > SizeLimit::default().bytes() {
                return None;
            }
            let before = text.len();
            match *piece {
                Piece::Text(literal) => text.push_str(literal),
                Piece::Variable { name, default } => {
                    let value = self.context.variable(name, path);
                    any_is_set |= value.is_some();
                    text.push_str(value.as_deref().or(default)?);
                    names.push(name);
                }
            }
            self.size += text.len() - before;
        }
        if names.is_empty() {
            return Some(Value::from(text).into());
        }
        names.dedup();
        let name = if any_is_set {
            names.join(", ")
        } else {
            format!("the default for {}", names.join(", "))
        };
        self.context.value(&name, path, &text, None)
    }
}

fn split_name(text: &str) -> (&str, &str) {
    let end = text
        .find(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .unwrap_or(text.len());
    text.split_at(if text.starts_with(|first: char| first.is_ascii_digit()) {
        0
    } else {
        end
    })
}

/// A dollar that starts no name, as in `$5`, is itself.
fn pieces(mut text: &str) -> Result<Vec<Piece<'_>>, &'static str> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = text.split_once('$') {
        let piece;
        (piece, text) = match (after.strip_prefix('{'), split_name(after)) {
            (Some(braced), _) => {
                let (inside, rest) = braced
                    .split_once('}')
                    .ok_or("${ is never closed; write a dollar as $$")?;
                let (name, options) = split_name(inside);
                let default = options.strip_prefix(":-");
                if name.is_empty() || (default.is_none() && !options.is_empty()) {
                    return Err("expected ${VAR} or ${VAR:-default}");
                }
                if options.contains("${") {
                    return Err("a default cannot hold another variable");
                }
                (Piece::Variable { name, default }, rest)
            }
            (None, ("", rest)) => (Piece::Text("$"), rest.strip_prefix('$').unwrap_or(rest)),
            (None, (name, rest)) => (
                Piece::Variable {
                    name,
                    default: None,
                },
                rest,
            ),
        };
        pieces.extend([Piece::Text(before), piece]);
    }
    pieces.push(Piece::Text(text));
    Ok(pieces)
}
