//! Reshaping a document without a trip through `Value`, which would lose digits and names.
//! For the command line and the flag services.

use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::Document;
use crate::read::read_node;
use crate::settings::Settings;
use crate::tree::{Kind, Map, Node};
use crate::{Error, Path};

/// What becomes of one text value.
#[allow(clippy::exhaustive_enums)]
#[derive(Debug)]
pub enum Replacement {
    Keep,
    LeaveOut,
    With(Document),
}

/// The document with other spellings of its keys. `respell` gets the path of the object and one of
/// its keys. A key stays as it is if a twin in the same object would end up with the same name.
pub fn respell(
    document: Document,
    respell: &dyn Fn(&Path, &str) -> Option<String>,
) -> Result<Document, Error> {
    let rename = |path: &Path, map: &Map, key: &str| {
        map.twins(key)
            .nth(1)
            .is_none()
            .then(|| respell(path, key))?
    };
    transform(document, &rename, &mut |_, _| Replacement::Keep)
}

/// The document with each text value replaced as `replace` says.
pub fn replace_texts(
    document: Document,
    replace: &mut dyn FnMut(&Path, &str) -> Replacement,
) -> Result<Document, Error> {
    transform(document, &|_, _, _| None, replace)
}

/// Parses text by the rules of a read. `Ok(None)` if it counts as not set.
pub fn read_text<T: DeserializeOwned>(text: &str) -> Result<Option<T>, Error> {
    read_node(
        &Node::new(Kind::Text(text.into())),
        &Path::root(),
        &Settings::default(),
        |reader| T::deserialize(reader),
    )
}

/// The member of an object under exactly this key, unless it is `null`.
pub fn member(document: &Document, key: &str) -> Option<Document> {
    let node = &document.root.as_ref()?.as_map()?.get(key)?.node;
    (!node.is_null()).then(|| Document::from_node(node.clone()))
}

/// The items, if this is a list.
pub fn items(document: &Document) -> Option<Vec<Document>> {
    match &document.root.as_ref()?.kind {
        Kind::List(items) => Some(items.iter().cloned().map(Document::from_node).collect()),
        _ => None,
    }
}

/// The member under `key` as text, if it is a scalar.
pub fn text_of(document: &Document, key: &str) -> Option<String> {
    member(document, key)?.root?.as_text().map(String::from)
}

/// An object with these members.
pub fn object(members: Vec<(String, Document)>) -> Document {
    let mut map = Map::default();
    for (key, member) in members {
        map.put(&key.into(), member.root);
    }
    Document::from_node(Node::new(Kind::Map(map)))
}

type Rename<'a> = &'a dyn Fn(&Path, &Map, &str) -> Option<String>;
type Replace<'a> = &'a mut dyn FnMut(&Path, &str) -> Replacement;

fn transform(
    document: Document,
    rename: Rename<'_>,
    replace: Replace<'_>,
) -> Result<Document, Error> {
    let root = visit(document.node()?, &Path::root(), rename, replace)?;
    Ok(Document {
        root: root.or_else(|| Some(Node::empty())),
        ..document
    })
}

fn visit(
    node: &Node,
    path: &Path,
    rename: Rename<'_>,
    replace: Replace<'_>,
) -> Result<Option<Node>, Error> {
    let kind = match &node.kind {
        Kind::Text(text) => match replace(path, text) {
            Replacement::Keep => node.kind.clone(),
            Replacement::LeaveOut => return Ok(None),
            Replacement::With(document) => return document.into_named_node().map(Some),
        },
        Kind::List(items) => {
            let mut kept = Vec::new();
            for item in items.iter() {
                kept.extend(visit(
                    item,
                    &path.child(&kept.len().to_string()),
                    rename,
                    replace,
                )?);
            }
            Kind::List(Arc::new(kept))
        }
        Kind::Map(map) => {
            let mut kept = Map::default();
            for entry in map.sorted() {
                let key =
                    rename(path, map, &entry.key).map_or_else(|| entry.key.clone(), Into::into);
                kept.put(
                    &key,
                    visit(&entry.node, &path.child(&key), rename, replace)?,
                );
            }
            Kind::Map(kept)
        }
        other => other.clone(),
    };
    Ok(Some(node.with_kind(kind)))
}
