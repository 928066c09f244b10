//! Explanations: where each value came from, and which values of other layers it hides.

use std::fmt::{self, Debug, Display};

use serde_json::Value;

use super::Snapshot;
use crate::as_path::AsPath;
use crate::error::Error;
use crate::path::Path;
use crate::store::State;
use crate::value::{Data, Node};

/// One value of the environment, with its source and the values that it hides.
///
/// Ask [`Environment::explain`](crate::Environment::explain) for these when a value is not the one
/// that you expect. The inspector shows them too.
///
/// ```
/// # use milieu::{Environment, IntoSource, Setup, json};
/// let environment = Environment::new();
/// let setup = Setup::new()
///     .defaults(json!({ "port": 80 }))
///     .source(json!({ "PORT": 8080 }).id("stage"));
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
        for hidden in &self.hidden {
            write!(f, "\n  hides {hidden}")?;
        }
        Ok(())
    }
}

/// A value and where it came from. An [`Explanation`] holds one for each layer that has a value.
#[derive(Clone)]
pub struct Provenance(Node);

impl Provenance {
    /// The value. `None` if it is private.
    pub fn value(&self) -> Option<Value> {
        self.printable().map(Node::to_value)
    }

    /// The value as compact JSON, with numbers as they were written. `None` if it is private.
    pub fn to_json(&self) -> Option<String> {
        self.printable().map(Node::to_json)
    }

    /// The id of the source: `defaults` for a default, `app` for one of the app's writes.
    pub fn source_id(&self) -> &str {
        self.0.source_id().map_or("", |id| id)
    }

    /// The URL, file or environment variable, if that says more than the source's id does.
    pub fn name(&self) -> Option<&str> {
        let name: &str = self.0.source_name()?;
        if name == self.source_id() {
            return None;
        }
        Some(name)
    }

    /// Whether this is one of the app's defaults.
    pub fn is_default(&self) -> bool {
        self.0.is_default()
    }

    fn printable(&self) -> Option<&Node> {
        if self.0.is_private() {
            return None;
        }
        Some(&self.0)
    }
}

impl PartialEq for Provenance {
    fn eq(&self, other: &Self) -> bool {
        self.source_id() == other.source_id()
            && self.name() == other.name()
            && self.to_json() == other.to_json()
    }
}

impl Display for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let json = self.to_json();
        let value = json.as_deref().unwrap_or("a private value");
        write!(f, "{value} from {}", self.source_id())?;
        if let Some(name) = self.name() {
            write!(f, " ({name})")?;
        }
        Ok(())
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
        let state = self.state_for_everything();
        let path = self.resolve(&path)?;
        let mut explanations = Vec::new();
        if let Some(node) = self.find(&path)? {
            list_values(respell(&path, state.merged()), node, &mut explanations);
            add_hidden_values(state, &mut explanations);
        }
        Ok(explanations)
    }
}

/// `path` as the merged view spells it.
fn respell(path: &Path, merged: &Node) -> Path {
    let mut respelt = Path::root();
    for segment in path.segments() {
        let object = merged.get(&respelt).and_then(Node::as_map);
        match object.and_then(|object| object.find(segment).one()) {
            Some(entry) => respelt.push(entry.key.clone()),
            None => respelt.push(segment.into()),
        }
    }
    respelt
}

/// Adds an explanation, so far without hidden values, for each value at or below `node`.
fn list_values(path: Path, node: &Node, explanations: &mut Vec<Explanation>) {
    match &node.data {
        Data::Map(map) if !map.is_empty() || path.is_root() => {
            for entry in map.sorted_entries() {
                list_values(path.child(&entry.key), &entry.node, explanations);
            }
        }
        Data::List(items) if !is_all_from_source_of(node, node) => {
            for (index, item) in items.iter().enumerate() {
                list_values(path.child(&index.to_string()), item, explanations);
            }
        }
        _ => explanations.push(Explanation {
            path,
            shown: Provenance(node.clone()),
            hidden: Vec::new(),
        }),
    }
}

/// Whether `node` and all values inside it have the same source and name as `model`.
fn is_all_from_source_of(node: &Node, model: &Node) -> bool {
    if node.source_id() != model.source_id() || node.source_name() != model.source_name() {
        return false;
    }
    match &node.data {
        Data::List(items) => items.iter().all(|item| is_all_from_source_of(item, model)),
        Data::Map(map) => map
            .entries()
            .iter()
            .all(|entry| is_all_from_source_of(&entry.node, model)),
        _ => true,
    }
}

/// Finds the hidden values by merging the layers once more. At each layer, the result so far has
/// that layer's twins and list items sorted out, so a path can be looked up in it.
fn add_hidden_values(state: &State, explanations: &mut [Explanation]) {
    state.replay_merge(&mut |layer, merged_so_far| {
        // A layer that only fills gaps loses to the layers below, so the merge never has its value.
        let tree = if layer.info.strategy.only_fills_gaps() {
            layer.tree()
        } else {
            merged_so_far
        };
        let is_from_layer = |node: &Node| node.layer() == Some(layer.id());
        for explanation in explanations.iter_mut() {
            if !is_from_layer(&explanation.shown.0)
                && let Some(node) = tree.get(&explanation.path)
                && is_from_layer(node)
            {
                explanation.hidden.insert(0, Provenance(node.clone()));
            }
        }
    });
}
