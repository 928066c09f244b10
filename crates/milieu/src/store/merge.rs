//! Laying one tree over another, at a cost that follows what changed since the last time.

use std::sync::Arc;

use crate::path::{Trail, index_of};
use crate::tree::{Entry, Kind, Map, Mode, Node, list_keys};
use crate::{Error, ErrorKind, Path};

/// How a source's values meet those of the layers below.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Objects merge at every depth; lists and scalars are replaced.
    #[default]
    Merge,
    /// Each top-level key is replaced whole.
    Replace,
    /// Only top-level keys that no lower layer has are taken.
    FillShallow,
    /// Only values that no lower layer has are taken, at any depth.
    Fill,
    /// Like [`Strategy::Merge`], but a list is appended to the list below.
    Append,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Rule {
    pub strategy: Strategy,
    /// The depth of the source's own top level, which its path pushes down.
    pub top: usize,
}

impl Rule {
    pub fn fills(self) -> bool {
        matches!(self.strategy, Strategy::Fill | Strategy::FillShallow)
    }

    fn merges_at(self, depth: usize) -> bool {
        depth <= self.top || !matches!(self.strategy, Strategy::Replace | Strategy::FillShallow)
    }
}

/// An earlier merge at the same place: whatever is unchanged since then is reused.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'a> {
    pub lower: Option<&'a Node>,
    pub upper: &'a Node,
    pub merged: &'a Node,
}

pub(crate) struct Merger {
    rule: Rule,
    /// The conflicts met in the parts that were merged anew.
    pub conflicts: Vec<Error>,
}

#[derive(Clone, Copy)]
struct Place<'a> {
    trail: Trail<'a>,
    depth: usize,
}

#[derive(Clone, Copy)]
struct Maps<'a> {
    lower: &'a Map,
    upper: &'a Map,
}

impl Merger {
    pub fn new(rule: Rule) -> Self {
        Self {
            rule,
            conflicts: Vec::new(),
        }
    }

    pub fn merge(&mut self, lower: &Node, upper: &Node, earlier: Option<Earlier<'_>>) -> Node {
        let root = Path::root();
        let place = Place {
            trail: Trail::Start(&root),
            depth: 0,
        };
        self.nodes(Some(lower), upper, earlier, place)
            .unwrap_or_else(Node::empty)
    }

    fn nodes(
        &mut self,
        lower: Option<&Node>,
        upper: &Node,
        earlier: Option<Earlier<'_>>,
        place: Place<'_>,
    ) -> Option<Node> {
        let winner = lower.filter(|_| self.rule.fills()).unwrap_or(upper);
        let kind = match (lower.map(|lower| &lower.kind), &upper.kind) {
            (_, Kind::Removed) => return None,
            _ if !self.rule.merges_at(place.depth) => return Some(winner.clone()),
            (_, Kind::Map(map)) if map.mode == Mode::Whole => return Some(winner.clone()),
            (Some(Kind::Map(below)), Kind::Map(map)) => {
                Kind::Map(self.maps(below, map, earlier, place))
            }
            (Some(Kind::List(items)), Kind::Map(map)) if map.holds_indexes() => {
                match self.items(items, map, place) {
                    Some(items) => Kind::List(Arc::new(items)),
                    None => return lower.cloned(),
                }
            }
            (Some(Kind::List(first)), Kind::List(second))
                if self.rule.strategy == Strategy::Append =>
            {
                let mut items = Vec::new();
                [first, second]
                    .iter()
                    .for_each(|list| list.iter().for_each(|item| items.push(item.clone())));
                Kind::List(Arc::new(items))
            }
            (_, Kind::Map(map)) if map.mode == Mode::Erase => return lower.cloned(),
            (_, Kind::Map(map)) if map.mode == Mode::Edit => {
                Kind::Map(self.maps(&Map::default(), map, earlier, place))
            }
            _ => return Some(winner.clone()),
        };
        Some(winner.with_kind(kind))
    }

    fn maps(
        &mut self,
        lower: &Map,
        upper: &Map,
        earlier: Option<Earlier<'_>>,
        place: Place<'_>,
    ) -> Map {
        let empty = Map::default();
        let reusable = earlier.and_then(|earlier| {
            let lower = match earlier.lower {
                Some(lower) => lower.as_map()?,
                None => (upper.mode != Mode::Plain).then_some(&empty)?,
            };
            let upper = earlier
                .upper
                .as_map()
                .filter(|upper| upper.mode != Mode::Whole)?;
            Some((Maps { lower, upper }, earlier.merged.as_map()?))
        });
        #[cfg(not(target_family = "wasm"))]
        if reusable.is_none() && upper.mode == Mode::Plain && !lower.is_empty() && !upper.is_empty()
        {
            return self.union(Maps { lower, upper }, place);
        }
        // With no earlier merge, start from the larger side and add the smaller one to it.
        let (old, old_merged) = reusable.unwrap_or(
            match upper.mode == Mode::Plain && upper.len() > lower.len() {
                true => (
                    Maps {
                        lower: &empty,
                        upper,
                    },
                    upper,
                ),
                false => (
                    Maps {
                        lower,
                        upper: &empty,
                    },
                    lower,
                ),
            },
        );
        let mut merged = old_merged.clone();
        merged.mode = lower.mode.merged();
        let mut redo = |hash: u32| {
            let earlier = || {
                let upper = old.upper.group(hash).only()?;
                Some(Earlier {
                    lower: counterpart(upper, old).ok()?.map(|entry| &entry.node),
                    upper: &upper.node,
                    merged: &old_merged.group(hash).only()?.node,
                })
            };
            self.group(&mut merged, hash, Maps { lower, upper }, earlier(), place);
        };
        upper.diff(old.upper, &mut redo);
        lower.diff(old.lower, &mut |hash| {
            if !upper.differs_at(old.upper, hash) {
                redo(hash);
            }
        });
        merged
    }

    /// The same as `maps` gives with no earlier merge, in one walk of both tries.
    #[cfg(not(target_family = "wasm"))]
    fn union(&mut self, maps: Maps<'_>, place: Place<'_>) -> Map {
        let both = &mut |below: &Entry, entry: &Entry| {
            let inner = Place {
                trail: Trail::Key(&place.trail, &below.key),
                depth: place.depth + 1,
            };
            self.nodes(Some(&below.node), &entry.node, None, inner)
                .unwrap_or_else(|| entry.node.clone())
        };
        let mut union = crate::tree::Union {
            both,
            unsettled: Vec::new(),
            shared: 0,
        };
        let mut merged = union.maps(maps.lower, maps.upper);
        merged.mode = maps.lower.mode.merged();
        for hash in union.unsettled {
            self.group(&mut merged, hash, maps, None, place);
        }
        merged
    }

    /// Merges anew the keys that share one hash, which is all that the twin rule can connect.
    fn group(
        &mut self,
        merged: &mut Map,
        hash: u32,
        maps: Maps<'_>,
        earlier: Option<Earlier<'_>>,
        place: Place<'_>,
    ) {
        merged.copy_group(hash, maps.lower);
        let mut reported = false;
        for entry in maps.upper.group(hash) {
            let below = match counterpart(entry, maps) {
                Ok(below) => below,
                Err(()) => {
                    if !std::mem::replace(&mut reported, true) {
                        self.report_twins(entry, maps, place);
                    }
                    None
                }
            };
            let key = &below.unwrap_or(entry).key;
            let inner = Place {
                trail: Trail::Key(&place.trail, key),
                depth: place.depth + 1,
            };
            merged.put_in(
                hash,
                key,
                self.nodes(below.map(|below| &below.node), &entry.node, earlier, inner),
            );
        }
    }

    /// The list with the items that `changes` names, or `None` if they leave a gap.
    fn items(&mut self, list: &[Node], changes: &Map, place: Place<'_>) -> Option<Vec<Node>> {
        let mut items = Vec::with_capacity(list.len());
        let mut left = changes.len();
        for index in 0.. {
            let inner = Place {
                trail: Trail::Index(&place.trail, index),
                depth: place.depth + 1,
            };
            let change = if left > 0 {
                changes.get(&index.to_string())
            } else {
                None
            };
            match (list.get(index), change) {
                (below, Some(change)) => {
                    left -= 1;
                    items.extend(self.nodes(below, &change.node, None, inner));
                }
                (Some(item), None) => items.push(item.clone()),
                (None, None) => {
                    let Some(stray) = changes
                        .iter()
                        .find(|entry| index_of(&entry.key) > Some(index))
                    else {
                        break;
                    };
                    let predicate = format!("leaves a gap: the list has no item {index}");
                    self.report(stray, &predicate, place);
                    return None;
                }
            }
        }
        Some(items)
    }

    fn report_twins(&mut self, entry: &Entry, maps: Maps<'_>, place: Place<'_>) {
        let lower = list_keys(&mut maps.lower.twins(&entry.key));
        let upper = list_keys(&mut maps.upper.twins(&entry.key));
        let predicate =
            format!("overrides nothing: it is not clear how {upper} should match {lower} below");
        self.report(entry, &predicate, place);
    }

    fn report(&mut self, entry: &Entry, predicate: &str, place: Place<'_>) {
        let path = place.trail.to_path().child(&entry.key);
        let predicate = format!("{predicate}{}", entry.node.attribution());
        self.conflicts.push(
            Error::about(ErrorKind::Conflict, &path, &predicate).blaming(entry.node.source_id()),
        );
    }
}

/// The lower entry that an upper one overrides. It is an error if twins make that unclear.
fn counterpart<'a>(entry: &Entry, maps: Maps<'a>) -> Result<Option<&'a Entry>, ()> {
    let exact = maps.lower.get(&entry.key);
    if exact.is_some() || entry.node.has_exact_key() {
        return Ok(exact);
    }
    let mut twins = maps
        .lower
        .twins(&entry.key)
        .filter(|twin| !twin.node.has_exact_key());
    match (twins.next(), twins.next()) {
        (None, _) => Ok(None),
        // Another key of the upper layer has taken it, and twins within one source stay distinct.
        (Some(twin), None) if maps.upper.get(&twin.key).is_some() => Ok(None),
        (Some(twin), None) if maps.upper.twins(&entry.key).nth(1).is_none() => Ok(Some(twin)),
        _ => Err(()),
    }
}
