//! Paths: the names of values.
//!
//! This module holds the type and all that cannot fail. Making a path from the app's text can
//! fail, so that is in `as_path`, after `error`.

use std::fmt::{self, Debug, Display};
use std::str::Chars;

use crate::spelling::{are_twins, nearest};
use crate::text::SharedStr;

/// The most segments that a path may have, and the most levels that a document may have.
pub(crate) const MAX_DEPTH: usize = 64;

/// Where a value lies: a list of segments, each a key or a list index.
///
/// Errors and explanations hand out a `Path`. An app seldom makes one, since calls take dotted
/// text such as `"api.url"` or `"hosts.0"`, or an array such as `["flags", "beta.search"]`. In text,
/// a key that holds a dot is put in brackets: `"flags[beta.search]"`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(Vec<SharedStr>);

impl Path {
    /// The path of the whole environment.
    pub const fn root() -> Self {
        Self(Vec::new())
    }

    /// The segments, outermost first.
    pub fn segments(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.0.iter().map(|segment| &**segment)
    }

    /// Whether this is the path of the whole environment.
    pub fn is_root(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this path lies at or below `other`, in any spelling.
    pub fn starts_with(&self, other: &Path) -> bool {
        self.depth() >= other.depth()
            && self
                .segments()
                .zip(other.segments())
                .all(|(ours, theirs)| are_twins(ours, theirs))
    }

    /// This path, followed by the segments of `other`.
    #[must_use]
    pub fn join(&self, other: &Path) -> Self {
        let mut path = self.clone();
        for segment in &other.0 {
            path.push(segment.clone());
        }
        path
    }

    /// This path and one more key, exactly as a document spells it.
    #[must_use]
    pub fn child(&self, key: &str) -> Self {
        let mut path = self.clone();
        path.push(key.into());
        path
    }

    /// The field that the unknown key at this path may be a typo of.
    ///
    /// That is the [`nearest`] of the `neighbours`, which are the fields at any depth beside the key.
    /// Otherwise the key may lie in the wrong section, if one of the `unset` fields has its name.
    ///
    /// ```
    /// # use milieu::Path;
    /// let fields: [Path; 2] = ["api.url".parse()?, "db.port".parse()?];
    /// assert_eq!(Path::resolve("apiUrl")?.typo_of(&fields, &fields), Some(&fields[0]));
    /// assert_eq!(Path::resolve("port")?.typo_of(&fields, &fields), Some(&fields[1]));
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn typo_of<'a>(&self, neighbours: &'a [Path], unset: &'a [Path]) -> Option<&'a Path> {
        let (key, section) = self.0.split_last()?;
        let below_section =
            |field: &Path| field.0.get(section.len()..).unwrap_or_default().join(".");
        let names: Vec<String> = neighbours.iter().map(below_section).collect();
        if let Some(found) = nearest(key, names.iter().map(String::as_str)) {
            return neighbours.get(names.iter().position(|name| name == found)?);
        }
        let has_same_name = |field: &&Path| field.0.last().is_some_and(|name| are_twins(name, key));
        let mut namesakes = unset.iter().filter(has_same_name);
        let first = namesakes.next()?;
        namesakes.next().is_none().then_some(first)
    }

    pub(crate) fn from_slice(segments: &[SharedStr]) -> Self {
        Self(segments.to_vec())
    }

    pub(crate) fn as_slice(&self) -> &[SharedStr] {
        &self.0
    }

    /// The number of segments.
    pub(crate) fn depth(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn push(&mut self, segment: SharedStr) {
        self.0.push(segment);
    }
}

/// Dotted text, which parses back to the same path. A segment that holds a dot is put in brackets:
/// `flags[beta.search]`. Inside those, a backslash comes before a bracket or a backslash.
impl Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (index, segment) in self.segments().enumerate() {
            if needs_brackets(segment) {
                text.push('[');
                for character in segment.chars() {
                    if matches!(character, '[' | ']' | '\\') {
                        text.push('\\');
                    }
                    text.push(character);
                }
                text.push(']');
            } else {
                if index > 0 {
                    text.push('.');
                }
                text.push_str(segment);
            }
        }
        f.write_str(&text)
    }
}

/// Whether a segment would be split at a dot, or a part of it be taken for one in brackets.
fn needs_brackets(segment: &str) -> bool {
    let mut is_open = false;
    for byte in segment.bytes() {
        match byte {
            b'.' => return true,
            b'\\' if is_open => return true,
            b'[' if is_open => return true,
            b'[' => is_open = true,
            b']' => is_open = false,
            _ => {}
        }
    }
    is_open
}

/// The segments of dotted text. See the [`Display`] of [`Path`].
pub(crate) fn split_segments(text: &str) -> Path {
    let mut path = Path::root();
    let mut segment = String::new();
    // After a closing bracket, no segment has begun.
    let mut has_begun = true;
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        if character == '['
            && let Some(key) = take_bracketed(&mut characters)
        {
            if !segment.is_empty() {
                path.push(segment.as_str().into());
            }
            path.push(key.as_str().into());
            segment.clear();
            has_begun = false;
        } else if character == '.' {
            if has_begun {
                path.push(segment.as_str().into());
            }
            segment.clear();
            has_begun = true;
        } else {
            segment.push(character);
            has_begun = true;
        }
    }
    if has_begun {
        path.push(segment.as_str().into());
    }
    path
}

/// Takes the segment after an opening bracket, and the closing one. Brackets around text that
/// needs none, as in `tags[0]`, are a part of their segment, and then nothing is taken.
fn take_bracketed(characters: &mut Chars<'_>) -> Option<String> {
    let mut ahead = characters.clone();
    let mut key = String::new();
    loop {
        match ahead.next()? {
            ']' => break,
            '\\' => key.push(ahead.next()?),
            other => key.push(other),
        }
    }
    if !needs_brackets(&key) {
        return None;
    }
    *characters = ahead;
    Some(key)
}

impl Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Path({self})")
    }
}

/// The list index that a segment spells: digits only, with no leading zero.
pub(crate) fn parse_index(segment: &str) -> Option<usize> {
    if segment.is_empty() || (segment.len() > 1 && segment.starts_with('0')) {
        return None;
    }
    let mut index: usize = 0;
    for byte in segment.bytes() {
        if !byte.is_ascii_digit() {
            return None;
        }
        let digit = usize::from(byte - b'0');
        index = index.saturating_mul(10).saturating_add(digit);
    }
    Some(index)
}

/// The path of a value during a recursive walk, as a linked list on the stack.
///
/// It allocates nothing until an error needs the real [`Path`].
#[derive(Clone, Copy)]
pub(crate) enum LazyPath<'a> {
    Start(&'a Path),
    Key(&'a LazyPath<'a>, &'a str),
    /// The key of a map's entry that errors must not print. Such a key can be a token.
    PrivateKey(&'a LazyPath<'a>, &'a str),
    Index(&'a LazyPath<'a>, usize),
}

impl LazyPath<'_> {
    pub fn to_path(self) -> Path {
        self.build(false)
    }

    /// The path for an error, with a stand-in for each private key.
    pub fn to_printable_path(self) -> Path {
        self.build(true)
    }

    /// The number of segments.
    pub fn depth(self) -> usize {
        match self {
            Self::Start(path) => path.depth(),
            Self::Key(parent, _) | Self::PrivateKey(parent, _) | Self::Index(parent, _) => {
                parent.depth() + 1
            }
        }
    }

    fn build(self, hides_private_keys: bool) -> Path {
        let index_text;
        let (parent, segment) = match self {
            Self::Start(path) => return path.clone(),
            Self::PrivateKey(parent, _) if hides_private_keys => (parent, "(a private key)"),
            Self::Key(parent, key) | Self::PrivateKey(parent, key) => (parent, key),
            Self::Index(parent, index) => {
                index_text = index_as_text(index);
                (parent, index_text.as_str())
            }
        };
        let mut path = parent.build(hides_private_keys);
        path.push(segment.into());
        path
    }
}

/// The reverse of [`parse_index`]. `to_string` would put a second writer of numbers into the wasm.
pub(crate) fn index_as_text(index: usize) -> String {
    format!("{index}")
}
