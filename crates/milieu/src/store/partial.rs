//! Taking a part of a layer's new values, where not all of them fit.
//!
//! A source's update is refused whole, since its sender hears of that and can send a better one.
//! A scope has no such say over its parent. If it refused a whole layer for one value, it would miss
//! every later change to that layer, a kill switch too. So it takes each change that fits.
//! The same holds for a tab whose back end serves another build, and for a developer's overrides.

use crate::text::SharedStr;
use crate::value::{Data, Map, Node};

/// Each trial validates the environment, so this bounds the time for a layer that is all wrong.
const MAX_TRIALS: usize = 512;

/// One value that differs between two trees.
struct Change {
    way: Vec<SharedStr>,
    /// `None` if the value is gone.
    value: Option<Node>,
}

/// The type of [`accept_part`]. Only an app with a scope or overrides takes its address, and so links its code.
pub(crate) type AcceptPart = fn(Node, &Node, &mut dyn FnMut(&Node) -> bool) -> bool;

/// Puts in force those changes from the tree `in_force` to `wanted` that `try_tree` accepts. Returns
/// whether there were any.
pub(crate) fn accept_part(
    in_force: Node,
    wanted: &Node,
    try_tree: &mut dyn FnMut(&Node) -> bool,
) -> bool {
    accept_settings(in_force, wanted, &|_| true, try_tree)
}

/// [`accept_part`], where an object changes as one value unless the way to it `is_section`.
pub(crate) fn accept_settings(
    mut in_force: Node,
    wanted: &Node,
    is_section: &dyn Fn(&[SharedStr]) -> bool,
    try_tree: &mut dyn FnMut(&Node) -> bool,
) -> bool {
    let mut changes = Vec::new();
    list_changes(&in_force, wanted, &[], is_section, &mut changes);

    // Halving finds a few bad values among many good ones in a few trials.
    let mut has_accepted = false;
    let mut pending = vec![&changes[..]];
    for _ in 0..MAX_TRIALS {
        let Some(part) = pending.pop().filter(|part| !part.is_empty()) else {
            break;
        };
        let mut tree = in_force.clone();
        for change in part {
            apply(&mut tree, wanted, &change.way, change.value.as_ref());
        }
        if try_tree(&tree) {
            in_force = tree;
            has_accepted = true;
        } else if part.len() > 1 {
            let (first, second) = part.split_at(part.len() / 2);
            pending.extend([second, first]);
        }
    }
    has_accepted
}

/// Adds the differences between two objects that lie at `way`.
fn list_changes(
    old: &Node,
    new: &Node,
    way: &[SharedStr],
    is_section: &dyn Fn(&[SharedStr]) -> bool,
    changes: &mut Vec<Change>,
) {
    let empty = Map::default();
    let (old, new) = (
        old.as_map().unwrap_or(&empty),
        new.as_map().unwrap_or(&empty),
    );
    let way_to = |key: &SharedStr| [way, std::slice::from_ref(key)].concat();
    for entry in new.entries() {
        let before = old.get(&entry.key).map(|it| &it.node);
        if before == Some(&entry.node) {
            continue;
        }
        let has_members = entry.node.as_map().is_some_and(|it| !it.is_empty());
        if has_members && before.is_none_or(Node::is_map) && is_section(&way_to(&entry.key)) {
            list_changes(
                before.unwrap_or(&Node::empty()),
                &entry.node,
                &way_to(&entry.key),
                is_section,
                changes,
            );
        } else {
            let value = Some(entry.node.clone());
            changes.push(Change {
                way: way_to(&entry.key),
                value,
            });
        }
    }
    for entry in old.entries() {
        if new.get(&entry.key).is_none() {
            changes.push(Change {
                way: way_to(&entry.key),
                value: None,
            });
        }
    }
}

/// Sets or removes the value at `way`. Each object on the way takes on the origin and the overlay
/// that it has in `wanted`.
fn apply(node: &mut Node, wanted: &Node, way: &[SharedStr], value: Option<&Node>) {
    let (Some((key, rest)), Some(wanted_object), Data::Map(object)) =
        (way.split_first(), wanted.as_map(), &mut node.data)
    else {
        return;
    };
    node.origin.clone_from(&wanted.origin);
    object.overlay = wanted_object.overlay;
    match (wanted_object.get(key), value) {
        (Some(inner), _) if !rest.is_empty() => {
            let mut member = object.take(key).unwrap_or_else(Node::empty);
            apply(&mut member, &inner.node, rest, value);
            object.insert(key.clone(), member);
        }
        (_, Some(value)) => object.insert(key.clone(), value.clone()),
        (_, None) => object.retain(&|entry| entry.key != *key),
    }
}
