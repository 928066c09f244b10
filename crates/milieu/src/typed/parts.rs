//! Taking a Rust value apart, and copying it, by its description.

use std::any::Any;
use std::sync::Arc;

use super::description::{Assembly, Boxed, Holds, Plain, Type};
use super::picture::{proven_picture, read_back};
use crate::typed::kept::Copier;

impl Type {
    /// `None` for a plain type, which has no parts that Milieu knows of.
    pub(super) fn assembly(self) -> Option<Assembly> {
        match self {
            Self::Plain(_) => None,
            Self::Container(container) => Some(container.assembly),
            Self::Derived(derived) => Some(derived.assembly),
        }
    }

    /// The type of one of the parts of a value.
    pub(super) fn of_part(self, variant: usize, index: usize) -> Type {
        match self {
            Self::Plain(_) => self,
            Self::Container(container) => match container.holds {
                Holds::Map { key } if index.is_multiple_of(2) => key(),
                _ => (container.inner)(),
            },
            Self::Derived(derived) => (derived.variants[variant].fields[index].ty)(),
        }
    }
}

/// The variant and the parts of a value. A part that can be neither moved nor copied is `None`.
pub(super) fn take_apart(value: Boxed, ty: Type) -> (usize, Vec<Option<Boxed>>) {
    let Some(assembly) = ty.assembly() else {
        return (0, Vec::new());
    };
    let (variant, _) = (assembly.parts)(&*value);
    let mut owned = Vec::new();
    match (assembly.into_parts)(value) {
        Ok(parts) => owned.extend(parts.into_iter().map(Some)),
        Err(value) => {
            for (index, part) in (assembly.parts)(&*value).1.into_iter().enumerate() {
                owned.push(copier_of(part, ty.of_part(variant, index)).and_then(|copy| copy()));
            }
        }
    }
    (variant, owned)
}

/// A function that makes copies of `value`, if each of its parts can be copied in some way.
///
/// The parts are copied one by one even where the whole has `Clone`. A clone of an `Arc` is shared,
/// and could not be taken apart again.
pub(super) fn copier_of(value: &dyn Any, ty: Type) -> Option<Copier> {
    let by_parts = copier_by_parts(value, ty);
    match ty {
        Type::Plain(plain) => plain_copier(value, plain),
        Type::Container(_) => by_parts,
        Type::Derived(derived) => by_parts.or_else(|| plain_copier(value, (derived.plain)())),
    }
}

fn copier_by_parts(value: &dyn Any, ty: Type) -> Option<Copier> {
    let assembly = ty.assembly()?;
    let (variant, parts) = (assembly.parts)(value);
    let mut copiers = Vec::with_capacity(parts.len());
    for (index, part) in parts.into_iter().enumerate() {
        copiers.push(copier_of(part, ty.of_part(variant, index))?);
    }
    Some(Arc::new(move || {
        let mut copies = Vec::with_capacity(copiers.len());
        for copy in &copiers {
            copies.push(copy()?);
        }
        Some((assembly.assemble)(variant, copies))
    }))
}

fn plain_copier(value: &dyn Any, plain: Plain) -> Option<Copier> {
    if let Some(copier) = plain.abilities.copier {
        return Some(copier(value));
    }
    // Without `Clone`, a copy can be read from a picture that is known to give an equal value.
    let picture = proven_picture(value, plain)?;
    Some(Arc::new(move || read_back(&picture, plain)))
}
