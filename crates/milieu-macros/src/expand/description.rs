//! The expressions for the core's `Derived`, `Variant` and `Field`.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Path, TypeTuple, parse_quote};

use super::assembly::{self, Constructor};
use super::option_expression;
use super::types::{self, Use};
use crate::model::{Field, Item, Options, OwnDefault, Role, Variant};

pub fn of_item(item: &Item) -> TokenStream {
    let Item {
        ident,
        doc,
        is_enum,
        options,
        ..
    } = item;
    let name = ident.to_string();
    let at = &options.at;
    let variants = item
        .variants
        .iter()
        .map(|it| of_variant(it, options, *is_enum));
    let denies_unknown_fields = options.denies_unknown_fields;
    let default = option_expression(options.default.as_ref().map(|it| of_default(it, ident)));
    let check = option_expression(options.check.as_ref().map(|it| of_check(it, ident, false)));
    let reads_as_described = match item.name_told_to_deserializer() {
        _ if options.is_converted => quote!(false),
        Some(name) => quote! {{
            static __ANSWER: ::std::sync::OnceLock<bool> = ::std::sync::OnceLock::new();
            *__ANSWER.get_or_init(|| __milieu::has_derived_deserialize::<#ident>(#name))
        }},
        None => quote!(true),
    };
    let plain = types::plain(ident, Use::Read);
    let assembly = assembly::of(ident, &item.variants, Constructor::Named(ident));
    quote! {
        __milieu::Derived {
            name: __milieu::Note::new(#name),
            doc: __milieu::Note::new(#doc),
            id: ::core::any::TypeId::of::<#ident>,
            at: &[#(#at),*],
            is_enum: #is_enum,
            variants: &[#(#variants),*],
            denies_unknown_fields: #denies_unknown_fields,
            default: #default,
            check: #check,
            reads_as_described: || #reads_as_described,
            plain: || #plain,
            assembly: #assembly,
        }
    }
}

/// Serde reads a tuple. It is described so that the checks inside it run.
pub fn of_tuple(tuple: &TypeTuple, usage: Use) -> TokenStream {
    let variants = [Variant::of_tuple(tuple)];
    let variant = of_variant(&variants[0], &Options::default(), false);
    let plain = types::plain(tuple, usage);
    let assembly = assembly::of(tuple, &variants, Constructor::Tuple);
    quote! {
        __milieu::Derived {
            name: __milieu::Note::new(""),
            doc: __milieu::Note::new(""),
            id: ::core::any::TypeId::of::<#tuple>,
            at: &[],
            is_enum: false,
            variants: &[#variant],
            denies_unknown_fields: false,
            default: ::core::option::Option::None,
            check: ::core::option::Option::None,
            reads_as_described: || false,
            plain: || #plain,
            assembly: #assembly,
        }
    }
}

fn of_variant(variant: &Variant, options: &Options, is_enum: bool) -> TokenStream {
    let Variant { names, doc, .. } = variant;
    let tagging = match (&options.tag, &options.content) {
        _ if !is_enum || options.is_untagged || variant.is_untagged => quote!(Untagged),
        (Some(tag), Some(content)) => quote!(Adjacent { tag: #tag, content: #content }),
        (Some(tag), None) => quote!(Internal { tag: #tag }),
        (None, _) => quote!(External),
    };
    let style = format_ident!("{}", format!("{:?}", variant.style));
    let is_regular = is_regular(&variant.fields);
    let fields = variant
        .fields
        .iter()
        .map(|it| of_field(it, variant, options));
    quote! {
        __milieu::Variant {
            names: &[#(#names),*],
            doc: __milieu::Note::new(#doc),
            tagging: __milieu::Tagging::#tagging,
            style: __milieu::Style::#style,
            fields: &[#(#fields),*],
            is_regular: #is_regular,
        }
    }
}

/// See the core's `Variant::is_regular`. Names count as alike here more often than they are twins.
fn is_regular(fields: &[Field]) -> bool {
    let mut names = HashSet::new();
    fields.iter().all(|field| {
        let letters = field.name.to_ascii_lowercase().replace(['_', '-'], "");
        field.role != Role::Flattened && field.aliases.is_empty() && names.insert(letters)
    })
}

fn of_field(field: &Field, variant: &Variant, options: &Options) -> TokenStream {
    let Field {
        name,
        aliases,
        doc,
        ty,
        ..
    } = field;
    let role = format_ident!("{}", format!("{:?}", field.role));
    let is_skipped = field.role == Role::Skipped;
    let description = if variant.is_read_by_field() && !is_skipped {
        types::of_field(field)
    } else {
        types::of_type(ty, Use::Unread)
    };

    let default = option_expression(default_of_field(field, variant, options));
    let is_optional = field.type_inside_option().is_some();
    let check = option_expression(field.check.as_ref().map(|it| of_check(it, ty, is_optional)));
    quote! {
        __milieu::Field {
            name: #name,
            name_hash: __milieu::hash_of_name(#name),
            aliases: &[#(#aliases),*],
            doc: __milieu::Note::new(#doc),
            role: __milieu::Role::#role,
            ty: || #description,
            default: #default,
            check: #check,
        }
    }
}

/// The expression for the core's `FieldDefault`.
fn default_of_field(field: &Field, variant: &Variant, options: &Options) -> Option<TokenStream> {
    if !variant.is_read_by_field() {
        return None;
    }
    let ty = &field.ty;
    let function = match (&field.own_default, &field.default) {
        (Some(OwnDefault::Json(json)), _) => {
            let plain = types::plain_of_field(field);
            let literal = quote!(__milieu::Literal { json: #json, plain: || #plain });
            return Some(quote!(__milieu::FieldDefault::Literal(#literal)));
        }
        (Some(OwnDefault::Value(value)), _) => quote!(|| __milieu::boxed::<#ty>(#value)),
        (None, Some(function)) => of_default(function, ty),
        (None, None) if field.role == Role::Skipped && options.default.is_none() => {
            of_default(&parse_quote!(::core::default::Default::default), ty)
        }
        (None, None) => return None,
    };
    Some(quote!(__milieu::FieldDefault::Function(#function)))
}

fn of_default(function: &Path, ty: &dyn quote::ToTokens) -> TokenStream {
    quote!(|| __milieu::boxed::<#ty>(#function()))
}

/// A closure that applies `check` to a value of the type `ty`, or to what is inside an `Option`.
fn of_check(check: &Expr, ty: &dyn quote::ToTokens, is_optional: bool) -> TokenStream {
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
    quote!(|__value| #call)
}
