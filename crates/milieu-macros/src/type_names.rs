//! What the name of a type says about it. That is all that a macro can see.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use syn::{GenericArgument, PathArguments, PathSegment, Type, TypeTuple};

const LISTS: [&str; 6] = [
    "Vec",
    "VecDeque",
    "LinkedList",
    "BTreeSet",
    "HashSet",
    "IndexSet",
];
const MAPS: [&str; 3] = ["BTreeMap", "HashMap", "IndexMap"];
const POINTERS: [&str; 3] = ["Box", "Rc", "Arc"];
/// Types of the standard library that have no `Display`, so that no module for them asks for it.
const WITHOUT_DISPLAY: [&str; 3] = ["Duration", "SystemTime", "PathBuf"];

/// A type that holds other types, and that Milieu looks into.
///
/// Another crate's container may refuse values in its own `Deserialize`, or have a capacity. So
/// only these well-known ones are put together by Milieu.
pub enum Container<'a> {
    /// An `Option`, an array, or a pointer to another container.
    Holder(&'a Type),
    List(&'a Type),
    Map {
        key: &'a Type,
        value: &'a Type,
    },
    Tuple(&'a TypeTuple),
}

impl<'a> Container<'a> {
    pub fn of(ty: &'a Type) -> Option<Self> {
        match without_group(ty) {
            Type::Array(array) => return Some(Self::Holder(&array.elem)),
            Type::Tuple(tuple) if !tuple.elems.is_empty() => return Some(Self::Tuple(tuple)),
            _ => {}
        }
        let name = last_segment(ty)?.ident.to_string();
        let name = name.as_str();
        match *type_arguments(ty)?.as_slice() {
            [inner] if name == "Option" => Some(Self::Holder(inner)),
            // Any other type behind a pointer may be unsized, as `str` is.
            [inner] if POINTERS.contains(&name) && Self::of(inner).is_some() => {
                Some(Self::Holder(inner))
            }
            // A further argument is a hasher.
            [item] | [item, _] if LISTS.contains(&name) => Some(Self::List(item)),
            [key, value] | [key, value, _] if MAPS.contains(&name) => {
                Some(Self::Map { key, value })
            }
            _ => None,
        }
    }
}

/// The types that `ty` is made of, less containers and those in [`WITHOUT_DISPLAY`].
pub fn leaf_types_in(ty: &Type) -> Vec<&Type> {
    let inner: Vec<&Type> = match Container::of(ty) {
        Some(Container::Holder(inner) | Container::List(inner)) => vec![inner],
        Some(Container::Map { key, value }) => vec![key, value],
        Some(Container::Tuple(tuple)) => tuple.elems.iter().collect(),
        None if last_segment(ty)
            .is_some_and(|it| WITHOUT_DISPLAY.iter().any(|name| it.ident == name)) =>
        {
            Vec::new()
        }
        None => return vec![ty],
    };
    inner.into_iter().flat_map(leaf_types_in).collect()
}

/// `Vec<u8>` in `std::vec::Vec<u8>`.
pub fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match without_group(ty) {
        Type::Path(type_path) => type_path.path.segments.last(),
        _ => None,
    }
}

/// The arguments in a type's angle brackets, if they are all types.
pub fn type_arguments(ty: &Type) -> Option<Vec<&Type>> {
    let PathArguments::AngleBracketed(generics) = &last_segment(ty)?.arguments else {
        return None;
    };
    let mut types = Vec::new();
    for argument in &generics.args {
        let GenericArgument::Type(ty) = argument else {
            return None;
        };
        types.push(ty);
    }
    Some(types)
}

/// A type that comes from a `macro_rules!` parameter is wrapped in an invisible group.
fn without_group(mut ty: &Type) -> &Type {
    while let Type::Group(group) = ty {
        ty = &group.elem;
    }
    ty
}

/// Puts `name` in the place of each `Self`, which means nothing outside the type's definition.
pub fn replace_self(tokens: TokenStream, name: &Ident) -> TokenStream {
    let replace = |token: TokenTree| match token {
        TokenTree::Ident(ident) if ident == "Self" => name.clone().into(),
        TokenTree::Group(group) => {
            let mut new_group = Group::new(group.delimiter(), replace_self(group.stream(), name));
            new_group.set_span(group.span());
            new_group.into()
        }
        other => other,
    };
    tokens.into_iter().map(replace).collect()
}
