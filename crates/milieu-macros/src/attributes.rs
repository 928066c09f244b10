//! The syntax of attributes, for the `model` module, which gives them their meaning.
//!
//! An *option* is one item in an attribute's list: `#[serde(default, rename = "x")]` has two. The
//! `parse_…` functions read the part of an option that follows its name.

use proc_macro2::TokenStream;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Error, Expr, ExprPath, Lit, LitStr, Result, Token};

/// Calls `visit` with the name and the parser of each option in the `#[namespace(…)]` attributes.
pub fn for_each_option(
    attributes: &[Attribute],
    namespace: &str,
    mut visit: impl FnMut(&str, &ParseNestedMeta<'_>) -> Result<()>,
) -> Result<()> {
    for attribute in attributes {
        if !attribute.path().is_ident(namespace) {
            continue;
        }
        attribute.parse_nested_meta(|option| {
            let name = match option.path.get_ident() {
                Some(ident) => ident.to_string(),
                // A path such as `a::b` is no known option.
                None => String::new(),
            };
            visit(&name, &option)
        })?;
    }
    Ok(())
}

/// The text of the doc comment among `attributes`, with each line trimmed.
pub fn doc_comment(attributes: &[Attribute]) -> String {
    let lines: Vec<String> = attributes.iter().filter_map(doc_line).collect();
    lines.join("\n").trim().to_owned()
}

/// The text of `#[doc = "…"]`, which is the form that one `///` line takes.
fn doc_line(attribute: &Attribute) -> Option<String> {
    if !attribute.path().is_ident("doc") {
        return None;
    }
    let name_value = attribute.meta.require_name_value().ok()?;
    let Expr::Lit(literal) = &name_value.value else {
        return None;
    };
    let Lit::Str(line) = &literal.lit else {
        return None;
    };
    Some(line.value().trim().to_owned())
}

/// Parses `= "dotted.path"` into its segments.
pub fn parse_dotted_path(option: &ParseNestedMeta<'_>) -> Result<Vec<String>> {
    let path: LitStr = option.value()?.parse()?;
    let segments: Vec<String> = path.value().split('.').map(str::to_owned).collect();
    if segments.iter().any(String::is_empty) {
        return Err(Error::new_spanned(path, "this path has an empty segment"));
    }
    Ok(segments)
}

/// Parses the `= function` of `check`. Unlike serde's functions, this one has no quotes.
pub fn parse_check(option: &ParseNestedMeta<'_>) -> Result<Expr> {
    let function: Expr = option.value()?.parse()?;
    if let Expr::Lit(literal) = function {
        let message = "name the function without quotes: `check = function`";
        return Err(Error::new_spanned(literal, message));
    }
    Ok(function)
}

/// Parses `= "text"`.
pub fn parse_text(option: &ParseNestedMeta<'_>) -> Result<String> {
    let text: LitStr = option.value()?.parse()?;
    Ok(text.value())
}

/// Parses `= "module::function"`, or a qualified path such as `= "<Vec<u8>>::new"`.
pub fn parse_quoted_path(option: &ParseNestedMeta<'_>) -> Result<ExprPath> {
    let quoted: LitStr = option.value()?.parse()?;
    quoted.parse()
}

/// Parses serde's `default = "function"` into that function. A bare `default` gives `None`.
pub fn parse_default(option: &ParseNestedMeta<'_>) -> Result<Option<ExprPath>> {
    if option.input.peek(Token![=]) {
        parse_quoted_path(option).map(Some)
    } else {
        Ok(None)
    }
}

/// Parses `= "…"` or `(deserialize = "…")`, which may be repeated. It leaves out those for serializing.
pub fn parse_texts_for_deserializing(option: &ParseNestedMeta<'_>) -> Result<Vec<LitStr>> {
    if option.input.peek(Token![=]) {
        return Ok(vec![option.value()?.parse()?]);
    }
    let mut texts = Vec::new();
    option.parse_nested_meta(|direction| {
        let text = direction.value()?.parse()?;
        if direction.path.is_ident("deserialize") {
            texts.push(text);
        }
        Ok(())
    })?;
    Ok(texts)
}

/// Steps over an option that matters only to serde.
pub fn skip_option(option: &ParseNestedMeta<'_>) -> Result<()> {
    if option.input.peek(Token![=]) {
        option.value()?.parse::<Expr>()?;
    } else if option.input.peek(syn::token::Paren) {
        let content;
        syn::parenthesized!(content in option.input);
        content.parse::<TokenStream>()?;
    }
    Ok(())
}
