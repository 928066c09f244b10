//! Cutting a large tree down to the part that is being mended.
//!
//! Each change takes a few trials. If every trial read the whole tree, a long list would take time
//! in step with the square of its length. So a trial reads only one small part, the *focus*, and
//! the way to it. A few neighbours stay on that way, since one of them may be an enum's tag.

use std::sync::Arc;

use crate::path::{Path, parse_index};
use crate::text::SharedStr;
use crate::value::{Data, Map, Node};

/// The most values that a small tree has.
const SMALL: usize = 48;

/// The segments that lead to each member or item of a value, unless the value is small.
pub(super) fn parts_of_large(node: &Node) -> Vec<SharedStr> {
    let mut room = SMALL;
    if fits(node, &mut room) {
        return Vec::new();
    }
    match &node.data {
        Data::Map(map) => map.entries().iter().map(|it| it.key.clone()).collect(),
        Data::List(items) => (0..items.len()).map(|it| it.to_string().into()).collect(),
        _ => Vec::new(),
    }
}

/// `node`, with little left but the way to `focus`. A list on that way keeps only one item.
pub(super) fn cut_down(node: &Node, focus: &[SharedStr]) -> Node {
    let mut room = SMALL;
    let data = match (&node.data, focus.split_first()) {
        (Data::Map(map), _) => {
            let mut kept = Map::default();
            for entry in map.entries().iter().take(SMALL) {
                if fits(&entry.node, &mut room) {
                    kept.insert(entry.key.clone(), entry.node.clone());
                }
            }
            if let Some((key, rest)) = focus.split_first()
                && let Some(entry) = map.find(key).one()
            {
                kept.insert(entry.key.clone(), cut_down(&entry.node, rest));
            }
            Data::Map(kept)
        }
        (Data::List(items), Some((index, rest))) => {
            let item = parse_index(index).and_then(|index| items.get(index));
            Data::List(Arc::new(Vec::from_iter(item.map(|it| cut_down(it, rest)))))
        }
        (Data::List(items), None) => {
            let leading = items.iter().take_while(|item| fits(item, &mut room));
            Data::List(Arc::new(leading.cloned().collect()))
        }
        (other, _) => other.clone(),
    };
    node.with_data(data)
}

/// The path in `tree` of the value that lies at `path` in [`cut_down`] of it.
pub(super) fn uncut_path(tree: &Node, focus: &[SharedStr], path: &[SharedStr]) -> Path {
    let mut uncut = Path::root();
    // This is `None` once the path has left the way to the focus.
    let mut on_the_way = Some(tree);
    for (depth, mut segment) in path.iter().enumerate() {
        on_the_way = match (on_the_way, focus.get(depth)) {
            (Some(node), Some(toward_focus)) => {
                if node.as_list().is_some() {
                    segment = toward_focus;
                }
                let next = node.child(toward_focus).one();
                next.filter(|next| {
                    node.child(segment)
                        .one()
                        .is_some_and(|it| std::ptr::eq(it, *next))
                })
            }
            _ => None,
        };
        uncut.push(segment.clone());
    }
    uncut
}

/// Whether `node` has at most `room` values. If so, they are taken from `room`.
fn fits(node: &Node, room: &mut usize) -> bool {
    let Some(mut left) = room.checked_sub(1) else {
        return false;
    };
    let all_fit = match &node.data {
        Data::Map(map) => map.entries().iter().all(|it| fits(&it.node, &mut left)),
        Data::List(items) => items.iter().all(|item| fits(item, &mut left)),
        _ => true,
    };
    if all_fit {
        *room = left;
    }
    all_fit
}
