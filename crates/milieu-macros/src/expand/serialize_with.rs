//! Writing a field in the format that its `deserialize_with` or `with` reads.
//!
//! The `serialize` of a `with` need not exist or fit unless the struct derives `Serialize`, which
//! cannot be seen from here. So it is called only in ways that compile without it.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ExprPath, GenericArgument, PathArguments, Type};

use crate::model::Field;
use crate::type_names::leaf_types_in;

/// An `Option` expression for the core's `SerializeFn`.
pub fn of_field(field: &Field) -> TokenStream {
    let ty = &field.ty;
    let call = match (&field.serialize_with, &field.with) {
        (Some(function), _) => {
            serde_with_adapter(function, 1, ty).or_else(|| Some(Call::new(quote!(#function))))
        }
        (None, Some(with)) => serde_with_adapter(with, 0, ty).or_else(|| of_module(with, ty)),
        (None, None) => None,
    };
    let Some(Call { function, bounds }) = call else {
        return quote!(::core::option::Option::None);
    };
    // A bound with `for` may be false. The constant is then that of `Otherwise`.
    quote!({
        struct __Format;

        impl __milieu::Otherwise for __Format {}

        impl __Format where #(for<'__any> #bounds),* {
            const SERIALIZE: ::core::option::Option<__milieu::SerializeFn> =
                ::core::option::Option::Some(|__value| {
                    #function(__milieu::borrow::<#ty>(__value), __milieu::Serializer).ok()
                });
        }

        __Format::SERIALIZE
    })
}

/// A function, and the bounds under which a call of it compiles.
struct Call {
    function: TokenStream,
    bounds: Vec<TokenStream>,
}

impl Call {
    fn new(function: TokenStream) -> Self {
        let bounds = Vec::new();
        Self { function, bounds }
    }
}

/// A module's `serialize` may be generic, and no macro can see its bounds. Nearly all ask for
/// `Serialize` or for `Display`, so it is called only where the field's types have both.
fn of_module(with: &ExprPath, ty: &Type) -> Option<Call> {
    let is_module = with.path.segments.iter().all(|segment| {
        segment.arguments.is_none() && !segment.ident.to_string().starts_with(char::is_uppercase)
    });
    if with.qself.is_some() || !is_module {
        return None;
    }
    // The module's function hides the stand-in, if the module has one.
    let function = quote!(({
        use __milieu::cannot_serialize as serialize;
        {
            use #with::*;
            serialize
        }
    }));
    let bound = |ty| quote!(#ty: __milieu::serde::Serialize + ::core::fmt::Display);
    let bounds = leaf_types_in(ty).into_iter().map(bound).collect();
    Some(Call { function, bounds })
}

/// For a path that `#[serde_as]` has written: `serde_with::As::<Adapter>`, and then `trailing` more
/// segments. Many adapters can only deserialize.
fn serde_with_adapter(path: &ExprPath, trailing: usize, ty: &Type) -> Option<Call> {
    let path = &path.path;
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
    let serialize_as = quote!(#colon #(#crate_path::)* SerializeAs<#ty>);
    Some(Call {
        function: quote!(<#adapter as #serialize_as>::serialize_as),
        bounds: vec![quote!(#adapter: #serialize_as)],
    })
}
