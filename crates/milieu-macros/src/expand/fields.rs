//! The expression for the core's `Field`, with its default and its check.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

use super::{option_expression, types};
use crate::model::{Field, FieldDefault, Options, Role, Variant};

/// `tables` names the constant with the field's `Type`.
pub fn of_field(
    field: &Field,
    tables: &Ident,
    variant: &Variant,
    options: &Options,
) -> TokenStream {
    let Field {
        name,
        aliases,
        doc,
        ty,
        ..
    } = field;
    let role = format_ident!("{}", format!("{:?}", field.role));
    let default = variant
        .is_read_by_field()
        .then(|| of_default(field, tables, options));
    let default = option_expression(default.flatten());
    let is_optional = field.type_inside_option().is_some();
    let check = option_expression(field.check.as_ref().map(|it| of_check(it, ty, is_optional)));
    quote! {
        __milieu::Field {
            name: #name,
            aliases: &[#(#aliases),*],
            doc: __milieu::Note::new(#doc),
            role: __milieu::Role::#role,
            kind: #tables.kind,
            default: #default,
            check: #check,
        }
    }
}

fn of_default(field: &Field, tables: &Ident, options: &Options) -> Option<TokenStream> {
    let ty = &field.ty;
    let parts = quote!(#tables.parts);
    let of_skipped = field.role == Role::Skipped && options.default.is_none();
    let default = field
        .default()
        .or_else(|| of_skipped.then(|| FieldDefault::of_type(field)))?;
    Some(match default {
        FieldDefault::Literal { value, json } => {
            quote!(&__milieu::Literal { value: || __milieu::boxed::<#ty>(#value), json: #json })
        }
        FieldDefault::Parsed(json) => {
            let plain = types::plain_of_field(field);
            quote!(&__milieu::ParsedLiteral { json: #json, parse: #plain.parse(), parts: #parts })
        }
        FieldDefault::Computed(value) => of_default_function(&value, ty, &parts),
    })
}

pub fn of_default_function(
    value: &dyn ToTokens,
    ty: &dyn ToTokens,
    parts: &TokenStream,
) -> TokenStream {
    quote!(&__milieu::DefaultFunction { make: || __milieu::boxed::<#ty>(#value), parts: #parts })
}

/// Applies `check` to a value of the type `ty`, or to what is inside an `Option`.
pub fn of_check(check: &Expr, ty: &dyn ToTokens, is_optional: bool) -> TokenStream {
    let value = if is_optional {
        quote! {
            match __milieu::borrow::<#ty>(__value) {
                ::core::option::Option::Some(__inner) => __inner,
                ::core::option::Option::None => return ::core::result::Result::Ok(()),
            }
        }
    } else {
        quote!(__milieu::borrow::<#ty>(__value))
    };
    // With this span, a type error points at the function in the attribute.
    let call = quote_spanned!(check.span()=> __milieu::verdict((#check)(#value)));
    quote!(__milieu::Check::new(|__value| #call))
}
