//! What a typed configuration tells the merge.
//!
//! JSON does not say whether an object is a struct, a map or an enum, and each merges in its own
//! way. A *shape* knows. Where no shape reaches, objects merge deeply and twins are one key.

use std::any::Any;

use super::layer::Layer;
use crate::error::Error;
use crate::settings::Settings;
use crate::value::Node;

/// A typed configuration, as far as the merge needs it. Its layer of defaults holds it.
pub(crate) trait Shape: Any + Send + Sync {
    /// Rewrites two trees so that their plain merge gives what the types call for. If the upper
    /// layer is the shape's own, its tree becomes that of the configuration's defaults.
    fn prepare(&self, meeting: &mut Meeting<'_>);
}

/// A layer that is about to be laid over the layers below it.
pub(crate) struct Meeting<'a> {
    /// The merge of the layers below.
    pub lower: &'a mut Node,
    /// The tree of `layer`.
    pub upper: &'a mut Node,
    pub layer: &'a Layer,
    /// A default that one of these layers hides is not made, since its function may be slow or may
    /// panic.
    pub hiding_layers: &'a [Layer],
    pub settings: &'a Settings,
    /// Things that merge, but perhaps not as their author meant. They are logged.
    pub warnings: &'a mut Vec<Error>,
}
