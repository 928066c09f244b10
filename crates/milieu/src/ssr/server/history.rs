//! The log of a running server: each accepted change of a source, each recovery, and each value that does not act
//! as its author may expect. It has paths, and never a value.

use std::sync::{Arc, Mutex};

use super::targeting::Targeting;
use crate::deserialize::read_boolean;
use crate::environment::Environment;
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::status::SourceState;
use crate::store::{Layer, State, Subscription};
use crate::sync::lock;
use crate::value::{Entry, LayerId, Map, Node};

const MAX_LISTED_PATHS: usize = 50;

#[derive(Debug, thiserror::Error)]
enum Event<'a> {
    #[error("the source \"{id}\" has changed {paths}")]
    Changed { id: &'a str, paths: String },
    #[error("the source \"{0}\" has recovered, and its latest values are in force")]
    Recovered(&'a str),
}

/// The rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
#[error("is turned off{off}, but stays on{on}; unset that variable if the file should count")]
struct HiddenSwitch {
    off: String,
    on: String,
}

/// Logs what is remarkable about the present values, and then each change while the result is kept.
pub(super) fn log_history(private: &Environment, targeting: Arc<Targeting>) -> Subscription {
    let state = private.store().state();
    let mut history = History {
        targeting,
        before: state.clone(),
        failing: Vec::new(),
        remarks: Vec::new(),
    };
    history.log_recoveries(&state);
    // A variable that overrides a file from the start is usually meant to.
    history.log_remarks(&state, ErrorKind::Notice);

    let history = Mutex::new(history);
    let on_commit = move |state: &Arc<State>| lock(&history).advance_to(state);
    private.store().watch(&state, Box::new(on_commit))
}

struct History {
    targeting: Arc<Targeting>,
    before: Arc<State>,
    /// The sources whose latest values have not been in force since they failed.
    failing: Vec<LayerId>,
    /// The remarks that hold for `before`. One that ceases and comes back is logged again.
    remarks: Vec<String>,
}

impl History {
    fn advance_to(&mut self, state: &Arc<State>) {
        self.log_recoveries(state);
        if !state.has_same_layers(&self.before) {
            self.log_changes(state);
            self.log_remarks(state, ErrorKind::Conflict);
        }
        self.before = state.clone();
    }

    fn log_recoveries(&mut self, state: &State) {
        for layer in state.layers().iter().filter(|it| it.info.is_source()) {
            let status = state.source_status(layer);
            let has_failed = self.failing.contains(layer.id());
            if status.error().is_some() && !has_failed {
                self.failing.push(layer.id().clone());
            } else if has_failed
                && status.error().is_none()
                && status.state() == SourceState::Loaded
            {
                self.failing.retain(|id| id != layer.id());
                notify(state, &Event::Recovered(status.id()));
            }
        }
    }

    fn log_changes(&self, state: &State) {
        let comparison = Comparison {
            views: [self.before.merged(), state.merged()],
            public_paths: &self.targeting.public_paths,
        };
        for layer in state.layers().iter().filter(|it| it.info.is_source()) {
            let before = self.before.values().layer(layer.id()).map(Layer::tree);
            let mut paths = Vec::new();
            comparison.add_changes(before, Some(layer.tree()), &Path::root(), &mut paths);
            if !paths.is_empty() {
                let (id, paths) = (layer.id().name(), list(&paths));
                notify(state, &Event::Changed { id, paths });
            }
        }
    }

    fn log_remarks(&mut self, state: &State, kind_of_hidden_switch: ErrorKind) {
        let mut remarks = self.targeting.audiences_in(state).remarks();
        for layer in state.layers().iter().filter(|it| it.info.reads_variables()) {
            layer
                .tree()
                .for_each_value(&Path::root(), &mut |path, node| {
                    let hidden = switch_hidden_by(node, path, state);
                    remarks
                        .extend(hidden.map(|it| Error::at_path(kind_of_hidden_switch, path, &it)));
                });
        }
        for remark in &remarks {
            if !self.remarks.iter().any(|it| it == remark.message()) {
                state.settings().log(remark);
            }
        }
        self.remarks = remarks.iter().map(Error::to_string).collect();
    }
}

fn notify(state: &State, event: &Event<'_>) {
    let notice = Error::with_kind(ErrorKind::Notice, event);
    state.settings().log(&notice);
}

fn list(paths: &[Path]) -> String {
    let listed = paths.iter().take(MAX_LISTED_PATHS).map(Path::to_string);
    let listed = listed.collect::<Vec<_>>().join(", ");
    match paths.len().saturating_sub(MAX_LISTED_PATHS) {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}

struct Comparison<'a> {
    /// The merged views before and after a change, which tell where a typed map lies.
    views: [&'a Node; 2],
    public_paths: &'a [Path],
}

impl Comparison<'_> {
    /// Adds the paths at which one layer's trees differ. A value that has only moved to another line
    /// is no change.
    fn add_changes(
        &self,
        old: Option<&Node>,
        new: Option<&Node>,
        path: &Path,
        paths: &mut Vec<Path>,
    ) {
        if old == new {
            return;
        }
        let are_objects = old.is_none_or(Node::is_map) && new.is_none_or(Node::is_map);
        if !are_objects || self.has_private_keys(path) {
            if old.map(Node::to_json) != new.map(Node::to_json) {
                paths.push(path.clone());
            }
            return;
        }
        let added = entries(new)
            .iter()
            .filter(|it| member(old, &it.key).is_none());
        for Entry { key, .. } in entries(old).iter().chain(added) {
            self.add_changes(member(old, key), member(new, key), &path.child(key), paths);
        }
    }

    /// The keys of a typed map may be tokens, unless the map is public.
    fn has_private_keys(&self, path: &Path) -> bool {
        let mut maps = self
            .views
            .iter()
            .filter_map(|view| view.get(path)?.as_map());
        let is_public = self.public_paths.iter().any(|it| path.starts_with(it));
        !path.is_root() && !is_public && maps.any(|map| map.has_data_keys)
    }
}

fn entries(object: Option<&Node>) -> &[Entry] {
    object.and_then(Node::as_map).map_or(&[], Map::entries)
}

fn member<'a>(object: Option<&'a Node>, key: &str) -> Option<&'a Node> {
    Some(&object?.as_map()?.get(key)?.node)
}

/// If `variable` turns on what the next source below it turns off.
fn switch_hidden_by(variable: &Node, path: &Path, state: &State) -> Option<HiddenSwitch> {
    let settings = state.settings();
    let is_shown = state.merged().get(path)?.layer() == variable.layer();
    if !is_shown || read_boolean(variable, settings) != Some(true) {
        return None;
    }
    let lower_layers = state.layers().get(..state.position_of(variable)?)?;
    let is_file = |layer: &&Layer| layer.info.is_source() && !layer.info.reads_variables();
    let mut files = lower_layers.iter().rev().filter(is_file);
    let hidden = files.find_map(|layer| layer.tree().get(path))?;
    (read_boolean(hidden, settings) == Some(false)).then(|| HiddenSwitch {
        off: hidden.describe_origin(),
        on: variable.describe_origin(),
    })
}
