//! A field's default, from `#[milieu(default)]` or `#[serde(default)]`.

use syn::spanned::Spanned;
use syn::{
    Error, Expr, ExprLit, ExprUnary, Lit, Result, Type, UnOp, parse_quote, parse_quote_spanned,
};

use super::Field;
use crate::type_names::{last_segment, type_arguments};

const INTEGERS: [&str; 12] = [
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
];

#[derive(Clone)]
pub enum FieldDefault {
    /// A literal of a primitive type, as a Rust value and as JSON.
    Literal { value: Box<Expr>, json: String },
    /// Any other literal as JSON, which the field's type reads at run time as it reads a source's value.
    Parsed(String),
    /// An expression of the field's type.
    Computed(Box<Expr>),
}

impl FieldDefault {
    /// The default of `#[milieu(default = expression)]`.
    pub fn new(expression: Expr, field: &Field) -> Result<Self> {
        if !is_literal(&expression) {
            return Ok(Self::Computed(Box::new(expression)));
        }
        // The compiler can check the literal of a primitive type.
        let value =
            as_primitive(&expression, &field.ty).filter(|_| field.deserialize_with.is_none());
        Ok(match (value.map(Box::new), to_json(&expression)) {
            (Some(value), Ok(json)) => Self::Literal {
                value,
                json: as_written_by(field.key_type(), json),
            },
            (Some(value), Err(_)) => Self::Computed(value),
            (None, json) => Self::Parsed(json?),
        })
    }

    /// The `Default` of the field's type. That of a primitive type or an `Option` is a literal.
    pub fn of_type(field: &Field) -> Self {
        let value = Box::new(parse_quote!(::core::default::Default::default()));
        let json = match name_of(&field.ty).as_str() {
            _ if field.deserialize_with.is_some() => return Self::Computed(value),
            "Option" => "null",
            "String" => r#""""#,
            "bool" => "false",
            name if INTEGERS.contains(&name) => "0",
            _ => return Self::Computed(value),
        };
        let json = json.to_owned();
        Self::Literal { value, json }
    }
}

fn name_of(ty: &Type) -> String {
    last_segment(ty).map_or(String::new(), |segment| segment.ident.to_string())
}

/// `1.0` for the literal `1` of a float.
fn as_written_by(ty: &Type, json: String) -> String {
    if matches!(name_of(ty).as_str(), "f32" | "f64") && json.parse::<i64>().is_ok() {
        return json + ".0";
    }
    json
}

/// Whether this is a literal, a negative one, or an array of those.
fn is_literal(expression: &Expr) -> bool {
    match expression {
        Expr::Lit(_) => true,
        Expr::Group(group) => is_literal(&group.expr),
        Expr::Unary(ExprUnary {
            op: UnOp::Neg(_),
            expr,
            ..
        }) => is_literal(expr),
        Expr::Array(array) => array.elems.iter().all(is_literal),
        _ => false,
    }
}

/// The literal as a value of `ty`, if that is a number, `bool`, `String` or an `Option` of one.
fn as_primitive(literal: &Expr, ty: &Type) -> Option<Expr> {
    let name = name_of(ty);
    let span = literal.span();
    match name.as_str() {
        "Option" => {
            let inner = as_primitive(literal, type_arguments(ty)?.first()?)?;
            Some(parse_quote_spanned!(span=> ::core::option::Option::Some(#inner)))
        }
        "String" => {
            Some(parse_quote_spanned!(span=> <#ty as ::core::convert::From<&str>>::from(#literal)))
        }
        // So that `1` does for `1.0`.
        "f32" | "f64" => Some(parse_quote_spanned!(span=> #literal as #ty)),
        "bool" => Some(literal.clone()),
        _ if INTEGERS.contains(&name.as_str()) => Some(literal.clone()),
        _ => None,
    }
}

fn to_json(literal: &Expr) -> Result<String> {
    match literal {
        Expr::Group(group) => to_json(&group.expr),
        Expr::Unary(negative) => Ok(format!("-{}", to_json(&negative.expr)?)),
        Expr::Array(array) => {
            let items: Vec<String> = array.elems.iter().map(to_json).collect::<Result<_>>()?;
            Ok(format!("[{}]", items.join(",")))
        }
        Expr::Lit(ExprLit { lit, .. }) => match lit {
            Lit::Str(text) => Ok(json_string(&text.value())),
            Lit::Char(character) => Ok(json_string(&character.value().to_string())),
            Lit::Int(number) => Ok(json_number(number.base10_digits())),
            Lit::Float(number) => Ok(json_number(number.base10_digits())),
            Lit::Bool(boolean) => Ok(boolean.value.to_string()),
            _ => Err(no_json(literal)),
        },
        _ => Err(no_json(literal)),
    }
}

fn no_json(literal: &Expr) -> Error {
    let message = "a default is text, a number, a boolean, a list of those, or a Rust value of the \
                   field's type";
    Error::new_spanned(literal, message)
}

/// Rust allows `1.` and `01.5`, and JSON does not.
fn json_number(digits: &str) -> String {
    let digits = digits.trim_end_matches('.').trim_start_matches('0');
    if digits.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
        digits.to_owned()
    } else {
        format!("0{digits}")
    }
}

fn json_string(text: &str) -> String {
    let mut json = String::from('"');
    for character in text.chars() {
        if matches!(character, '"' | '\\' | '\0'..='\x1f') {
            json.push_str(&format!("\\u{:04x}", u32::from(character)));
        } else {
            json.push(character);
        }
    }
    json + "\""
}
