//! The expressions for the core's `Type`, which holds the tables of a field's type.
//!
//! A type's name suggests its kind, and the compiler confirms that. The core's `ask` module explains how.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Type;

use super::{ask, option_expression, serialize_with, tables};
use crate::model::Field;
use crate::type_names::Container;

/// Whether values of a type are read by themselves. If not, its `Deserialize` is not linked.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Read,
    Unread,
}

/// The type of a field that is read.
pub fn of_field(field: &Field) -> TokenStream {
    if field.deserialize_with.is_none() {
        return of_type(&field.ty, Use::Read);
    }
    let declared = of_type(&field.ty, Use::Unread);
    let serialize_with = serialize_with::of_field(field);
    by_serde(
        &field.ty,
        &plain_of_field(field),
        &serialize_with,
        &declared,
        None,
        "",
    )
}

/// The expression for the core's `Plain`, which reads a field as serde does.
pub fn plain_of_field(field: &Field) -> TokenStream {
    let ty = &field.ty;
    match &field.deserialize_with {
        Some(deserialize) => quote! {
            __milieu::Plain::with_format::<#ty>(|__reader| {
                ::core::result::Result::map(#deserialize(__reader), __milieu::boxed::<#ty>)
            })
        },
        None => quote!(<__milieu::Ask<#ty>>::PLAIN),
    }
}

pub fn of_type(ty: &Type, usage: Use) -> TokenStream {
    let whole = ask(ty);
    let mut answers = vec![quote!(#whole::SECTION), quote!(#whole::BOXED_SECTION)];
    let mut inner_types = Vec::new();
    match Container::of(ty) {
        None => answers.push(quote!(#whole::SCALAR)),
        Some(Container::Holder(inner)) => {
            inner_types.push(described(quote!(__Inner), &of_type(inner, usage)));
            let ask = ask(&quote!((#ty, __Inner)));
            answers.splice(..0, [quote!(#ask::WRAPPER), quote!(#ask::ARRAY)]);
        }
        Some(Container::List(item)) => {
            inner_types.push(described(quote!(__Inner), &of_type(item, usage)));
            let ask = ask(&quote!((#ty, #item, __Inner)));
            answers.insert(0, quote!(#ask::LIST));
        }
        Some(Container::Map { key, value }) => {
            // A key is one text, so serde reads it whole, even if its type is a container.
            let key_type = match Container::of(key) {
                Some(_) => plain(key, usage),
                None => of_type(key, usage),
            };
            inner_types.push(described(quote!(__Key), &key_type));
            inner_types.push(described(quote!(__Inner), &of_type(value, usage)));
            let ask = ask(&quote!((#ty, #key, #value, __Key, __Inner)));
            answers.insert(0, quote!(#ask::MAP));
        }
        Some(Container::Tuple(tuple)) => {
            let declared = tables::of_tuple(tuple);
            if usage == Use::Unread {
                return declared;
            }
            let none = quote!(::core::option::Option::None);
            return by_serde(ty, &quote!(#whole::PLAIN), &none, &declared, None, "");
        }
    }
    let otherwise = plain(ty, usage);
    quote!({
        #(#inner_types)*
        __milieu::first_of(&[#(#answers),*], #otherwise)
    })
}

/// Declares a type of this `name`, which stands for the `Type` expression `ty` in generic code.
fn described(name: TokenStream, ty: &TokenStream) -> TokenStream {
    quote! {
        struct #name;

        impl __milieu::Described for #name {
            const TYPE: __milieu::Type = #ty;
        }
    }
}

/// A type whose inside only serde knows.
pub fn plain(ty: &dyn ToTokens, usage: Use) -> TokenStream {
    let ask = ask(ty);
    if usage == Use::Unread {
        return quote!(__milieu::Unread::with_parts(|| const { &__milieu::Unread { clone: #ask::CLONE } }));
    }
    let parts = plain_parts(
        ty,
        &quote!(#ask::PLAIN),
        &quote!(::core::option::Option::None),
    );
    quote! {
        (__milieu::Type {
            kind: || const { &#ask::PLAIN },
            merge: || const { &#ask::PLAIN },
            parts: || const { &#parts },
        })
    }
}

fn plain_parts(
    ty: &dyn ToTokens,
    plain: &TokenStream,
    serialize_with: &TokenStream,
) -> TokenStream {
    let ask = ask(ty);
    quote! {
        __milieu::PlainParts::new(
            const { &#plain },
            __milieu::Abilities {
                serialize: #ask::SERIALIZE,
                serialize_with: #serialize_with,
                clone: #ask::CLONE,
                equals: #ask::EQUALS,
            },
        )
    }
}

/// A type that serde builds with `plain`, and whose parts are those of the `Type` expression `parts`.
/// `form` is the `Type` that its documents are likely to have, if any.
pub fn by_serde(
    ty: &dyn ToTokens,
    plain: &TokenStream,
    serialize_with: &TokenStream,
    parts: &TokenStream,
    form: Option<&TokenStream>,
    doc: &str,
) -> TokenStream {
    let plain_parts = plain_parts(ty, &quote!(__PLAIN), serialize_with);
    let declared = option_expression(form.map(|form| quote!(#form.kind)));
    quote!({
        const __PLAIN: __milieu::Plain = #plain;
        const __DECLARED: __milieu::Type = #parts;
        __milieu::Type {
            kind: || const {
                &__milieu::BySerde {
                    plain: __PLAIN,
                    parts: __DECLARED.parts,
                    declared: #declared,
                    doc: __milieu::Note::new(#doc),
                }
            },
            merge: || const { &__PLAIN },
            parts: || const { &__milieu::BySerdeParts { plain: #plain_parts, declared: __DECLARED.parts } },
        }
    })
}
