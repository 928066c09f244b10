//! Which parts of a value its type *declares*. A server publishes those, and nothing beside them.
//!
//! A [`Claim`] says that a type reads a value. [`Claims::on`] follows the claims on one value a level
//! down: it gives the value in its type's JSON form, and the claims on each member or item.
//!
//! | file | job |
//! |---|---|
//! | `described` | the types that the derive describes |
//! | `plain` | the types that are asked |

mod described;
mod plain;

use std::collections::HashMap;

use super::kinds::plain::PlainType;
use super::outline::Outline;
use crate::deserialize::{to_list, to_object};
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::sync::make_mut;
use crate::value::{Data, Entry, Map, Node};

#[derive(Clone)]
pub(crate) struct Claim {
    by: Claimant,
    /// Whether a field names this very value, or the list that has it. A map names none of its values.
    pub is_named: bool,
}

#[derive(Clone)]
enum Claimant {
    Described(Outline),
    Plain(PlainType),
    /// A single value that is taken as it is, such as an enum's tag.
    Word,
    /// Takes all that it is given, at any depth.
    Anything,
}

impl Claim {
    /// The claim on a value and on all below it.
    pub const ALL: Self = Self {
        by: Claimant::Anything,
        is_named: true,
    };

    pub fn of(outline: Outline) -> Self {
        Self {
            by: Claimant::Described(outline),
            is_named: true,
        }
    }
}

/// What the claims on one value come to.
pub(crate) struct Claims<'a> {
    node: &'a Node,
    path: LazyPath<'a>,
    settings: &'a Settings,
    /// The value as each type would write it.
    forms: Vec<Data>,
    /// By a member's key or an item's index.
    parts: HashMap<String, Vec<Claim>>,
    pub takes_anything: bool,
    /// Whether the value is taken whole only because serde hides its type's fields.
    pub has_hidden_fields: bool,
}

impl<'a> Claims<'a> {
    pub fn on(
        node: &'a Node,
        claims: &[Claim],
        path: LazyPath<'a>,
        settings: &'a Settings,
    ) -> Self {
        let mut all = Self {
            node,
            path,
            settings,
            forms: Vec::new(),
            parts: HashMap::new(),
            takes_anything: false,
            has_hidden_fields: false,
        };
        for claim in claims {
            all.add(claim);
        }
        all
    }

    /// The value as its JSON type: `false` for the text `"false"`, an object for JSON text. It stays as
    /// it is if two types read it in different ways.
    pub fn form(&self) -> Node {
        let mut forms = self.forms.iter().map(|it| self.node.with_data(it.clone()));
        let first = forms.next();
        let agreed = first.filter(|first| forms.all(|other| other == *first));
        agreed.unwrap_or_else(|| self.node.clone())
    }

    /// The claims on one member or item of the [form](Self::form).
    pub fn on_part(&self, key: &str) -> &[Claim] {
        self.parts.get(key).map_or(&[], Vec::as_slice)
    }

    /// The value with nothing but its declared parts, at any depth.
    pub fn declared_part(&self) -> Node {
        let cut = |key: &str, part: &Node| {
            let path = LazyPath::Key(&self.path, key);
            Claims::on(part, self.on_part(key), path, self.settings).declared_part()
        };
        let mut form = self.form();
        match &mut form.data {
            Data::Map(object) => {
                object.retain(&|entry| !self.on_part(&entry.key).is_empty());
                for entry in object.clone().entries() {
                    object.insert(entry.key.clone(), cut(&entry.key, &entry.node));
                }
            }
            Data::List(items) => {
                for (index, item) in make_mut(items).iter_mut().enumerate() {
                    *item = cut(&index.to_string(), item);
                }
            }
            _ => {}
        }
        form
    }
}

/// The steps that described and plain types share.
impl Claims<'_> {
    fn add(&mut self, claim: &Claim) {
        match &claim.by {
            Claimant::Described(outline) => self.add_described(*outline, claim.is_named),
            Claimant::Plain(plain) => self.add_plain(plain, claim.is_named),
            Claimant::Word => self.forms.push(self.node.data.clone()),
            Claimant::Anything => self.add_anything(),
        }
    }

    fn add_anything(&mut self) {
        self.takes_anything = true;
        for (key, _) in self.node.children().unwrap_or_default() {
            self.claim(&key, Claimant::Anything, false);
        }
    }

    fn claim(&mut self, key: &str, by: Claimant, is_named: bool) {
        let claims = self.parts.entry(key.to_owned()).or_default();
        claims.push(Claim { by, is_named });
    }

    /// Takes the value as a list. `item` gets the list, and the index of an item.
    fn add_list(&mut self, is_named: bool, item: &dyn Fn(&Node, usize) -> Claimant) {
        let Some(items) = to_list(self.node, self.path) else {
            return;
        };
        let list = Node::new(Data::List(items.clone()));
        for index in 0..items.len() {
            self.claim(&index.to_string(), item(&list, index), is_named);
        }
        self.forms.push(list.data);
    }

    /// Takes the value as an object, and returns its members. Any other value has none.
    fn open_object(&mut self) -> Map {
        let object = to_object(self.node);
        let form = object.clone().map(Data::Map);
        self.forms.push(form.unwrap_or(self.node.data.clone()));
        object.unwrap_or_default()
    }

    /// Claims the member of `object` that a field with these names reads, and returns it.
    fn claim_member<'m>(
        &mut self,
        object: &'m Map,
        names: &[&str],
        by: Claimant,
    ) -> Option<&'m Entry> {
        let exact = names.iter().find_map(|name| object.get(name));
        let member = exact.or_else(|| {
            let mut twins = names.iter().filter_map(|name| object.find(name).one());
            twins.next()
        })?;
        self.claim(&member.key, by, true);
        Some(member)
    }

    /// A flag with a variant is an object, which a boolean, a text or an enum reads one member of.
    fn claim_flag(&mut self, object: &Map) {
        let names = ["enabled", "variant"];
        if names.iter().all(|name| object.get(name).is_some()) {
            for name in names {
                self.claim(name, Claimant::Word, true);
            }
        }
    }
}
