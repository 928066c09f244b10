//! Enums whose value names its variant. An untagged enum is [left to serde](super::by_serde).
//!
//! The highest layer that names a variant chooses it, and the values of one variant merge. A default
//! variant completes an object only if that object cannot be read alone. A variant's fields are read as
//! those of a struct or a newtype are.

use std::any::Any;

use super::plain::Plain;
use super::structure::{Struct, StructParts};
use crate::deserialize::to_object;
use crate::error::Error;
use crate::path::LazyPath;
use crate::spelling::{self, are_twins};
use crate::typed::check::Blamed;
use crate::typed::defaults::{DefaultUse, DefaultsWalk, Fallback};
use crate::typed::merging::{Aligner, Pair, rename};
use crate::typed::outline::{Note, Outline};
use crate::typed::parts::{Copier, NoTree, PartName, Pieces, Purpose};
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{Boxed, Kind, KindFn, Merge, MergeFn, Parts, PartsFn};
use crate::value::{Data, Map, Node};

pub struct Enum {
    /// There is at least one.
    pub variants: &'static [Variant],
    pub plain: Plain,
    /// For the checks inside a value that serde has built. `None` if no variant has a field.
    pub parts: Option<PartsFn>,
    /// The index of a value's variant, for the schema.
    pub variant_of_value: fn(&dyn Any) -> usize,
}

pub struct Variant {
    /// The name that serde reads, and then its aliases.
    pub names: &'static [&'static str],
    pub doc: Note,
    pub tagging: Tagging,
    pub style: Style,
    /// The variant's fields, with the whole enum's declaration and check.
    pub fields: &'static Struct,
}

/// Where an enum's value names its variant.
#[derive(Clone, Copy, PartialEq)]
pub enum Tagging {
    /// In its only key.
    External,
    Internal {
        tag: &'static str,
    },
    Adjacent {
        tag: &'static str,
        content: &'static str,
    },
    /// Nowhere.
    Untagged,
}

#[derive(Clone, Copy)]
pub enum Style {
    /// Named fields or a newtype, with their kind.
    Fields(KindFn),
    Unit,
    /// A unit variant with `#[serde(other)]`.
    Other,
    /// A variant with `#[serde(skip)]`.
    Skipped,
    /// A tuple, or a variant with a `deserialize_with`. Serde reads these.
    Opaque,
}

impl Tagging {
    /// The name that an enum's object gives as its variant.
    pub(in crate::typed) fn name_in(self, object: &Map) -> Option<&str> {
        match (self, object.entries()) {
            (Self::External, [only]) => Some(&only.key),
            (Self::Internal { tag } | Self::Adjacent { tag, .. }, _) => {
                object.find(tag).one()?.node.as_text()
            }
            _ => None,
        }
    }
}

impl Variant {
    /// The key that the variant's fields lie under, unless they lie beside the tag.
    pub(in crate::typed) fn content_key(&self) -> Option<&'static str> {
        match self.tagging {
            Tagging::External => Some(self.names[0]),
            Tagging::Adjacent { content, .. } => Some(content),
            Tagging::Internal { .. } | Tagging::Untagged => None,
        }
    }
}

impl Enum {
    pub(in crate::typed) fn tagging(&self) -> Tagging {
        self.variants[0].tagging
    }

    /// The variant that an enum's object names, with its index.
    pub(in crate::typed) fn variant_in(&self, object: &Map) -> Option<(usize, &'static Variant)> {
        let given = self.tagging().name_in(object)?.trim_ascii();
        // Each variant offers one name, so that its own aliases cannot make the match ambiguous.
        let closest_name = |variant: &Variant| {
            let names = || variant.names.iter().copied();
            let name = names().find(|name| *name == given);
            let name = name.or_else(|| names().find(|name| are_twins(name, given)));
            name.filter(|_| !matches!(variant.style, Style::Skipped))
        };
        let name = spelling::find(given, self.variants.iter().filter_map(closest_name))?;
        let mut variants = self.variants.iter().enumerate();
        variants.find(|(_, variant)| closest_name(variant) == Some(name))
    }

    /// Reads a variant that has fields. `None` leaves the value to serde, which takes the other
    /// variants, and words the error for what is no variant.
    fn read_fields(
        &self,
        reading: &mut Reading<'_>,
        node: &Node,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Option<Outcome> {
        let mut object = to_object(node)?;
        let (_, variant) = self.variant_in(&object)?;
        let Style::Fields(kind) = variant.style else {
            return None;
        };
        let content = match variant.tagging {
            Tagging::External => Some(object.entries().first()?.node.clone()),
            Tagging::Internal { tag } => {
                let tag_key = object.find(tag).one()?.key.clone();
                object.retain(&|entry| entry.key != tag_key);
                Some(node.with_data(Data::Map(object)))
            }
            Tagging::Adjacent { content, .. } => {
                let member = object.find(content).one().map(|entry| entry.node.clone());
                let has_unknown_member = object.len() > 1 + usize::from(member.is_some());
                if has_unknown_member && variant.fields.denies_unknown_fields {
                    return None;
                }
                member
            }
            Tagging::Untagged => return None,
        };
        let content = content.as_ref();
        let path = match variant.content_key() {
            Some(key) => LazyPath::Key(&at.path, key),
            None => at.path,
        };
        // The value that was valid here may have been another variant.
        let mut at = at.inner(path, None);
        at.is_whole |= content.and_then(Node::as_map).is_some_and(|it| it.is_whole);
        Some(match kind().read(reading, content, fallback, at) {
            Outcome::Unset => reading.refuse_unset(path, content),
            outcome => outcome,
        })
    }
}

impl Kind for Enum {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        let Some(given) = node else {
            return Outcome::Unset;
        };
        if let Some(outcome) = self.read_fields(reading, given, fallback, at) {
            return outcome;
        }
        match (self.plain.read_given(reading, given, at), self.parts) {
            (Outcome::Value(value), Some(parts)) => reading.deliver(value, parts(), node, at),
            (outcome, _) => reading.checked(outcome, self.variants[0].fields.check, node, at.path),
        }
    }

    fn outline(&'static self) -> Outline {
        Outline::Enum(self)
    }
}

pub struct EnumMerge {
    pub of: &'static Enum,
    /// One for each variant. It is `None` unless the variant's style is [`Style::Fields`].
    pub variants: &'static [Option<MergeFn>],
}

impl Merge for EnumMerge {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        pair.open_objects();
        let (lower, upper) = pair.objects();
        let tagging = self.of.tagging();
        let index_in = |object| self.of.variant_in(object).map(|(index, _)| index);
        let below = index_in(&lower);
        let mut chosen = below;
        if tagging.name_in(&upper).is_some() {
            chosen = index_in(&upper);
            if chosen != below && tagging.name_in(&lower).is_some() {
                aligner.keep_one_variant(pair);
                if aligner.lower_wins {
                    return;
                }
            }
        }
        let Some(index) = chosen else {
            return;
        };
        let content_key = self.of.variants[index].content_key();
        if let (Tagging::External, Some(name)) = (tagging, content_key) {
            respell_alias(&mut pair.lower, name);
            respell_alias(&mut pair.upper, name);
        }

        let Some(merge) = self.variants[index] else {
            return;
        };
        let Some(key) = content_key else {
            return merge().align(aligner, pair, path);
        };
        let (lower, upper) = pair.objects();
        if let (Some(below), Some(above)) = (lower.find(key).one(), upper.find(key).one()) {
            aligner.align_member(merge(), pair, Some(below), above, LazyPath::Key(&path, key));
        }
    }

    fn is_overridden(&self, walk: &DefaultsWalk<'_>, given: &[Node]) -> bool {
        Reading::new(walk.root, walk.settings).fits_alone(self.of, &walk.merge_all(self, given))
    }
}

/// Gives the only member of an object the variant's own `name`, if it has an alias.
fn respell_alias(node: &mut Node, name: &str) {
    if let Some([only]) = node.as_map().map(Map::entries)
        && !are_twins(&only.key, name)
    {
        let only = only.clone();
        rename(node, &only, name);
    }
}

/// These serve an untagged enum too.
pub struct EnumParts {
    pub of: &'static Enum,
    pub variants: &'static [StructParts],
    pub merge: MergeFn,
    /// The enum as a plain type, for the tree of a variant that is skipped or opaque, if it has one.
    pub as_plain: Option<PartsFn>,
}

impl EnumParts {
    fn variant_of(&self, value: &dyn Any) -> (&Variant, &StructParts) {
        let index = (self.of.variant_of_value)(value);
        (&self.of.variants[index], &self.variants[index])
    }
}

impl Parts for EnumParts {
    fn to_tree(&self, value: &dyn Any, purpose: Purpose) -> Result<Node, NoTree> {
        let (variant, fields) = self.variant_of(value);
        let content = match variant.style {
            Style::Fields(_) => Some(fields.to_tree(value, purpose)?),
            Style::Unit | Style::Other => None,
            Style::Skipped | Style::Opaque => {
                let as_plain = self.as_plain.ok_or(NoTree::CannotSerialize)?;
                return as_plain().to_tree(value, purpose);
            }
        };
        let name = Node::new(Data::Text(variant.names[0].into()));
        let mut object = Map::default();
        match variant.tagging {
            Tagging::External if content.is_none() => return Ok(name),
            Tagging::Internal { tag } | Tagging::Adjacent { tag, .. } => {
                object.insert(tag.into(), name);
            }
            Tagging::External | Tagging::Untagged => {}
        }
        match (content, variant.content_key()) {
            (Some(content), Some(key)) => object.insert(key.into(), content),
            (Some(content), None) => object.insert_members_of(&content),
            (None, _) => {}
        }
        Ok(Node::new(Data::Map(object)))
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        self.variant_of(value).1.copier(value)
    }

    fn default_use(&self, given: &Node, reading: &Reading<'_>) -> DefaultUse {
        if to_object(given).is_none() || reading.fits_alone(self.of, given) {
            return DefaultUse::None;
        }
        DefaultUse::AsTree((self.merge)())
    }

    fn table_of_part(&self, name: PartName<'_>) -> Option<&'static dyn Parts> {
        match name {
            PartName::Field { variant, .. } => self.variants.get(variant)?.table_of_part(name),
            _ => None,
        }
    }

    fn take_apart(&self, value: Boxed) -> Pieces {
        self.variant_of(&*value).1.take_apart(value)
    }

    fn check(&self, value: &dyn Any, blamed: &Blamed<'_>, problems: &mut Vec<Error>) {
        let (variant, fields) = self.variant_of(value);
        let content = variant
            .content_key()
            .map_or(blamed.clone(), |key| blamed.child(key));
        fields.check_in(value, blamed, &content, problems);
    }
}
