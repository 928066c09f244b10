//! A typed configuration's check, as a server runs it.
//!
//! Every value of a server counts as private, so an error would show none. This shows the ones that
//! are declared public.

use std::sync::Arc;

use super::selection::Selection;
use super::{PublicValues, ServerOptions};
use crate::error::{Error, ErrorKind};
use crate::path::Path;
use crate::settings::Settings;
use crate::store::{Check, Values};
use crate::sync::make_mut;
use crate::value::{Data, Node};

pub(super) struct ServerCheck {
    check: Arc<dyn Check>,
    public_values: Arc<PublicValues>,
    /// The paths whose values may be missing.
    later_values: Vec<Path>,
}

impl ServerCheck {
    pub fn around(
        check: &Arc<dyn Check>,
        public_values: &Arc<PublicValues>,
        options: &ServerOptions,
    ) -> Arc<dyn Check> {
        Arc::new(Self {
            check: check.clone(),
            public_values: public_values.clone(),
            later_values: options.later_values.clone(),
        })
    }

    fn comes_later(&self, problem: &Error) -> bool {
        let is_later = |path: &Path| self.later_values.iter().any(|it| path.starts_with(it));
        problem.kind() == ErrorKind::Missing && problem.path().is_some_and(is_later)
    }
}

impl Check for ServerCheck {
    fn problems(&self, values: &Values, settings: &Settings) -> Vec<Error> {
        if self.check.problems(values, settings).is_empty() {
            return Vec::new();
        }
        let mut merged = values.view(settings).root.clone();
        let mut selection = Selection::new(&self.public_values, settings);
        let public = selection.public_part(&merged, &Node::empty(), None);
        reveal(&mut merged, &public);

        let mut problems = self.check.problems(&values.with_view(merged), settings);
        problems.retain(|problem| !self.comes_later(problem));
        problems
    }
}

/// Lets errors print each single value in `node` that its `public` part has in full.
fn reveal(node: &mut Node, public: &Node) {
    match (&mut node.data, &public.data) {
        (Data::Map(members), Data::Map(public_members)) => {
            for public in public_members.entries() {
                if let Some(mut member) = members.take(&public.key) {
                    reveal(&mut member, &public.node);
                    members.insert(public.key.clone(), member);
                }
            }
        }
        // If an item has been held back, the indexes no longer match.
        (Data::List(items), Data::List(public_items)) if items.len() == public_items.len() => {
            for (item, public) in make_mut(items).iter_mut().zip(public_items.iter()) {
                reveal(item, public);
            }
        }
        // Text that holds JSON may be public only in part.
        (Data::Text(text), Data::Text(public_text)) if text != public_text => {}
        (Data::Map(_) | Data::List(_), _) | (_, Data::Map(_) | Data::List(_)) => {}
        _ => {
            if let Some(origin) = &mut node.origin {
                make_mut(origin).is_private = false;
            }
        }
    }
}
