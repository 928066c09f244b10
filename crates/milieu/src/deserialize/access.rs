//! Handing the items of a list, the members of an object or an enum's variant to serde.

use std::iter::Enumerate;
use std::slice;

use serde::de::value::StrDeserializer;
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::failure::{Cause, Failure, Place};
use super::reader::{Reader, Step};
use crate::path::LazyPath;
use crate::spelling;
use crate::value::{Data, Found, Map, Node};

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
        // While problems are listed, a bad item is taken out and leaves a mark behind.
        let Some((index, item)) = self.items.find(|(_, item)| !item.is_vacant()) else {
            return Ok(None);
        };
        let step = if self.is_tuple {
            Step::TupleField(index)
        } else {
            Step::Element
        };
        let path = LazyPath::Index(&self.parent.path, index);
        let reader = self.parent.child(item, path, step);
        match seed.deserialize(reader) {
            Ok(value) => Ok(Some(value)),
            Err(failure) => Err(reader.locate(failure)),
        }
    }
}

#[derive(Clone, Copy)]
struct Member<'a> {
    /// The name under which serde gets the member, which may be a twin of its key.
    name: &'a str,
    node: &'a Node,
}

pub(super) struct Members<'a> {
    parent: &'a Reader<'a>,
    members: std::vec::IntoIter<Member<'a>>,
    /// The value of the key that serde has read last.
    value: Option<Reader<'a>>,
}

impl<'a> Members<'a> {
    /// The members in the order written.
    pub fn of_map(parent: &'a Reader<'a>, map: &'a Map) -> Self {
        let mut members = Vec::with_capacity(map.len());
        for entry in map.entries() {
            members.push(Member {
                name: &entry.key,
                node: &entry.node,
            });
        }
        Self::new(parent, members)
    }

    /// The fields first, in their own order and spelling, and then the unknown members.
    pub fn of_struct(
        parent: &'a Reader<'a>,
        object: &'a Node,
        fields: &'static [&'static str],
    ) -> Result<Self, Failure> {
        let mut members: Vec<Member<'a>> = Vec::new();
        let is_among = |members: &[Member<'_>], node: &Node| {
            members.iter().any(|member| std::ptr::eq(member.node, node))
        };
        for &name in fields {
            // Two aliases of one field can both be twins of one key.
            let node = find_field(parent, object, name, fields)?;
            if let Some(node) = node.filter(|node| !is_among(&members, node)) {
                members.push(Member { name, node });
            }
        }
        let known = members.len();
        // These follow the given members, so that one which repeats a field by its alias is at fault.
        if let Some(node) = object.omitted_flag() {
            for &name in fields {
                if !members[..known].iter().any(|member| member.name == name) {
                    members.push(Member { name, node });
                }
            }
        }
        for entry in object.as_map().map_or(&[][..], Map::entries) {
            if !is_among(&members[..known], &entry.node) {
                members.push(Member {
                    name: &entry.key,
                    node: &entry.node,
                });
            }
        }
        Ok(Self::new(parent, members))
    }

    /// Serde lists aliases as it lists fields, so a flag that is left out is handed over under each of
    /// its names. A failure for that is put on the omitted flag, which the next attempt then leaves out.
    pub fn locate_duplicate(&self, failure: Failure) -> Failure {
        match self.value {
            Some(reader) if failure.is_duplicate() && reader.node.is_omitted_flag() => {
                reader.locate(failure)
            }
            _ => failure,
        }
    }

    fn new(parent: &'a Reader<'a>, members: Vec<Member<'a>>) -> Self {
        Self {
            parent,
            members: members.into_iter(),
            value: None,
        }
    }

    fn reader(&self, member: Member<'a>, step: Step<'_>) -> Reader<'a> {
        let path = match step {
            Step::Element if member.node.has_private_key() => {
                LazyPath::PrivateKey(&self.parent.path, member.name)
            }
            _ => LazyPath::Key(&self.parent.path, member.name),
        };
        self.parent.child(member.node, path, step)
    }

    /// The next member that does not count as "not set", whether in a struct or in a map.
    fn next_member(&mut self) -> Option<Member<'a>> {
        loop {
            let member = self.members.next()?;
            let as_field = self.reader(member, Step::Field(member.name));
            let as_entry = self.reader(member, Step::Element);
            if !as_field.is_unset() && !as_entry.is_unset() {
                return Some(member);
            }
        }
    }
}

/// The member of `object` that the field `name` takes: the one so spelt, or else its only twin.
fn find_field<'a>(
    reader: &Reader<'_>,
    object: &'a Node,
    name: &'static str,
    fields: &[&str],
) -> Result<Option<&'a Node>, Failure> {
    let Some(map) = object.as_map() else {
        return Ok(None);
    };
    let is_for_other_field =
        |key: &str| spelling::find(key, fields.iter().copied()).is_some_and(|field| field != name);
    match map.find(name) {
        Found::None => Ok(None),
        Found::One(entry) if *entry.key != *name && is_for_other_field(&entry.key) => Ok(None),
        Found::One(entry) => Ok(Some(&entry.node)),
        Found::Several => {
            let mut failure = Failure::about_name(Cause::AmbiguousField(name));
            failure.set_place(Place::new(reader.path, object));
            Err(failure)
        }
    }
}

impl<'de> MapAccess<'de> for Members<'_> {
    type Error = Failure;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Failure> {
        let Some(member) = self.next_member() else {
            return Ok(None);
        };
        let key_node = member.node.with_data(Data::Text(member.name.into()));
        let key_reader = self.reader(member, Step::Element).for_key(&key_node);
        let key_was_identifier = &self.parent.attempt.key_was_identifier;
        key_was_identifier.set(false);
        let key = match seed.deserialize(key_reader) {
            Ok(key) => key,
            // An unknown field is the struct's problem, whose error names the member.
            Err(failure) if matches!(failure.cause(), Cause::UnknownField(_)) => {
                return Err(failure);
            }
            Err(failure) => return Err(key_reader.locate_key(failure)),
        };
        // A struct with a flattened field reads as a map, and shows what it is only by its keys.
        let step = if key_was_identifier.get() {
            Step::Field(member.name)
        } else {
            Step::Element
        };
        self.value = Some(self.reader(member, step));
        Ok(Some(key))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Failure> {
        let Some(reader) = self.value.take() else {
            return Err(Failure::expected("a key before its value"));
        };
        seed.deserialize(reader)
            .map_err(|failure| reader.locate(failure))
    }
}

pub(super) struct Variant<'a> {
    pub parent: Reader<'a>,
    pub name: &'a str,
    /// `None` if the variant was given by its name alone.
    pub content: Option<&'a Node>,
}

impl Variant<'_> {
    fn read_content<T>(
        self,
        read: impl FnOnce(Reader<'_>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let Some(content) = self.content else {
            return Err(Failure::expected(
                "an object with the variant's name as its key and its data as the value",
            ));
        };
        let path = LazyPath::Key(&self.parent.path, self.name);
        let reader = self.parent.child(content, path, Step::Field(self.name));
        read(reader).map_err(|failure| reader.locate(failure))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = Failure;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Failure> {
        let variant = seed.deserialize(StrDeserializer::<Failure>::new(self.name))?;
        Ok((variant, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = Failure;

    fn unit_variant(self) -> Result<(), Failure> {
        if self.content.is_some_and(|content| !content.is_null()) {
            return Err(Failure::expected("the variant's name alone"));
        }
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Failure> {
        self.read_content(|reader| seed.deserialize(reader))
    }

    fn tuple_variant<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.read_content(|reader| reader.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.read_content(|reader| reader.deserialize_struct("", fields, visitor))
    }
}
