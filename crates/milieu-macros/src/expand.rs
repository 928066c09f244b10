//! Generating the code for a struct that derives `Configuration`. The derive calls [`expand`].
//!
//! The generated code only describes the struct. The `milieu` crate works out defaults, validation
//! and the JSON Schema from that description. A *section* is a field whose type derives
//! `Configuration` too. In the generated code, `__milieu` is the facade's `__private` module.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Path};

use crate::model::{Field, Struct};

/// All code for one struct. `facade` is the crate to refer to, unless the struct names another.
pub fn expand(model: &Struct, facade: &Path) -> TokenStream {
    let crate_path = model.crate_path.as_ref().unwrap_or(facade);
    let keys_ident = format_ident!("{}Keys", model.ident);
    let keys = keys_struct(model, &keys_ident);
    let configuration = configuration_impl(model, &keys_ident);
    // The anonymous constant keeps the imports and the keys struct out of the app's namespace.
    quote! {
        const _: () = {
            use #crate_path::__private as __milieu;
            #[allow(unused_imports)]
            use __milieu::{DoesNotSerialize as _, IsPlain as _, IsSection as _, Serializes as _};

            #keys
            #configuration
        };
    }
}

/// The struct that has a method for each field's key, and the `keys()` function that leads to it.
fn keys_struct(model: &Struct, keys_ident: &Ident) -> TokenStream {
    let ident = &model.ident;
    let visibility = &model.visibility;
    let methods = model.fields.iter().map(|field| key_method(model, field));
    quote! {
        #[doc(hidden)]
        #[derive(Debug)]
        #visibility struct #keys_ident(__milieu::Path);

        #[allow(dead_code, clippy::all, clippy::pedantic)]
        impl #keys_ident { #(#methods)* }

        #[allow(dead_code)]
        impl #ident {
            /// The key of the whole struct, which has a method for the key of each field.
            #visibility fn keys() -> __milieu::Key<Self> {
                <Self as __milieu::Configuration>::keys()
            }
        }
    }
}

/// The method of the keys struct that returns one field's key.
fn key_method(model: &Struct, field: &Field) -> TokenStream {
    let Field {
        ident,
        visibility,
        doc,
        ..
    } = field;
    let key_type = field.key_type();
    let path = match field.segment() {
        Some(segment) => quote!(self.0.child(#segment)),
        None => quote!(self.0.clone()),
    };
    let default = match default_expression(model, field) {
        // The default of an optional field is an `Option` already.
        Some(default) if field.is_optional() => default,
        default => option_expression(default),
    };
    let deserialize = deserialize_function(field);
    let nesting = nesting_expression(field);
    quote! {
        #[doc = #doc]
        #visibility fn #ident(&self) -> __milieu::Key<#key_type> {
            __milieu::Key::__new(#path, |reader| #deserialize(reader), || #default, #nesting)
        }
    }
}

fn configuration_impl(model: &Struct, keys_ident: &Ident) -> TokenStream {
    let ident = &model.ident;
    let describe = describe_function(model);
    let values = values_function(model);
    let outline = outline_function(model);
    quote! {
        #[automatically_derived]
        #[allow(clippy::all, clippy::pedantic)]
        impl __milieu::Configuration for #ident {
            type Keys = #keys_ident;

            fn keys_at(path: __milieu::Path) -> #keys_ident {
                #keys_ident(path)
            }

            #describe
            #values
            #outline
        }
    }
}

/// `Configuration::describe`, from which defaults and validation follow.
fn describe_function(model: &Struct) -> TokenStream {
    let ident = &model.ident;
    let at = &model.at;
    let fields = model
        .fields
        .iter()
        .map(|field| field_description(model, field));
    let deserialize = quote!(<#ident as __milieu::Deserialize>::deserialize);
    let parse = parse_closure(&deserialize, model.check.as_ref());
    quote! {
        fn describe() -> __milieu::Description {
            const FIELDS: &[__milieu::Field] = &[#(#fields),*];
            __milieu::Description { at: &[#(#at),*], fields: FIELDS, parse: #parse }
        }
    }
}

/// One field's entry in the struct's description.
fn field_description(model: &Struct, field: &Field) -> TokenStream {
    let name = segment_expression(field);
    let default = default_closure(model, field);
    let is_required = default.is_none() && !field.is_optional();
    let default = option_expression(default);
    let parse = parse_closure(&deserialize_function(field), field.check.as_ref());
    let nesting = nesting_expression(field);
    quote! {
        __milieu::Field {
            name: #name,
            is_required: #is_required,
            default: #default,
            parse: #parse,
            nesting: || #nesting
        }
    }
}

/// `Configuration::values`, which turns an instance of the struct into JSON.
fn values_function(model: &Struct) -> TokenStream {
    let mut statements = Vec::new();
    for field in &model.fields {
        let ident = &field.ident;
        let name = segment_expression(field);
        let value = json_expression(field, &quote!(&self.#ident));
        statements.push(quote!(values.add(#name, #value);));
    }
    quote! {
        fn values(&self) -> __milieu::Value {
            #[allow(unused_mut)]
            let mut values = __milieu::Values::default();
            #(#statements)*
            values.finish()
        }
    }
}

/// `Configuration::outline`, from which the JSON Schema follows. Wasm builds leave it out.
fn outline_function(model: &Struct) -> TokenStream {
    let title = model.ident.to_string();
    let doc = &model.doc;
    let denies_unknown_fields = model.denies_unknown_fields;
    let fields = model.fields.iter().map(field_outline);
    quote! {
        #[cfg(not(target_family = "wasm"))]
        fn outline() -> __milieu::Outline {
            __milieu::Outline {
                title: #title,
                doc: #doc,
                denies_unknown_fields: #denies_unknown_fields,
                fields: ::std::vec![#(#fields),*]
            }
        }
    }
}

/// One field's entry in the outline: its doc comment, and a closure that gives its schema.
///
/// A section has a schema of its own. For any other type, a probing deserializer records which
/// kind of value the type asks for.
fn field_outline(field: &Field) -> TokenStream {
    let Field { doc, ty, .. } = field;
    let ask = ask_about_type(field);
    let schema = match &field.deserialize_with {
        Some(deserialize) => quote! {
            |_| __milieu::of_type(|probe| #deserialize(probe).map(|_: #ty| ()))
        },
        None => quote! {
            |open| #ask.schema(open).unwrap_or_else(|| {
                __milieu::of_type(
                    |probe| <#ty as __milieu::Deserialize>::deserialize(probe).map(|_| ())
                )
            })
        },
    };
    quote!((#doc, #schema))
}

/// A closure that deserializes a value, applies the `check` function to it, and discards it.
fn parse_closure(deserialize: &TokenStream, check: Option<&Expr>) -> TokenStream {
    let check_statement = match check {
        // With this span, a type error points at the function in the attribute.
        Some(check) => quote_spanned! {check.span()=>
            (#check)(&_value).map_err(__milieu::Failure::refused)?;
        },
        None => TokenStream::new(),
    };
    quote! {
        |reader| {
            let _value = #deserialize(reader)?;
            #check_statement
            ::core::result::Result::Ok(())
        }
    }
}

/// The function that deserializes the field's [key type](Field::key_type).
fn deserialize_function(field: &Field) -> TokenStream {
    if let Some(deserialize) = &field.deserialize_with {
        return quote!(#deserialize);
    }
    let key_type = field.key_type();
    quote!(<#key_type as __milieu::Deserialize>::deserialize)
}

/// An expression for the field's own default, or else for its value in the struct's default.
fn default_expression(model: &Struct, field: &Field) -> Option<TokenStream> {
    let Field { ident, ty, .. } = field;
    if let Some(default) = &field.default {
        return Some(quote!({ let value: #ty = #default(); value }));
    }
    let struct_default = model.default.as_ref()?;
    let struct_ident = &model.ident;
    Some(quote!({ let whole: #struct_ident = #struct_default(); whole.#ident }))
}

/// A closure that gives the field's default as JSON. `None` if the field has no default.
fn default_closure(model: &Struct, field: &Field) -> Option<TokenStream> {
    let default = default_expression(model, field)?;
    let json = json_expression(field, &quote!(&_default));
    Some(quote!(|| { let _default = #default; #json }))
}

/// An `Option` expression for the field's value, behind `reference`, as a source would send it.
fn json_expression(field: &Field, reference: &TokenStream) -> TokenStream {
    if field.deserialize_with.is_none() {
        let ask = ask_about_type(field);
        return quote!(#ask.section_value(#reference).or_else(|| #ask.serialized(#reference)));
    }
    // A custom function may read another form than the type's own `Serialize` writes. Only a
    // matching `serialize_with` gives that form.
    match &field.serialize_with {
        Some(serialize) => quote!(#serialize(#reference, __milieu::Serializer).ok()),
        None => option_expression(None),
    }
}

/// An `Option` expression that is `Some` if the field is a section. A field with a custom
/// deserializer never counts as a section.
fn nesting_expression(field: &Field) -> TokenStream {
    if field.deserialize_with.is_some() {
        return option_expression(None);
    }
    let ask = ask_about_type(field);
    quote!(#ask.nesting())
}

/// An `Option` expression for the field's [segment](Field::segment).
fn segment_expression(field: &Field) -> TokenStream {
    option_expression(field.segment().map(|segment| quote!(#segment)))
}

/// An expression whose methods tell whether the field's type is a section, or can be serialized.
///
/// A macro cannot see which traits a type implements, so the compiler decides by autoref
/// specialization: a method call on this expression resolves to `IsSection` or `Serializes` if the
/// type meets the trait's bound, and otherwise to `IsPlain` or `DoesNotSerialize`.
fn ask_about_type(field: &Field) -> TokenStream {
    let ty = &field.ty;
    quote!((&__milieu::Ask::<#ty>(::core::marker::PhantomData)))
}

/// The expression `Some(value)` or `None`.
fn option_expression(value: Option<TokenStream>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}
