//! What a type expects at one path, whether the derive describes the type or only serde knows it.

use crate::deserialize::{Asked, Failure, one_of};
use crate::path::Path;
use crate::settings::Settings;
use crate::spelling;
use crate::typed::kinds::enumeration::{Enum, Style, Tagging, Variant};
use crate::typed::kinds::plain::{Layout, PlainType};
use crate::typed::kinds::structure::{Role, Struct};
use crate::typed::outline::{Declaration, Outline};
use crate::typed::tables::KindFn;
use crate::value::{Data, Entry, Node};

#[derive(Clone)]
pub(crate) enum Expected {
    Plain(PlainType),
    List(KindFn),
    Map(KindFn),
    Struct(&'static Struct),
    Enum(&'static Enum),
    /// The member that names an enum's variant.
    Tag(&'static Enum),
    /// The content of a variant that only serde reads.
    Unknown,
}

/// What lies directly below a value.
pub(crate) enum Inside {
    Fields(Fields),
    /// A list's items or a map's values.
    Items(Expected),
    /// It is a single value, or its type does not show what it holds.
    Nothing,
}

#[derive(Default)]
pub(crate) struct Fields {
    pub members: Vec<Member>,
    /// Whether keys other than the members' are taken too, as by a flattened map.
    pub is_open: bool,
}

pub(crate) struct Member {
    pub name: &'static str,
    aliases: &'static [&'static str],
    pub doc: &'static str,
    pub expected: Expected,
    /// The field's type, if the derive describes it.
    #[cfg_attr(
        target_family = "wasm",
        allow(dead_code, reason = "a browser reads no YAML")
    )]
    pub kind: Option<KindFn>,
}

impl Member {
    fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }
}

impl Fields {
    /// The member that an object's entry is for.
    pub fn taker_of(&self, entry: &Entry) -> Option<&Member> {
        if entry.node.has_exact_key() {
            return self.named(&entry.key);
        }
        self.in_any_spelling(&entry.key)
    }

    pub fn in_any_spelling(&self, key: &str) -> Option<&Member> {
        let names = || self.members.iter().flat_map(Member::names);
        // Twins that cannot be told apart are mostly the aliases of one field.
        let any_twin = || names().find(|name| spelling::are_twins(name, key));
        self.named(spelling::find(key, names()).or_else(any_twin)?)
    }

    fn named(&self, name: &str) -> Option<&Member> {
        let mut members = self.members.iter();
        members.find(|member| member.names().any(|it| it == name))
    }

    fn add(&mut self, name: &'static str, expected: Expected) {
        self.members.push(Member {
            name,
            aliases: &[],
            doc: "",
            kind: None,
            expected,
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

impl Expected {
    pub fn of(outline: Outline) -> Self {
        match outline.unwrapped() {
            Outline::List { item, .. } => Self::List(item),
            Outline::Map(value) => Self::Map(value),
            Outline::Struct(fields) => Self::Struct(fields),
            Outline::Enum(choice) => Self::Enum(choice),
            other => other
                .as_plain()
                .map_or(Self::Unknown, |it| Self::Plain(PlainType::new(it))),
        }
    }

    fn of_variant(variant: &Variant) -> Self {
        match variant.style {
            Style::Opaque => Self::Unknown,
            _ => Self::of(Outline::Struct(variant.fields)),
        }
    }

    /// What is expected at `path` in `tree`, if that lies in the configuration.
    pub fn at(
        configuration: &Declaration,
        tree: &Node,
        path: &Path,
        settings: &Settings,
    ) -> Option<Self> {
        let start = configuration.path();
        if !path.starts_with(&start) {
            return None;
        }
        let mut expected = Self::of(configuration.outline());
        let mut node = tree.get(&start);
        for segment in path.segments().skip(start.depth()) {
            expected = match expected.inside(node, settings) {
                Inside::Fields(fields) => fields.named(segment)?.expected.clone(),
                Inside::Items(item) => item,
                Inside::Nothing => return None,
            };
            node = node.and_then(|node| node.child(segment).one());
        }
        Some(expected)
    }

    /// What lies below this value. `node` is the value, which chooses an enum's variant.
    pub fn inside(&self, node: Option<&Node>, settings: &Settings) -> Inside {
        match self {
            Self::Plain(plain) => inside_plain(plain, settings),
            Self::List(item) | Self::Map(item) => Inside::Items(Self::of(Outline::of(*item))),
            Self::Struct(fields) => inside_struct(fields, node, settings),
            Self::Enum(choice) => inside_enum(choice, node, settings),
            Self::Tag(_) | Self::Unknown => Inside::Nothing,
        }
    }

    /// The words that may stand here, for an enum. Otherwise none.
    pub fn choices(&self, settings: &Settings) -> Vec<&'static str> {
        let (choice, is_tag) = match self {
            Self::Plain(plain) => {
                let Layout::Variants(names) = plain.layout(settings) else {
                    return Vec::new();
                };
                let names = names.iter().copied();
                return names
                    .filter(|name| plain.is_unit_variant(name, settings))
                    .collect();
            }
            Self::Tag(choice) => (choice, true),
            Self::Enum(choice) if choice.tagging() == Tagging::External => (choice, false),
            _ => return Vec::new(),
        };
        let is_choice = |variant: &&Variant| match variant.style {
            Style::Skipped | Style::Other => false,
            Style::Unit => true,
            Style::Fields(_) | Style::Opaque => is_tag,
        };
        let variants = choice.variants.iter().filter(is_choice);
        variants.map(|variant| variant.names[0]).collect()
    }

    pub fn is_boolean(&self, settings: &Settings) -> bool {
        matches!(self, Self::Plain(plain) if plain.ask(None, settings).asked == Asked::Boolean)
    }

    pub fn is_text(&self, settings: &Settings) -> bool {
        matches!(self, Self::Plain(plain) if plain.ask(None, settings).asked.is_text())
    }

    /// What a value here should be, as in `a whole number (u32)` or `text that is a valid Url`.
    pub fn in_words(&self, settings: &Settings) -> Option<String> {
        let choices = self.choices(settings);
        if !choices.is_empty() {
            return Some(one_of(&choices));
        }
        let plain = match self {
            Self::Plain(plain) => plain,
            Self::List(_) => return Some("a list".to_owned()),
            _ => return Some("an object".to_owned()),
        };
        let failure = plain.failure_of(Node::new(Data::Probe), settings);
        let expected = failure.as_ref().and_then(Failure::expectation);
        let is_text = plain.ask(None, settings).asked.is_text();
        match (expected, plain.type_name()) {
            (_, Some(name)) if is_text && name != "String" => {
                Some(format!("text that is a valid {name}"))
            }
            (Some(expected), _) => Some(expected.to_owned()),
            (None, name) => Some(format!("of the type {}", name?)),
        }
    }

    /// Whether this is a plain type whose own code refuses `node`, in words of its own.
    pub fn refuses_in_own_words(&self, node: &Node, settings: &Settings) -> bool {
        let Self::Plain(plain) = self else {
            return false;
        };
        let failure = plain.failure_of(node.clone(), settings);
        failure.is_some_and(|failure| failure.is_custom())
    }
}

fn inside_plain(plain: &PlainType, settings: &Settings) -> Inside {
    match plain.layout(settings) {
        Layout::Struct(names) => {
            let mut fields = Fields::default();
            for &name in names {
                fields.add(name, Expected::Plain(plain.child(Some(&name.into()))));
            }
            Inside::Fields(fields)
        }
        Layout::Map => Inside::Items(Expected::Plain(plain.value_of_map())),
        Layout::List => Inside::Items(Expected::Plain(plain.child(None))),
        _ => Inside::Nothing,
    }
}

fn inside_struct(section: &Struct, node: Option<&Node>, settings: &Settings) -> Inside {
    let mut fields = Fields::default();
    for field in section.fields {
        let expected = || Expected::of(Outline::of(field.kind));
        match field.role {
            Role::Named => fields.members.push(Member {
                name: field.name,
                aliases: field.aliases,
                doc: field.doc.text(),
                expected: expected(),
                kind: Some(field.kind),
            }),
            Role::Flattened => fields.flatten(expected().inside(node, settings)),
            Role::Content | Role::Skipped => {}
        }
    }
    Inside::Fields(fields)
}

fn inside_enum(choice: &'static Enum, node: Option<&Node>, settings: &Settings) -> Inside {
    let object = node.and_then(Node::as_map);
    let variant = object.and_then(|object| choice.variant_in(object));

    let mut fields = Fields::default();
    match (choice.tagging(), variant) {
        (Tagging::External, Some((_, variant))) => fields.members.push(Member {
            name: variant.names[0],
            aliases: &variant.names[1..],
            doc: variant.doc.text(),
            expected: Expected::of_variant(variant),
            kind: None,
        }),
        (Tagging::Internal { tag }, Some((_, variant))) => {
            fields.add(tag, Expected::Tag(choice));
            fields.flatten(Expected::of_variant(variant).inside(node, settings));
        }
        (Tagging::Adjacent { tag, content }, Some((_, variant))) => {
            fields.add(tag, Expected::Tag(choice));
            if !matches!(variant.style, Style::Unit) {
                fields.add(content, Expected::of_variant(variant));
            }
        }
        // Another layer may name the variant, and so any key may be right.
        (Tagging::Internal { tag } | Tagging::Adjacent { tag, .. }, None) => {
            fields.add(tag, Expected::Tag(choice));
            fields.is_open = true;
        }
        (Tagging::External | Tagging::Untagged, _) => return Inside::Nothing,
    }
    Inside::Fields(fields)
}
