//! Server rendering, for any framework: what a server hands out, and how a browser takes over.
//!
//! Both sides render from the *served* state: the defaults and the server's public values, with
//! the browser's sources declared but not started.

mod hydration;
#[cfg(not(target_family = "wasm"))]
mod public;
#[cfg(not(target_family = "wasm"))]
mod server;

use std::sync::Arc;

pub use hydration::*;
#[cfg(not(target_family = "wasm"))]
pub use public::Declarations;
#[cfg(not(target_family = "wasm"))]
pub(crate) use server::hold_back;
#[cfg(not(target_family = "wasm"))]
pub use server::{Publisher, Views, unstarted};

use crate::load::Progress;
use crate::source::Timing;
use crate::store::{Layer, LayerInfo, Rank, Side, State};
use crate::tree::Node;
use crate::{Document, LoadStatus, SourceState};

/// Puts the server's public values above the defaults and below the browser's sources.
fn set_snapshot(state: &mut State, values: Document) {
    let info = Arc::new(LayerInfo::plain("server", Rank::Source, 0));
    let tree = values
        .into_node(info.origin())
        .unwrap_or_else(|_| Node::empty());
    state.layers.retain(|layer| !is_snapshot(layer));
    let index = state
        .layers
        .partition_point(|layer| layer.info.rank == Rank::Defaults);
    state.layers.insert(index, Layer::new(info, tree));
}

fn is_snapshot(layer: &Layer) -> bool {
    layer.info.rank == Rank::Source && layer.info.timing == Timing::Served
}

/// The state as it is on the server.
fn served(state: &State) -> State {
    let mut served = state.clone();
    (served.mask, served.masked, served.side) = (None, None, Side::Served);
    for layer in served
        .layers
        .iter_mut()
        .filter(|layer| layer.info.timing != Timing::Served)
    {
        *layer = Layer::new(layer.info.clone(), Node::empty());
    }
    served.remerge();
    for layer in &mut served.layers {
        let is_set = |node: &Node| {
            !node.is_null()
                && node
                    .as_text()
                    .is_none_or(|text| !text.trim_ascii().is_empty())
        };
        let progress = match &layer.info.timing {
            Timing::Needs(path) if !served.merged.find(path).ok().flatten().is_some_and(is_set) => {
                Progress {
                    state: SourceState::Skipped,
                    ..Progress::waiting()
                }
            }
            Timing::AtOnce | Timing::Surely => Progress::loaded(),
            Timing::Needs(_) | Timing::Later | Timing::Served => continue,
        };
        Arc::make_mut(layer).progress = progress;
    }
    let is_root = served.scope_depth == 0 && served.layers.iter().any(|layer| is_snapshot(layer));
    for load in &mut served.loads {
        let holds_up = |layer: &Arc<Layer>| {
            layer.info.required
                && !layer.progress.is_done()
                && load.layers.iter().any(|info| layer.is(info))
        };
        let waits = load.has_initializers || served.layers.iter().any(holds_up);
        load.status = match waits && !(is_root && load.name.is_none()) {
            true => LoadStatus::Loading,
            false => LoadStatus::Ready,
        };
    }
    served
}
