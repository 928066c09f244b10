//! YAML.

mod scalar;
mod slips;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use granit_parser::{Event, Parser, ScalarStyle, StrInput, Tag};
use milieu::{Document, Error, SizeLimit};

use self::slips::{Slip, has_odd_space, has_value_in_comment, hint_for};
use super::lines::{File, MAX_DEPTH, TooDeep};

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
    #[error(
        "a tag is unknown; write an enum's variant as a key, `Name:`, with its content below that, \
         and if text starts with `!`, put it in quotes"
    )]
    UnknownTag,
    #[error("a value is not what its tag says")]
    DoesNotFitTag,
    #[error("`<<` takes a mapping, or a list of mappings")]
    NothingToMerge,
    #[error("an alias stands inside its own anchor")]
    RecursiveAlias,
    #[error("with its aliases written out, it would be larger than the limit of {0} bytes")]
    TooLarge(usize),
    #[error(
        "a key has a no-break space or the like before or after it; replace that with a plain space"
    )]
    OddSpaceAtKey,
    #[error("it ends too early")]
    Unfinished,
}

/// Reads a YAML 1.2 document whose top level is a mapping, or that is empty. `name` stands in errors
/// and explanations, with the line.
///
/// A scalar without quotes is `null`, a boolean, or a number as JSON writes one, with its digits
/// kept. Any other is text, which a field reads as its type asks: `no`, `007` and `2.10` fit a
/// boolean, a number and a text alike. Aliases and `<<` work, up to `limit` when written out.
/// [`Format::parse`](super::Format::parse) also gives warnings.
///
/// ```
/// # use milieu::SizeLimit;
/// # use milieu_sources::files::parse_yaml;
/// let values = parse_yaml("config.yaml", b"country: no\nversion: 2.10", SizeLimit::default())?;
/// assert_eq!(values.to_json(), r#"{"country":"no","version":2.10}"#);
/// # Ok::<(), milieu::Error>(())
/// ```
pub fn parse_yaml(name: &str, bytes: &[u8], limit: SizeLimit) -> Result<Document, Error> {
    Ok(read(name, bytes, limit)?.0)
}

pub(super) fn read(
    name: &str,
    bytes: &[u8],
    limit: SizeLimit,
) -> Result<(Document, Vec<Error>), Error> {
    let text = Document::decode(name, bytes)?;
    let mut warnings = Vec::new();
    let mut reader = Reader {
        file: File {
            name,
            format: "YAML",
            warnings: &mut warnings,
        },
        parser: Parser::new_from_str(&text),
        lines: text.lines().collect(),
        line: 1,
        anchors: HashMap::new(),
        limit,
        size_of_aliases: 0,
    };
    let values = reader.stream()?.named(name);
    Ok((values, warnings))
}

/// One node of the file. A clone shares all that lies inside, so an alias costs nothing here.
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
    /// As it is written. `is_plain` is set if it has neither quotes nor a tag.
    Scalar {
        text: Rc<str>,
        is_plain: bool,
    },
    List(Rc<[Shape]>),
    Mapping(Rc<Members>),
}

type Members = Vec<(String, Document)>;

struct Reader<'a> {
    file: File<'a>,
    parser: Parser<'a, StrInput<'a>>,
    lines: Vec<&'a str>,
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

    fn text_of_line(&self, line: usize) -> &'a str {
        let index = line.saturating_sub(1);
        self.lines.get(index).copied().unwrap_or_default()
    }

    fn next_event(&mut self) -> Result<Event<'a>, Error> {
        match self.parser.next_event() {
            Some(Ok((mut event, span))) => {
                // The parser puts a `~` where nothing is written.
                if let Event::Scalar {
                    value,
                    style: ScalarStyle::Plain { implicit: true, .. },
                    ..
                } = &mut event
                {
                    *value = "".into();
                }
                self.line = span.start.line();
                Ok(event)
            }
            Some(Err(error)) => {
                let line = error.marker().line();
                let hint = hint_for(&error, self.text_of_line(line));
                Err(self
                    .file
                    .error(line, format_args!("{}{hint}", error.info())))
            }
            None => Err(self.error(YamlError::Unfinished)),
        }
    }

    /// The one document that is not empty. Tools such as Helm leave empty ones around it.
    fn stream(&mut self) -> Result<Document, Error> {
        let mut root = None;
        loop {
            let event = match self.next_event()? {
                Event::StreamEnd { .. } => return Ok(root.unwrap_or_default()),
                Event::StreamStart { .. }
                | Event::DocumentStart { .. }
                | Event::DocumentEnd { .. } => continue,
                Event::Scalar {
                    value,
                    style: ScalarStyle::Plain { .. },
                    tag: None,
                    ..
                } if value.is_empty() => continue,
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
            // The top is the whole file, and stands at no one line.
            root = Some(node.value.standing_at(self.file.name));
        }
    }

    /// The node that starts with `event`. `depth` counts the lists and mappings around it.
    fn node(&mut self, event: Event<'a>, depth: usize) -> Result<Node, Error> {
        let (node, anchor) = match event {
            Event::Alias { anchor_id, .. } => return self.alias(anchor_id, depth),
            Event::Scalar {
                value,
                style,
                anchor_id,
                tag,
                ..
            } => (self.scalar(&value, style, tag.as_deref())?, anchor_id),
            Event::SequenceStart { anchor_id, tag, .. } => {
                self.check_start(tag.as_deref(), &["", "seq", "omap", "pairs"], depth)?;
                (self.list(depth + 1)?, anchor_id)
            }
            Event::MappingStart { anchor_id, tag, .. } => {
                self.check_start(tag.as_deref(), &["", "map", "set"], depth)?;
                (self.mapping(depth + 1)?, anchor_id)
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

    fn scalar(&mut self, text: &str, style: ScalarStyle, tag: Option<&Tag>) -> Result<Node, Error> {
        let value = scalar::resolve(text, style, tag).map_err(|cause| self.error(cause))?;
        if matches!(style, ScalarStyle::DoubleQuoted { .. }) {
            self.file.check_escapes(self.line, text);
        }
        Ok(Node {
            shape: Shape::Scalar {
                text: text.into(),
                is_plain: matches!(style, ScalarStyle::Plain { .. }) && tag.is_none(),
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
            self.check_value(&item, self.line);
            items.push(item);
        }
        let (size, height) = measure(&items);
        let (shapes, values): (Vec<_>, _) =
            items.into_iter().map(|it| (it.shape, it.value)).unzip();
        Ok(Node {
            shape: Shape::List(shapes.into()),
            value: self.file.at_line(line, Document::list(values)),
            size,
            height,
        })
    }

    fn mapping(&mut self, depth: usize) -> Result<Node, Error> {
        let line = self.line;
        let mut children = Vec::new();
        let mut keys = HashSet::new();
        let mut members = Members::new();
        let mut merged = Members::new();
        while let Some(key) = self.next_child(depth)? {
            let Shape::Scalar { text, is_plain } = &key.shape else {
                return Err(self.error(YamlError::ComplexKey));
            };
            let is_merge_key = *is_plain && **text == *"<<";
            if *is_plain && has_odd_space(text) {
                return Err(self.error(YamlError::OddSpaceAtKey));
            }
            if !is_merge_key && !keys.insert(text.to_string()) {
                return Err(self.error(YamlError::RepeatedKey));
            }
            let key_line = self.line;
            let Some(value) = self.next_child(depth)? else {
                return Err(self.error(YamlError::Unfinished));
            };
            if is_merge_key {
                add_merged(&value.shape, &mut merged).map_err(|cause| self.error(cause))?;
            } else {
                self.check_value(&value, key_line);
                members.push((
                    text.to_string(),
                    self.file.at_line(key_line, value.value.clone()),
                ));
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
            value: self.file.at_line(line, Document::object(members.clone())),
            shape: Shape::Mapping(members.into()),
            size,
            height,
        })
    }

    /// Warns if a member or item that starts at `line` is hardly what its author has meant.
    fn check_value(&mut self, value: &Node, line: usize) {
        let Shape::Scalar {
            text,
            is_plain: true,
        } = &value.shape
        else {
            return;
        };
        if text.is_empty() && has_value_in_comment(self.text_of_line(line)) {
            self.file.warn(line, Slip::TakenForComment);
        } else if has_odd_space(text) {
            self.file.warn(self.line, Slip::OddSpace);
        }
    }

    /// `None` at the end of the list or mapping.
    fn next_child(&mut self, depth: usize) -> Result<Option<Node>, Error> {
        match self.next_event()? {
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => Ok(None),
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
        Shape::List(items) => items,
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
