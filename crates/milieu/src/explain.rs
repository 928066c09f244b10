//! Where each value came from.

use std::fmt::{self, Debug, Display};
use std::sync::Arc;

use serde_json::Value;

use crate::store::{ROOT, Rank};
use crate::tree::{Kind, Node};
use crate::{AsPath, Error, Path, Snapshot};

/// One value of the environment, with its source and the values that it hides.
///
/// ```
/// # use milieu::{Environment, IntoSource, Setup, json};
/// let environment = Environment::new();
/// let setup = Setup::new().defaults(json!({ "port": 80 })).source(json!({ "PORT": 8080 }).id("stage"));
/// let _loader = environment.load(setup)?;
/// assert_eq!(
///     environment.explain("port")?[0].to_string(),
///     "port = 8080 from stage\n  hides 80 from defaults",
/// );
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    path: Path,
    shown: Provenance,
    hidden: Vec<Provenance>,
}

impl Explanation {
    /// The path, as the environment spells it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The value that reads get.
    pub fn shown(&self) -> &Provenance {
        &self.shown
    }

    /// The values that other layers have here, highest first.
    pub fn hidden(&self) -> &[Provenance] {
        &self.hidden
    }
}

impl Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.path, self.shown)?;
        self.hidden
            .iter()
            .try_for_each(|hidden| write!(f, "\n  hides {hidden}"))
    }
}

/// A value and where it came from.
#[derive(Clone)]
pub struct Provenance(Node);

impl Provenance {
    /// The value. `None` if it is private.
    pub fn value(&self) -> Option<Value> {
        (!self.0.is_private()).then(|| self.0.to_value())
    }

    /// The value as compact JSON, with numbers as they were written. `None` if it is private.
    pub fn to_json(&self) -> Option<String> {
        (!self.0.is_private()).then(|| self.0.to_json(false))
    }

    /// The id of the source: `defaults` for a default, `app` for one of the app's writes.
    pub fn source_id(&self) -> &str {
        self.0.source_id().map_or("", |id| id)
    }

    /// The URL, file or variable, if the source says more than its id does.
    pub fn name(&self) -> Option<&str> {
        self.0
            .source_name()
            .map(|name| &**name)
            .filter(|&name| name != self.source_id())
    }

    /// Whether this is one of the app's defaults.
    pub fn is_default(&self) -> bool {
        self.0
            .layer()
            .is_some_and(|layer| layer.rank == Rank::Defaults)
    }
}

impl PartialEq for Provenance {
    fn eq(&self, other: &Self) -> bool {
        (self.source_id(), self.name(), self.to_json())
            == (other.source_id(), other.name(), other.to_json())
    }
}

impl Display for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} from {}",
            self.to_json().as_deref().unwrap_or("a private value"),
            self.source_id()
        )?;
        self.name().map_or(Ok(()), |name| write!(f, " ({name})"))
    }
}

impl Debug for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Snapshot {
    /// Explains each value at or below `path`, in the order of their paths. [`Path::root`] gives all.
    ///
    /// A list is one value, unless its items have several sources.
    pub fn explain(&self, path: impl AsPath) -> Result<Vec<Explanation>, Error> {
        // What a value hides can change while the value does not.
        self.note(ROOT);
        let asked = path.resolve_path(&self.prefix)?;
        let mut explanations = Vec::new();
        if let Some(node) = self.find(&asked)? {
            self.explain_node(self.spelling_of(&asked), node, &mut explanations);
        }
        Ok(explanations)
    }

    fn spelling_of(&self, path: &Path) -> Path {
        path.segments().fold(Path::root(), |parent, segment| {
            let map = self
                .state
                .merged
                .find(&parent)
                .ok()
                .flatten()
                .and_then(Node::as_map);
            let entry = map.and_then(|map| map.resolve(segment).ok().flatten());
            parent.child(entry.map_or(segment, |entry| &entry.key))
        })
    }

    fn explain_node(&self, path: Path, node: &Node, out: &mut Vec<Explanation>) {
        match &node.kind {
            Kind::Map(map) if !map.is_empty() || path.is_root() => {
                for entry in map.sorted() {
                    self.explain_node(path.child(&entry.key), &entry.node, out);
                }
            }
            Kind::List(items) if !has_one_source(node, node) => {
                for (index, item) in items.iter().enumerate() {
                    self.explain_node(path.child(&index.to_string()), item, out);
                }
            }
            _ => out.push(Explanation {
                hidden: self.hidden(&path, node),
                shown: Provenance(node.clone()),
                path,
            }),
        }
    }

    fn hidden(&self, path: &Path, shown: &Node) -> Vec<Provenance> {
        let holder = shown.layer().and_then(|info| self.state.position(info));
        let mut hidden = Vec::new();
        for (index, layer) in self
            .state
            .layers
            .iter()
            .enumerate()
            .rev()
            .filter(|&(index, _)| Some(index) != holder)
        {
            // Below the holder, the view as it stood there has the twins and list items sorted out.
            let tree = if layer.info.rule.fills() {
                Some(&layer.tree)
            } else {
                layer.merged().filter(|_| Some(index) < holder)
            };
            let node = tree.and_then(|tree| tree.find(path).ok().flatten());
            let own = node.filter(|node| {
                node.layer()
                    .is_some_and(|info| Arc::ptr_eq(info, &layer.info))
            });
            hidden.extend(own.cloned().map(Provenance));
        }
        hidden
    }
}

fn has_one_source(node: &Node, like: &Node) -> bool {
    (node.source_id(), node.source_name()) == (like.source_id(), like.source_name())
        && match &node.kind {
            Kind::List(items) => items.iter().all(|item| has_one_source(item, like)),
            Kind::Map(map) => map.iter().all(|entry| has_one_source(&entry.node, like)),
            _ => true,
        }
}
