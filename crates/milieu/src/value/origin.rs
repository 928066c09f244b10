//! Where a value came from.

use std::any::TypeId;
use std::sync::Arc;

use super::{Data, Node};
use crate::sync::make_mut;

/// The identity of a layer.
///
/// Two are equal only if one is a clone of the other. Their names may be the same all the same: a
/// scope's first unnamed source is `source #1`, and so is its parent's.
#[derive(Clone)]
pub(crate) struct LayerId(Arc<LayerLabel>);

struct LayerLabel {
    name: Arc<str>,
    holds_defaults: bool,
    /// The typed configuration whose defaults the layer shows.
    configuration: Option<TypeId>,
}

impl LayerId {
    pub fn new(name: &str) -> Self {
        Self(Arc::new(LayerLabel {
            name: name.into(),
            holds_defaults: false,
            configuration: None,
        }))
    }

    /// `configuration` is the type that the defaults belong to, if they are not plain values.
    pub fn for_defaults(configuration: Option<TypeId>) -> Self {
        Self(Arc::new(LayerLabel {
            name: "defaults".into(),
            holds_defaults: true,
            configuration,
        }))
    }

    /// Whether this layer shows the defaults of the typed configuration `configuration`.
    pub fn holds_defaults_of(&self, configuration: TypeId) -> bool {
        self.0.configuration == Some(configuration)
    }

    /// The name that the app sees as the source's id.
    pub fn name(&self) -> &Arc<str> {
        &self.0.name
    }
}

impl PartialEq for LayerId {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for LayerId {}

/// Where a value came from, and the options of its source that follow the value around.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Origin {
    /// `None` until the value is put in a layer.
    pub layer: Option<LayerId>,
    /// The URL, file or environment variable.
    pub name: Option<Arc<str>>,
    /// Whether errors and explanations must not print the value.
    pub is_private: bool,
    /// Whether the key above the value matches only as it is spelt.
    pub has_exact_key: bool,
    /// Whether the key above the value may have lost its spelling, as it does in the name of an
    /// environment variable. Such a key finds its twin even among the keys of a typed map.
    pub has_loose_key: bool,
    /// See [`Document::written_as`](crate::Document::written_as).
    #[cfg(not(target_family = "wasm"))]
    pub written: Option<Arc<str>>,
}

impl Node {
    pub fn layer(&self) -> Option<&LayerId> {
        self.origin.as_ref()?.layer.as_ref()
    }

    pub fn source_id(&self) -> Option<&Arc<str>> {
        self.layer().map(LayerId::name)
    }

    /// The URL, file or environment variable that supplied this value.
    pub fn source_name(&self) -> Option<&Arc<str>> {
        self.origin.as_ref()?.name.as_ref()
    }

    /// Whether this value is one of the app's defaults.
    pub fn is_default(&self) -> bool {
        self.layer().is_some_and(|layer| layer.0.holds_defaults)
    }

    /// Whether this value shows a default of the typed configuration `configuration`.
    pub fn is_default_of(&self, configuration: TypeId) -> bool {
        self.layer()
            .is_some_and(|layer| layer.holds_defaults_of(configuration))
    }

    /// See [`Document::written_as`](crate::Document::written_as).
    #[cfg(not(target_family = "wasm"))]
    pub fn written(&self) -> Option<&str> {
        // The objects that a value is placed in share its origin.
        let written = self.origin.as_ref()?.written.as_deref();
        written.filter(|_| !self.is_map())
    }

    /// A browser reads only JSON, so the code that asks for this is not linked there.
    #[cfg(target_family = "wasm")]
    pub fn written(&self) -> Option<&str> {
        None
    }

    /// Whether this value shows a default of any typed configuration.
    #[cfg(not(target_family = "wasm"))]
    pub fn is_typed_default(&self) -> bool {
        self.layer()
            .is_some_and(|layer| layer.0.configuration.is_some())
    }

    pub fn has_loose_key(&self) -> bool {
        self.origin
            .as_ref()
            .is_some_and(|origin| origin.has_loose_key)
    }

    /// Whether the key above this value must not be printed where it is data, as a map's key is.
    /// A loose key is part of the name of an environment variable, which errors print anyway.
    pub fn has_private_key(&self) -> bool {
        self.has_private_origin() && !self.has_loose_key()
    }

    pub fn has_exact_key(&self) -> bool {
        self.origin
            .as_ref()
            .is_some_and(|origin| origin.has_exact_key)
    }

    /// Whether this value, or any value inside it, must not be printed.
    pub fn is_private(&self) -> bool {
        match &self.data {
            Data::List(items) => items.iter().any(Node::is_private),
            Data::Map(map) => map.entries().iter().any(|entry| entry.node.is_private()),
            _ => self.has_private_origin(),
        }
    }

    pub fn has_private_origin(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.is_private)
    }

    /// Gives this value and all values inside it `origin`. A value that already has a name of its
    /// own, such as that of an environment variable, keeps the name.
    pub fn set_origin(&mut self, origin: &Arc<Origin>) {
        let origin = match self.source_name() {
            Some(name) if origin.name.as_ref() != Some(name) => Arc::new(Origin {
                name: Some(name.clone()),
                ..Origin::clone(origin)
            }),
            _ => origin.clone(),
        };
        match &mut self.data {
            Data::List(items) => {
                for item in make_mut(items) {
                    item.set_origin(&origin);
                }
            }
            Data::Map(map) => {
                for member in map.nodes_mut() {
                    member.set_origin(&origin);
                }
            }
            _ => {}
        }
        #[cfg(not(target_family = "wasm"))]
        let origin = match self.written() {
            Some(written) => Arc::new(Origin {
                written: Some(written.into()),
                ..Origin::clone(&origin)
            }),
            None => origin,
        };
        self.origin = Some(origin);
    }
}
