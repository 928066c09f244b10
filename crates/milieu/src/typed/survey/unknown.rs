//! Finding the keys that no typed configuration has a field for.

use std::collections::{BTreeMap, BTreeSet};

use super::expected::{Expected, Fields, Inside, Member};
use super::fields::for_each_field;
use crate::panics::catch;
use crate::path::{LazyPath, Path};
use crate::settings::Settings;
use crate::typed::outline::Declaration;
use crate::value::{Data, Entry, Map, Node};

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

/// The keys of `tree` that none of the configurations takes, with their values.
pub(crate) fn find_unknown_keys(
    configurations: &[&'static Declaration],
    tree: &Node,
    settings: &Settings,
) -> Vec<(UnknownKey, Node)> {
    let mut searches = Vec::new();
    for configuration in configurations {
        let start = configuration.path();
        let mut search = Search {
            start: start.clone(),
            settings,
            unknown: Vec::new(),
            unknown_paths: BTreeSet::new(),
            neighbours: BTreeMap::new(),
        };
        if let Some(node) = tree.get(&start) {
            let expected = Expected::of(configuration.outline());
            // Validation meets the same panic in a `Deserialize`, and reports it.
            _ = catch(|| search.below(&expected, node, LazyPath::Start(&start)));
        }
        searches.push(search);
    }

    let mut unknown: Vec<(UnknownKey, Node)> = Vec::new();
    let mut unset = None;
    for (index, search) in searches.iter().enumerate() {
        for (section, entry) in &search.unknown {
            let path = section.child(&entry.key);
            let is_repeat = searches[..index]
                .iter()
                .any(|it| it.unknown_paths.contains(&path));
            let is_taken = searches.iter().any(|other| other.takes(&path));
            if is_repeat || is_taken || settings.is_known_key(&path) {
                continue;
            }
            let mut meant = None;
            let mut misplaced = Vec::new();
            if unknown.len() < MAX_COMPARED {
                let neighbours = searches.iter().filter_map(|it| it.neighbours.get(section));
                let known = settings
                    .known_keys()
                    .iter()
                    .filter(|it| it.depth() == path.depth() && it.starts_with(section));
                let neighbours: Vec<Path> = neighbours.flatten().chain(known).cloned().collect();
                let unset =
                    unset.get_or_insert_with(|| unset_fields(configurations, tree, settings));
                meant = meant_by(section, entry, &neighbours, unset).cloned();
                if meant.is_none() {
                    misplaced = fields_in_unknown_section(&path, &entry.node, unset, settings);
                }
            }
            unknown.push((UnknownKey { path, meant }, entry.node.clone()));
            unknown.append(&mut misplaced);
        }
    }
    unknown
}

/// The field that an unknown `entry` of `section` may be a typo of, alone or with the keys inside it.
fn meant_by<'a>(
    section: &Path,
    entry: &Entry,
    neighbours: &'a [Path],
    unset: &'a [Path],
) -> Option<&'a Path> {
    let mut name = entry.key.to_string();
    let mut node = &entry.node;
    for _ in 0..=MAX_EXTRA_SEGMENTS {
        if let Some(meant) = section.child(&name).typo_of(neighbours, &[]) {
            return Some(meant);
        }
        let Some([only]) = node.as_map().map(Map::entries) else {
            break;
        };
        name = format!("{name}.{}", only.key);
        node = &only.node;
    }
    // A flag service has keys of its own choosing, which may be any word.
    if entry.node.has_exact_key() {
        return None;
    }
    section.child(&entry.key).typo_of(&[], unset)
}

/// The keys of the unknown `section` at `path` that have the name of an `unset` field.
fn fields_in_unknown_section(
    path: &Path,
    section: &Node,
    unset: &[Path],
    settings: &Settings,
) -> Vec<(UnknownKey, Node)> {
    let mut misplaced = Vec::new();
    let entries = section.as_map().map(Map::entries).unwrap_or_default();
    for entry in entries.iter().take(MAX_COMPARED) {
        let path = path.child(&entry.key);
        let meant = path.typo_of(&[], unset).cloned();
        if meant.is_some() && !entry.node.has_exact_key() && !settings.is_known_key(&path) {
            misplaced.push((UnknownKey { path, meant }, entry.node.clone()));
        }
    }
    misplaced
}

/// The paths of the fields that `tree` has no value for, or only a default.
fn unset_fields(configurations: &[&Declaration], tree: &Node, settings: &Settings) -> Vec<Path> {
    let mut unset = BTreeSet::new();
    let mut add_if_unset = |path: &Path, _: &Member, _: bool| {
        if tree.get(path).is_none_or(Node::is_default) {
            unset.insert(path.clone());
        }
    };
    for configuration in configurations {
        let expected = Expected::of(configuration.outline());
        let path = configuration.path();
        // Validation meets the same panic in a `Deserialize`, and reports it.
        _ = catch(|| for_each_field(&expected, None, &path, settings, &mut add_if_unset));
    }
    unset.into_iter().collect()
}

/// The search through one configuration's part of a tree.
struct Search<'a> {
    /// Where the configuration lies.
    start: Path,
    settings: &'a Settings,
    /// Each with the path of its section.
    unknown: Vec<(Path, Entry)>,
    unknown_paths: BTreeSet<Path>,
    /// The fields at any depth of each section that has an unknown key.
    neighbours: BTreeMap<Path, Vec<Path>>,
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

    fn below(&mut self, expected: &Expected, node: &Node, path: LazyPath<'_>) {
        if !matches!(node.data, Data::Map(_) | Data::List(_)) {
            return;
        }
        match (expected.inside(Some(node), self.settings), &node.data) {
            (Inside::Fields(fields), Data::Map(object)) => {
                for entry in object.entries() {
                    if let Some(member) = fields.taker_of(entry) {
                        self.below(
                            &member.expected,
                            &entry.node,
                            LazyPath::Key(&path, member.name),
                        );
                    } else if !fields.is_open {
                        self.add_unknown(entry, expected, &fields, path.to_printable_path());
                    }
                }
            }
            (Inside::Items(item), Data::Map(object)) => {
                for entry in object.entries() {
                    self.below(&item, &entry.node, entry.path_in(&path));
                }
            }
            (Inside::Items(item), Data::List(items)) => {
                for (index, node) in items.iter().enumerate() {
                    self.below(&item, node, LazyPath::Index(&path, index));
                }
            }
            _ => {}
        }
    }

    /// `expected` and `fields` are those of the `section` that has the unknown `entry`.
    fn add_unknown(&mut self, entry: &Entry, expected: &Expected, fields: &Fields, section: Path) {
        if self.unknown.len() < MAX_COMPARED && !self.neighbours.contains_key(&section) {
            // An enum's fields depend on its value, so only `fields` has those.
            let mut paths: Vec<Path> = fields
                .members
                .iter()
                .map(|it| section.child(it.name))
                .collect();
            for_each_field(
                expected,
                None,
                &section,
                self.settings,
                &mut |path, _, _| {
                    if path.depth() > section.depth() + 1 {
                        paths.push(path.clone());
                    }
                },
            );
            self.neighbours.insert(section.clone(), paths);
        }
        self.unknown_paths.insert(section.child(&entry.key));
        self.unknown.push((section, entry.clone()));
    }
}
