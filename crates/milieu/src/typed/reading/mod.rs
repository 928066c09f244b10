//! Reading a described type from the merged view: a struct field by field, a list item by item.
//!
//! This one reader serves the whole struct, the key of a single field, and validation, so they
//! cannot disagree. It hands only plain types to serde. It goes on after a problem, to list all.

mod checks;
mod collections;
mod defaults;
mod enums;
mod structs;

use std::any::TypeId;

use super::description::{Boxed, Container, Derived, Holds, Plain, Type};
use super::fallback::Fallback;
use super::layout::PlainPlace;
use super::parts::take_apart;
use super::picture::read_back;
use crate::deserialize::{list_problems, read_member};
use crate::error::Error;
use crate::path::{LazyPath, MAX_DEPTH};
use crate::settings::Settings;
use crate::value::{Kind, Node};

/// One read of a typed configuration.
pub(super) struct Reading<'a> {
    settings: &'a Settings,
    /// The configuration's type, by which the pictures of its defaults are known.
    root: TypeId,
    pub runs_checks: bool,
    pub problems: Vec<Error>,
}

/// The outcome at one place.
pub(super) enum Read {
    Value(Boxed),
    /// The value counts as not set.
    Unset,
    /// A problem has been listed, or the value is known to be valid and has not been read, or the
    /// wanted field lies in a section that is `None`.
    NoValue,
}

/// Where a read is.
#[derive(Clone, Copy)]
pub(super) struct At<'a> {
    pub path: LazyPath<'a>,
    /// The fields that are still to be gone through, if only the last of them is wanted.
    pub route: &'a [Step],
    /// The value that was here when the configuration last passed validation. If it is still the
    /// same, it is not read again.
    pub known_valid: Option<&'a Node>,
    /// Whether this lies in an object that [is whole](crate::value::Map::is_whole).
    is_whole: bool,
}

/// From a struct to one of its fields.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub owner: &'static Derived,
    pub index: usize,
    /// Gives the struct itself, from a value that may be an `Option` of it.
    pub unwrap: fn(Boxed) -> Option<Boxed>,
}

impl<'a> At<'a> {
    pub fn start(path: LazyPath<'a>) -> Self {
        Self {
            path,
            route: &[],
            known_valid: None,
            is_whole: false,
        }
    }

    /// The place of a value inside this one.
    fn inner<'b>(&self, path: LazyPath<'b>, known_valid: Option<&'b Node>) -> At<'b>
    where
        'a: 'b,
    {
        At {
            path,
            known_valid,
            ..*self
        }
    }
}

impl<'a> Reading<'a> {
    pub fn new(root: &Derived, settings: &'a Settings) -> Self {
        Self {
            settings,
            root: (root.id)(),
            runs_checks: false,
            problems: Vec::new(),
        }
    }

    /// The value of `node`, or else the fallback, or else what the type makes of no value.
    pub fn read_or_fall_back(
        &mut self,
        ty: Type,
        node: Option<&Node>,
        fallback: &mut Fallback<'_>,
        at: At<'_>,
    ) -> Read {
        if let Some(node) = node {
            match self.read(ty, node, fallback, at) {
                Read::Unset => {}
                read => return read,
            }
        }
        match fallback.take() {
            Some(value) => self.deliver(value, ty, None, at),
            None => self.read_absent(ty, at),
        }
    }

    /// The value of `node`. The fallback fills in whatever is not given inside it.
    fn read(&mut self, ty: Type, node: &Node, fallback: &mut Fallback<'_>, mut at: At<'_>) -> Read {
        if at.known_valid == Some(node) {
            return Read::NoValue;
        }
        if fallback.may_exist()
            && self.is_untouched_default(node)
            && let Some(value) = fallback.take()
        {
            return self.deliver(value, ty, None, at);
        }
        at.is_whole |= node.as_map().is_some_and(|object| object.is_whole);
        if !at.is_whole
            && let Some(merged) = self.lay_over_default(ty, node, fallback)
        {
            return self.read_by_type(ty, &merged, fallback, at);
        }
        self.read_by_type(ty, node, &mut Fallback::default(), at)
    }

    fn read_by_type(
        &mut self,
        ty: Type,
        node: &Node,
        fallback: &mut Fallback<'_>,
        at: At<'_>,
    ) -> Read {
        match (ty, ty.as_plain()) {
            (Type::Plain(plain), _) | (_, Some(plain)) => self.read_by_serde(ty, plain, node, at),
            (Type::Container(container), None) => match container.holds {
                Holds::Option if node.is_null() => nothing(container, at),
                Holds::Option | Holds::Pointer => {
                    let inner = (container.inner)();
                    let read = fallback.inside(ty, |it| self.read(inner, node, it, at));
                    wrap(container, read, at)
                }
                Holds::List { length } => self.read_list(container, length, node, fallback, at),
                Holds::Map { key } => self.read_map(container, key(), node, fallback, at),
            },
            (Type::Derived(derived), None) if derived.is_enum => {
                self.read_enum(derived, node, fallback, at)
            }
            (Type::Derived(derived), None) => self.read_struct(derived, node, fallback, at),
        }
    }

    /// Hands `node` to serde. `plain` is `ty` as serde reads it.
    fn read_by_serde(&mut self, ty: Type, plain: Plain, node: &Node, at: At<'_>) -> Read {
        match read_member(node, at.path, self.settings, plain.parse) {
            Ok(Some(value)) => self.deliver(value, ty, Some(node), at),
            Ok(None) => Read::Unset,
            Err(first) => {
                let mut problems = list_problems(first, node, at.path, self.settings, plain.parse);
                self.problems.append(&mut problems);
                Read::NoValue
            }
        }
    }

    /// What a type makes of no value at all.
    fn read_absent(&mut self, ty: Type, mut at: At<'_>) -> Read {
        at.known_valid = None;
        if let Some(derived) = ty.as_struct() {
            // Its fields may all have defaults. If not, each that is missing is reported by itself.
            if at.path.depth() > MAX_DEPTH {
                return Read::Unset;
            }
            return self.read_fields(derived, 0, None, &mut Fallback::default(), at);
        }
        match ty {
            Type::Container(container) => match container.holds {
                Holds::Option => nothing(container, at),
                Holds::Pointer => wrap(container, self.read_absent((container.inner)(), at), at),
                Holds::List { .. } | Holds::Map { .. } => Read::Unset,
            },
            _ => match self.none_of_plain(ty) {
                Some(none) => self.deliver(none, ty, None, at),
                None => Read::Unset,
            },
        }
    }

    /// The `None` of a plain type that is an `Option` under another name.
    fn none_of_plain(&self, ty: Type) -> Option<Boxed> {
        let plain = ty.as_plain()?;
        // Serde does not call a `deserialize_with` for a field that is missing.
        if plain.custom.is_some() || !PlainPlace::top(plain).is_optional(self.settings) {
            return None;
        }
        read_back(&Node::new(Kind::Null), plain)
    }

    /// Whether a field of this type may be left out, and is then `None`.
    pub fn is_optional(&self, ty: Type) -> bool {
        match ty {
            Type::Container(container) => match container.holds {
                Holds::Option => true,
                Holds::Pointer => self.is_optional((container.inner)()),
                Holds::List { .. } | Holds::Map { .. } => false,
            },
            _ => match ty.as_struct().and_then(|it| it.variants[0].content()) {
                Some(content) => self.is_optional(content()),
                None => self.none_of_plain(ty).is_some(),
            },
        }
    }

    /// The outcome for a value that was not put together here: a default, or one that serde has
    /// read from `node`.
    fn deliver(&mut self, mut value: Boxed, ty: Type, node: Option<&Node>, at: At<'_>) -> Read {
        if self.runs_checks && !self.passes_checks(&*value, ty, node, at.path) {
            return Read::NoValue;
        }
        for step in at.route {
            let field = (step.unwrap)(value).and_then(|owner| {
                let (_, mut fields) = take_apart(owner, Type::Derived(step.owner));
                fields.get_mut(step.index)?.take()
            });
            match field {
                Some(field) => value = field,
                None => return Read::NoValue,
            }
        }
        Read::Value(value)
    }
}

/// The outcome for an `Option` that is `None`. A field inside it has no value, and no default either.
fn nothing(option: Container, at: At<'_>) -> Read {
    if at.route.is_empty() {
        Read::Value((option.assembly.assemble)(0, Vec::new()))
    } else {
        Read::NoValue
    }
}

/// Puts a value in its `Option` or pointer, unless it is a field from further inside.
fn wrap(container: Container, read: Read, at: At<'_>) -> Read {
    match read {
        Read::Value(inner) if at.route.is_empty() => {
            Read::Value((container.assembly.assemble)(1, vec![inner]))
        }
        other => other,
    }
}
