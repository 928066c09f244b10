//! Defaults as Rust values, made only when they are needed.
//!
//! A field's *fallback* is the value that it has where none is given. That is its part of the
//! fallback of the struct around it, or else its own default, or else its part of its struct's
//! `#[serde(default)]`.

use std::any::Any;

use super::description::{Boxed, Derived, FieldDefault, Literal, Type};
use super::parts::{copier_of, take_apart};
use super::picture::{Purpose, picture};
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::typed::kept::{DefaultId, KeptDefaults};
use crate::value::Node;

/// A value that there may be, and that is made at most once.
#[derive(Default)]
pub(super) struct Fallback<'a> {
    make: Option<&'a mut dyn FnMut() -> Option<Boxed>>,
    value: Option<Boxed>,
    /// Set if the value is read from a literal.
    literal: Option<Literal>,
}

impl<'a> Fallback<'a> {
    /// `make` is never called unless the value `may_exist`.
    pub fn new(may_exist: bool, make: &'a mut dyn FnMut() -> Option<Boxed>) -> Self {
        Self {
            make: if may_exist { Some(make) } else { None },
            value: None,
            literal: None,
        }
    }

    /// If this is `false`, there is no value. To ask costs nothing.
    pub fn may_exist(&self) -> bool {
        self.make.is_some() || self.value.is_some()
    }

    pub fn get(&mut self) -> Option<&dyn Any> {
        if let Some(make) = self.make.take() {
            self.value = make();
        }
        self.value.as_deref()
    }

    pub fn take(&mut self) -> Option<Boxed> {
        self.get();
        self.value.take()
    }

    /// The value as a tree. A literal stands for a value whose type cannot give one.
    pub fn picture(&mut self, ty: Type, purpose: Purpose) -> Option<Node> {
        match picture(self.get()?, ty, purpose) {
            Ok(tree) => Some(tree),
            Err(_) => self.literal?.tree(),
        }
    }

    /// Calls `visit` with the fallback of the value inside an `Option` or a pointer of type `ty`.
    pub fn inside<R>(&mut self, ty: Type, visit: impl FnOnce(&mut Fallback<'_>) -> R) -> R {
        let may_exist = self.may_exist();
        let mut make = || take_apart(self.take()?, ty).1.pop()?;
        visit(&mut Fallback::new(may_exist, &mut make))
    }
}

/// The parts of a value that is taken apart when the first one is needed.
#[derive(Default)]
pub(super) struct LazyParts(Option<Vec<Option<Boxed>>>);

impl LazyParts {
    /// A value of another variant than `variant` has no parts to give.
    pub fn take(
        &mut self,
        index: usize,
        ty: Type,
        variant: usize,
        whole: &mut dyn FnMut() -> Option<Boxed>,
    ) -> Option<Boxed> {
        let parts = self
            .0
            .get_or_insert_with(|| match whole().map(|it| take_apart(it, ty)) {
                Some((actual_variant, parts)) if actual_variant == variant => parts,
                _ => Vec::new(),
            });
        parts.get_mut(index)?.take()
    }
}

/// The fallbacks of the fields of one struct or variant.
pub(super) struct FieldFallbacks<'a, 'b> {
    derived: &'static Derived,
    variant: usize,
    path: LazyPath<'a>,
    settings: &'a Settings,
    /// The fallback of the whole struct or enum.
    outer: &'a mut Fallback<'b>,
    has_outer: bool,
    outer_parts: LazyParts,
    /// The parts of the struct's own `#[serde(default)]`.
    own_parts: LazyParts,
}

impl<'a, 'b> FieldFallbacks<'a, 'b> {
    pub fn new(
        derived: &'static Derived,
        variant: usize,
        path: LazyPath<'a>,
        settings: &'a Settings,
        outer: &'a mut Fallback<'b>,
    ) -> Self {
        Self {
            derived,
            variant,
            path,
            settings,
            has_outer: outer.may_exist(),
            outer,
            outer_parts: LazyParts::default(),
            own_parts: LazyParts::default(),
        }
    }

    /// If this is `false`, the field at `index` has no fallback.
    pub fn may_exist(&self, index: usize) -> bool {
        let field = &self.derived.variants[self.variant].fields[index];
        self.has_outer || field.default.is_some() || self.derived.default.is_some()
    }

    /// Calls `visit` with the fallback of the field at `index`.
    pub fn of_field<R>(&mut self, index: usize, visit: impl FnOnce(&mut Fallback<'_>) -> R) -> R {
        let field = &self.derived.variants[self.variant].fields[index];
        let may_exist = self.may_exist(index);
        let literal = if self.has_outer {
            None
        } else {
            field.literal()
        };
        let mut make = || self.make(index);
        visit(&mut Fallback {
            literal,
            ..Fallback::new(may_exist, &mut make)
        })
    }

    fn make(&mut self, index: usize) -> Option<Boxed> {
        let derived = self.derived;
        let ty = Type::Derived(derived);
        let outer = &mut || self.outer.take();
        if let Some(value) = self.outer_parts.take(index, ty, self.variant, outer) {
            return Some(value);
        }

        let (path, settings) = (self.path, self.settings);
        let field = &derived.variants[self.variant].fields[index];
        match field.default {
            Some(FieldDefault::Function(function)) => {
                let id = DefaultId {
                    owner: std::ptr::from_ref(field).addr(),
                    path: path.to_path(),
                };
                return Some(call_once(function, id, (field.ty)(), settings));
            }
            // Validation reports a literal that its type does not take.
            Some(FieldDefault::Literal(literal)) => return literal.read(path, settings).ok(),
            None => {}
        }
        self.own_parts.take(index, ty, self.variant, &mut || {
            let id = DefaultId {
                owner: std::ptr::from_ref(derived).addr(),
                path: path.to_path(),
            };
            Some(call_once(derived.default?, id, ty, settings))
        })
    }
}

/// The result of a default function. It is called only once in an environment, provided that the
/// result can be copied.
fn call_once(function: fn() -> Boxed, id: DefaultId, ty: Type, settings: &Settings) -> Boxed {
    let kept = settings.shared.get::<KeptDefaults>();
    if let Some(value) = kept.get(&id).and_then(|copy| copy()) {
        return value;
    }
    let value = function();
    match copier_of(&*value, ty) {
        Some(copier) => kept.keep(id, copier)().unwrap_or(value),
        None => value,
    }
}
