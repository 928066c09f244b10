//! Defaults that code makes: a function, an expression, or a literal that the field's type parses.
//!
//! The layer of defaults holds their trees, for readers that know no type. A typed read tells those
//! trees by their origin, and takes the Rust values instead. Where the layer has no tree, as inside
//! a list or with no layer at all, the read lays the given value over the default itself.

use std::any::{Any, TypeId};
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use super::kept::{DefaultId, KeptDefaults};
use super::literal::tree_of;
use super::{BoxedFallback, DefaultUse, DefaultsWalk, Fallback, FieldDefault, FieldPath};
use crate::deserialize::{Parse, not_defined, read_member, to_object};
use crate::error::Error;
use crate::panics::catch;
use crate::path::LazyPath;
use crate::settings::Settings;
use crate::sync::lock;
use crate::typed::merging::{Aligner, Pair};
use crate::typed::parts::{PartName, Pieces, Purpose};
use crate::typed::reading::{Cursor, Outcome, Reading};
use crate::typed::tables::{Boxed, Kind, Merge, Parts, PartsFn};
use crate::value::{Data, LayerId, Node, Origin};

/// The function of `#[serde(default)]`, or the expression of `#[milieu(default = …)]`.
pub struct DefaultFunction {
    pub make: fn() -> Boxed,
    pub parts: PartsFn,
}

impl DefaultFunction {
    /// The function runs only once in an environment, provided that its result can be copied.
    fn call_once(&'static self, path: LazyPath<'_>, settings: &Settings) -> Boxed {
        let id = DefaultId {
            function: std::ptr::from_ref(self).addr(),
            path: path.to_path(),
        };
        let kept = settings.shared.get::<KeptDefaults>();
        if let Some(value) = kept.get(&id).and_then(|copy| copy()) {
            return value;
        }
        let value = (self.make)();
        match (self.parts)().copier(&*value) {
            Some(copier) => kept.keep(id, copier)().unwrap_or(value),
            None => value,
        }
    }
}

impl FieldDefault for DefaultFunction {
    fn fallback<'a>(
        &'static self,
        path: LazyPath<'a>,
        settings: &'a Settings,
    ) -> BoxedFallback<'a> {
        let make = move || Some(self.call_once(path, settings));
        Box::new(Computed::new((self.parts)(), Box::new(make)))
    }
}

/// A literal that is no Rust value of the field's type, as `"30s"` is no `Duration`. It is read as
/// a source's value would be.
pub struct ParsedLiteral {
    pub json: &'static str,
    pub parse: Parse<Boxed>,
    pub parts: PartsFn,
}

impl ParsedLiteral {
    fn read(&self, path: LazyPath<'_>, settings: &Settings) -> Result<Boxed, Error> {
        let mut tree = tree_of(self.json).unwrap_or(Node::new(Data::Null));
        tree.set_origin(&Arc::new(Origin {
            name: Some("#[milieu(default)]".into()),
            ..Origin::default()
        }));
        match read_member(&tree, path, settings, self.parse) {
            Ok(Some(value)) => Ok(value),
            Ok(None) => Err(not_defined(&path.to_printable_path(), Some(&tree))),
            Err(failure) => Err(failure.into_error()),
        }
    }
}

impl FieldDefault for ParsedLiteral {
    fn fallback<'a>(
        &'static self,
        path: LazyPath<'a>,
        settings: &'a Settings,
    ) -> BoxedFallback<'a> {
        let make = move || self.read(path, settings).ok();
        Box::new(Computed {
            literal: Some(self.json),
            ..Computed::new((self.parts)(), Box::new(make))
        })
    }

    fn mistake(&self, path: LazyPath<'_>, settings: &Settings) -> Option<Error> {
        self.read(path, settings).err()
    }
}

type Make<'a> = Box<dyn FnOnce() -> Option<Boxed> + 'a>;

/// A value that is made when it is first needed, and taken apart when its first part is.
struct Computed<'a> {
    parts: &'static dyn Parts,
    make: Cell<Option<Make<'a>>>,
    value: Cell<Option<Boxed>>,
    pieces: OnceCell<RefCell<Pieces>>,
    /// Stands for the value's tree, if the type cannot give one.
    literal: Option<&'static str>,
}

impl<'a> Computed<'a> {
    fn new(parts: &'static dyn Parts, make: Make<'a>) -> Self {
        Self {
            parts,
            make: Cell::new(Some(make)),
            value: Cell::new(None),
            pieces: OnceCell::new(),
            literal: None,
        }
    }

    fn with_value<T>(&self, look: impl FnOnce(&dyn Any) -> T) -> Option<T> {
        let value = self.take()?;
        let result = look(&*value);
        self.value.set(Some(value));
        Some(result)
    }

    fn tree(&self, purpose: Purpose) -> Option<Node> {
        match self.with_value(|value| self.parts.to_tree(value, purpose))? {
            Ok(tree) => Some(tree),
            Err(_) => tree_of(self.literal?),
        }
    }

    fn take_part(&self, name: PartName<'_>) -> Option<Boxed> {
        let take_apart = || match self.take() {
            Some(value) => RefCell::new(self.parts.take_apart(value)),
            None => RefCell::default(),
        };
        self.pieces.get_or_init(take_apart).borrow_mut().take(name)
    }

    /// The tree to read, if this default has a part in the value. `None` if `given` stands alone.
    fn lay_under(&self, given: &Node, reading: &mut Reading<'_>, at: Cursor<'_>) -> Option<Node> {
        if holds_default(given, reading.root) {
            return Some(given.clone());
        }
        let merge = match self.parts.default_use(given, reading) {
            DefaultUse::ByParts => return Some(given.clone()),
            DefaultUse::AsTree(merge) if to_object(given).is_some() => merge,
            _ => return None,
        };
        let mut default = self.tree(Purpose::Merge)?;
        default.set_origin(&Arc::new(Origin {
            layer: Some(LayerId::for_defaults(Some(reading.root))),
            ..Origin::default()
        }));
        drop_overruled(&mut default, given);
        let mut aligner = Aligner::new(reading.settings, &mut reading.warnings);
        let (merged, conflicts) = aligner.merge(merge, Pair::new(Some(&default), given), at.path);
        reading.problems.extend(conflicts);
        reading.has_filled_gap = true;
        Some(merged)
    }
}

impl Fallback for Computed<'_> {
    fn take(&self) -> Option<Boxed> {
        match self.make.take() {
            Some(make) => make(),
            None => self.value.take(),
        }
    }

    fn deliver(&self, reading: &mut Reading<'_>, at: Cursor<'_>) -> Option<Outcome> {
        Some(reading.deliver(self.take()?, self.parts, None, at))
    }

    fn complete(
        &self,
        reading: &mut Reading<'_>,
        kind: &'static dyn Kind,
        given: &Node,
        at: Cursor<'_>,
    ) -> Outcome {
        if is_untouched_default(given, reading.root)
            && let Some(outcome) = self.deliver(reading, at)
        {
            return outcome;
        }
        let problems_before = reading.problems.len();
        let merged = match at.is_whole {
            true => None,
            false => self.lay_under(given, reading, at),
        };
        match merged {
            _ if reading.problems.len() > problems_before => Outcome::Invalid,
            Some(merged) => kind.read(reading, Some(&merged), Some(self), at),
            None => kind.read(reading, Some(given), None, at),
        }
    }

    fn part<'a>(
        &'a self,
        name: PartName<'a>,
        otherwise: Option<BoxedFallback<'a>>,
    ) -> Option<BoxedFallback<'a>> {
        let Some(parts) = self.parts.table_of_part(name) else {
            return otherwise;
        };
        let make = move || self.take_part(name).or_else(|| otherwise?.take());
        Some(Box::new(Computed::new(parts, Box::new(make))))
    }

    fn to_tree(&self) -> Option<Node> {
        self.tree(Purpose::Show)
    }

    fn to_layer(
        &self,
        walk: &DefaultsWalk<'_>,
        merge: &dyn Merge,
        given: &[Node],
        at: FieldPath<'_>,
    ) -> Option<Node> {
        let path = at.path.to_path();
        let mut flag_paths = walk.flag_paths.iter();
        let holds_flags = flag_paths.any(|it| path.starts_with(it) || it.starts_with(&path));
        if !walk.runs_functions || (!holds_flags && walk.is_overridden(merge, given)) {
            // This keeps the field's own spelling for the value that will take its place.
            return Some(walk.node(Data::Null));
        }

        let key = at.indexes.to_path().to_string();
        let earlier = lock(walk.trees).get(&key).map(|entry| entry.node.clone());
        let tree = earlier.unwrap_or_else(|| {
            // A default that panics leaves the others as they are.
            let tree = catch(|| self.to_tree()).ok().flatten();
            let mut tree = tree.unwrap_or(Node::new(Data::Null));
            tree.set_origin(walk.origin);
            lock(walk.trees).insert(key.as_str().into(), tree.clone());
            tree
        });
        Some(tree).filter(|tree| !tree.is_null())
    }

    #[cfg(not(target_family = "wasm"))]
    fn inspect(&self, look: &mut dyn FnMut(&dyn Any)) {
        self.with_value(look);
    }
}

/// Whether `node` is all the tree of a default of `root`, with nothing given or deleted in it.
fn is_untouched_default(node: &Node, root: TypeId) -> bool {
    if !node.is_default_of(root) {
        return false;
    }
    match &node.data {
        Data::List(items) => items.iter().all(|item| is_untouched_default(item, root)),
        Data::Map(map) => {
            let mut entries = map.entries().iter();
            !map.omits_off_flags
                && map.deleted_keys().is_empty()
                && entries.all(|entry| is_untouched_default(&entry.node, root))
        }
        _ => true,
    }
}

/// Whether any value at or below `node` is from the tree of a default of `root`.
fn holds_default(node: &Node, root: TypeId) -> bool {
    node.is_default_of(root)
        || match &node.data {
            Data::List(items) => items.iter().any(|item| holds_default(item, root)),
            Data::Map(map) => map.entries().iter().any(|it| holds_default(&it.node, root)),
            _ => false,
        }
}

/// Takes out of a default's tree all that the app has deleted, or has written whole, in `given`.
fn drop_overruled(default: &mut Node, given: &Node) {
    let (Data::Map(defaults), Some(given)) = (&mut default.data, given.as_map()) else {
        return;
    };
    defaults.retain(&|entry| !given.is_whole && !given.deleted_keys().contains(&entry.key));
    for entry in given.entries() {
        if let Some(mut member) = defaults.get(&entry.key).cloned() {
            drop_overruled(&mut member.node, &entry.node);
            defaults.insert(member.key, member.node);
        }
    }
}
