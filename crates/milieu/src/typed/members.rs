//! Which member of an object each field of a struct takes.
//!
//! A field takes the member with its name or an alias, or else a twin of one. A twin is not for it
//! if that is the very name of another field. A flattened field takes the members that are left.

use super::description::{Field, Role, Style, Tagging, Type, Variant};
use super::layout::{Layout, PlainPlace};
use crate::error::{Error, ErrorKind};
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::spelling::{are_twins, camel_case};
use crate::value::{Entry, Found, Map, list_keys};

/// The fields of a struct or of an enum's variant.
pub(super) struct Members {
    fields: &'static [Field],
    is_regular: bool,
    flattened: Vec<Flattened>,
}

/// The members that a flattened field asks for.
struct Flattened {
    index: usize,
    names: Vec<&'static str>,
    /// Whether serde hands it every member that is left, and leaves those for later fields too.
    /// That holds for a map, a tagged or untagged enum, and a struct with a flattened field.
    is_open: bool,
}

/// How well a key matches a list of names.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Match {
    No,
    Twin,
    Exact,
}

impl Match {
    fn of(entry: &Entry, names: &mut dyn Iterator<Item = &'static str>) -> Self {
        let mut best = Self::No;
        for name in names {
            if *entry.key == *name {
                return Self::Exact;
            }
            if !entry.node.has_exact_key() && are_twins(&entry.key, name) {
                best = Self::Twin;
            }
        }
        best
    }
}

impl Flattened {
    fn new(index: usize, ty: Type, settings: &Settings) -> Self {
        let mut flattened = Self {
            index,
            names: Vec::new(),
            is_open: false,
        };
        flattened.add_names_of(ty, settings);
        flattened
    }

    fn add_names_of(&mut self, ty: Type, settings: &Settings) {
        let ty = ty.unwrapped();
        if let Some(plain) = ty.as_plain() {
            match PlainPlace::top(plain).layout(settings) {
                Layout::Struct(names) | Layout::Variants(names) => self.names.extend(names),
                Layout::AdjacentlyTagged(names) => self.names.extend(names),
                _ => self.is_open = true,
            }
            return;
        }
        let Type::Derived(derived) = ty else {
            self.is_open = true;
            return;
        };
        for variant in derived.variants {
            match variant.tagging {
                Tagging::External => self.names.extend(variant.names),
                Tagging::Adjacent { tag, content } => self.names.extend([tag, content]),
                Tagging::Internal { .. } => self.is_open = true,
                Tagging::Untagged => self.add_fields(variant.fields, settings),
            }
        }
    }

    fn add_fields(&mut self, fields: &[Field], settings: &Settings) {
        for field in fields {
            match field.role {
                Role::Named => self.names.extend(field.names()),
                Role::Flattened => {
                    self.add_names_of((field.ty)(), settings);
                    self.is_open = true;
                }
                Role::Content | Role::Skipped => {}
            }
        }
    }

    fn matches(&self, entry: &Entry) -> Match {
        Match::of(entry, &mut self.names.iter().copied())
    }
}

/// Whose rule decides what a flattened field gets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sharing {
    /// Serde's: an open field also gets some members that another flattened field takes.
    AsSerde,
    /// A member that a flattened field names is that field's alone.
    Exclusive,
}

impl Members {
    pub fn new(variant: &Variant, settings: &Settings) -> Self {
        let mut flattened = Vec::new();
        if !variant.is_regular {
            for (index, field) in variant.fields.iter().enumerate() {
                if field.role == Role::Flattened {
                    flattened.push(Flattened::new(index, (field.ty)(), settings));
                }
            }
        }
        Self {
            fields: variant.fields,
            is_regular: variant.is_regular,
            flattened,
        }
    }

    /// The member that the named field at `index` takes. `path` is the field's, for the error.
    pub fn of_named<'a>(
        &self,
        object: &'a Map,
        index: usize,
        path: LazyPath<'_>,
    ) -> Result<Option<&'a Entry>, Error> {
        let field = &self.fields[index];
        if self.is_regular {
            match object.find_by_hash(field.name, field.name_hash) {
                Found::One(entry) => return Ok(Some(entry)),
                Found::None => return Ok(None),
                Found::Several => {}
            }
        }
        let mut found: Vec<&Entry> = Vec::new();
        found.extend(field.names().filter_map(|name| object.get(name)));
        if found.is_empty() {
            for twin in field.names().flat_map(|name| object.twins(name)) {
                let is_new = !found.iter().any(|other| other.key == twin.key);
                if is_new && self.owner(twin) == Some(index) {
                    found.push(twin);
                }
            }
        }
        if found.len() <= 1 {
            return Ok(found.pop());
        }
        let predicate = format!(
            "is ambiguous: \"{}\" could mean any of {}",
            field.name,
            list_keys(&mut found.into_iter())
        );
        let path = path.to_printable_path();
        Err(Error::at_path(ErrorKind::Conflict, &path, &predicate))
    }

    /// The members that the flattened field at `index` gets.
    pub fn of_flattened(&self, object: &Map, index: usize, sharing: Sharing) -> Map {
        let mut part = object.clone();
        if let Some(field) = self.flattened.iter().find(|it| it.index == index) {
            part.retain(&|entry| self.is_for_flattened(entry, field, sharing));
        }
        part
    }

    /// Whether no field takes this member.
    pub fn is_unknown(&self, entry: &Entry) -> bool {
        let takes = |field: &Flattened| field.is_open || field.matches(entry) != Match::No;
        self.owner(entry).is_none() && !self.flattened.iter().any(takes)
    }

    /// The names of all fields, for an error.
    pub fn names(&self) -> Vec<&'static str> {
        let mut names: Vec<&str> = self.named().map(|(_, field)| field.name).collect();
        for field in &self.flattened {
            names.extend(&field.names);
        }
        names
    }

    /// Whether the field at `index` has a name that is a twin of another field's.
    pub fn has_twin_field(&self, index: usize) -> bool {
        if self.is_regular {
            return false;
        }
        let name = self.fields[index].name;
        let is_twin = |other: &str| other != name && are_twins(other, name);
        self.named().any(|(_, other)| is_twin(other.name))
            || self
                .flattened
                .iter()
                .any(|it| it.names.iter().any(|other| is_twin(other)))
    }

    fn named(&self) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
        let fields = self.fields.iter().enumerate();
        fields.filter(|(_, field)| field.role == Role::Named)
    }

    /// The index of the named field that a member is for.
    fn owner(&self, entry: &Entry) -> Option<usize> {
        let mut twin = None;
        for (index, field) in self.named() {
            match Match::of(entry, &mut field.names()) {
                Match::Exact => return Some(index),
                // Of `user_name` and `username`, the variable `USER_NAME` is for the first.
                Match::Twin
                    if twin.is_none() || camel_case(field.name) == camel_case(&entry.key) =>
                {
                    twin = Some(index);
                }
                Match::Twin | Match::No => {}
            }
        }
        if self
            .flattened
            .iter()
            .any(|it| it.matches(entry) == Match::Exact)
        {
            return None;
        }
        twin
    }

    fn is_for_flattened(&self, entry: &Entry, field: &Flattened, sharing: Sharing) -> bool {
        let ours = field.matches(entry);
        if (ours == Match::No && !field.is_open) || self.owner(entry).is_some() {
            return false;
        }
        let is_taken_by = |other: &Flattened| {
            let theirs = other.matches(entry);
            if other.index < field.index && !other.is_open {
                return theirs != Match::No && theirs >= ours;
            }
            theirs > ours && (ours == Match::Twin || sharing == Sharing::Exclusive)
        };
        !self.flattened.iter().any(is_taken_by)
    }
}

/// The index of the variant that `name` is the name of, or else the only twin of.
pub(super) fn find_variant(variants: &[Variant], name: &str) -> Option<usize> {
    let name = name.trim_ascii();
    let mut twins = Vec::new();
    for (index, variant) in variants.iter().enumerate() {
        if variant.style == Style::Skipped {
            continue;
        }
        if variant.names.contains(&name) {
            return Some(index);
        }
        if variant.names.iter().any(|known| are_twins(known, name)) {
            twins.push(index);
        }
    }
    match twins[..] {
        [only] => Some(only),
        _ => None,
    }
}

/// The index of the variant that an enum's object names.
pub(super) fn variant_of(variants: &[Variant], tagging: Tagging, object: &Map) -> Option<usize> {
    find_variant(variants, variant_name(tagging, object)?)
}

/// The name that an enum's object gives as its variant.
pub(super) fn variant_name(tagging: Tagging, object: &Map) -> Option<&str> {
    match (tagging, object.entries()) {
        (Tagging::External, [only]) => Some(&only.key),
        (Tagging::Internal { tag } | Tagging::Adjacent { tag, .. }, _) => {
            object.find(tag).one()?.node.as_text()
        }
        _ => None,
    }
}
