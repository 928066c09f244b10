//! What is declared by a type that the derive describes.

use super::{Claim, Claimant, Claims};
use crate::deserialize::{read_member, to_object};
use crate::typed::kinds::by_serde::BySerde;
use crate::typed::kinds::enumeration::{Enum, Style, Tagging, Variant};
use crate::typed::kinds::plain::PlainType;
use crate::typed::kinds::structure::{Role, Struct};
use crate::typed::outline::Outline;
use crate::typed::tables::KindFn;
use crate::value::{Data, Map, Node};

fn claimant(kind: KindFn) -> Claimant {
    Claimant::Described(Outline::of(kind))
}

impl Claims<'_> {
    pub(super) fn add_described(&mut self, outline: Outline, is_named: bool) {
        match outline {
            Outline::Optional(inner) | Outline::Pointer(inner) => {
                self.add_described(Outline::of(inner), is_named);
            }
            Outline::Plain(plain) => self.add_plain(&PlainType::new(plain), is_named),
            Outline::BySerde(by_serde) => self.add_by_serde(by_serde, is_named),
            Outline::List { item, .. } => self.add_list(is_named, &|_, _| claimant(item)),
            Outline::Map(value) => {
                for entry in self.open_object().entries() {
                    self.claim(&entry.key, claimant(value), false);
                }
            }
            Outline::Struct(section) => match section.content() {
                Some(content) => self.add_described(Outline::of(content.kind), is_named),
                None => self.add_struct(section),
            },
            Outline::Enum(choice) => self.add_enum(choice, is_named),
        }
    }

    /// The type's `Deserialize` knows best. The type as it is declared stands in where that names no fields.
    fn add_by_serde(&mut self, by_serde: &BySerde, is_named: bool) {
        let plain = PlainType::new(&by_serde.plain);
        match by_serde.declared {
            Some(declared) if self.takes_any_member(&plain) => {
                self.add_described(Outline::of(declared), is_named);
            }
            _ => self.add_plain(&plain, is_named),
        }
    }

    fn add_struct(&mut self, section: &Struct) {
        let Some(object) = section.to_object(self.node) else {
            return;
        };
        self.forms.push(Data::Map(object.clone()));
        let mut flattened = Vec::new();
        let mut left = object.clone();
        for field in section.fields {
            if field.role == Role::Flattened {
                flattened.push(Outline::of(field.kind));
            } else if field.role == Role::Named {
                let names: Vec<&str> = field.names().collect();
                if let Some(member) = self.claim_member(&object, &names, claimant(field.kind)) {
                    left.take(&member.key);
                }
            }
        }
        if !flattened.is_empty() {
            left.drop_vacant();
            self.add_flattened(left, &flattened);
        }
    }

    /// Hands `members` to types that share their object. A member that one of them names is its alone.
    fn add_flattened(&mut self, members: Map, types: &[Outline]) {
        let members = Node::new(Data::Map(members));
        let claims: Vec<Claim> = types.iter().copied().map(Claim::of).collect();
        let inner = Claims::on(&members, &claims, self.path, self.settings);
        self.has_hidden_fields |= inner.has_hidden_fields;
        for (key, mut claims) in inner.parts {
            if claims.iter().any(|claim| claim.is_named) {
                claims.retain(|claim| claim.is_named);
            }
            self.parts.entry(key).or_default().extend(claims);
        }
    }

    fn add_enum(&mut self, choice: &Enum, is_named: bool) {
        for variant in self.possible_variants(choice) {
            self.add_variant(choice, variant, is_named);
        }
    }

    /// The variant of the value. If the value does not tell that, all of them.
    fn possible_variants(&self, choice: &Enum) -> &'static [Variant] {
        let mut variants = choice.variants.iter();
        let index = if variants.any(|variant| variant.tagging == Tagging::Untagged) {
            let path = self.path;
            let value = read_member(self.node, path, self.settings, choice.plain.parse);
            let value = value.ok().flatten();
            value.map(|value| (choice.variant_of_value)(&*value))
        } else {
            let object = to_object(self.node).unwrap_or_default();
            let is_named = choice.tagging().name_in(&object).is_some();
            let other = || {
                let mut variants = choice.variants.iter();
                variants.position(|it| is_named && matches!(it.style, Style::Other))
            };
            let named = choice.variant_in(&object).map(|(index, _)| index);
            named.or_else(other)
        };
        index.map_or(choice.variants, |index| &choice.variants[index..=index])
    }

    fn add_variant(&mut self, choice: &Enum, variant: &Variant, is_named: bool) {
        let fields = match variant.style {
            Style::Fields(_) => Some(Outline::Struct(variant.fields)),
            Style::Unit | Style::Other => None,
            Style::Opaque => return self.add_plain(&PlainType::new(&choice.plain), is_named),
            Style::Skipped => return,
        };
        match variant.tagging {
            Tagging::Untagged => {
                if let Some(fields) = fields {
                    self.add_described(fields, is_named);
                }
            }
            Tagging::External => {
                let object = self.open_object();
                self.claim_flag(&object);
                let content = fields.map_or(Claimant::Word, Claimant::Described);
                self.claim_member(&object, variant.names, content);
            }
            Tagging::Internal { tag } => {
                let mut left = self.open_object();
                if let Some(tag) = self.claim_member(&left.clone(), &[tag], Claimant::Word) {
                    left.retain(&|member| member.key != tag.key);
                }
                self.add_flattened(left, fields.as_slice());
            }
            Tagging::Adjacent { tag, content } => {
                let object = self.open_object();
                self.claim_member(&object, &[tag], Claimant::Word);
                if let Some(fields) = fields {
                    self.claim_member(&object, &[content], Claimant::Described(fields));
                }
            }
        }
    }
}
