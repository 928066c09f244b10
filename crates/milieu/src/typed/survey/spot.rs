//! What a type has at one place, whether the derive describes the type or only serde knows it.

use crate::deserialize::{Failure, one_of};
use crate::path::Path;
use crate::settings::Settings;
use crate::spelling::are_twins;
use crate::typed::description::{Derived, Holds, Role, Style, Tagging, Type, Variant};
use crate::typed::layout::{Layout, PlainPlace};
use crate::typed::members::variant_of;
use crate::value::{Entry, Kind, Node};

/// A place in a type.
#[derive(Clone)]
pub(super) enum Spot {
    Described(Type),
    /// The fields of a struct, or the content of an enum's variant.
    Variant(&'static Variant),
    /// The member that names an enum's variant.
    Tag(&'static Derived),
    Plain(PlainPlace),
}

/// What lies directly below a [`Spot`].
pub(super) enum Inside {
    Fields(Fields),
    /// A list's items or a map's values.
    Items(Spot),
    /// The spot is a single value, or its type does not show what it holds.
    Nothing,
}

#[derive(Default)]
pub(super) struct Fields {
    pub members: Vec<Member>,
    /// Whether keys other than the members' are taken too, as by a flattened map.
    pub is_open: bool,
}

pub(super) struct Member {
    pub name: &'static str,
    aliases: &'static [&'static str],
    pub doc: &'static str,
    pub spot: Spot,
}

impl Fields {
    /// The member that an object's entry is for.
    pub fn taker_of(&self, entry: &Entry) -> Option<&Member> {
        let exact = self.find(&|name| *name == *entry.key);
        if exact.is_some() || entry.node.has_exact_key() {
            return exact;
        }
        self.find(&|name| are_twins(name, &entry.key))
    }

    fn find(&self, is_wanted: &dyn Fn(&str) -> bool) -> Option<&Member> {
        self.members.iter().find(|member| {
            is_wanted(member.name) || member.aliases.iter().any(|alias| is_wanted(alias))
        })
    }

    fn add(&mut self, name: &'static str, spot: Spot) {
        self.members.push(Member {
            name,
            aliases: &[],
            doc: "",
            spot,
        });
    }

    /// Adds the fields of something that shares their object.
    fn flatten(&mut self, inside: Inside) {
        match inside {
            Inside::Fields(inner) => {
                self.members.extend(inner.members);
                self.is_open |= inner.is_open;
            }
            Inside::Items(_) | Inside::Nothing => self.is_open = true,
        }
    }
}

impl Spot {
    pub fn root(configuration: &'static Derived) -> Self {
        Self::Described(Type::Derived(configuration))
    }

    /// The spot of the value at `path` in `tree`, if that lies in the configuration.
    pub fn find(
        configuration: &'static Derived,
        tree: &Node,
        path: &Path,
        settings: &Settings,
    ) -> Option<Self> {
        let start = configuration.path();
        if !path.starts_with(&start) {
            return None;
        }
        let mut spot = Self::root(configuration);
        let mut node = tree.get(&start);
        for segment in path.segments().skip(start.depth()) {
            spot = match spot.inside(node, settings) {
                Inside::Fields(fields) => fields.find(&|name| name == segment)?.spot.clone(),
                Inside::Items(item) => item,
                Inside::Nothing => return None,
            };
            node = node.and_then(|node| node.child(segment).one());
        }
        Some(spot)
    }

    /// What lies below this spot. `node` is the value here, which chooses an enum's variant.
    pub fn inside(&self, node: Option<&Node>, settings: &Settings) -> Inside {
        if let Some(place) = self.as_plain() {
            return inside_plain(&place, settings);
        }
        match *self {
            Self::Described(ty) => match ty.unwrapped() {
                Type::Derived(derived) if derived.is_enum => inside_enum(derived, node, settings),
                Type::Derived(derived) => inside_variant(&derived.variants[0], node, settings),
                Type::Container(container) => Inside::Items(Self::Described((container.inner)())),
                Type::Plain(_) => Inside::Nothing,
            },
            Self::Variant(variant) => inside_variant(variant, node, settings),
            Self::Tag(_) | Self::Plain(_) => Inside::Nothing,
        }
    }

    /// The words that this spot takes, if it is an enum. Otherwise none.
    pub fn choices(&self, settings: &Settings) -> Vec<&'static str> {
        if let Some(place) = self.as_plain() {
            let Layout::Variants(names) = place.layout(settings) else {
                return Vec::new();
            };
            let is_enough = |name: &&str| {
                let word = Node::new(Kind::Text((*name).into()));
                place.failure_of(word, settings).is_none()
            };
            return names.iter().copied().filter(is_enough).collect();
        }
        let (derived, is_tag) = match *self {
            Self::Tag(derived) => (derived, true),
            Self::Described(ty) => match ty.unwrapped() {
                Type::Derived(derived) if derived.tagging() == Tagging::External => {
                    (derived, false)
                }
                _ => return Vec::new(),
            },
            Self::Variant(_) | Self::Plain(_) => return Vec::new(),
        };
        let is_choice = |variant: &&Variant| match variant.style {
            Style::Skipped | Style::Other => false,
            Style::Unit => true,
            Style::Named | Style::Newtype | Style::Opaque => is_tag,
        };
        let variants = derived.variants.iter().filter(is_choice);
        variants.map(|variant| variant.names[0]).collect()
    }

    /// What a value here should be, as in `a whole number (u32)` or `text that is a valid Url`.
    pub fn expectation(&self, settings: &Settings) -> Option<String> {
        let choices = self.choices(settings);
        if !choices.is_empty() {
            return Some(one_of(&choices));
        }
        let Some(place) = self.as_plain() else {
            let is_list = matches!(self, Self::Described(ty) if is_list(ty.unwrapped()));
            return Some(if is_list { "a list" } else { "an object" }.to_owned());
        };
        let failure = self.failure_of(&Node::new(Kind::Probe), settings);
        let expected = failure.as_ref().and_then(Failure::expectation);
        match (expected, place.type_name()) {
            (Some("text"), Some(name)) if name != "String" => {
                Some(format!("text that is a valid {name}"))
            }
            (Some(expected), _) => Some(expected.to_owned()),
            (None, name) => Some(format!("of the type {}", name?)),
        }
    }

    /// Why serde does not take `node` here, if this is a plain type and it does not.
    pub fn failure_of(&self, node: &Node, settings: &Settings) -> Option<Failure> {
        self.as_plain()?.failure_of(node.clone(), settings)
    }

    fn as_plain(&self) -> Option<PlainPlace> {
        match self {
            Self::Described(ty) => Some(PlainPlace::top(ty.unwrapped().as_plain()?)),
            Self::Plain(place) => Some(place.clone()),
            Self::Variant(variant) => Self::Described(variant.content()?()).as_plain(),
            Self::Tag(_) => None,
        }
    }
}

fn is_list(ty: Type) -> bool {
    matches!(ty, Type::Container(container) if matches!(container.holds, Holds::List { .. }))
}

fn inside_plain(place: &PlainPlace, settings: &Settings) -> Inside {
    match place.layout(settings) {
        Layout::Struct(names) => {
            let mut fields = Fields::default();
            for &name in names {
                fields.add(name, Spot::Plain(place.child(Some(&name.into()))));
            }
            Inside::Fields(fields)
        }
        // All values of a map have one type, so any key will do. This one is also a number.
        Layout::Map => Inside::Items(Spot::Plain(place.child(Some(&"1".into())))),
        Layout::List => Inside::Items(Spot::Plain(place.child(None))),
        _ => Inside::Nothing,
    }
}

fn inside_variant(variant: &Variant, node: Option<&Node>, settings: &Settings) -> Inside {
    if variant.style == Style::Opaque {
        return Inside::Nothing;
    }
    let mut fields = Fields::default();
    for field in variant.fields {
        let spot = Spot::Described((field.ty)());
        match field.role {
            Role::Named => fields.members.push(Member {
                name: field.name,
                aliases: field.aliases,
                doc: field.doc.text(),
                spot,
            }),
            Role::Flattened => fields.flatten(spot.inside(node, settings)),
            Role::Content => return spot.inside(node, settings),
            Role::Skipped => {}
        }
    }
    Inside::Fields(fields)
}

fn inside_enum(derived: &'static Derived, node: Option<&Node>, settings: &Settings) -> Inside {
    let tagging = derived.tagging();
    let object = node.and_then(Node::as_map);
    let index = object.and_then(|object| variant_of(derived.variants, tagging, object));
    let variant = index.map(|index| &derived.variants[index]);

    let mut fields = Fields::default();
    match (tagging, variant) {
        (Tagging::External, Some(variant)) => fields.members.push(Member {
            name: variant.names[0],
            aliases: &variant.names[1..],
            doc: variant.doc.text(),
            spot: Spot::Variant(variant),
        }),
        (Tagging::Internal { tag }, Some(variant)) => {
            fields.add(tag, Spot::Tag(derived));
            fields.flatten(inside_variant(variant, node, settings));
        }
        (Tagging::Adjacent { tag, content }, Some(variant)) => {
            fields.add(tag, Spot::Tag(derived));
            if variant.style != Style::Unit {
                fields.add(content, Spot::Variant(variant));
            }
        }
        // Another layer may name the variant, and so any key may be right.
        (Tagging::Internal { tag } | Tagging::Adjacent { tag, .. }, None) => {
            fields.add(tag, Spot::Tag(derived));
            fields.is_open = true;
        }
        (Tagging::External | Tagging::Untagged, _) => return Inside::Nothing,
    }
    Inside::Fields(fields)
}
