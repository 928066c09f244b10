//! What a typed configuration tells the merge.
//!
//! JSON does not say whether an object is a struct, a map or an enum, and each merges in its own
//! way. A *shape* knows. Where no shape reaches, objects merge deeply and twins are one key.

use super::layer::Layer;
use super::merge::Strategy;
use crate::error::Error;
use crate::settings::Settings;
use crate::value::Node;

/// A typed configuration, as far as the merge needs it. Its layer of defaults holds it.
pub(crate) trait Shape: Send + Sync {
    /// The tree of the configuration's defaults. A default that one of `layers` hides is not made,
    /// since its function may be slow or may panic. `null` stands in its place.
    fn defaults(&self, layers: &[Layer], settings: &Settings) -> Node;

    /// Rewrites two trees so that their plain merge gives what the types call for.
    fn align(&self, meeting: &mut Meeting<'_>);
}

/// A layer that is about to be laid over the layers below it.
pub(crate) struct Meeting<'a> {
    /// The merge of the layers below.
    pub lower: Node,
    pub upper: Node,
    pub strategy: Strategy,
    pub settings: &'a Settings,
    /// Things that merge, but perhaps not as their author meant. They are logged.
    pub warnings: &'a mut Vec<Error>,
}
