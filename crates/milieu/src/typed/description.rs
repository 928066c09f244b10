//! The description of a type, as the derive writes it. None of this is for people to use.

#![allow(
    clippy::exhaustive_enums,
    missing_debug_implementations,
    reason = "only the derive names these"
)]

use std::any::{Any, TypeId};

#[cfg(not(target_family = "wasm"))]
use super::schema::ReadProbe;
use crate::deserialize::Parse;
use crate::document::Document;
use crate::path::Path;
use crate::spelling::twin_hash;
use crate::typed::kept::Copier;

/// A value of the type that the [`Type`] beside it describes.
pub type Boxed = Box<dyn Any>;

/// The function of a `#[milieu(check = …)]`. Its error is the reason for the refusal.
pub type CheckFn = fn(&dyn Any) -> Result<(), String>;

#[derive(Clone, Copy)]
pub enum Type {
    /// Only serde knows the inside.
    Plain(Plain),
    /// A well-known holder of other types, such as `Option`, `Vec` or `HashMap`.
    Container(Container),
    /// A type that derives `Configuration`, or a tuple.
    Derived(&'static Derived),
}

#[derive(Clone, Copy)]
pub struct Plain {
    pub(super) parse: Parse<Boxed>,
    pub(super) type_name: Note,
    #[cfg(not(target_family = "wasm"))]
    pub(super) probe: ReadProbe,
    pub(super) abilities: Abilities,
    /// Set if the field has a `deserialize_with`.
    pub(super) custom: Option<Custom>,
}

/// What a field with a `deserialize_with` has besides that function.
#[derive(Clone, Copy)]
pub(super) struct Custom {
    /// The function that writes the same format, if one is known.
    pub serialize: SerializeFn,
    /// The field's type, which may hold checks.
    pub ty: fn() -> Type,
}

/// Gives `None` if the value cannot be serialized.
pub type SerializeFn = fn(&dyn Any) -> Option<Document>;

pub type CopierFn = fn(&dyn Any) -> Copier;

pub type EqualsFn = fn(&dyn Any, &dyn Any) -> bool;

/// Gives the index of a value's variant, and its parts.
pub type PartsFn = fn(&dyn Any) -> (usize, Vec<&dyn Any>);

/// The traits that a plain type happens to have.
#[derive(Clone, Copy)]
pub struct Abilities {
    /// From `Serialize`.
    pub serialize: Option<SerializeFn>,
    /// From `Clone`, `Send` and `Sync`.
    pub copier: Option<CopierFn>,
    /// From `PartialEq`.
    pub equals: Option<EqualsFn>,
}

#[derive(Clone, Copy)]
pub struct Container {
    pub(super) holds: Holds,
    /// The type of the items, or of a map's values.
    pub(super) inner: fn() -> Type,
    pub(super) assembly: Assembly,
}

/// How a container holds its values.
#[derive(Clone, Copy)]
pub(super) enum Holds {
    /// `None` is variant 0, and `Some` is variant 1.
    Option,
    /// `Box`, `Rc` or `Arc`.
    Pointer,
    /// An array has a `length`.
    List { length: Option<usize> },
    /// The parts are the keys and the values in turn.
    Map { key: fn() -> Type },
}

/// How a value is taken apart, and put together. Its *parts* are its fields or items, in order.
#[derive(Clone, Copy)]
pub struct Assembly {
    pub parts: PartsFn,
    /// Gives the value back if its parts cannot be moved out, as those of a shared `Arc` cannot.
    pub into_parts: fn(Boxed) -> Result<Vec<Boxed>, Boxed>,
    /// Takes the index of a variant, and its parts.
    pub assemble: fn(usize, Vec<Boxed>) -> Boxed,
}

pub struct Derived {
    pub name: Note,
    pub doc: Note,
    pub id: fn() -> TypeId,
    /// The segments of `#[milieu(at = "…")]`.
    pub at: &'static [&'static str],
    pub is_enum: bool,
    /// A struct has one.
    pub variants: &'static [Variant],
    pub denies_unknown_fields: bool,
    /// The function behind a struct's `#[serde(default)]`.
    pub default: Option<fn() -> Boxed>,
    pub check: Option<CheckFn>,
    /// Whether the type is read as described here. It is not if it has `#[serde(from = "…")]`, or
    /// a `Deserialize` that was written by hand.
    pub reads_as_described: fn() -> bool,
    /// The type as serde reads it.
    pub plain: fn() -> Plain,
    pub assembly: Assembly,
}

pub struct Variant {
    /// The name that serde reads, and then its aliases. A struct has none.
    pub names: &'static [&'static str],
    pub doc: Note,
    pub tagging: Tagging,
    pub style: Style,
    pub fields: &'static [Field],
    /// If this is set, no field is flattened, has an alias or is the twin of another. Finding that
    /// out at each read would take time in step with the number of fields.
    pub is_regular: bool,
}

/// Where an enum's value names its variant.
#[derive(Clone, Copy, PartialEq)]
pub enum Tagging {
    /// In its only key.
    External,
    Internal {
        tag: &'static str,
    },
    Adjacent {
        tag: &'static str,
        content: &'static str,
    },
    /// Nowhere. A struct counts as untagged too.
    Untagged,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Named,
    /// One field has [`Role::Content`], and any others are skipped.
    Newtype,
    Unit,
    /// A unit variant with `#[serde(other)]`.
    Other,
    /// A variant with `#[serde(skip)]`.
    Skipped,
    /// A tuple, or a variant with a `deserialize_with`. Serde reads these.
    Opaque,
}

pub struct Field {
    /// The name that serde reads.
    pub name: &'static str,
    /// From [`hash_of_name`].
    pub name_hash: u32,
    pub aliases: &'static [&'static str],
    pub doc: Note,
    pub role: Role,
    pub ty: fn() -> Type,
    pub default: Option<FieldDefault>,
    pub check: Option<CheckFn>,
}

/// The hash by which an object finds the member with this name.
pub const fn hash_of_name(name: &str) -> u32 {
    twin_hash(name)
}

#[derive(Clone, Copy)]
pub enum FieldDefault {
    /// The function of `#[serde(default)]`, or the expression of `#[milieu(default = …)]`.
    Function(fn() -> Boxed),
    Literal(Literal),
}

/// A literal in `#[milieu(default = …)]` that is no Rust value of the field's type, as `"30s"` is no
/// `Duration`. It is read as a source's value would be.
#[derive(Clone, Copy)]
pub struct Literal {
    pub json: &'static str,
    /// The field's type as serde reads it.
    pub plain: fn() -> Plain,
}

/// Where a field's value lies.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// In the member of that name.
    Named,
    /// In the members that no named field takes.
    Flattened,
    /// The field's value is the struct's whole value, as in a newtype.
    Content,
    /// Nowhere: the field always has its default.
    Skipped,
}

/// Text that only the schema, a server's errors and the inspector need. A browser build without the
/// inspector leaves it out.
#[derive(Clone, Copy)]
pub struct Note(#[cfg(any(not(target_family = "wasm"), feature = "inspector"))] &'static str);

#[cfg(any(not(target_family = "wasm"), feature = "inspector"))]
impl Note {
    pub const fn new(text: &'static str) -> Self {
        Self(text)
    }

    pub(super) fn text(self) -> &'static str {
        self.0
    }
}

#[cfg(not(any(not(target_family = "wasm"), feature = "inspector")))]
impl Note {
    pub const fn new(_text: &'static str) -> Self {
        Self()
    }

    pub(super) fn text(self) -> &'static str {
        ""
    }
}

impl Type {
    /// The type as serde reads it, unless Milieu reads it field by field or item by item.
    pub(super) fn as_plain(self) -> Option<Plain> {
        match self {
            Self::Plain(plain) => Some(plain),
            Self::Container(_) => None,
            Self::Derived(derived) => {
                let is_for_serde = if derived.is_enum {
                    derived.tagging() == Tagging::Untagged
                } else {
                    !matches!(derived.variants[0].style, Style::Named | Style::Newtype)
                };
                if is_for_serde || !(derived.reads_as_described)() {
                    Some((derived.plain)())
                } else {
                    None
                }
            }
        }
    }

    /// The description of a struct that is read field by field. It may be a newtype.
    pub(super) fn as_struct(self) -> Option<&'static Derived> {
        match self {
            Self::Derived(derived) if !derived.is_enum && self.as_plain().is_none() => {
                Some(derived)
            }
            _ => None,
        }
    }

    /// The type whose value stands for this one's: the inside of an `Option`, a pointer or a
    /// newtype, at any depth. For all other types, this one.
    pub(super) fn unwrapped(self) -> Type {
        let inner = match self {
            Self::Container(Container {
                holds: Holds::Option | Holds::Pointer,
                inner,
                ..
            }) => Some(inner),
            _ => self.as_struct().and_then(|it| it.variants[0].content()),
        };
        match inner {
            Some(inner) => inner().unwrapped(),
            None => self,
        }
    }
}

impl Derived {
    pub(super) fn path(&self) -> Path {
        let mut path = Path::root();
        for segment in self.at {
            path.push((*segment).into());
        }
        path
    }

    pub(super) fn has_named_fields(&self) -> bool {
        !self.is_enum && self.variants[0].style == Style::Named
    }

    /// One untagged variant makes the whole enum untagged, since serde then tries them in turn.
    pub(super) fn tagging(&self) -> Tagging {
        // Serde wants the untagged variants last.
        match self.variants.last() {
            Some(last) => last.tagging,
            None => Tagging::Untagged,
        }
    }
}

impl Variant {
    /// The type inside a newtype.
    pub(super) fn content(&self) -> Option<fn() -> Type> {
        if self.style == Style::Named {
            return None;
        }
        let mut fields = self.fields.iter();
        Some(fields.find(|field| field.role == Role::Content)?.ty)
    }
}

impl Field {
    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    pub(super) fn literal(&self) -> Option<Literal> {
        match self.default? {
            FieldDefault::Literal(literal) => Some(literal),
            FieldDefault::Function(_) => None,
        }
    }

    /// The field's path, where its struct lies at `parent`.
    pub(super) fn path_in(&self, parent: &Path) -> Path {
        match self.role {
            Role::Named | Role::Skipped => parent.child(self.name),
            Role::Flattened | Role::Content => parent.clone(),
        }
    }
}
