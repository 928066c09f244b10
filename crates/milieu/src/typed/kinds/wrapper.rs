//! Types whose value is that of the one type inside: `Option`, `Box`, `Rc`, `Arc` and a newtype.
//!
//! They read and merge as that type does, and hand it their default. Only an `Option` has rules of
//! its own: `null` and no value are `None`, and the layer of defaults has none for the fields inside
//! it, or it would never be absent.

use std::any::Any;
use std::rc::Rc;
use std::sync::Arc;

use super::structure::{Regular, Struct, StructMerge, read_fields};
use crate::error::Error;
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::typed::check::Blamed;
use crate::typed::defaults::{DefaultUse, DefaultsWalk, Fallback, FieldPath, fallback_of};
use crate::typed::merging::{Aligner, Pair};
use crate::typed::outline::Outline;
use crate::typed::parts::{Copier, Disassembly, NoTree, PartName, Pieces, Purpose};
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{
    Boxed, Described, Kind, KindFn, Merge, MergeFn, Parts, PartsFn, Type, borrow, boxed, next_part,
    unbox,
};
use crate::value::{Data, Node};

const INSIDE: PartName<'static> = PartName::Item(0);

/// An `Option` or a pointer. Its one part is what is inside, and `None` has no part.
pub trait Wraps: Any {
    const IS_OPTION: bool;
    const DISASSEMBLY: Disassembly;
}

impl<T: Any> Wraps for Option<T> {
    const IS_OPTION: bool = true;
    const DISASSEMBLY: Disassembly = Disassembly {
        borrow: |value| match borrow::<Self>(value) {
            None => (0, Vec::new()),
            Some(inner) => (0, vec![inner]),
        },
        into_parts: |value| Ok(unbox::<Self>(value).into_iter().map(boxed).collect()),
        assemble: |_, mut parts| boxed(parts.pop().map(unbox::<T>)),
    };
}

macro_rules! pointer {
    ($pointer:ident, $try_unwrap:expr) => {
        impl<T: Any> Wraps for $pointer<T> {
            const IS_OPTION: bool = false;
            const DISASSEMBLY: Disassembly = Disassembly {
                borrow: |value| (0, vec![&**borrow::<Self>(value)]),
                into_parts: |value| {
                    let try_unwrap: fn(Self) -> Result<T, Self> = $try_unwrap;
                    match try_unwrap(unbox(value)) {
                        Ok(inner) => Ok(vec![boxed(inner)]),
                        Err(shared) => Err(boxed(shared)),
                    }
                },
                assemble: |_, parts| boxed(Self::new(next_part(&mut parts.into_iter()))),
            };
        }
    };
}

pointer!(Box, |pointer| Ok(*pointer));
pointer!(Rc, Rc::try_unwrap);
pointer!(Arc, Arc::try_unwrap);

/// `D` describes what is inside `C`.
pub(in crate::typed) const fn of<C: Wraps, D: Described>() -> Type {
    Type {
        kind: || {
            const {
                &Wrapper {
                    is_option: C::IS_OPTION,
                    inner: D::TYPE.kind,
                    assemble: C::DISASSEMBLY.assemble,
                }
            }
        },
        merge: || {
            const {
                &WrapperMerge {
                    is_option: C::IS_OPTION,
                    inner: D::TYPE.merge,
                }
            }
        },
        parts: || {
            const {
                &WrapperParts {
                    inner: D::TYPE.parts,
                    disassembly: C::DISASSEMBLY,
                }
            }
        },
    }
}

// The derive knows a wrapper by its type's name. These impls serve one that lies behind a `type` alias.

impl<T: Described> Described for Option<T> {
    const TYPE: Type = of::<Self, T>();
}

impl<T: Described> Described for Rc<T> {
    const TYPE: Type = of::<Self, T>();
}

impl<T: Described> Described for Arc<T> {
    const TYPE: Type = of::<Self, T>();
}

struct Wrapper {
    is_option: bool,
    inner: KindFn,
    assemble: fn(usize, Vec<Boxed>) -> Boxed,
}

impl Kind for Wrapper {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        if self.is_option && node.is_none_or(Node::is_null) {
            // A field inside `None` has no value, and no default either.
            return match at.route {
                [] => Outcome::Value((self.assemble)(0, Vec::new())),
                _ => Outcome::DeadEnd,
            };
        }
        let fallback = fallback_of(INSIDE, fallback);
        let outcome = match node {
            Some(node) => reading.read((self.inner)(), node, fallback.as_deref(), at),
            None => (self.inner)().read(reading, None, None, at),
        };
        match outcome {
            Outcome::Value(inner) if at.route.is_empty() => {
                Outcome::Value((self.assemble)(0, vec![inner]))
            }
            outcome => outcome,
        }
    }

    fn is_optional(&'static self, settings: &Settings) -> bool {
        self.is_option || (self.inner)().is_optional(settings)
    }

    fn outline(&'static self) -> Outline {
        if self.is_option {
            Outline::Optional(self.inner)
        } else {
            Outline::Pointer(self.inner)
        }
    }
}

struct WrapperMerge {
    is_option: bool,
    inner: MergeFn,
}

impl Merge for WrapperMerge {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        (self.inner)().align(aligner, pair, path);
    }

    fn defaults_inside(
        &self,
        walk: &DefaultsWalk<'_>,
        given: &[Node],
        fallback: Option<&dyn Fallback>,
        at: FieldPath<'_>,
    ) -> Option<Option<Node>> {
        if self.is_option {
            return None;
        }
        let fallback = fallback_of(INSIDE, fallback);
        Some(walk.defaults((self.inner)(), given, fallback.as_deref(), at))
    }

    fn is_overridden(&self, walk: &DefaultsWalk<'_>, given: &[Node]) -> bool {
        (self.inner)().is_overridden(walk, given)
    }
}

struct WrapperParts {
    inner: PartsFn,
    disassembly: Disassembly,
}

impl Parts for WrapperParts {
    fn to_tree(&self, value: &dyn Any, purpose: Purpose) -> Result<Node, NoTree> {
        match self.disassembly.parts(value).pop() {
            Some(inner) => (self.inner)().to_tree(inner, purpose),
            None => Ok(Node::new(Data::Null)),
        }
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        self.disassembly.copier(value, &|_| (self.inner)())
    }

    fn default_use(&self, _: &Node, _: &Reading<'_>) -> DefaultUse {
        DefaultUse::ByParts
    }

    fn table_of_part(&self, _: PartName<'_>) -> Option<&'static dyn Parts> {
        Some((self.inner)())
    }

    fn take_apart(&self, value: Boxed) -> Pieces {
        self.disassembly.take_apart(value, &|_| (self.inner)())
    }

    fn follow(&self, value: Boxed, route: &[usize]) -> Option<Boxed> {
        (self.inner)().follow(self.take_apart(value).take(INSIDE)?, route)
    }

    fn check(&self, value: &dyn Any, blamed: &Blamed<'_>, problems: &mut Vec<Error>) {
        if let Some(inner) = self.disassembly.parts(value).pop() {
            (self.inner)().check(inner, blamed, problems);
        }
    }
}

/// A struct or variant with one field of the role [`Content`](super::structure::Role::Content).
pub struct Newtype(pub &'static Struct);

impl Kind for Newtype {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        read_fields(&Regular(self.0), reading, node, fallback, at)
    }

    fn is_optional(&'static self, settings: &Settings) -> bool {
        let content = self.0.content();
        content.is_some_and(|field| (field.kind)().is_optional(settings))
    }

    fn outline(&'static self) -> Outline {
        Outline::Struct(self.0)
    }
}

pub struct NewtypeMerge {
    pub content: MergeFn,
    pub fields: StructMerge,
}

impl Merge for NewtypeMerge {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        (self.content)().align(aligner, pair, path);
    }

    fn defaults_inside(
        &self,
        walk: &DefaultsWalk<'_>,
        given: &[Node],
        fallback: Option<&dyn Fallback>,
        at: FieldPath<'_>,
    ) -> Option<Option<Node>> {
        self.fields.defaults_inside(walk, given, fallback, at)
    }

    fn is_overridden(&self, walk: &DefaultsWalk<'_>, given: &[Node]) -> bool {
        (self.content)().is_overridden(walk, given)
    }
}
