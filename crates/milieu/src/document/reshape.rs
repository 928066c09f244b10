//! Taking a document apart and putting one together.
//!
//! A trip through [`Value`](serde_json::Value) would do the same, but loses the digits of numbers
//! and the names of values, and adds to the bundle size. Flag services use these methods to turn
//! an answer into flags, and the command line to fill in a template.

use std::fmt::Display;
use std::sync::Arc;

use super::Document;
use crate::error::Error;
use crate::number::is_plain_number;
use crate::path::Path;
use crate::text::SharedStr;
use crate::value::{Data, Map, Node};

/// What [`Document::replace_texts`] does with one text.
#[derive(Debug)]
#[non_exhaustive]
pub enum TextReplacement {
    /// The text stays.
    Keep,
    /// The member or list item is left out.
    Remove,
    /// This value takes the text's place.
    With(Document),
}

impl Document {
    /// An object with these members. Of two with one key, the last wins.
    ///
    /// ```
    /// # use milieu::Document;
    /// let answer = Document::parse("answer", br#"{ "flags": [{ "key": "labs", "value": 1.50 }] }"#)?;
    ///
    /// let mut flags = Vec::new();
    /// for flag in answer.items("flags").unwrap_or_default() {
    ///     if let (Some(key), Some(value)) = (flag.text("key"), flag.member("value")) {
    ///         flags.push((key.to_owned(), value));
    ///     }
    /// }
    /// assert_eq!(Document::object(flags).to_json(), r#"{"labs":1.50}"#);
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn object(members: Vec<(String, Document)>) -> Self {
        let mut map = Map::default();
        for (key, member) in members {
            match member.root {
                Some(node) => map.insert(key.into(), node),
                // The member is nested too deeply, and so the whole object is.
                None => return member,
            }
        }
        Self::from_node(Node::new(Data::Map(map)))
    }

    /// One text.
    pub fn from_text(text: &str) -> Self {
        Self::from_node(Node::new(Data::Text(text.into())))
    }

    /// `true` or `false`.
    pub fn from_bool(value: bool) -> Self {
        Self::from_node(Node::new(Data::Bool(value)))
    }

    /// One whole number.
    pub fn from_u64(number: u64) -> Self {
        Self::from_digits(&number)
    }

    /// The number in `text`, for a value whose type is not known. `None` if the text would not print
    /// the same again, since `007` and `2.10` may be an id and a version.
    pub fn from_plain_number(text: &str) -> Option<Self> {
        is_plain_number(text).then(|| Self::from_digits(&text))
    }

    pub(crate) fn from_digits(number: &dyn Display) -> Self {
        Self::from_node(Node::new(Data::Number(number.to_string().into())))
    }

    /// A list with these items.
    pub fn list(items: Vec<Document>) -> Self {
        let mut nodes = Vec::new();
        for item in items {
            match item.root {
                Some(node) => nodes.push(node),
                None => return item,
            }
        }
        Self::from_node(Node::new(Data::List(Arc::new(nodes))))
    }

    /// This document's value if it is a text, or a number or boolean as it was written.
    pub fn as_text(&self) -> Option<&str> {
        self.root.as_ref()?.as_text()
    }

    /// The member under exactly this key. `None` if it is missing or `null`, or if this document
    /// is no object.
    pub fn member(&self, key: &str) -> Option<Document> {
        self.member_node(key).cloned().map(Self::from_node)
    }

    /// The [member](Document::member) under `key` if it is a text, or a number or boolean as it
    /// was written.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.member_node(key)?.as_text()
    }

    /// The items of the [member](Document::member) under `key`, if it is a list.
    pub fn items(&self, key: &str) -> Option<Vec<Document>> {
        let items = self.member_node(key)?.as_list()?;
        Some(items.iter().cloned().map(Self::from_node).collect())
    }

    /// This document with other spellings of its keys.
    ///
    /// `respell` gets the path of an object and one of its keys, and returns `None` to keep the
    /// key. Keys that have a twin in the same object stay as they are, so no two become one.
    pub fn respell_keys(
        self,
        respell: impl Fn(&Path, &str) -> Option<String>,
    ) -> Result<Self, Error> {
        self.rebuild(&mut Rebuild {
            respell: &respell,
            replace: &mut |_, _| TextReplacement::Keep,
        })
    }

    /// This document with each text replaced as `replace` says. It gets the text and its path.
    pub fn replace_texts(
        self,
        mut replace: impl FnMut(&Path, &str) -> TextReplacement,
    ) -> Result<Self, Error> {
        self.rebuild(&mut Rebuild {
            respell: &|_, _| None,
            replace: &mut replace,
        })
    }

    /// This document with each text, number and boolean converted, where `convert` returns a value
    /// for it. That gets the path and the scalar. A new value keeps the old one's name.
    pub fn convert_scalars(
        mut self,
        convert: impl Fn(&Path, &Document) -> Option<Document>,
    ) -> Result<Self, Error> {
        self.root = Some(with_scalars_converted(
            self.node()?,
            &Path::root(),
            &convert,
        )?);
        Ok(self)
    }

    fn member_node(&self, key: &str) -> Option<&Node> {
        let entry = self.root.as_ref()?.as_map()?.get(key)?;
        Some(&entry.node).filter(|node| !node.is_null())
    }

    fn rebuild(mut self, rebuild: &mut Rebuild<'_>) -> Result<Self, Error> {
        let root = rebuild.value(self.node()?, &Path::root())?;
        self.root = Some(root.unwrap_or_else(Node::empty));
        Ok(self)
    }
}

fn with_scalars_converted(
    node: &Node,
    path: &Path,
    convert: &dyn Fn(&Path, &Document) -> Option<Document>,
) -> Result<Node, Error> {
    let data = match &node.data {
        Data::Map(map) => {
            let mut converted = Map::default();
            for entry in map.entries() {
                let member = with_scalars_converted(&entry.node, &path.child(&entry.key), convert)?;
                converted.insert(entry.key.clone(), member);
            }
            Data::Map(converted)
        }
        Data::List(items) => {
            let mut converted = Vec::new();
            for (index, item) in items.iter().enumerate() {
                let path = path.child(&index.to_string());
                converted.push(with_scalars_converted(item, &path, convert)?);
            }
            Data::List(Arc::new(converted))
        }
        Data::Null => Data::Null,
        scalar => match convert(path, &Document::from_node(node.clone())) {
            Some(other) => other.node()?.data.clone(),
            None => scalar.clone(),
        },
    };
    Ok(node.with_data(data))
}

/// A walk that copies a tree, and lets two functions change its keys and texts.
struct Rebuild<'a> {
    respell: &'a dyn Fn(&Path, &str) -> Option<String>,
    replace: &'a mut dyn FnMut(&Path, &str) -> TextReplacement,
}

impl Rebuild<'_> {
    /// `None` if the value is to be left out.
    fn value(&mut self, node: &Node, path: &Path) -> Result<Option<Node>, Error> {
        let data = match &node.data {
            Data::Text(text) => match (self.replace)(path, text) {
                TextReplacement::Keep => node.data.clone(),
                TextReplacement::Remove => return Ok(None),
                TextReplacement::With(document) => return document.into_named_node().map(Some),
            },
            Data::List(items) => Data::List(Arc::new(self.list(items, path)?)),
            Data::Map(map) => Data::Map(self.object(map, path)?),
            other => other.clone(),
        };
        Ok(Some(node.with_data(data)))
    }

    fn list(&mut self, items: &[Node], path: &Path) -> Result<Vec<Node>, Error> {
        let mut kept = Vec::new();
        for item in items {
            let item_path = path.child(&kept.len().to_string());
            if let Some(item) = self.value(item, &item_path)? {
                kept.push(item);
            }
        }
        Ok(kept)
    }

    fn object(&mut self, map: &Map, path: &Path) -> Result<Map, Error> {
        let mut kept = Map::default();
        for entry in map.entries() {
            let key = self.key(map, &entry.key, path);
            if let Some(member) = self.value(&entry.node, &path.child(&key))? {
                kept.insert(key, member);
            }
        }
        Ok(kept)
    }

    fn key(&self, map: &Map, key: &SharedStr, path: &Path) -> SharedStr {
        let has_twin = map.twins(key).nth(1).is_some();
        if !has_twin && let Some(respelt) = (self.respell)(path, key) {
            return respelt.into();
        }
        key.clone()
    }
}
