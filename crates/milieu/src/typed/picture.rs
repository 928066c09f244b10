//! Rust values as trees.
//!
//! The *picture* of a value is the tree that a source would send for it. A default's picture is
//! what plain paths, explanations and the schema show, and a typed write stores a picture.
//!
//! `Serialize` is not always the inverse of `Deserialize`: it may redact, round or skip. So a
//! derived type is pictured field by field, and a plain value whose picture reads back as another
//! value has none.

use std::any::Any;
use std::sync::Arc;

use super::description::{
    Boxed, Container, Derived, Holds, Plain, Role, Style, Tagging, Type, Variant,
};
use crate::deserialize::read_member;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::text::SharedStr;
use crate::value::{Kind, Map, Node};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// To be shown. A field that has no picture is left out, and so is one that is `None`.
    Show,
    /// To be merged with given values. Also, `null` stands for an item that has no picture.
    Merge,
    /// To be stored. Every part must have a picture.
    Write,
}

#[derive(Clone, Copy)]
pub(super) enum NoPicture {
    CannotSerialize,
    /// The serialized form reads back as another value, or not at all.
    Unfaithful,
}

pub(super) fn picture(value: &dyn Any, ty: Type, purpose: Purpose) -> Result<Node, NoPicture> {
    match (ty, ty.as_plain()) {
        (Type::Plain(plain), _) | (_, Some(plain)) => of_plain(value, plain, purpose),
        (Type::Container(container), None) => of_container(value, container, purpose),
        (Type::Derived(derived), None) => of_derived(value, derived, purpose),
    }
}

/// The picture of a plain value, if `PartialEq` shows that it reads back the same.
pub(super) fn proven_picture(value: &dyn Any, plain: Plain) -> Option<Node> {
    plain.abilities.equals?;
    of_plain(value, plain, Purpose::Show).ok()
}

/// The value that a picture reads as.
pub(super) fn read_back(picture: &Node, plain: Plain) -> Option<Boxed> {
    let root = Path::root();
    let root = LazyPath::Start(&root);
    let path = LazyPath::Key(&root, "");
    read_member(picture, path, &Settings::default(), plain.parse).ok()?
}

/// The text that a map's key is written as.
pub(super) fn key_text(key: &dyn Any, ty: Type) -> Option<SharedStr> {
    Some(picture(key, ty, Purpose::Show).ok()?.as_text()?.into())
}

fn of_plain(value: &dyn Any, plain: Plain, purpose: Purpose) -> Result<Node, NoPicture> {
    let abilities = plain.abilities;
    let mut json = plain.custom.and_then(|custom| (custom.serialize)(value));
    // A `deserialize_with` may read another format than the type's own `Serialize` writes.
    let may_use_own =
        plain.custom.is_none() || abilities.equals.is_some() || purpose == Purpose::Write;
    if json.is_none() && may_use_own {
        json = abilities.serialize.and_then(|serialize| serialize(value));
    }
    let picture = json.and_then(|json| json.node().ok().cloned());
    let picture = picture.ok_or(NoPicture::CannotSerialize)?;

    let is_faithful = match (read_back(&picture, plain), abilities.equals) {
        (Some(copy), Some(equals)) => equals(value, &*copy),
        (Some(_), None) => true,
        (None, _) => false,
    };
    if is_faithful {
        Ok(picture)
    } else {
        Err(NoPicture::Unfaithful)
    }
}

fn of_container(
    value: &dyn Any,
    container: Container,
    purpose: Purpose,
) -> Result<Node, NoPicture> {
    let (_, parts) = (container.assembly.parts)(value);
    let inner = (container.inner)();
    let of_item = |item: &dyn Any| match picture(item, inner, purpose) {
        Err(_) if purpose == Purpose::Merge => Ok(Node::new(Kind::Null)),
        result => result,
    };
    let kind = match container.holds {
        Holds::Option | Holds::Pointer => match parts.first() {
            Some(part) => return picture(*part, inner, purpose),
            None => Kind::Null,
        },
        Holds::List { .. } => {
            let mut items = Vec::with_capacity(parts.len());
            for part in parts {
                items.push(of_item(part)?);
            }
            Kind::List(Arc::new(items))
        }
        Holds::Map { key } => {
            let mut map = Map::default();
            for entry in parts.chunks_exact(2) {
                let key = key_text(entry[0], key()).ok_or(NoPicture::CannotSerialize)?;
                map.insert(key, of_item(entry[1])?);
            }
            Kind::Map(map)
        }
    };
    Ok(Node::new(kind))
}

fn of_derived(value: &dyn Any, derived: &Derived, purpose: Purpose) -> Result<Node, NoPicture> {
    let (index, parts) = (derived.assembly.parts)(value);
    let variant = &derived.variants[index];
    let content = match variant.style {
        Style::Named | Style::Newtype => Some(of_fields(variant, &parts, purpose)?),
        Style::Unit | Style::Other => None,
        Style::Skipped | Style::Opaque => return of_plain(value, (derived.plain)(), purpose),
    };
    let name = variant.names.first().copied().unwrap_or_default();
    let name_node = Node::new(Kind::Text(name.into()));
    let mut object = Map::default();
    match (variant.tagging, content) {
        (Tagging::Untagged, content) => return content.ok_or(NoPicture::CannotSerialize),
        (Tagging::External, None) => return Ok(name_node),
        (Tagging::External, Some(content)) => object.insert(name.into(), content),
        (Tagging::Internal { tag }, content) => {
            object.insert(tag.into(), name_node);
            add_members(&mut object, content.as_ref());
        }
        (Tagging::Adjacent { tag, content: key }, content) => {
            object.insert(tag.into(), name_node);
            if let Some(content) = content {
                object.insert(key.into(), content);
            }
        }
    }
    Ok(Node::new(Kind::Map(object)))
}

fn of_fields(variant: &Variant, parts: &[&dyn Any], purpose: Purpose) -> Result<Node, NoPicture> {
    let mut object = Map::default();
    for (field, part) in variant.fields.iter().zip(parts) {
        if field.role == Role::Skipped {
            continue;
        }
        let member = picture(*part, (field.ty)(), purpose);
        let member = match member {
            _ if field.role == Role::Content => return member,
            _ if purpose == Purpose::Write => member?,
            Ok(member) if !member.is_null() => member,
            _ => continue,
        };
        if field.role == Role::Flattened {
            add_members(&mut object, Some(&member));
        } else {
            object.insert(field.name.into(), member);
        }
    }
    Ok(Node::new(Kind::Map(object)))
}

/// Adds the members of `other`, if that is an object.
pub(super) fn add_members(object: &mut Map, other: Option<&Node>) {
    for entry in other.and_then(Node::as_map).map_or(&[][..], Map::entries) {
        object.insert(entry.key.clone(), entry.node.clone());
    }
}
