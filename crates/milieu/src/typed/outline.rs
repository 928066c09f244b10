//! A type as plain data, for all that only looks at it: the schema, the search for typos, `paths()`
//! and the inspector.

use std::any::TypeId;

use super::kinds::by_serde::BySerde;
use super::kinds::enumeration::Enum;
use super::kinds::plain::Plain;
use super::kinds::structure::{Field, Role, Struct};
use super::tables::KindFn;
use crate::path::Path;
use crate::spelling::are_twins;

#[derive(Clone, Copy)]
pub(crate) enum Outline {
    /// A scalar, or any other type whose inside only serde knows.
    Plain(&'static Plain),
    BySerde(&'static BySerde),
    Optional(KindFn),
    Pointer(KindFn),
    #[cfg_attr(
        target_family = "wasm",
        allow(dead_code, reason = "only a schema needs the length")
    )]
    List {
        item: KindFn,
        length: Option<usize>,
    },
    /// With the type of the map's values.
    Map(KindFn),
    /// A struct with named fields, or a newtype.
    Struct(&'static Struct),
    Enum(&'static Enum),
}

impl Outline {
    pub fn of(kind: KindFn) -> Self {
        kind().outline()
    }

    /// The type whose value stands for this one's: the inside of an `Option`, a pointer or a newtype,
    /// at any depth. For all other types, this one.
    pub fn unwrapped(self) -> Self {
        let inner = match self {
            Self::Optional(inner) | Self::Pointer(inner) => Some(inner),
            Self::Struct(fields) => fields.content().map(|field| field.kind),
            _ => None,
        };
        match inner {
            Some(inner) => Self::of(inner).unwrapped(),
            None => self,
        }
    }

    /// The type as serde reads it, unless Milieu reads it field by field or item by item.
    pub(super) fn as_plain(self) -> Option<&'static Plain> {
        match self {
            Self::Plain(plain) => Some(plain),
            Self::BySerde(by_serde) => Some(&by_serde.plain),
            _ => None,
        }
    }

    /// The fields that have keys: those of a struct, or of an `Option` of one, whoever reads it.
    pub fn fields_with_keys(self) -> Option<&'static Struct> {
        match self {
            Self::Optional(inner) => Self::of(inner).fields_with_keys(),
            Self::BySerde(by_serde) => Self::of(by_serde.declared?).fields_with_keys(),
            Self::Struct(fields) => Some(fields),
            _ => None,
        }
    }

    /// Adds the path of every field, those of nested structs one by one. This type lies at `path`.
    pub fn collect_paths(self, path: Path, paths: &mut Vec<Path>) {
        let Some(section) = self.fields_with_keys().filter(|it| it.content().is_none()) else {
            return paths.push(path);
        };
        for field in section.fields.iter().filter(|it| it.role != Role::Skipped) {
            Self::of(field.kind).collect_paths(field.path_in(&path), paths);
        }
    }

    /// See [`Declaration::may_relate_members_of`]. This type lies `depth` segments along `section`.
    fn may_relate_members_of(self, section: &Path, depth: usize) -> bool {
        let next = section.segments().nth(depth);
        let Self::Struct(object) = self else {
            return !matches!((self, next), (Self::Map(_), None));
        };
        let may_relate = |field: &Field| match field.role {
            Role::Named if next.is_some_and(|next| field.names().any(|it| are_twins(it, next))) => {
                field.check.is_some()
                    || Self::of(field.kind).may_relate_members_of(section, depth + 1)
            }
            Role::Named | Role::Skipped => false,
            Role::Flattened | Role::Content => true,
        };
        object.check.is_some() || object.fields.iter().any(may_relate)
    }

    /// Calls `visit` with each struct at or below this type, and its path. The items of a list or
    /// map count as lying at `*`. `open` holds the structs on the way, which are not entered again.
    pub fn for_each_section(
        self,
        path: &Path,
        open: &mut Vec<TypeId>,
        visit: &mut dyn FnMut(&'static Declaration, &Path),
    ) {
        match self {
            Self::Optional(inner)
            | Self::Pointer(inner)
            | Self::BySerde(&BySerde {
                declared: Some(inner),
                ..
            }) => Self::of(inner).for_each_section(path, open, visit),
            Self::List { item, .. } | Self::Map(item) => {
                Self::of(item).for_each_section(&path.child("*"), open, visit);
            }
            Self::Enum(choice) => {
                for variant in choice.variants {
                    let path = variant
                        .content_key()
                        .map_or(path.clone(), |key| path.child(key));
                    Self::Struct(variant.fields).for_each_section(&path, open, visit);
                }
            }
            Self::Struct(section) if !open.contains(&section.declaration.id()) => {
                visit(section.declaration, path);
                open.push(section.declaration.id());
                for field in section.fields {
                    Self::of(field.kind).for_each_section(&field.path_in(path), open, visit);
                }
                open.pop();
            }
            _ => {}
        }
    }
}

/// The facts about a type that derives `Configuration`, whatever its kind.
pub struct Declaration {
    pub name: Note,
    pub doc: Note,
    pub type_id: fn() -> TypeId,
    /// The segments of `#[milieu(at = "…")]`.
    pub at: &'static [&'static str],
    pub kind: KindFn,
}

impl Declaration {
    pub(crate) fn id(&self) -> TypeId {
        (self.type_id)()
    }

    /// Where the type lies, as a configuration.
    pub(crate) fn path(&self) -> Path {
        let mut path = Path::root();
        for segment in self.at {
            path.push((*segment).into());
        }
        path
    }

    pub(crate) fn outline(&self) -> Outline {
        Outline::of(self.kind)
    }

    /// Whether a check or a `Deserialize` of the app's may refuse members of `section` together that each fit alone.
    #[cfg_attr(
        target_family = "wasm",
        allow(dead_code, reason = "only a server has rules")
    )]
    pub(crate) fn may_relate_members_of(&self, section: &Path) -> bool {
        section.starts_with(&self.path())
            && self.outline().may_relate_members_of(section, self.at.len())
    }
}

/// Text that only the schema, a server's errors and the inspector need. A browser build without the
/// inspector leaves it out.
#[derive(Clone, Copy)]
pub struct Note(&'static str);

impl Note {
    pub(super) const IS_KEPT: bool = cfg!(any(not(target_family = "wasm"), feature = "inspector"));

    pub const fn new(text: &'static str) -> Self {
        Self(if Self::IS_KEPT { text } else { "" })
    }

    pub(crate) fn text(self) -> &'static str {
        self.0
    }
}
