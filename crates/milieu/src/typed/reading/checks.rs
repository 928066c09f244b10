//! Running the app's checks.

use std::any::Any;

use super::{Read, Reading};
use crate::deserialize::refusal;
use crate::panics::catch;
use crate::path::{LazyPath, Path};
use crate::typed::description::{Boxed, CheckFn, Holds, Role, Tagging, Type};
use crate::value::Node;

/// The value that an error blames.
#[derive(Clone)]
struct Blamed<'a> {
    path: Path,
    /// `None` for a default.
    node: Option<&'a Node>,
}

impl Blamed<'_> {
    /// The value under `segment`. If the tree has none, since serde has read it in some way of its
    /// own, this value takes the blame.
    fn child(&self, segment: &str) -> Self {
        let node = self.node.map(|node| node.child(segment).one());
        match node {
            Some(None) => self.clone(),
            _ => Self {
                path: self.path.child(segment),
                node: node.flatten(),
            },
        }
    }
}

impl Reading<'_> {
    /// The outcome for a value whose parts have passed their checks, and that has `check` itself.
    pub(super) fn checked(
        &mut self,
        value: Boxed,
        check: Option<CheckFn>,
        node: Option<&Node>,
        path: LazyPath<'_>,
    ) -> Read {
        if self.runs_checks
            && let Some(Err(reason)) = check.map(|check| verdict_of(check, &*value))
        {
            self.problems
                .push(refusal(&path.to_printable_path(), node, &reason));
            return Read::NoValue;
        }
        Read::Value(value)
    }

    /// Runs every check inside a value that is a default, or that serde has read from `node`.
    pub(super) fn passes_checks(
        &mut self,
        value: &dyn Any,
        ty: Type,
        node: Option<&Node>,
        path: LazyPath<'_>,
    ) -> bool {
        // Most values are plain, and need no path.
        if matches!(ty, Type::Plain(plain) if plain.custom.is_none()) {
            return true;
        }
        let path = path.to_printable_path();
        self.passes_inside(value, ty, &Blamed { path, node })
    }

    fn passes_inside(&mut self, value: &dyn Any, ty: Type, blamed: &Blamed<'_>) -> bool {
        let mut passes = true;
        match ty {
            Type::Plain(plain) => {
                if let Some(custom) = plain.custom {
                    passes = self.passes_inside(value, (custom.ty)(), blamed);
                }
            }
            Type::Container(container) => {
                for (index, part) in (container.assembly.parts)(value).1.into_iter().enumerate() {
                    let blamed = match container.holds {
                        Holds::List { .. } => blamed.child(&index.to_string()),
                        _ => blamed.clone(),
                    };
                    passes &= self.passes_inside(part, ty.of_part(0, index), &blamed);
                }
            }
            Type::Derived(derived) => {
                let (index, parts) = (derived.assembly.parts)(value);
                let variant = &derived.variants[index];
                let content = match variant.tagging {
                    Tagging::External => blamed.child(variant.names[0]),
                    Tagging::Adjacent { content, .. } => blamed.child(content),
                    Tagging::Internal { .. } | Tagging::Untagged => blamed.clone(),
                };
                for (field, part) in variant.fields.iter().zip(parts) {
                    let blamed = match field.role {
                        Role::Named | Role::Skipped => content.child(field.name),
                        Role::Flattened | Role::Content => content.clone(),
                    };
                    passes &= self.passes_inside(part, (field.ty)(), &blamed)
                        && self.passes(part, field.check, &blamed);
                }
                passes = passes && self.passes(value, derived.check, blamed);
            }
        }
        passes
    }

    fn passes(&mut self, value: &dyn Any, check: Option<CheckFn>, blamed: &Blamed<'_>) -> bool {
        let Some(Err(reason)) = check.map(|check| verdict_of(check, value)) else {
            return true;
        };
        self.problems
            .push(refusal(&blamed.path, blamed.node, &reason));
        false
    }
}

/// A check that panics refuses its value.
fn verdict_of(check: CheckFn, value: &dyn Any) -> Result<(), String> {
    catch(|| check(value)).unwrap_or_else(|panic| Err(panic.to_error("the check").to_string()))
}
