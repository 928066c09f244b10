//! What a typed configuration tells the store.
//!
//! JSON does not say whether an object is a struct, a map or an enum, and each merges in its own
//! way. A *shape* knows. Where no shape reaches, objects merge deeply and twins are one key.

use std::any::TypeId;

use super::layer::Layer;
use super::state::State;
use crate::error::Error;
use crate::path::Path;
use crate::settings::Settings;
use crate::typed::Declaration;
use crate::value::Node;

/// A typed configuration, as far as the store needs it. Its layer of defaults holds it.
pub(crate) trait Shape: Send + Sync {
    fn declaration(&self) -> &'static Declaration;

    /// Rewrites two trees so that their plain merge gives what the types call for. If the upper
    /// layer is the shape's own, its tree becomes that of the configuration's defaults.
    fn prepare(&self, step: &mut MergeStep<'_>);

    /// Refuses a typed `path` that starts from the type `start`, if that is a section of this
    /// configuration. `Flags::fields().labs()` would otherwise miss `flags.labs`, and read its default.
    fn check_start(&self, start: TypeId, path: &Path, state: &State) -> Result<(), Error>;
}

/// A layer that is about to be laid over the layers below it.
pub(crate) struct MergeStep<'a> {
    /// The merge of the layers below.
    pub lower: &'a mut Node,
    /// The tree of `layer`.
    pub upper: &'a mut Node,
    pub layer: &'a Layer,
    /// The function of a default that one of these layers overrides is not run, since it may be slow
    /// or may panic. With `None`, no such function is run.
    pub higher_layers: Option<&'a [Layer]>,
    pub settings: &'a Settings,
    /// Things that merge, but perhaps not as their author meant. They are logged.
    pub warnings: &'a mut Vec<Error>,
}
