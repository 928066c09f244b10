//! Structs, and the fields of an enum's variant.
//!
//! A struct is read, merged and completed from its default field by field. In a *regular* one, each
//! field takes the member with its name or else a twin of that. Any other struct is a
//! [shared object](super::shared_object), which has [`Members`] of its own and the rest from here.

use std::any::Any;

use super::plain::CopierFn;
use crate::deserialize::{may_be_object, to_object};
use crate::error::Error;
use crate::path::{LazyPath, MAX_DEPTH, Path};
use crate::settings::Settings;
use crate::typed::check::{Blamed, Check};
use crate::typed::defaults::{
    BoxedFallback, DefaultUse, DefaultsWalk, Fallback, FieldDefault, FieldPath, fallback_of,
};
use crate::typed::merging::{Aligner, Pair, Renames};
use crate::typed::outline::{Declaration, Note, Outline};
use crate::typed::parts::{Copier, Disassembly, NoTree, PartName, Pieces, Purpose};
use crate::typed::reading::{Cursor, Gathered, Outcome, Reading};
use crate::typed::tables::{Boxed, Kind, KindFn, Merge, MergeFn, Parts, PartsFn};
use crate::value::{Data, Entry, Map, Node};

pub struct Struct {
    pub declaration: &'static Declaration,
    /// The index of the enum's variant that has these fields, and 0 for a struct.
    pub variant: usize,
    pub fields: &'static [Field],
    /// The struct's own `#[serde(default)]`.
    pub default: Option<&'static dyn FieldDefault>,
    pub check: Option<Check>,
    pub denies_unknown_fields: bool,
    /// Takes the index of the variant, and the values of its fields.
    pub assemble: fn(usize, Vec<Boxed>) -> Boxed,
}

pub struct Field {
    /// The name that serde reads.
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub doc: Note,
    pub role: Role,
    pub kind: KindFn,
    pub default: Option<&'static dyn FieldDefault>,
    pub check: Option<Check>,
}

/// Where a field's value lies.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// In the member of that name.
    Named,
    /// In the members that no named field takes.
    Flattened,
    /// The field's value is the struct's whole value, as in a newtype.
    Content,
    /// Nowhere: the field always has its default.
    Skipped,
}

impl Field {
    pub(in crate::typed) fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    /// The field's path, where its struct lies at `parent`.
    pub(in crate::typed) fn lazy_path_in<'a>(&self, parent: &'a LazyPath<'a>) -> LazyPath<'a> {
        match self.role {
            Role::Named | Role::Skipped => LazyPath::Key(parent, self.name),
            Role::Flattened | Role::Content => *parent,
        }
    }

    pub(crate) fn path_in(&self, parent: &Path) -> Path {
        self.lazy_path_in(&LazyPath::Start(parent)).to_path()
    }
}

/// Which members of an object the fields take. The provided methods are those of a regular struct.
pub(super) trait Members {
    fn of(&self) -> &'static Struct;

    /// The member that the named field at `index` takes. `path` is the field's, for the error.
    fn of_named<'a>(
        &self,
        object: &'a Node,
        index: usize,
        path: LazyPath<'_>,
    ) -> Result<Option<&'a Entry>, Error>;

    /// The members that the flattened field at `index` has a say in, when layers are merged.
    fn of_flattened(&self, object: &Node, _index: usize) -> Node {
        object.clone()
    }

    /// Reads the flattened field at `index` from the struct's `object`. The cursor is the struct's.
    fn read_flattened(
        &self,
        _reading: &mut Reading<'_>,
        _object: Option<&Node>,
        _index: usize,
        _fallbacks: &FieldFallbacks<'_>,
        _at: Cursor<'_>,
    ) -> Outcome {
        Outcome::Unset
    }

    /// The errors for the members that the struct denies.
    fn denied(&self, _object: &Node, _path: LazyPath<'_>) -> Vec<Error> {
        Vec::new()
    }
}

/// The [`Members`] of a regular struct.
pub(super) struct Regular(pub &'static Struct);

impl Members for Regular {
    fn of(&self) -> &'static Struct {
        self.0
    }

    fn of_named<'a>(
        &self,
        object: &'a Node,
        index: usize,
        path: LazyPath<'_>,
    ) -> Result<Option<&'a Entry>, Error> {
        object.unambiguous_member(self.0.fields[index].name, path)
    }
}

/// The fallbacks of the fields of one struct.
pub(in crate::typed) struct FieldFallbacks<'a> {
    of: &'static Struct,
    settings: &'a Settings,
    /// The fallback of the whole struct or enum.
    outer: Option<&'a dyn Fallback>,
    /// The struct's own `#[serde(default)]`.
    own: Option<BoxedFallback<'a>>,
}

impl FieldFallbacks<'_> {
    /// `path` is that of the field at `index`.
    pub fn of_field<'a>(&'a self, index: usize, path: LazyPath<'a>) -> Option<BoxedFallback<'a>> {
        let variant = self.of.variant;
        let name = PartName::Field { variant, index };
        let own = match self.of.fields[index].default {
            Some(default) => Some(default.fallback(path, self.settings)),
            None => fallback_of(name, self.own.as_deref()),
        };
        match self.outer {
            Some(outer) => outer.part(name, own),
            None => own,
        }
    }
}

impl Struct {
    /// The field of a newtype.
    pub(crate) fn content(&self) -> Option<&'static Field> {
        self.fields.iter().find(|field| field.role == Role::Content)
    }

    pub(in crate::typed) fn fallbacks<'a>(
        &'static self,
        outer: Option<&'a dyn Fallback>,
        path: LazyPath<'a>,
        settings: &'a Settings,
    ) -> FieldFallbacks<'a> {
        FieldFallbacks {
            of: self,
            settings,
            outer,
            own: self.default.map(|it| it.fallback(path, settings)),
        }
    }

    /// The object that a value stands for. Serde also takes a struct as the list of its fields' values.
    pub(in crate::typed) fn to_object(&self, node: &Node) -> Option<Map> {
        let Some(items) = node.as_list() else {
            return to_object(node);
        };
        let mut items = items.iter();
        let mut object = Map::default();
        for field in self.fields.iter().filter(|it| it.role != Role::Skipped) {
            match items.next() {
                _ if field.role == Role::Flattened => return None,
                Some(item) => object.insert(field.name.into(), item.clone()),
                None => _ = field.default.or(self.default)?,
            }
        }
        items.next().is_none().then_some(object)
    }
}

impl Kind for Struct {
    fn read(
        &'static self,
        reading: &mut Reading<'_>,
        node: Option<&Node>,
        fallback: Option<&dyn Fallback>,
        at: Cursor<'_>,
    ) -> Outcome {
        read_object(&Regular(self), reading, node, fallback, at)
    }

    fn outline(&'static self) -> Outline {
        Outline::Struct(self)
    }
}

/// Reads a struct with named fields. With no `node`, each field that has no default is missing.
pub(super) fn read_object(
    members: &dyn Members,
    reading: &mut Reading<'_>,
    node: Option<&Node>,
    fallback: Option<&dyn Fallback>,
    at: Cursor<'_>,
) -> Outcome {
    let Some(other) = node.filter(|node| !node.is_map()) else {
        return read_fields(members, reading, node, fallback, at);
    };
    let Some(object) = members.of().to_object(other) else {
        return reading.refuse_form(other, "an object", at);
    };
    let object = other.with_data(Data::Map(object));
    read_fields(members, reading, Some(&object), fallback, at)
}

/// `node` is an object, or the value of a newtype.
pub(super) fn read_fields(
    members: &dyn Members,
    reading: &mut Reading<'_>,
    node: Option<&Node>,
    fallback: Option<&dyn Fallback>,
    mut at: Cursor<'_>,
) -> Outcome {
    let of = members.of();
    if node.is_none() {
        // A struct that holds itself would be missing for ever.
        if at.path.depth() > MAX_DEPTH {
            return Outcome::Unset;
        }
        reading.has_filled_gap = true;
    }
    let fallbacks = of.fallbacks(fallback, at.path, reading.settings);

    if let Some((&index, route)) = at.route.split_first() {
        at.route = route;
        return match read_field(members, reading, node, index, &fallbacks, at) {
            Outcome::Unset => Outcome::DeadEnd,
            outcome => outcome,
        };
    }

    if of.check.is_some() {
        at.known_valid = None;
    }
    let mut values = Gathered::default();
    for (index, field) in of.fields.iter().enumerate() {
        values.add(
            match read_field(members, reading, node, index, &fallbacks, at) {
                Outcome::Unset if field.role == Role::Content => return Outcome::Unset,
                Outcome::Unset => {
                    let blank = node.and_then(|object| object.child(field.name).one());
                    reading.refuse_unset(field.lazy_path_in(&at.path), blank)
                }
                outcome => outcome,
            },
        );
    }
    for denied in node
        .map(|it| members.denied(it, at.path))
        .unwrap_or_default()
    {
        values.add(reading.refuse(denied));
    }
    let outcome = values.finish(|values| (of.assemble)(of.variant, values));
    reading.checked(outcome, of.check, node, at.path)
}

/// The cursor and `object` are those of the struct.
fn read_field(
    members: &dyn Members,
    reading: &mut Reading<'_>,
    object: Option<&Node>,
    index: usize,
    fallbacks: &FieldFallbacks<'_>,
    mut at: Cursor<'_>,
) -> Outcome {
    let field = &members.of().fields[index];
    let parent_path = at.path;
    let path = field.lazy_path_in(&parent_path);
    if field.check.is_some() {
        at.known_valid = None;
    }
    let node = match value_of_field(members, object, index, path) {
        Ok(node) => node,
        Err(ambiguous) => return reading.refuse(ambiguous),
    };
    // A wrong default is reported even if a value is given, or only the stage that lacks the value
    // would show the mistake.
    if (reading.runs_checks || node.is_none())
        && let Some(mistake) = field
            .default
            .and_then(|it| it.mistake(path, reading.settings))
    {
        return reading.refuse(mistake);
    }

    let outcome = if field.role == Role::Flattened {
        members.read_flattened(reading, object, index, fallbacks, at)
    } else {
        let fallback = fallbacks.of_field(index, path);
        let known_valid = value_of_field(members, at.known_valid, index, path).unwrap_or(None);
        let at = at.inner(path, known_valid);
        reading.read_or_fall_back((field.kind)(), node, fallback.as_deref(), at)
    };
    reading.checked(outcome, field.check, node, path)
}

/// The value that the field at `index` is read from. For a flattened field, that is all of `object`.
fn value_of_field<'a>(
    members: &dyn Members,
    object: Option<&'a Node>,
    index: usize,
    path: LazyPath<'_>,
) -> Result<Option<&'a Node>, Error> {
    match (members.of().fields[index].role, object) {
        (Role::Skipped, _) | (_, None) => Ok(None),
        (Role::Content | Role::Flattened, _) => Ok(object),
        (Role::Named, Some(object)) => match members.of_named(object, index, path)? {
            Some(member) => Ok(Some(&member.node)),
            None => Ok(object.omitted_flag()),
        },
    }
}

pub struct StructMerge {
    pub of: &'static Struct,
    /// One for each of the struct's fields.
    pub fields: &'static [MergeFn],
}

impl Merge for StructMerge {
    fn align(&self, aligner: &mut Aligner<'_>, pair: &mut Pair, path: LazyPath<'_>) {
        pair.open_objects();
        let upper = pair.upper.as_map().map_or(&[][..], Map::entries);
        // Scalars need nothing, unless they meet lower values.
        if pair.lower.is_map() || upper.iter().any(|member| may_be_object(&member.node)) {
            self.align_named(&Regular(self.of), aligner, pair, path);
        }
    }

    fn defaults_inside(
        &self,
        walk: &DefaultsWalk<'_>,
        given: &[Node],
        fallback: Option<&dyn Fallback>,
        at: FieldPath<'_>,
    ) -> Option<Option<Node>> {
        Some(self.defaults(&Regular(self.of), walk, given, fallback, at))
    }

    fn is_overridden(&self, walk: &DefaultsWalk<'_>, given: &[Node]) -> bool {
        self.are_all_overridden(&Regular(self.of), walk, given)
    }
}

impl StructMerge {
    /// Aligns the members of the named fields, and gives the upper ones the lower ones' keys. With
    /// one key on both sides, two members merge even among the entries of a flattened map.
    pub(super) fn align_named(
        &self,
        members: &dyn Members,
        aligner: &mut Aligner<'_>,
        pair: &mut Pair,
        path: LazyPath<'_>,
    ) {
        let Pair { lower, upper } = pair.clone();
        let mut renames = Renames::default();
        for (index, field) in self.of.fields.iter().enumerate() {
            if field.role != Role::Named {
                continue;
            }
            let path = LazyPath::Key(&path, field.name);
            // A read reports two members for one field, so they stay as they are.
            let Ok(Some(above)) = members.of_named(&upper, index, path) else {
                continue;
            };
            let below = members.of_named(&lower, index, path).unwrap_or(None);
            aligner.align_member(self.fields[index](), pair, below, above, path);
            if let (Some(below), Some(object)) = (below, upper.as_map()) {
                renames.add(object, above, &below.key);
            }
        }
        renames.apply(&mut pair.upper);
    }

    pub(super) fn defaults(
        &self,
        members: &dyn Members,
        walk: &DefaultsWalk<'_>,
        given: &[Node],
        fallback: Option<&dyn Fallback>,
        at: FieldPath<'_>,
    ) -> Option<Node> {
        let fallbacks = self.of.fallbacks(fallback, at.path, walk.settings);
        let mut object = Map::default();
        for (index, field) in self.of.fields.iter().enumerate() {
            let at = FieldPath {
                path: field.lazy_path_in(&at.path),
                indexes: LazyPath::Index(&at.indexes, index),
            };
            let fallback = fallbacks.of_field(index, at.path);
            let has_none =
                fallback.is_none() && matches!(Outline::of(field.kind), Outline::Plain(_));
            if field.role == Role::Skipped || has_none {
                continue;
            }
            let given = given_for_field(members, index, given);
            let tree = walk.defaults(self.fields[index](), &given, fallback.as_deref(), at);
            match (field.role, tree) {
                (Role::Content, tree) => return tree,
                (Role::Flattened, Some(tree)) => object.insert_members_of(&tree),
                (_, Some(tree)) => object.insert(field.name.into(), tree),
                (_, None) => {}
            }
        }
        (!object.is_empty()).then(|| walk.node(Data::Map(object)))
    }

    pub(super) fn are_all_overridden(
        &self,
        members: &dyn Members,
        walk: &DefaultsWalk<'_>,
        given: &[Node],
    ) -> bool {
        self.of.fields.iter().enumerate().all(|(index, field)| {
            field.role == Role::Skipped
                || walk.is_overridden(
                    self.fields[index](),
                    &given_for_field(members, index, given),
                )
        })
    }
}

/// The values that the layers have for the field at `index`, where they have `given` for its struct.
fn given_for_field(members: &dyn Members, index: usize, given: &[Node]) -> Vec<Node> {
    let role = members.of().fields[index].role;
    let root = Path::root();
    let mut for_field = Vec::new();
    for node in given {
        if role == Role::Content {
            for_field.push(node.clone());
        } else if let Some(object) = members.of().to_object(node) {
            let object = node.with_data(Data::Map(object));
            if role == Role::Flattened {
                for_field.push(members.of_flattened(&object, index));
            } else if let Ok(Some(entry)) = members.of_named(&object, index, LazyPath::Start(&root))
            {
                for_field.push(entry.node.clone());
            }
        }
    }
    for_field
}

/// These serve every struct, and a tuple too.
pub struct StructParts {
    pub of: &'static Struct,
    /// One for each of the struct's fields.
    pub fields: &'static [PartsFn],
    pub disassembly: Disassembly,
    /// From the struct's own `Clone`.
    pub clone: Option<CopierFn>,
}

impl Parts for StructParts {
    fn to_tree(&self, value: &dyn Any, purpose: Purpose) -> Result<Node, NoTree> {
        let mut object = Map::default();
        for (index, part) in self.disassembly.parts(value).into_iter().enumerate() {
            let field = &self.of.fields[index];
            if field.role == Role::Skipped {
                continue;
            }
            let member = match self.fields[index]().to_tree(part, purpose) {
                member if field.role == Role::Content => return member,
                member if purpose == Purpose::Write => member?,
                Ok(member) if !member.is_null() => member,
                _ => continue,
            };
            if field.role == Role::Flattened {
                object.insert_members_of(&member);
            } else {
                object.insert(field.name.into(), member);
            }
        }
        Ok(Node::new(Data::Map(object)))
    }

    fn copier(&self, value: &dyn Any) -> Option<Copier> {
        let by_fields = self
            .disassembly
            .copier(value, &|index| self.fields[index]());
        by_fields.or_else(|| Some(self.clone?(value)))
    }

    fn default_use(&self, _: &Node, _: &Reading<'_>) -> DefaultUse {
        DefaultUse::ByParts
    }

    fn table_of_part(&self, name: PartName<'_>) -> Option<&'static dyn Parts> {
        match name {
            PartName::Field { index, .. } => Some(self.fields.get(index)?()),
            _ => None,
        }
    }

    fn take_apart(&self, value: Boxed) -> Pieces {
        self.disassembly
            .take_apart(value, &|index| self.fields[index]())
    }

    fn follow(&self, value: Boxed, route: &[usize]) -> Option<Boxed> {
        let (&index, rest) = route.split_first()?;
        let field = self.take_apart(value).parts.get_mut(index)?.take()?;
        match rest {
            [] => Some(field),
            _ => self.fields[index]().follow(field, rest),
        }
    }

    fn check(&self, value: &dyn Any, blamed: &Blamed<'_>, problems: &mut Vec<Error>) {
        self.check_in(value, blamed, blamed, problems);
    }
}

impl StructParts {
    /// [`Parts::check`], where the fields lie in `content`. For an enum that is below the whole value.
    pub(super) fn check_in(
        &self,
        value: &dyn Any,
        whole: &Blamed<'_>,
        content: &Blamed<'_>,
        problems: &mut Vec<Error>,
    ) {
        let before_struct = problems.len();
        for (index, part) in self.disassembly.parts(value).into_iter().enumerate() {
            let field = &self.of.fields[index];
            let blamed = match field.role {
                Role::Named | Role::Skipped => content.child(field.name),
                Role::Flattened | Role::Content => content.clone(),
            };
            let before_field = problems.len();
            self.fields[index]().check(part, &blamed, problems);
            if problems.len() == before_field {
                problems.extend(blamed.refusal(field.check, part));
            }
        }
        if problems.len() == before_struct {
            problems.extend(whole.refusal(self.of.check, value));
        }
    }
}
