//! Reading a list item by item, and a map entry by entry.

use super::{At, Read, Reading};
use crate::deserialize::{not_defined, read_key, to_list, to_object, wrong_type};
use crate::path::LazyPath;
use crate::typed::description::{Boxed, Container, Type};
use crate::typed::fallback::{Fallback, LazyParts};
use crate::typed::parts::take_apart;
use crate::typed::picture::key_text;
use crate::value::{Entry, Kind, Map, Node};

impl Reading<'_> {
    /// `length` is given for an array.
    pub(super) fn read_list(
        &mut self,
        list: Container,
        length: Option<usize>,
        node: &Node,
        fallback: &mut Fallback<'_>,
        at: At<'_>,
    ) -> Read {
        let Some(items) = to_list(node, at.path) else {
            return self.refuse_kind(node, "a list", at);
        };
        if let Some(length) = length
            && items.len() != length
        {
            return self.refuse_kind(node, &format!("a list of {length} items"), at);
        }

        let ty = (list.inner)();
        let known_items = at.known_valid.and_then(Node::as_list).unwrap_or_default();
        let has_default = fallback.may_exist();
        let mut default_items = LazyParts::default();
        let mut values = Vec::with_capacity(items.len());
        for (index, item) in items.iter().enumerate() {
            let at = at.inner(LazyPath::Index(&at.path, index), known_items.get(index));
            let mut make =
                || default_items.take(index, Type::Container(list), 0, &mut || fallback.take());
            let mut read = self.read(ty, item, &mut Fallback::new(has_default, &mut make), at);
            if matches!(read, Read::Unset) && self.is_optional(ty) {
                read = self.read_absent(ty, at);
            }
            match read {
                Read::Value(value) => values.push(value),
                Read::Unset => {
                    self.problems
                        .push(not_defined(&at.path.to_printable_path(), Some(item)));
                }
                Read::NoValue => {}
            }
        }
        if values.len() < items.len() {
            return Read::NoValue;
        }
        Read::Value((list.assembly.assemble)(0, values))
    }

    pub(super) fn read_map(
        &mut self,
        map: Container,
        key_type: Type,
        node: &Node,
        fallback: &mut Fallback<'_>,
        at: At<'_>,
    ) -> Read {
        let Some(object) = to_object(node) else {
            return self.refuse_kind(node, "an object", at);
        };
        let ty = (map.inner)();
        let known_object = at.known_valid.and_then(Node::as_map);
        let has_default = fallback.may_exist();
        let mut default_entries = None;
        let mut parts = Vec::with_capacity(2 * object.len());
        let mut is_complete = true;
        for entry in object.entries() {
            let path = if entry.node.has_private_key() {
                LazyPath::PrivateKey(&at.path, &entry.key)
            } else {
                LazyPath::Key(&at.path, &entry.key)
            };
            let known_valid = known_object.and_then(|known| known.get(&entry.key));
            let at = at.inner(path, known_valid.map(|known| &known.node));
            let mut make = || {
                default_entries
                    .get_or_insert_with(|| DefaultEntries::new(fallback.take(), map, key_type))
                    .take(&entry.key)
            };
            match self.read(
                ty,
                &entry.node,
                &mut Fallback::new(has_default, &mut make),
                at,
            ) {
                Read::Value(value) => match self.read_map_key(entry, key_type, path) {
                    Some(key) => parts.extend([key, value]),
                    None => is_complete = false,
                },
                // An entry that is not set is no entry.
                Read::Unset => {}
                Read::NoValue => is_complete = false,
            }
        }
        if !is_complete {
            return Read::NoValue;
        }
        Read::Value((map.assembly.assemble)(0, parts))
    }

    fn read_map_key(&mut self, entry: &Entry, ty: Type, path: LazyPath<'_>) -> Option<Boxed> {
        let plain = match ty {
            Type::Plain(plain) => plain,
            Type::Derived(derived) => (derived.plain)(),
            // The derive describes a key only as one of the above.
            Type::Container(_) => return None,
        };
        match read_key(entry, path, self.settings, plain.parse) {
            Ok(key) if self.runs_checks => {
                let node = entry.node.with_kind(Kind::Text(entry.key.clone()));
                self.passes_checks(&*key, ty, Some(&node), path)
                    .then_some(key)
            }
            Ok(key) => Some(key),
            Err(problem) => {
                self.problems.push(problem);
                None
            }
        }
    }

    /// The outcome for a value that is not of the `expected` kind.
    fn refuse_kind(&mut self, node: &Node, expected: &str, at: At<'_>) -> Read {
        if node.is_null() || node.is_removed() {
            return Read::Unset;
        }
        self.problems.push(wrong_type(at.path, node, expected));
        Read::NoValue
    }
}

/// The values of a map that is a default, by the texts of their keys.
#[derive(Default)]
struct DefaultEntries {
    /// Only the keys and their positions matter.
    keys: Map,
    values: Vec<Option<Boxed>>,
}

impl DefaultEntries {
    fn new(default: Option<Boxed>, map: Container, key_type: Type) -> Self {
        let mut entries = Self::default();
        let Some(default) = default else {
            return entries;
        };
        let mut parts = take_apart(default, Type::Container(map)).1.into_iter();
        while let (Some(Some(key)), Some(value)) = (parts.next(), parts.next()) {
            if let Some(key) = key_text(&*key, key_type)
                && entries.keys.get(&key).is_none()
            {
                entries.keys.insert(key, Node::new(Kind::Null));
                entries.values.push(value);
            }
        }
        entries
    }

    fn take(&mut self, key: &str) -> Option<Boxed> {
        self.values.get_mut(self.keys.position(key)?)?.take()
    }
}
