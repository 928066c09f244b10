//! Handing the items of a list, the members of an object or an enum's variant to serde.

use std::iter::Enumerate;
use std::slice;

use serde::de::value::StrDeserializer;
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::failure::{Cause, Failure};
use super::reader::Reader;
use crate::path::Trail;
use crate::spelling::twin_hash;
use crate::tree::{Entry, Kind, Node};

/// The step to a value whose type does not depend on its key or index.
const ANY: u32 = 0;
/// The position of every key.
pub(super) const KEY: u32 = 0;

pub(super) struct Items<'a> {
    parent: &'a Reader<'a>,
    items: Enumerate<slice::Iter<'a, Node>>,
    is_tuple: bool,
}

impl<'a> Items<'a> {
    pub fn new(parent: &'a Reader<'a>, items: &'a [Node], is_tuple: bool) -> Self {
        Self {
            parent,
            items: items.iter().enumerate(),
            is_tuple,
        }
    }
}

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = Failure;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Failure> {
        let Some((index, item)) = self
            .items
            .find(|(_, item)| !matches!(item.kind, Kind::Removed))
        else {
            return Ok(None);
        };
        let step = if self.is_tuple { index as u32 } else { ANY };
        let reader = self
            .parent
            .inner(item, Trail::Index(&self.parent.trail, index), step);
        seed.deserialize(reader)
            .map(Some)
            .map_err(|failure| reader.locate(failure))
    }
}

pub(super) struct Members<'a> {
    parent: &'a Reader<'a>,
    /// Each with the name under which serde gets it. The next one is last.
    members: Vec<(&'a str, &'a Node)>,
    current: Option<Reader<'a>>,
}

impl<'a> Members<'a> {
    pub fn of_map(parent: &'a Reader<'a>, object: &'a Node) -> Self {
        let entries = object.as_map().into_iter().flat_map(|map| map.iter());
        let members = entries
            .filter_map(|entry| Some((parent.member_name(entry)?, &entry.node)))
            .collect();
        Self {
            parent,
            members,
            current: None,
        }
    }

    /// The fields first, in their own order and spelling, and then the unknown members.
    pub fn of_struct(
        parent: &'a Reader<'a>,
        object: &'a Node,
        fields: &'static [&'static str],
    ) -> Result<Self, Failure> {
        let mut known: Vec<(&'a str, &'a Node)> = Vec::new();
        let is_known = |known: &[(&str, &Node)], entry: &Entry| {
            known
                .iter()
                .any(|(_, other)| std::ptr::eq(*other, &entry.node))
        };
        let mut members = Vec::new();
        if let Some(map) = object.as_map() {
            for &field in fields {
                let entry = map.resolve(field).map_err(|ambiguous| {
                    Failure::new(Cause::Whole(ambiguous.at(&parent.path().child(field))))
                })?;
                // A twin is not for this field if it is the very name of another.
                let entry =
                    entry.filter(|entry| *entry.key == *field || !fields.contains(&&*entry.key));
                let node = entry
                    .filter(|entry| !is_known(&known, entry))
                    .map(|entry| &entry.node);
                known.extend(node.or(map.left_out()).map(|node| (field, node)));
            }
            members.extend(
                map.iter()
                    .filter(|entry| !is_known(&known, entry))
                    .map(|entry| (&*entry.key, &entry.node)),
            );
        }
        members.extend(known.into_iter().rev());
        Ok(Self {
            parent,
            members,
            current: None,
        })
    }

    fn reader(&self, name: &'a str, node: &'a Node, step: u32) -> Reader<'a> {
        self.parent
            .inner(node, Trail::Key(&self.parent.trail, name), step)
    }

    /// The next member that is set: a reader for its key, and its value in either kind of position.
    fn advance(&mut self) -> Option<(Node, Reader<'a>, Reader<'a>)> {
        loop {
            let (name, node) = self.members.pop()?;
            let (as_field, as_item) = (
                self.reader(name, node, twin_hash(name)),
                self.reader(name, node, ANY),
            );
            if !as_field.is_unset() && !as_item.is_unset() {
                self.parent.attempt.read_identifier.set(false);
                return Some((node.with_kind(Kind::Text(name.into())), as_field, as_item));
            }
        }
    }
}

impl<'de> MapAccess<'de> for Members<'_> {
    type Error = Failure;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Failure> {
        let Some((key, as_field, as_item)) = self.advance() else {
            return Ok(None);
        };
        let reader = Reader {
            node: &key,
            position: KEY,
            ..as_field
        };
        let key = seed.deserialize(reader).map_err(|failure| {
            let mut failure = reader.locate(failure);
            failure.0.note = " as a key";
            failure
        })?;
        // Only a struct reads its keys as identifiers, and only there do the values' types differ.
        self.current = Some(if self.parent.attempt.read_identifier.get() {
            as_field
        } else {
            as_item
        });
        Ok(Some(key))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Failure> {
        let reader = self
            .current
            .take()
            .ok_or_else(|| Failure::expected("a key before its value"))?;
        seed.deserialize(reader)
            .map_err(|failure| reader.locate(failure))
    }
}

pub(super) struct Variant<'a> {
    pub reader: Reader<'a>,
    pub name: &'a str,
    pub content: Option<&'a Node>,
}

impl Variant<'_> {
    fn read<T>(self, read: impl FnOnce(Reader<'_>) -> Result<T, Failure>) -> Result<T, Failure> {
        let expected = || {
            Failure::expected(
                "an object with the variant's name as its key and its data as the value",
            )
        };
        let trail = Trail::Key(&self.reader.trail, self.name);
        let reader = self.reader.inner(
            self.content.ok_or_else(expected)?,
            trail,
            twin_hash(self.name),
        );
        read(reader).map_err(|failure| reader.locate(failure))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = Failure;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Failure> {
        Ok((
            seed.deserialize(StrDeserializer::<Failure>::new(self.name))?,
            self,
        ))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = Failure;

    fn unit_variant(self) -> Result<(), Failure> {
        match self.content {
            Some(content) if !content.is_null() => {
                Err(Failure::expected("the variant's name alone"))
            }
            _ => Ok(()),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Failure> {
        self.read(|reader| seed.deserialize(reader))
    }

    fn tuple_variant<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.read(|reader| reader.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.read(|reader| reader.deserialize_struct("", fields, visitor))
    }
}
