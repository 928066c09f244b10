//! Finding the keys that no typed configuration has a field for.

use std::collections::BTreeSet;

use super::fields::for_each_field;
use super::spot::{Fields, Inside, Member, Spot};
use crate::panics::catch;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::spelling::{are_twins, nearest};
use crate::store::State;
use crate::typed::shape::configurations;
use crate::value::{Entry, Kind, Node};

/// So many unknown keys of one tree are compared with the fields. More than that are data for
/// untyped reads, and comparing them all would slow the load down.
const MAX_COMPARED: usize = 256;

/// How far below an unknown key a field is looked for, as `pageSize` is in `page.size`.
const MAX_EXTRA_SEGMENTS: usize = 2;

/// A key that is no field of the struct around it. The app may still read it by its path.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct UnknownKey {
    /// Where the key lies.
    pub path: Path,
    /// The field that the key looks like a typo of, if there is one.
    pub meant: Option<Path>,
}

/// The keys of `tree` that none of the environment's configurations takes, with their values.
pub(crate) fn find_unknown_keys(state: &State, tree: &Node) -> Vec<(UnknownKey, Node)> {
    let mut searches = Vec::new();
    for configuration in configurations(state) {
        let mut search = Search {
            start: configuration.path(),
            settings: state.settings(),
            unknown: Vec::new(),
            unknown_paths: BTreeSet::new(),
        };
        if let Some(node) = tree.get(&search.start) {
            let start = search.start.clone();
            // Validation meets the same panic in a `Deserialize`, and reports it.
            _ = catch(|| search.below(&Spot::root(configuration), node, LazyPath::Start(&start)));
        }
        searches.push(search);
    }

    let mut unknown: Vec<(UnknownKey, Node)> = Vec::new();
    for (index, search) in searches.iter().enumerate() {
        for (key, node) in &search.unknown {
            let is_taken = searches.iter().any(|other| other.takes(&key.path));
            let is_repeat = searches[..index]
                .iter()
                .any(|it| it.unknown_paths.contains(&key.path));
            if !is_taken && !is_repeat {
                unknown.push((key.clone(), node.clone()));
            } else if !is_taken && key.meant.is_some() {
                unknown.retain(|(earlier, _)| earlier.path != key.path);
                unknown.push((key.clone(), node.clone()));
            }
        }
    }

    let mut unset = None;
    for (key, node) in unknown.iter_mut().take(MAX_COMPARED) {
        // A flag service has keys of its own choosing, which may be any word.
        if key.meant.is_none() && !node.has_exact_key() {
            let unset = unset.get_or_insert_with(|| unset_fields(state, tree));
            key.meant = only_namesake(&key.path, unset).cloned();
        }
    }
    unknown
}

/// The paths of the fields that `tree` has no value for, or only a default.
fn unset_fields(state: &State, tree: &Node) -> BTreeSet<Path> {
    let mut unset = BTreeSet::new();
    let mut add_if_unset = |path: &Path, _: &Member, _: bool| {
        if tree.get(path).is_none_or(Node::is_default) {
            unset.insert(path.clone());
        }
    };
    for configuration in configurations(state) {
        let root = Spot::root(configuration);
        let path = configuration.path();
        // Validation meets the same panic in a `Deserialize`, and reports it.
        _ = catch(|| for_each_field(&root, None, &path, state.settings(), &mut add_if_unset));
    }
    unset
}

/// The one field that has the name of the key at `path`, which then lies in the wrong section.
fn only_namesake<'a>(path: &Path, fields: &'a BTreeSet<Path>) -> Option<&'a Path> {
    let key = path.segments().next_back()?;
    let has_that_name = |field: &&Path| {
        field
            .segments()
            .next_back()
            .is_some_and(|it| are_twins(it, key))
    };
    let mut namesakes = fields.iter().filter(has_that_name);
    let first = namesakes.next()?;
    namesakes.next().is_none().then_some(first)
}

/// The search through one configuration's part of a tree.
struct Search<'a> {
    /// Where the configuration lies.
    start: Path,
    settings: &'a Settings,
    unknown: Vec<(UnknownKey, Node)>,
    unknown_paths: BTreeSet<Path>,
}

impl Search<'_> {
    /// Whether the configuration lies at or below `path`, or has a place for the value there.
    fn takes(&self, path: &Path) -> bool {
        let is_unknown = |depth: usize| {
            let ancestor = Path::from_slice(&path.as_slice()[..depth]);
            self.unknown_paths.contains(&ancestor)
        };
        self.start.starts_with(path)
            || (path.starts_with(&self.start) && !(1..=path.depth()).any(is_unknown))
    }

    fn below(&mut self, spot: &Spot, node: &Node, path: LazyPath<'_>) {
        if !matches!(node.kind, Kind::Map(_) | Kind::List(_)) {
            return;
        }
        match (spot.inside(Some(node), self.settings), &node.kind) {
            (Inside::Fields(fields), Kind::Map(object)) => {
                self.among_fields(spot, &fields, object.entries(), path);
            }
            (Inside::Items(item), Kind::Map(object)) => {
                for entry in object.entries() {
                    let path = if entry.node.has_private_key() {
                        LazyPath::PrivateKey(&path, &entry.key)
                    } else {
                        LazyPath::Key(&path, &entry.key)
                    };
                    self.below(&item, &entry.node, path);
                }
            }
            (Inside::Items(item), Kind::List(items)) => {
                for (index, node) in items.iter().enumerate() {
                    self.below(&item, node, LazyPath::Index(&path, index));
                }
            }
            _ => {}
        }
    }

    fn among_fields(
        &mut self,
        spot: &Spot,
        fields: &Fields,
        entries: &[Entry],
        path: LazyPath<'_>,
    ) {
        let mut candidates = None;
        for entry in entries {
            if let Some(member) = fields.taker_of(entry) {
                self.below(&member.spot, &entry.node, LazyPath::Key(&path, member.name));
                continue;
            }
            if fields.is_open {
                continue;
            }
            let parent = path.to_printable_path();
            let mut key = UnknownKey {
                path: parent.child(&entry.key),
                meant: None,
            };
            if self.unknown.len() < MAX_COMPARED {
                let candidates =
                    candidates.get_or_insert_with(|| Candidates::of(spot, fields, self.settings));
                let meant = candidates.nearest_to(&entry.key, &entry.node, MAX_EXTRA_SEGMENTS);
                key.meant = meant.map(|meant| parent.join(meant));
            }
            self.unknown_paths.insert(key.path.clone());
            self.unknown.push((key, entry.node.clone()));
        }
    }
}

/// The fields at any depth below one struct, each with its path from there as text.
struct Candidates(Vec<(String, Path)>);

impl Candidates {
    fn of(spot: &Spot, fields: &Fields, settings: &Settings) -> Self {
        let root = Path::root();
        // An enum's fields depend on its value, so only `fields` has those.
        let mut paths: Vec<Path> = fields
            .members
            .iter()
            .map(|it| root.child(it.name))
            .collect();
        for_each_field(spot, None, &root, settings, &mut |path, _, _| {
            if path.depth() > 1 {
                paths.push(path.clone());
            }
        });
        Self(
            paths
                .into_iter()
                .map(|path| (path.to_string(), path))
                .collect(),
        )
    }

    /// The field that is nearest to `name`, or to `name` and up to `depth` keys inside `node`.
    fn nearest_to(&self, name: &str, node: &Node, depth: usize) -> Option<&Path> {
        if let Some(found) = nearest(name, self.0.iter().map(|(text, _)| text.as_str())) {
            return self
                .0
                .iter()
                .find(|(text, _)| text == found)
                .map(|(_, path)| path);
        }
        let [only] = node.as_map()?.entries() else {
            return None;
        };
        let longer_name = format!("{name}.{}", only.key);
        self.nearest_to(&longer_name, &only.node, depth.checked_sub(1)?)
    }
}
