//! The short way for the usual read: dotted text, spelt as it is stored, of a scalar that is stored
//! as the type asked for. Whatever else turns up is left to the full read. A browser does without this code.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeOwned, Deserializer, Visitor};

use crate::Environment;
use crate::document::MAX_DEPTH;
use crate::spelling::first_segment;
use crate::tree::{Kind, Node};

/// `None` if this is not the usual case.
#[inline]
pub(super) fn read<T: DeserializeOwned>(
    environment: &Environment,
    text: &str,
) -> Option<Option<T>> {
    let state = environment.store.state();
    if !environment.prefix.is_root() || state.has_claims || state.mask.is_some() {
        return None;
    }
    let Some(node) = find(&state.merged, text.as_bytes())? else {
        return Some(None);
    };
    // A type may swallow an error, so its result alone does not say that all went well.
    let is_served = Cell::new(false);
    T::deserialize(Plain(&node.kind, &is_served))
        .ok()
        .filter(|_| is_served.get())
        .map(Some)
}

fn find<'a>(root: &'a Node, mut rest: &[u8]) -> Option<Option<&'a Node>> {
    let mut node = Some(root);
    for _ in 0..MAX_DEPTH {
        let (segment @ [_, ..], hash) = first_segment(rest) else {
            return None;
        };
        if let Some(parent) = node {
            node = parent
                .as_map()?
                .get_in(hash, segment)
                .ok()?
                .map(|entry| &entry.node);
        }
        match rest.get(segment.len() + 1..) {
            Some(after) => rest = after,
            None => return Some(node),
        }
    }
    None
}

struct Plain<'a>(&'a Kind, &'a Cell<bool>);

#[derive(Debug)]
struct Declined;

macro_rules! served {
    ($($method:ident $visit:ident $kind:ident($value:ident) => $convert:expr;)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Declined> {
            let Kind::$kind($value) = self.0 else { return Err(Declined) };
            let result = visitor.$visit($convert);
            self.1.set(result.is_ok());
            result
        }
    )+};
}

impl<'de> Deserializer<'de> for Plain<'_> {
    type Error = Declined;

    served! {
        deserialize_bool visit_bool Bool(value) => *value;
        deserialize_str visit_str Text(text) => text;
        deserialize_string visit_str Text(text) => text;
        deserialize_u16 visit_u16 Number(text) => text.parse().map_err(|_| Declined)?;
        deserialize_u32 visit_u32 Number(text) => text.parse().map_err(|_| Declined)?;
        deserialize_u64 visit_u64 Number(text) => text.parse().map_err(|_| Declined)?;
        deserialize_i32 visit_i32 Number(text) => text.parse().map_err(|_| Declined)?;
        deserialize_i64 visit_i64 Number(text) => text.parse().map_err(|_| Declined)?;
    }

    fn deserialize_any<V: Visitor<'de>>(self, _visitor: V) -> Result<V::Value, Declined> {
        Err(Declined)
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i128 u8 u128 f32 f64 char bytes byte_buf option unit unit_struct newtype_struct seq tuple tuple_struct map
        struct enum identifier ignored_any
    }
}

impl fmt::Display for Declined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("declined")
    }
}

impl std::error::Error for Declined {}

impl de::Error for Declined {
    fn custom<T: fmt::Display>(_reason: T) -> Self {
        Self
    }
}
