//! Aligning the values of a type that the derive has described.

use std::sync::Arc;

use super::{Aligner, Guide, Pair, rename};
use crate::deserialize::may_be_object;
use crate::path::{LazyPath, Path};
use crate::spelling::are_twins;
use crate::typed::description::{Derived, Holds, Role, Style, Tagging, Type, Variant};
use crate::typed::layout::PlainPlace;
use crate::typed::members::{Members, Sharing, variant_name, variant_of};
use crate::typed::picture::add_members;
use crate::value::{Entry, Kind, Map, Node, Origin};

impl Aligner<'_> {
    pub(super) fn align_type(&mut self, ty: Type, pair: &mut Pair, path: LazyPath<'_>) {
        let ty = ty.unwrapped();
        match (ty, ty.as_plain()) {
            (Type::Plain(plain), _) | (_, Some(plain)) => {
                self.align_plain(&PlainPlace::top(plain), pair, path);
            }
            (Type::Container(container), None) => {
                let inner = (container.inner)();
                if let Holds::Map { .. } = container.holds {
                    self.align_map(&|_| Guide::Type(inner), pair, path);
                } else {
                    self.align_list(&Guide::Type(inner), pair, path);
                }
            }
            (Type::Derived(derived), None) if derived.is_enum => {
                self.align_enum(derived, pair, path);
            }
            (Type::Derived(derived), None) => self.align_fields(&derived.variants[0], pair, path),
        }
    }

    fn align_enum(&mut self, derived: &'static Derived, pair: &mut Pair, path: LazyPath<'_>) {
        pair.open_objects();
        let (lower, upper) = pair.objects();
        let tagging = derived.tagging();
        let below = variant_of(derived.variants, tagging, &lower);
        let mut chosen = below;
        if variant_name(tagging, &upper).is_some() {
            chosen = variant_of(derived.variants, tagging, &upper);
            if chosen != below && variant_name(tagging, &lower).is_some() {
                self.keep_one_variant(pair);
                if self.lower_wins {
                    return;
                }
            }
        }
        let Some(variant) = chosen.map(|index| &derived.variants[index]) else {
            return;
        };

        let content_key = match tagging {
            Tagging::External => variant.names[0],
            Tagging::Adjacent { content, .. } => content,
            Tagging::Internal { .. } | Tagging::Untagged => {
                return self.align_fields(variant, pair, path);
            }
        };
        if tagging == Tagging::External {
            // Either side may name the variant by an alias.
            for node in [&mut pair.lower, &mut pair.upper] {
                if let Some([only]) = node.as_map().map(Map::entries)
                    && !are_twins(&only.key, content_key)
                {
                    let alias = only.key.clone();
                    rename(node, &alias, content_key);
                }
            }
        }
        let (lower, upper) = pair.objects();
        let (Some(below), Some(above)) =
            (lower.find(content_key).one(), upper.find(content_key).one())
        else {
            return;
        };
        let path = LazyPath::Key(&path, content_key);
        self.align_member(
            &Guide::Variant(variant),
            pair,
            Some(&below.key),
            above,
            path,
        );
    }

    /// Aligns the objects of a struct, or the content of an enum's variant.
    pub(super) fn align_fields(&mut self, variant: &Variant, pair: &mut Pair, path: LazyPath<'_>) {
        if let Some(content) = variant.content() {
            return self.align_type(content(), pair, path);
        }
        if variant.style != Style::Named {
            return;
        }
        pair.open_objects();
        // Scalars under their fields' own names need nothing, unless they meet lower values.
        if variant.is_regular && !pair.lower.is_map() && has_only_scalars(&pair.upper) {
            return;
        }
        let members = Members::new(variant, self.settings);
        for (index, field) in variant.fields.iter().enumerate() {
            let guide = Guide::Type((field.ty)());
            if field.role == Role::Flattened {
                self.align_flattened(&guide, &members, index, pair, path);
            } else if field.role == Role::Named {
                let path = LazyPath::Key(&path, field.name);
                let Some(mut above) = member_by_name(&mut pair.upper, &members, variant, index)
                else {
                    continue;
                };
                let below = member_by_name(&mut pair.lower, &members, variant, index);
                // With one key on both sides, the two merge even among a flattened map's entries.
                if let Some(below) = &below {
                    rename(&mut pair.upper, &above.key, &below.key);
                    if pair
                        .upper
                        .as_map()
                        .is_some_and(|it| it.get(&above.key).is_none())
                    {
                        above.key = below.key.clone();
                    }
                }
                let lower_key = below.as_ref().map(|entry| &*entry.key);
                self.align_member(&guide, pair, lower_key, &above, path);
            }
        }
    }

    /// Aligns the members that a flattened field takes, apart from their neighbours.
    fn align_flattened(
        &mut self,
        guide: &Guide,
        members: &Members,
        index: usize,
        pair: &mut Pair,
        path: LazyPath<'_>,
    ) {
        let part_of = |node: &Node| match node.as_map() {
            Some(object) => node.with_kind(Kind::Map(members.of_flattened(
                object,
                index,
                Sharing::Exclusive,
            ))),
            None => node.clone(),
        };
        let before = Pair {
            lower: part_of(&pair.lower),
            upper: part_of(&pair.upper),
        };
        let mut after = before.clone();
        self.align(guide, &mut after, path);
        replace_part(&mut pair.lower, &before.lower, &after.lower);
        replace_part(&mut pair.upper, &before.upper, &after.upper);
    }
}

fn has_only_scalars(object: &Node) -> bool {
    let mut members = object.as_map().map_or(&[][..], Map::entries).iter();
    !members.any(|member| may_be_object(&member.node))
}

/// Finds the member of a named field, and gives it a key that the merge cannot take for another.
fn member_by_name(
    node: &mut Node,
    members: &Members,
    variant: &Variant,
    index: usize,
) -> Option<Entry> {
    let name = variant.fields[index].name;
    let path = Path::root();
    let found = members.of_named(node.as_map()?, index, LazyPath::Start(&path));
    // A read reports two members for one field, so they stay as they are.
    let mut entry = found.ok()??.clone();
    let has_twin_field = members.has_twin_field(index);
    if has_twin_field || !are_twins(&entry.key, name) {
        rename(node, &entry.key, name);
        entry.key = name.into();
    }
    if has_twin_field && let Kind::Map(object) = &mut node.kind {
        entry.node.origin = Some(Arc::new(Origin {
            has_exact_key: true,
            ..entry.node.origin.as_deref().cloned().unwrap_or_default()
        }));
        object.insert(entry.key.clone(), entry.node.clone());
    }
    Some(entry)
}

/// Puts the members of `after` in the place of those of `before`, which are some of `whole`'s.
fn replace_part(whole: &mut Node, before: &Node, after: &Node) {
    let (Kind::Map(whole), Some(old), Some(new)) =
        (&mut whole.kind, before.as_map(), after.as_map())
    else {
        return;
    };
    whole.has_data_keys |= new.has_data_keys;
    if old.entries() != new.entries() {
        whole.retain(&|entry| old.get(&entry.key).is_none() || new.get(&entry.key).is_some());
        add_members(whole, Some(after));
    }
}
