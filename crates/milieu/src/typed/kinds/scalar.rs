//! Numbers, `bool`, `char` and `String`. A scalar is read from one value or not at all. It has no
//! parts and nothing to align, and a given value takes the place of its default whole.

use std::any::Any;

use serde::de::DeserializeOwned;

use super::plain::{CopierFn, Plain};
use crate::deserialize::read_member;
use crate::typed::ask::clone_copier;
use crate::typed::defaults::{DefaultUse, Fallback};
use crate::typed::outline::Outline;
use crate::typed::parts::{Copier, NoTree, Purpose};
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{Kind, Merge, Parts, Type, borrow};
use crate::value::{Data, Node};

/// A type of this kind.
pub trait Primitive: Any + Clone + DeserializeOwned + Send + Sync {
    /// `None` for a float that JSON cannot hold.
    fn to_node(&self) -> Option<Node>;
}

macro_rules! primitives {
    ($($($type:ty),+ => |$value:ident| $node:expr;)+) => {$($(
        impl Primitive for $type {
            fn to_node(&self) -> Option<Node> {
                let $value = self;
                $node
            }
        }
    )+)+};
}

primitives! {
    bool => |value| Some(Node::new(Data::Bool(*value)));
    String, char => |text| Some(Node::new(Data::Text(text.to_string().into())));
    u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize =>
        |number| Some(Node::new(Data::Number(number.to_string().into())));
    f32, f64 => |number| Node::from_value(&(*number).into()).filter(|node| !node.is_null());
}

pub(in crate::typed) const fn of<T: Primitive>() -> Type {
    Type {
        kind: || const { &Scalar(Plain::of::<T>()) },
        merge: || &NothingToAlign,
        parts: || {
            const {
                &ScalarParts {
                    to_node: |value| borrow::<T>(value).to_node(),
                    copier: clone_copier::<T>,
                }
            }
        },
    }
}

struct Scalar(Plain);

impl Kind for Scalar {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        _: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        let Some(node) = node else {
            return Outcome::Unset;
        };
        match read_member(node, at.path, reading.settings, self.0.parse) {
            Ok(Some(value)) => Outcome::Value(value),
            Ok(None) => Outcome::Unset,
            Err(failure) => reading.refuse(failure.into_error()),
        }
    }

    fn outline(&'static self) -> Outline {
        Outline::Plain(&self.0)
    }
}

pub(super) struct NothingToAlign;

impl Merge for NothingToAlign {}

struct ScalarParts {
    to_node: fn(&dyn Any) -> Option<Node>,
    copier: CopierFn,
}

impl Parts for ScalarParts {
    fn to_tree(&self, value: &dyn Any, _: Purpose) -> Result<Node, NoTree> {
        (self.to_node)(value).ok_or(NoTree::DoesNotRoundTrip)
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        Some((self.copier)(value))
    }

    fn default_use(&self, _: &Node, _: &Reading<'_>) -> DefaultUse {
        DefaultUse::None
    }
}
