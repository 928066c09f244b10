//! Writing the description of a struct. What follows from it is worked out in the core.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Path};

use crate::model::{Field, Struct};

pub fn expand(model: &Struct, facade: &Path) -> TokenStream {
    let Struct {
        ident,
        visibility,
        doc,
        at,
        denies_unknown_fields,
        ..
    } = model;
    let krate = model.krate.as_ref().unwrap_or(facade);
    let keys = format_ident!("{ident}Keys");
    let title = ident.to_string();
    let parse = parse_and_check(
        &quote!(<#ident as __milieu::Deserialize>::deserialize),
        model.check.as_ref(),
    );
    let each = |write: fn(&Struct, &Field) -> TokenStream| -> Vec<TokenStream> {
        model
            .fields
            .iter()
            .map(|field| write(model, field))
            .collect()
    };
    let (methods, fields, outlines) = (each(key_method), each(description), each(outline));
    let values = each(|_, field| {
        let (name, ident) = (name(field), &field.ident);
        let value = to_value(field, &quote!(&self.#ident));
        quote!(values.add(#name, #value);)
    });
    quote! {
        const _: () = {
            use #krate::__private as __milieu;
            #[allow(unused_imports)]
            use __milieu::{DoesNotSerialize as _, IsPlain as _, IsSection as _, Serializes as _};

            #[doc(hidden)]
            #[derive(Debug)]
            #visibility struct #keys(__milieu::Path);

            #[allow(dead_code, clippy::all, clippy::pedantic)]
            impl #keys { #(#methods)* }

            #[allow(dead_code)]
            impl #ident {
                /// The key of the whole struct, which has a method for the key of each field.
                #visibility fn keys() -> __milieu::Key<Self> {
                    <Self as __milieu::Configuration>::keys()
                }
            }

            #[automatically_derived]
            #[allow(clippy::all, clippy::pedantic)]
            impl __milieu::Configuration for #ident {
                type Keys = #keys;

                fn keys_at(path: __milieu::Path) -> #keys {
                    #keys(path)
                }

                fn describe() -> __milieu::Description {
                    const FIELDS: &[__milieu::Field] = &[#(#fields),*];
                    __milieu::Description { at: &[#(#at),*], fields: FIELDS, parse: #parse }
                }

                fn values(&self) -> __milieu::Value {
                    #[allow(unused_mut)]
                    let mut values = __milieu::Values::default();
                    #(#values)*
                    values.finish()
                }

                #[cfg(not(target_family = "wasm"))]
                fn outline() -> __milieu::Outline {
                    __milieu::Outline { title: #title, doc: #doc, denies_unknown_fields: #denies_unknown_fields, fields: ::std::vec![#(#outlines),*] }
                }
            }
        };
    }
}

fn name(field: &Field) -> TokenStream {
    option(field.name.as_ref().map(|name| quote!(#name)))
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(
        || quote!(::core::option::Option::None),
        |value| quote!(::core::option::Option::Some(#value)),
    )
}

fn ask(field: &Field) -> TokenStream {
    let ty = &field.ty;
    quote!((&__milieu::Ask::<#ty>(::core::marker::PhantomData)))
}

/// The function that reads a field; for an `Option`, the one that reads what is in it.
fn deserialize(field: &Field) -> TokenStream {
    let ty = field.optional_type().unwrap_or(&field.ty);
    field.deserialize_with.as_ref().map_or_else(
        || quote!(<#ty as __milieu::Deserialize>::deserialize),
        |with| quote!(#with),
    )
}

fn parse_and_check(deserialize: &TokenStream, check: Option<&Expr>) -> TokenStream {
    let check = check.map(|check| quote_spanned!(check.span()=> (#check)(&_value).map_err(__milieu::Failure::refused)?;));
    quote!(|reader| { let _value = #deserialize(reader)?; #check ::core::result::Result::Ok(()) })
}

fn default(model: &Struct, field: &Field) -> Option<TokenStream> {
    let (Field { ident, ty, .. }, whole) = (field, &model.ident);
    match (&field.default, &model.default) {
        (Some(default), _) => Some(quote!({ let value: #ty = #default(); value })),
        (None, Some(default)) => Some(quote!({ let whole: #whole = #default(); whole.#ident })),
        (None, None) => None,
    }
}

/// The field's value as a source would send it, if that is known.
fn to_value(field: &Field, reference: &TokenStream) -> TokenStream {
    let ask = ask(field);
    match (&field.serialize_with, &field.deserialize_with) {
        (Some(serialize), Some(_)) => quote!(#serialize(#reference, __milieu::Serializer).ok()),
        (None, Some(_)) => option(None),
        (_, None) => quote!(#ask.section_value(#reference).or_else(|| #ask.serialized(#reference))),
    }
}

fn nesting(field: &Field) -> TokenStream {
    let ask = ask(field);
    if field.deserialize_with.is_some() {
        option(None)
    } else {
        quote!(#ask.nesting())
    }
}

fn description(model: &Struct, field: &Field) -> TokenStream {
    let (name, nesting) = (name(field), nesting(field));
    let default = default(model, field).map(|default| {
        let value = to_value(field, &quote!(&_default));
        quote!(|| { let _default = #default; #value })
    });
    let is_required = default.is_none() && field.optional_type().is_none();
    let (default, parse) = (
        option(default),
        parse_and_check(&deserialize(field), field.check.as_ref()),
    );
    quote!(__milieu::Field { name: #name, is_required: #is_required, default: #default, parse: #parse, nesting: || #nesting })
}

fn key_method(model: &Struct, field: &Field) -> TokenStream {
    let Field {
        ident,
        visibility,
        doc,
        ..
    } = field;
    let ty = field.optional_type().unwrap_or(&field.ty);
    let path = field.name.as_ref().map_or_else(
        || quote!(self.0.clone()),
        |name| quote!(self.0.child(#name)),
    );
    let default = match (default(model, field), field.optional_type()) {
        (Some(default), Some(_)) => default,
        (default, _) => option(default),
    };
    let (deserialize, nesting) = (deserialize(field), nesting(field));
    quote! {
        #[doc = #doc]
        #visibility fn #ident(&self) -> __milieu::Key<#ty> {
            __milieu::Key::__new(#path, |reader| #deserialize(reader), || #default, #nesting)
        }
    }
}

fn outline(_: &Struct, field: &Field) -> TokenStream {
    let (Field { doc, ty, .. }, ask) = (field, ask(field));
    let schema = match &field.deserialize_with {
        Some(with) => quote!(|_| __milieu::of_type(|probe| #with(probe).map(|_: #ty| ()))),
        None => quote! {
            |open| #ask.schema(open).unwrap_or_else(|| {
                __milieu::of_type(|probe| <#ty as __milieu::Deserialize>::deserialize(probe).map(|_| ()))
            })
        },
    };
    quote!((#doc, #schema))
}
