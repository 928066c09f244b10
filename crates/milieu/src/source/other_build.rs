//! Taking values from a back end that serves another build of the app than this tab runs.
//!
//! The other build may have renamed or retyped a setting. Falling back to the default would be wrong,
//! and refusing all values would cut the tab off from every kill switch.

use super::{Feed, Update};
use crate::document::Document;
use crate::error::Error;
use crate::path::Path;
use crate::read::Snapshot;
use crate::store::accept_settings;
use crate::text::SharedStr;
use crate::value::{Data, Node};

impl Feed {
    /// [`Update::replacing_page`] for values that are meant for another build. A setting that they
    /// lack, or that no longer fits, keeps its last value. All others are taken.
    pub fn snapshot_of_other_build(&self, values: Document) -> Result<(), Error> {
        if !self.full_path().is_root() {
            return self.snapshot(values);
        }
        let (state, layer) = (self.state(), self.sink().layer());
        let mut fields = Vec::new();
        for configuration in state.configurations() {
            let outline = configuration.outline();
            outline.collect_paths(configuration.path(), &mut fields);
        }
        let is_section = |way: &[SharedStr]| {
            let path = Path::from_slice(way);
            let mut fields = fields.iter();
            fields.any(|field| field.depth() > path.depth() && field.starts_with(&path))
        };

        let last = state.values_from_back_end(layer);
        let new = values.into_node(state.origin_in(layer))?;
        let wanted = with_new_settings(&last, &new, &[], &is_section);
        let mut taken = last.clone();
        accept_settings(last, &wanted, &is_section, &mut |tree| {
            let fits = state.would_accept_in_place_of_page(layer, tree);
            if fits {
                taken = tree.clone();
            }
            fits
        });
        self.send(Update::replacing_page(Document::from_node(taken)))
    }

    /// Says whether the server behind this source serves another build than this tab runs. The app
    /// reads that with [`Snapshot::has_new_build`].
    pub fn set_new_build(&self, has_new_build: bool) {
        if self.sink().progress().has_new_build != has_new_build {
            self.sink()
                .update_progress(&|progress| progress.has_new_build = has_new_build);
        }
    }
}

impl Snapshot {
    /// Whether the back end now serves another build of the app than this tab runs, so that a reload
    /// would bring that. Only an app that follows its back end's stream or JSON learns of it.
    pub fn has_new_build(&self) -> bool {
        let state = self.state_for_statuses();
        let mut layers = state.layers().iter();
        layers.any(|layer| state.progress(layer.id()).has_new_build)
    }
}

/// The section `last`, which lies at `way`, with each setting that `new` has in the place of its own.
fn with_new_settings(
    last: &Node,
    new: &Node,
    way: &[SharedStr],
    is_section: &dyn Fn(&[SharedStr]) -> bool,
) -> Node {
    let (Some(last), Some(new_members)) = (last.as_map(), new.as_map()) else {
        return new.clone();
    };
    let mut section = last.clone();
    for entry in new_members.entries() {
        let before = last.find(&entry.key).one();
        let key = before.unwrap_or(entry).key.clone();
        let way = [way, std::slice::from_ref(&key)].concat();
        let value = match before {
            Some(before) if is_section(&way) => {
                with_new_settings(&before.node, &entry.node, &way, is_section)
            }
            _ => entry.node.clone(),
        };
        section.insert(key, value);
    }
    new.with_data(Data::Map(section))
}
