//! Where a value came from.

use std::sync::Arc;

use super::{Kind, Node};
use crate::store::LayerInfo;

#[derive(Clone, Default)]
pub(crate) struct Origin {
    /// `None` until the value is put in a layer.
    pub layer: Option<Arc<LayerInfo>>,
    /// The URL, file or variable.
    pub name: Option<Arc<str>>,
    pub private: bool,
    /// The key above this value has no twins.
    pub exact: bool,
}

impl Origin {
    pub fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.layer.as_ref().map(Arc::as_ptr) == other.layer.as_ref().map(Arc::as_ptr)
                && (&self.name, self.private, self.exact)
                    == (&other.name, other.private, other.exact))
    }
}

impl Node {
    pub fn layer(&self) -> Option<&Arc<LayerInfo>> {
        self.origin.as_ref()?.layer.as_ref()
    }

    pub fn source_id(&self) -> Option<&Arc<str>> {
        self.layer().map(|layer| &layer.id)
    }

    pub fn source_name(&self) -> Option<&Arc<str>> {
        self.origin.as_ref()?.name.as_ref()
    }

    pub fn has_exact_key(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.exact)
    }

    /// Whether this value, or any inside it, must not be printed.
    pub fn is_private(&self) -> bool {
        match &self.kind {
            Kind::List(items) => items.iter().any(Node::is_private),
            Kind::Map(map) => map.iter().any(|entry| entry.node.is_private()),
            _ => self.origin.as_ref().is_some_and(|origin| origin.private),
        }
    }

    /// Gives every node this origin. One that already has a name of its own keeps the name.
    pub fn stamp(&mut self, origin: &Arc<Origin>) {
        let origin = match self
            .source_name()
            .filter(|&name| origin.name.as_ref() != Some(name))
        {
            Some(name) => &Arc::new(Origin {
                name: Some(name.clone()),
                ..Origin::clone(origin)
            }),
            None => origin,
        };
        self.origin = Some(origin.clone());
        match &mut self.kind {
            Kind::List(items) => Arc::make_mut(items)
                .iter_mut()
                .for_each(|item| item.stamp(origin)),
            Kind::Map(map) => map.for_each_mut(&mut |node| node.stamp(origin)),
            _ => {}
        }
    }

    /// For errors: ` (set by APP_PORT in "variables")`, or nothing if that is not known.
    pub fn attribution(&self) -> String {
        match (self.source_id(), self.source_name()) {
            (Some(id), Some(name)) if id != name => format!(" (set by {name} in \"{id}\")"),
            (Some(id), _) | (None, Some(id)) => format!(" (set by \"{id}\")"),
            (None, None) => String::new(),
        }
    }

    /// For errors: what this value is, without giving a private one away.
    pub fn description(&self) -> String {
        const LONGEST: usize = 60;
        let private = self.origin.as_ref().is_some_and(|origin| origin.private);
        match &self.kind {
            Kind::Null | Kind::Removed => "null".into(),
            Kind::List(_) => "a list".into(),
            Kind::Map(_) => "an object".into(),
            Kind::Bool(_) if private => "a private boolean".into(),
            Kind::Number(_) if private => "a private number".into(),
            Kind::Text(_) if private => "a private text".into(),
            Kind::Bool(value) => (if *value { "true" } else { "false" }).into(),
            Kind::Number(text) | Kind::Text(text) => {
                let end = text
                    .char_indices()
                    .nth(LONGEST)
                    .map_or(text.len(), |(at, _)| at);
                let shown = text.get(..end).unwrap_or_default();
                let mut description = String::from("the ");
                if let Kind::Text(_) = self.kind {
                    description.push_str("text ");
                    super::json::write_text(&mut description, shown);
                } else {
                    description.push_str("number ");
                    description.push_str(shown);
                }
                description + if end < text.len() { "…" } else { "" }
            }
        }
    }
}
