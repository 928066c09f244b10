//! YAML.

mod scalar;

use std::collections::{HashMap, HashSet};

use milieu::{Document, Error, SizeLimit};
use saphyr_parser::{Event, Parser, ScalarStyle, StrInput, Tag};

use super::{File, MAX_DEPTH, TooDeep};

#[derive(Debug, thiserror::Error)]
enum YamlError {
    #[error("its top level is not a mapping of keys to values")]
    NotAMapping,
    #[error("a second document starts; keep one in a file")]
    SecondDocument,
    #[error("this key is already set in the same mapping")]
    RepeatedKey,
    #[error("a key is a list or a mapping; if a value starts with a brace, put it in quotes")]
    ComplexKey,
    #[error("a tag is unknown; if a value starts with `!`, put it in quotes")]
    UnknownTag,
    #[error("a value is not what its tag says")]
    DoesNotFitTag,
    #[error("`<<` takes a mapping, or a list of mappings")]
    NothingToMerge,
    #[error("an alias stands inside its own anchor")]
    RecursiveAlias,
    #[error("with its aliases written out, it would be larger than the limit of {0} bytes")]
    TooLarge(usize),
    #[error("it ends too early")]
    Unfinished,
}

/// Reads a YAML 1.2 document whose top level is a mapping, or that is empty. `name` stands in errors
/// and explanations, with the line.
///
/// A scalar without quotes is `null`, a boolean, or a number as JSON writes one, with its digits
/// kept. Any other is text, which a field reads as its type asks: `no`, `007` and `2.10` fit a
/// boolean, a number and a text alike. Aliases and `<<` work, up to `limit` when written out.
///
/// ```
/// # use milieu::SizeLimit;
/// # use milieu_sources::files::parse_yaml;
/// let values = parse_yaml("config.yaml", b"country: no\nversion: 2.10", SizeLimit::default())?;
/// assert_eq!(values.to_json(), r#"{"country":"no","version":2.10}"#);
/// # Ok::<(), milieu::Error>(())
/// ```
pub fn parse_yaml(name: &str, bytes: &[u8], limit: SizeLimit) -> Result<Document, Error> {
    let text = Document::decode(name, bytes)?;
    let mut reader = Reader {
        file: File {
            name,
            format: "YAML",
        },
        parser: Parser::new_from_str(&text),
        line: 1,
        anchors: HashMap::new(),
        limit,
        size_of_aliases: 0,
    };
    Ok(reader.stream()?.named(name))
}

/// One node of the file.
#[derive(Clone)]
struct Node {
    shape: Shape,
    value: Document,
    /// About how many bytes it would take with its aliases written out.
    size: usize,
    /// The levels of lists and mappings, its own included.
    height: usize,
}

/// What a key and a merge need to know of a node.
#[derive(Clone)]
enum Shape {
    /// As it is written. `is_merge_key` is set for a `<<` without quotes.
    Scalar {
        text: String,
        is_merge_key: bool,
    },
    List(Vec<Shape>),
    Mapping(Members),
}

type Members = Vec<(String, Document)>;

struct Reader<'a> {
    file: File<'a>,
    parser: Parser<'a, StrInput<'a>>,
    /// Where the latest event starts.
    line: usize,
    anchors: HashMap<usize, Node>,
    limit: SizeLimit,
    /// The sizes of all nodes that aliases have stood for so far.
    size_of_aliases: usize,
}

impl<'a> Reader<'a> {
    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.file.error(self.line, cause)
    }

    fn next_event(&mut self) -> Result<Event<'a>, Error> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => {
                self.line = span.start.line();
                Ok(event)
            }
            Some(Err(error)) => Err(self.file.error(error.marker().line(), error.info())),
            None => Err(self.error(YamlError::Unfinished)),
        }
    }

    /// The one document that is not empty. Tools such as Helm leave empty ones around it.
    fn stream(&mut self) -> Result<Document, Error> {
        let mut root = None;
        loop {
            let event = match self.next_event()? {
                Event::StreamEnd => return Ok(root.unwrap_or_default()),
                Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd => continue,
                Event::Scalar(text, ScalarStyle::Plain, _, None) if text.is_empty() => continue,
                event => event,
            };
            let line = self.line;
            if root.is_some() {
                return Err(self.error(YamlError::SecondDocument));
            }
            let node = self.node(event, 0)?;
            if !matches!(node.shape, Shape::Mapping(_)) {
                return Err(self.file.error(line, YamlError::NotAMapping));
            }
            root = Some(node.value);
        }
    }

    /// The node that starts with `event`. `depth` counts the lists and mappings around it.
    fn node(&mut self, event: Event<'a>, depth: usize) -> Result<Node, Error> {
        let (node, anchor) = match event {
            Event::Alias(anchor) => return self.alias(anchor, depth),
            Event::Scalar(text, style, anchor, tag) => {
                (self.scalar(&text, style, tag.as_deref())?, anchor)
            }
            Event::SequenceStart(anchor, tag) => {
                self.check_start(tag.as_deref(), &["", "seq", "omap", "pairs"], depth)?;
                (self.list(depth + 1)?, anchor)
            }
            Event::MappingStart(anchor, tag) => {
                self.check_start(tag.as_deref(), &["", "map", "set"], depth)?;
                (self.mapping(depth + 1)?, anchor)
            }
            _ => return Err(self.error(YamlError::Unfinished)),
        };
        // The parser counts anchors from 1.
        if anchor > 0 {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn check_start(&self, tag: Option<&Tag>, fitting: &[&str], depth: usize) -> Result<(), Error> {
        if depth >= MAX_DEPTH {
            return Err(self.error(TooDeep));
        }
        match tag.map(scalar::core_name) {
            Some(Err(cause)) => Err(self.error(cause)),
            Some(Ok(name)) if !fitting.contains(&name) => Err(self.error(YamlError::DoesNotFitTag)),
            _ => Ok(()),
        }
    }

    fn alias(&mut self, anchor: usize, depth: usize) -> Result<Node, Error> {
        let Some(node) = self.anchors.get(&anchor) else {
            return Err(self.error(YamlError::RecursiveAlias));
        };
        self.size_of_aliases = self.size_of_aliases.saturating_add(node.size);
        if self.size_of_aliases > self.limit.bytes() {
            return Err(self.error(YamlError::TooLarge(self.limit.bytes())));
        }
        if depth + node.height > MAX_DEPTH {
            return Err(self.error(TooDeep));
        }
        Ok(node.clone())
    }

    fn scalar(&self, text: &str, style: ScalarStyle, tag: Option<&Tag>) -> Result<Node, Error> {
        let value = scalar::resolve(text, style, tag).map_err(|cause| self.error(cause))?;
        Ok(Node {
            shape: Shape::Scalar {
                text: text.to_owned(),
                is_merge_key: text == "<<" && style == ScalarStyle::Plain && tag.is_none(),
            },
            value: self.file.at_line(self.line, value),
            size: text.len() + r#""","#.len(),
            height: 0,
        })
    }

    fn list(&mut self, depth: usize) -> Result<Node, Error> {
        let line = self.line;
        let mut items = Vec::new();
        while let Some(item) = self.next_child(depth)? {
            items.push(item);
        }
        let (size, height) = measure(&items);
        let (shapes, values) = items.into_iter().map(|it| (it.shape, it.value)).unzip();
        Ok(Node {
            shape: Shape::List(shapes),
            value: self.file.at_line(line, Document::list(values)),
            size,
            height,
        })
    }

    fn mapping(&mut self, depth: usize) -> Result<Node, Error> {
        let mut children = Vec::new();
        let mut keys = HashSet::new();
        let mut members = Members::new();
        let mut merged = Members::new();
        while let Some(key) = self.next_child(depth)? {
            let Shape::Scalar { text, is_merge_key } = &key.shape else {
                return Err(self.error(YamlError::ComplexKey));
            };
            if !is_merge_key && !keys.insert(text.clone()) {
                return Err(self.error(YamlError::RepeatedKey));
            }
            let Some(value) = self.next_child(depth)? else {
                return Err(self.error(YamlError::Unfinished));
            };
            if *is_merge_key {
                add_merged(&value.shape, &mut merged).map_err(|cause| self.error(cause))?;
            } else {
                members.push((text.clone(), value.value.clone()));
            }
            children.extend([key, value]);
        }
        // A mapping's own key wins over a merged one, and an earlier merged one over a later.
        members.extend(
            merged
                .into_iter()
                .filter(|(key, _)| keys.insert(key.clone())),
        );
        let (size, height) = measure(&children);
        Ok(Node {
            value: Document::object(members.clone()),
            shape: Shape::Mapping(members),
            size,
            height,
        })
    }

    /// `None` at the end of the list or mapping.
    fn next_child(&mut self, depth: usize) -> Result<Option<Node>, Error> {
        match self.next_event()? {
            Event::SequenceEnd | Event::MappingEnd => Ok(None),
            event => self.node(event, depth).map(Some),
        }
    }
}

/// The size and the height of the list or mapping that has these children.
fn measure(children: &[Node]) -> (usize, usize) {
    let size: usize = children.iter().map(|child| child.size).sum();
    let height = children.iter().map(|child| child.height).max();
    (size + "[],".len(), height.unwrap_or(0) + 1)
}

/// Adds the members that the value of a `<<` brings.
fn add_merged(value: &Shape, merged: &mut Members) -> Result<(), YamlError> {
    let mappings = match value {
        Shape::List(items) => items.as_slice(),
        other => std::slice::from_ref(other),
    };
    for mapping in mappings {
        let Shape::Mapping(members) = mapping else {
            return Err(YamlError::NothingToMerge);
        };
        merged.extend_from_slice(members);
    }
    Ok(())
}
