//! Reading a tagged enum: finding its variant, and the value that the variant's fields lie in.

use super::{At, Read, Reading};
use crate::deserialize::{not_defined, to_object};
use crate::path::LazyPath;
use crate::typed::description::{Derived, Style, Tagging, Type};
use crate::typed::fallback::Fallback;
use crate::typed::members::variant_of;
use crate::value::{Kind, Map, Node};

/// The value of a variant that has fields.
struct Content {
    variant: usize,
    node: Option<Node>,
    /// The key that the value lies under, unless it lies beside the tag.
    key: Option<&'static str>,
}

impl Reading<'_> {
    pub(super) fn read_enum(
        &mut self,
        derived: &'static Derived,
        node: &Node,
        fallback: &mut Fallback<'_>,
        at: At<'_>,
    ) -> Read {
        let content = to_object(node).and_then(|object| content_of(derived, node, object));
        // That leaves to serde the variants without fields, and the wording of what is no variant.
        let Some(content) = content else {
            return self.read_by_serde(Type::Derived(derived), (derived.plain)(), node, at);
        };
        let path = match content.key {
            Some(key) => LazyPath::Key(&at.path, key),
            None => at.path,
        };
        // The value that was valid here may have been another variant.
        let mut at = at.inner(path, None);
        let node = content.node.as_ref();
        at.is_whole |= node.and_then(Node::as_map).is_some_and(|it| it.is_whole);
        match self.read_fields(derived, content.variant, node, fallback, at) {
            Read::Unset => {
                self.problems
                    .push(not_defined(&path.to_printable_path(), node));
                Read::NoValue
            }
            read => read,
        }
    }
}

/// `object` is what `node` holds.
fn content_of(derived: &Derived, node: &Node, mut object: Map) -> Option<Content> {
    let tagging = derived.tagging();
    let variant = variant_of(derived.variants, tagging, &object)?;
    let style = derived.variants[variant].style;
    let (node, key) = match tagging {
        Tagging::External => {
            let name = derived.variants[variant].names[0];
            (Some(object.entries().first()?.node.clone()), Some(name))
        }
        Tagging::Internal { tag } => {
            let tag_key = object.find(tag).one()?.key.clone();
            object.retain(&|entry| entry.key != tag_key);
            (Some(node.with_kind(Kind::Map(object))), None)
        }
        Tagging::Adjacent { content, .. } => {
            let member = object.find(content).one().map(|entry| entry.node.clone());
            let has_unknown_member = object.len() > 1 + usize::from(member.is_some());
            if has_unknown_member && derived.denies_unknown_fields {
                return None;
            }
            (member, Some(content))
        }
        Tagging::Untagged => return None,
    };
    let is_list = node.as_ref().is_some_and(|node| node.as_list().is_some());
    if style == Style::Newtype || (style == Style::Named && !is_list) {
        Some(Content { variant, node, key })
    } else {
        None
    }
}
