//! What a plain type is at some depth inside it: a struct, a map, an enum.
//!
//! No derive describes such a type, so it is [asked](crate::deserialize::ask).

use std::sync::Arc;

use super::Plain;
use crate::deserialize::{Answer, Asked, Failure, ask, read_member};
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::text::SharedStr;
use crate::typed::kinds::enumeration::Tagging;
use crate::value::{Data, Node};

type Names = &'static [&'static str];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// A struct with these fields, aliases among them.
    Struct(Names),
    /// A struct whose fields serde hides, since one of them is flattened.
    FlattenedStruct,
    Map,
    List,
    /// An externally tagged enum with these variants.
    Variants(Names),
    /// An enum with this tag.
    InternallyTagged(&'static str),
    AdjacentlyTagged([&'static str; 2]),
    /// An untagged enum, or a type that takes several kinds of value in a way of its own.
    Untagged,
    /// A scalar, a `serde_json::Value`, or a type that cannot be asked.
    Unknown,
}

impl Layout {
    /// How an enum names its variant. `None` for any other type.
    pub fn tagging(self) -> Option<Tagging> {
        match self {
            Self::Variants(_) => Some(Tagging::External),
            Self::InternallyTagged(tag) => Some(Tagging::Internal { tag }),
            Self::AdjacentlyTagged([tag, content]) => Some(Tagging::Adjacent { tag, content }),
            Self::Untagged => Some(Tagging::Untagged),
            _ => None,
        }
    }
}

/// A plain type, or one of the types inside it.
#[derive(Clone)]
pub(crate) struct PlainType {
    plain: Plain,
    way: Vec<Step>,
}

/// One step from a type to a type inside it.
#[derive(Clone)]
enum Step {
    Member(SharedStr),
    Item,
    /// To a member or item that serde comes to only past its neighbours, as in a tuple.
    #[cfg(not(target_family = "wasm"))]
    Among(Node, SharedStr),
}

impl PlainType {
    pub fn new(plain: &Plain) -> Self {
        Self {
            plain: *plain,
            way: Vec::new(),
        }
    }

    /// The type of a member of this one, or with `None` that of an item.
    pub fn child(&self, key: Option<&SharedStr>) -> Self {
        let mut child = self.clone();
        child
            .way
            .push(key.cloned().map_or(Step::Item, Step::Member));
        child
    }

    /// The type of one member or item of `whole`, which is a value of this type.
    #[cfg(not(target_family = "wasm"))]
    pub fn child_among(&self, whole: Node, key: &str) -> Self {
        let mut child = self.clone();
        child.way.push(Step::Among(whole, key.into()));
        child
    }

    /// The type of a map's values. They all have one type, so any key will do. This one is also a number.
    pub fn value_of_map(&self) -> Self {
        self.child(Some(&"1".into()))
    }

    pub fn layout(&self, settings: &Settings) -> Layout {
        match self.ask(None, settings).asked {
            Asked::Struct { name, fields } => {
                // An adjacently tagged enum poses as a struct, whose first field is an enum of the
                // same name.
                if let &[tag, content] = fields
                    && let Asked::Enum { name: inner, .. } = self.ask(Some(tag), settings).asked
                    && inner == name
                {
                    return Layout::AdjacentlyTagged([tag, content]);
                }
                Layout::Struct(fields)
            }
            Asked::Map if self.ask(Some("\0"), settings).is_field => Layout::FlattenedStruct,
            Asked::Map => Layout::Map,
            Asked::List { .. } => Layout::List,
            Asked::Enum { variants, .. } => Layout::Variants(variants),
            Asked::Anything => {
                let failure = self.failure_of(Node::empty(), settings);
                match failure.and_then(|failure| failure.missing_field_name()) {
                    Some(tag) if self.ask(Some(tag), settings).asked == Asked::Identifier => {
                        Layout::InternallyTagged(tag)
                    }
                    _ => Layout::Untagged,
                }
            }
            _ => Layout::Unknown,
        }
    }

    pub fn is_enum(&self, settings: &Settings) -> bool {
        self.layout(settings).tagging().is_some()
    }

    /// The name of the type here without its modules and its `Option`, if this is the top.
    pub fn type_name(&self) -> Option<&'static str> {
        let full_name = (self.plain.type_name)();
        if !self.way.is_empty() || full_name.is_empty() {
            return None;
        }
        let inner = full_name.trim_start_matches("core::option::Option<");
        inner.split(['<', '>']).next()?.rsplit(':').next()
    }

    /// Whether the type is an `Option` here, under whatever name.
    pub fn is_optional(&self, settings: &Settings) -> bool {
        self.ask(None, settings).is_optional
    }

    /// Why `value` does not fit this type, if it does not.
    pub fn failure_of(&self, value: Node, settings: &Settings) -> Option<Failure> {
        let root = Path::root();
        let document = self.wrap(value);
        let failure = read_member(
            &document,
            LazyPath::Start(&root),
            settings,
            self.plain.parse,
        );
        // The structs on the way lack their other fields, which is no fault of the value.
        failure.err().filter(|it| it.depth() >= self.way.len())
    }

    pub fn fits(&self, value: Node, settings: &Settings) -> bool {
        self.failure_of(value, settings).is_none()
    }

    /// Whether an enum takes the name of this variant alone.
    pub fn is_unit_variant(&self, name: &str, settings: &Settings) -> bool {
        self.fits(Node::new(Data::Text(name.into())), settings)
    }

    /// Asks about this type, or about its member `key`.
    pub fn ask(&self, key: Option<&str>, settings: &Settings) -> Answer {
        let mut probe = Node::new(Data::Probe);
        if let Some(key) = key {
            probe = Node::object_of(key, probe);
        }
        ask(&self.wrap(probe), settings, self.plain.parse)
    }

    /// A document that has nothing but `value`, where this type lies.
    fn wrap(&self, mut value: Node) -> Node {
        for step in self.way.iter().rev() {
            value = match step {
                Step::Member(key) => Node::object_of(key, value),
                Step::Item => Node::new(Data::List(Arc::new(vec![value]))),
                #[cfg(not(target_family = "wasm"))]
                Step::Among(whole, key) => {
                    crate::merge::merge_trees(whole.clone(), &Node::object_of(key, value))
                }
            };
        }
        value
    }
}
