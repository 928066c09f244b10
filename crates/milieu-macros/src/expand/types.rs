//! The expressions for the core's `Type`, which describes the type of a field.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericArgument, Path, PathArguments, Type};

use super::{ask_about, description};
use crate::model::Field;
use crate::type_names::Container;

/// Whether values of a type are read by themselves. If not, the type needs no `Deserialize`.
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
    let plain = plain_of_field(field);
    quote!(__milieu::Type::Plain(#plain))
}

/// The expression for the core's `Plain`, which reads a field as serde does.
pub fn plain_of_field(field: &Field) -> TokenStream {
    let ty = &field.ty;
    let Some(deserialize) = &field.deserialize_with else {
        return plain(ty, Use::Read);
    };
    let abilities = abilities(ty);
    let serialized = serialized(field);
    let behind = of_type(ty, Use::Unread);
    quote! {{
        struct __Format;

        impl __milieu::Format for __Format {
            type Value = #ty;

            fn deserialize<'de, __D: __milieu::Deserializer<'de>>(
                __deserializer: __D,
            ) -> ::core::result::Result<#ty, __D::Error> {
                #deserialize(__deserializer)
            }
        }

        __milieu::custom::<__Format>(
            #abilities,
            |__value| {
                let __value = __milieu::borrow::<#ty>(__value);
                ::core::option::Option::<__milieu::Value>::map(#serialized, ::core::convert::Into::into)
            },
            || #behind,
        )
    }}
}

pub fn of_type(ty: &Type, usage: Use) -> TokenStream {
    let otherwise = section_or_plain(ty, usage);
    match Container::of(ty) {
        None => otherwise,
        Some(Container::Holder(inner)) => {
            let ask = ask_about(&quote!((#ty, #inner)));
            let inner = of_type(inner, usage);
            quote!(#ask.holder(|| #inner, || #otherwise))
        }
        Some(Container::List(item)) => {
            let ask = ask_about(&quote!((#ty, #item)));
            let item = of_type(item, usage);
            quote!(#ask.list(|| #item, || #otherwise))
        }
        Some(Container::Map { key, value }) => {
            let ask = ask_about(&quote!((#ty, #key, #value)));
            // A key is one text, so serde reads it whole, even if its type is a container.
            let key = match Container::of(key) {
                Some(_) => {
                    let plain = plain(key, usage);
                    quote!(__milieu::Type::Plain(#plain))
                }
                None => section_or_plain(key, usage),
            };
            let value = of_type(value, usage);
            quote!(#ask.map_of(|| #key, || #value, || #otherwise))
        }
        Some(Container::Tuple(tuple)) => {
            let description = description::of_tuple(tuple, usage);
            quote! {{
                static __TUPLE: __milieu::Derived = #description;
                __milieu::Type::Derived(&__TUPLE)
            }}
        }
    }
}

fn section_or_plain(ty: &Type, usage: Use) -> TokenStream {
    let ask = ask_about(ty);
    let plain = plain(ty, usage);
    quote!(#ask.section(|| __milieu::Type::Plain(#plain)))
}

/// The expression for the core's `Plain`.
pub fn plain(ty: &dyn ToTokens, usage: Use) -> TokenStream {
    let abilities = abilities(ty);
    match usage {
        Use::Read => quote!(__milieu::plain::<#ty>(#abilities)),
        Use::Unread => quote!(__milieu::unread(#abilities)),
    }
}

fn abilities(ty: &dyn ToTokens) -> TokenStream {
    let ask = ask_about(ty);
    quote! {
        __milieu::Abilities {
            serialize: #ask.serialize_fn(),
            copier: #ask.copier_fn(),
            equals: #ask.equals_fn(),
        }
    }
}

/// An `Option` expression for `__value` as JSON, in the format that the field's function reads.
///
/// The `serialize` of a `with` need not exist or fit unless the struct derives `Serialize`, which
/// cannot be seen from here. So it is called only in ways that compile without it.
fn serialized(field: &Field) -> TokenStream {
    if let Some(serialize) = &field.serialize_with {
        return match serde_with_adapter(serialize, 1, &field.ty) {
            Some(code) => code,
            None => quote!(#serialize(__value, __milieu::Serializer).ok()),
        };
    }
    let none = quote!(::core::option::Option::None);
    let Some(with) = &field.with else {
        return none;
    };
    if let Some(code) = serde_with_adapter(with, 0, &field.ty) {
        return code;
    }
    let is_module = with.segments.iter().all(|segment| {
        segment.arguments.is_none() && !segment.ident.to_string().starts_with(char::is_uppercase)
    });
    if !is_module {
        return none;
    }
    // The module's function hides the stand-in, if the module has one.
    quote! {{
        use __milieu::cannot_serialize as serialize;
        {
            use #with::*;
            serialize(__value, __milieu::Serializer).ok()
        }
    }}
}

/// [`serialized`] for a path that `#[serde_as]` has written: `serde_with::As::<Adapter>`, and then
/// `trailing` more segments. Many adapters can only deserialize, so the compiler is asked.
fn serde_with_adapter(path: &Path, trailing: usize, ty: &Type) -> Option<TokenStream> {
    let position = path.segments.len().checked_sub(trailing + 1)?;
    let segment = &path.segments[position];
    let PathArguments::AngleBracketed(generics) = &segment.arguments else {
        return None;
    };
    let Some(GenericArgument::Type(adapter)) = generics.args.first() else {
        return None;
    };
    if segment.ident != "As" || position == 0 {
        return None;
    }
    let colon = &path.leading_colon;
    let crate_path = path.segments.iter().take(position);
    let serialize_as = quote!(#colon #(#crate_path::)* SerializeAs);
    let ask = ask_about(&quote!((#adapter, #ty)));
    Some(quote! {{
        trait __Can<__T> {
            fn __serialize(&self, __value: &__T) -> ::core::option::Option<__milieu::Value>;
        }
        impl<__T, __A: #serialize_as<__T>> __Can<__T> for __milieu::Ask<(__A, __T)> {
            fn __serialize(&self, __value: &__T) -> ::core::option::Option<__milieu::Value> {
                __A::serialize_as(__value, __milieu::Serializer).ok()
            }
        }
        trait __Cannot<__T> {
            fn __serialize(&self, _: &__T) -> ::core::option::Option<__milieu::Value> {
                ::core::option::Option::None
            }
        }
        impl<__T, __A> __Cannot<__T> for &__milieu::Ask<(__A, __T)> {}
        #ask.__serialize(__value)
    }})
}
