//! Structs whose fields cannot each be looked up alone, since one field has a say in what another
//! gets: those with a flattened field, an alias, two fields that are twins, or `deny_unknown_fields`.
//!
//! A field takes the member with its name or an alias, or else a twin of one. A twin is not for it
//! if it is more like another field. A flattened field takes the members that are left.

use std::sync::{Arc, OnceLock};

use super::enumeration::Tagging;
use super::plain::{Layout, PlainType};
use super::structure::{FieldFallbacks, Members, Role, Struct, StructMerge, read_object};
use crate::deserialize::unknown_member;
use crate::error::{Error, ErrorKind};
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::spelling::{self, are_twins};
use crate::typed::defaults::{DefaultsWalk, Fallback, FieldPath};
use crate::typed::merging::{Aligner, Pair, Renames};
use crate::typed::outline::Outline;
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{Kind, Merge};
use crate::value::{Data, Entry, Map, Node, Origin, ambiguity, list_keys};

/// More than an error lists, however many twins of one name a document has.
const MAX_TWINS: usize = 16;

pub struct SharedObject {
    of: &'static Struct,
    claims: OnceLock<Claims>,
}

/// The names that the fields of one struct ask for.
#[derive(Default)]
struct Claims {
    /// Only the keys and their positions matter.
    names: Map,
    /// For each of the `names`, the indexes of the fields that ask for it.
    fields: Vec<Vec<usize>>,
    /// The flattened fields that serde hands every member that is left, and that leave those for later
    /// fields too. That holds for a map, a tagged or untagged enum, and a struct with a flattened field.
    open_fields: Vec<usize>,
}

/// How well a key matches the names of a field.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Match {
    No,
    Twin,
    Exact,
}

/// Whose rule decides what a flattened field gets.
#[derive(Clone, Copy, PartialEq)]
enum Sharing {
    /// Serde's: an open field also gets some members that another flattened field takes.
    AsSerde,
    /// A member that a flattened field names is that field's alone.
    Exclusive,
}

impl Claims {
    /// Adds the names of `inner`'s fields. They count for the field `flattened`, if they lie in one.
    fn add_fields(&mut self, inner: &Struct, flattened: Option<usize>) {
        for (index, field) in inner.fields.iter().enumerate() {
            let claimant = flattened.unwrap_or(index);
            match field.role {
                Role::Named => self.add(claimant, field.names()),
                Role::Flattened => {
                    self.add_flattened(claimant, Outline::of(field.kind).unwrapped());
                    self.open_fields.extend(flattened);
                }
                Role::Content | Role::Skipped => {}
            }
        }
    }

    fn add_flattened(&mut self, field: usize, outline: Outline) {
        let layout_of = |plain| PlainType::new(plain).layout(&Settings::default());
        match (outline, outline.as_plain().map(layout_of)) {
            (_, Some(Layout::Struct(names) | Layout::Variants(names))) => {
                self.add(field, names.iter().copied());
            }
            (_, Some(Layout::AdjacentlyTagged(names))) => self.add(field, names),
            (Outline::Struct(inner), _) => self.add_fields(inner, Some(field)),
            (Outline::Enum(choice), _) => match choice.tagging() {
                Tagging::External => {
                    let variants = choice.variants.iter();
                    self.add(field, variants.flat_map(|it| it.names).copied());
                }
                Tagging::Adjacent { tag, content } => self.add(field, [tag, content]),
                Tagging::Internal { .. } | Tagging::Untagged => self.open_fields.push(field),
            },
            _ => self.open_fields.push(field),
        }
    }

    fn add(&mut self, field: usize, names: impl IntoIterator<Item = &'static str>) {
        for name in names {
            self.names.insert(name.into(), Node::new(Data::Null));
            self.fields.resize(self.names.len(), Vec::new());
            if let Some(position) = self.names.position(name) {
                self.fields[position].push(field);
            }
        }
    }

    /// Each name that `member` could be meant for, with a field that asks for the name.
    fn on<'a>(&'a self, member: &'a Entry) -> impl Iterator<Item = (&'a str, usize)> {
        let twins = self.names.twins(&member.key).map(|name| &*name.key);
        let names = twins.filter(|name| **name == *member.key || !member.node.has_exact_key());
        names.flat_map(|name| {
            let fields = self
                .names
                .position(name)
                .map_or(&[][..], |it| &self.fields[it]);
            fields.iter().map(move |field| (name, *field))
        })
    }

    fn match_of(&self, member: &Entry, field: usize) -> Match {
        let mut best = Match::No;
        for (name, _) in self.on(member).filter(|(_, other)| *other == field) {
            if *name == *member.key {
                return Match::Exact;
            }
            best = Match::Twin;
        }
        best
    }

    fn is_open(&self, field: usize) -> bool {
        self.open_fields.contains(&field)
    }
}

impl SharedObject {
    pub const fn new(of: &'static Struct) -> Self {
        Self {
            of,
            claims: OnceLock::new(),
        }
    }

    fn claims(&self) -> &Claims {
        self.claims.get_or_init(|| {
            let mut claims = Claims::default();
            claims.add_fields(self.of, None);
            claims
        })
    }

    fn is_named(&self, field: usize) -> bool {
        self.of.fields[field].role == Role::Named
    }

    /// The index of the named field that a member is for.
    fn owner(&self, member: &Entry) -> Option<usize> {
        let mut named: Vec<(&str, usize)> = self.claims().on(member).collect();
        if named.iter().any(|(name, _)| **name == *member.key) {
            named.retain(|(name, _)| **name == *member.key);
        }
        named.retain(|(_, field)| self.is_named(*field));
        let meant = spelling::find(&member.key, named.iter().map(|(name, _)| *name));
        // Twins that cannot be told apart are mostly the aliases of one field.
        named.retain(|(name, _)| meant.is_none_or(|meant| meant == *name));
        named.iter().map(|(_, field)| *field).min()
    }

    fn is_for_flattened(&self, member: &Entry, field: usize, sharing: Sharing) -> bool {
        let claims = self.claims();
        let ours = claims.match_of(member, field);
        if (ours == Match::No && !claims.is_open(field)) || self.owner(member).is_some() {
            return false;
        }
        let takes_it_away = |other: usize| {
            let theirs = claims.match_of(member, other);
            if other < field && !claims.is_open(other) {
                return theirs >= ours;
            }
            theirs > ours && (ours == Match::Twin || sharing == Sharing::Exclusive)
        };
        let mut rivals = claims.on(member).map(|(_, other)| other);
        !rivals.any(|other| !self.is_named(other) && takes_it_away(other))
    }

    fn part_for(&self, object: Option<&Node>, field: usize, sharing: Sharing) -> Map {
        let mut part = object.and_then(Node::as_map).cloned().unwrap_or_default();
        part.retain(&|member| self.is_for_flattened(member, field, sharing));
        part
    }

    /// Gives each named field's member a key that the merge cannot take for another: its name in the
    /// place of an alias, and exactly its name if another field is a twin of it.
    fn respell(&self, node: &mut Node, path: LazyPath<'_>) {
        let before = node.clone();
        let (Data::Map(object), Some(members)) = (&mut node.data, before.as_map()) else {
            return;
        };
        let mut renames = Renames::default();
        for (index, field) in self.of.fields.iter().enumerate() {
            if !self.is_named(index) {
                continue;
            }
            let Ok(Some(member)) = self.of_named(&before, index, path) else {
                continue;
            };
            let mut twins = self.claims().names.twins(field.name);
            let has_twin_field = twins.any(|twin| !field.names().any(|name| *name == *twin.key));
            if has_twin_field {
                let mut exact = member.node.clone();
                exact.origin = Some(Arc::new(Origin {
                    has_exact_key: true,
                    ..exact.origin.as_deref().cloned().unwrap_or_default()
                }));
                object.insert(member.key.clone(), exact);
            }
            if has_twin_field || !are_twins(&member.key, field.name) {
                renames.add(members, member, field.name);
            }
        }
        renames.apply(node);
    }
}

impl Members for SharedObject {
    fn of(&self) -> &'static Struct {
        self.of
    }

    fn of_named<'a>(
        &self,
        object: &'a Node,
        index: usize,
        path: LazyPath<'_>,
    ) -> Result<Option<&'a Entry>, Error> {
        let Some(object) = object.as_map() else {
            return Ok(None);
        };
        let field = &self.of.fields[index];
        let mut found: Vec<&Entry> = field.names().filter_map(|name| object.get(name)).collect();
        if found.is_empty() {
            let twins = field.names().flat_map(|name| object.twins(name));
            for twin in twins
                .filter(|twin| self.owner(twin) == Some(index))
                .take(MAX_TWINS)
            {
                if !found.iter().any(|other| other.key == twin.key) {
                    found.push(twin);
                }
            }
        }
        if found.len() <= 1 {
            return Ok(found.pop());
        }
        Err(ambiguity(
            field.name,
            &list_keys(&mut found.into_iter()),
            &path.to_printable_path(),
        ))
    }

    fn of_flattened(&self, object: &Node, index: usize) -> Node {
        if !object.is_map() {
            return object.clone();
        }
        object.with_data(Data::Map(self.part_for(
            Some(object),
            index,
            Sharing::Exclusive,
        )))
    }

    fn read_flattened(
        &self,
        reading: &mut Reading<'_>,
        object: Option<&Node>,
        index: usize,
        fallbacks: &FieldFallbacks<'_>,
        at: Cursor<'_>,
    ) -> Outcome {
        // A part has no origin as a whole, so it never counts as an untouched default.
        let part_of = |object| Node::new(Data::Map(self.part_for(object, index, Sharing::AsSerde)));
        let kind = (self.of.fields[index].kind)();
        let part = part_of(object);
        let fallback = || fallbacks.of_field(index, at.path);
        if kind.is_optional(reading.settings) {
            match read_flattened_option(kind, reading, &part, fallback().as_deref(), at) {
                // The section is there, and one of its fields is wanted.
                Outcome::Value(_) if !at.route.is_empty() => {}
                outcome => return outcome,
            }
        }
        let known_valid = at
            .known_valid
            .filter(|it| it.is_map())
            .map(|it| part_of(Some(it)));
        let at = at.inner(at.path, known_valid.as_ref());
        reading.read_or_fall_back(kind, Some(&part), fallback().as_deref(), at)
    }

    fn denied(&self, object: &Node, path: LazyPath<'_>) -> Vec<Error> {
        let claims = self.claims();
        if !self.of.denies_unknown_fields || !claims.open_fields.is_empty() {
            return Vec::new();
        }
        let is_alias = |name: &&str| self.of.fields.iter().any(|it| it.aliases.contains(name));
        let deny = |member: &Entry| {
            let names = claims.names.entries().iter().map(|name| &*name.key);
            let names: Vec<&str> = names.filter(|name| !is_alias(name)).collect();
            unknown_member(&path.to_printable_path(), &member.key, &member.node, &names)
        };
        let members = object.as_map().map_or(&[][..], Map::entries).iter();
        let unknown = members.filter(|member| claims.on(member).next().is_none());
        unknown.map(deny).collect()
    }
}

/// A flattened `Option` is `None` if something is missing. A wrong value is a problem, although
/// serde would drop the whole section for it in silence.
fn read_flattened_option(
    kind: &'static dyn Kind,
    reading: &mut Reading<'_>,
    part: &Node,
    fallback: Option<&dyn Fallback>,
    mut at: Cursor<'_>,
) -> Outcome {
    at.known_valid = None;
    let problems_before = reading.problems.len();
    // Only all of the section shows whether it is there.
    if let Outcome::Value(value) = reading.read(kind, part, fallback, at.for_whole_value()) {
        return Outcome::Value(value);
    }
    let is_untagged = |plain| PlainType::new(plain).layout(reading.settings) == Layout::Untagged;
    let mut problems = reading.problems[problems_before..].iter();
    if part.as_map().is_some_and(Map::is_empty)
        || kind
            .outline()
            .unwrapped()
            .as_plain()
            .is_some_and(is_untagged)
        || problems.all(|problem| problem.kind() == ErrorKind::Missing)
    {
        reading.problems.truncate(problems_before);
        return kind.read(reading, None, None, at);
    }
    Outcome::Invalid
}

impl Kind for SharedObject {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        read_object(self, reading, node, fallback, at)
    }

    fn outline(&'static self) -> Outline {
        Outline::Struct(self.of)
    }
}

pub struct SharedObjectMerge {
    pub members: &'static SharedObject,
    pub fields: StructMerge,
}

impl Merge for SharedObjectMerge {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        pair.open_objects();
        self.members.respell(&mut pair.lower, path);
        self.members.respell(&mut pair.upper, path);
        self.fields.align_named(self.members, aligner, pair, path);

        // The members of a flattened field are aligned apart from their neighbours.
        for (index, field) in self.members.of.fields.iter().enumerate() {
            if field.role != Role::Flattened {
                continue;
            }
            let before = Pair {
                lower: self.members.of_flattened(&pair.lower, index),
                upper: self.members.of_flattened(&pair.upper, index),
            };
            let mut after = before.clone();
            aligner.align(self.fields.fields[index](), &mut after, path);
            replace_part(&mut pair.lower, &before.lower, &after.lower);
            replace_part(&mut pair.upper, &before.upper, &after.upper);
        }
    }

    fn defaults_inside(
        &self,
        walk: &DefaultsWalk<'_>,
        given: &[Node],
        fallback: Option<&dyn Fallback>,
        at: FieldPath<'_>,
    ) -> Option<Option<Node>> {
        Some(
            self.fields
                .defaults(self.members, walk, given, fallback, at),
        )
    }

    fn is_overridden(&self, walk: &DefaultsWalk<'_>, given: &[Node]) -> bool {
        self.fields.are_all_overridden(self.members, walk, given)
    }
}

/// Puts the members of `after` in the place of those of `before`, which are some of `whole`'s.
fn replace_part(whole: &mut Node, before: &Node, after: &Node) {
    let (Data::Map(whole), Some(old), Some(new)) =
        (&mut whole.data, before.as_map(), after.as_map())
    else {
        return;
    };
    whole.has_data_keys |= new.has_data_keys;
    if old.entries() != new.entries() {
        whole.retain(&|entry| old.get(&entry.key).is_none() || new.get(&entry.key).is_some());
        whole.insert_members_of(after);
    }
}
