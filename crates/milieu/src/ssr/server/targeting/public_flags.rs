//! The public form of each value that a rule can give.
//!
//! It is worked out once for each version of the values, so that a request only lays its visitor's flags
//! over the public values that all share.

use super::Outcomes;
use crate::path::Path;
use crate::value::{Data, Entry, Node};

pub(super) struct PublicFlags {
    path: Path,
    /// For each rule, and each of its outcomes. `None` for a flag that is not public.
    forms: Vec<Vec<Option<Entry>>>,
}

impl PublicFlags {
    /// `flags` lie at `path`, and each has so many outcomes. `publish` gives the public values of a visitor.
    pub fn new(path: Path, flags: &[(&str, usize)], publish: impl Fn(&Outcomes) -> Node) -> Self {
        let mut forms = vec![Vec::new(); flags.len()];
        let most = flags.iter().map(|(_, count)| *count).max().unwrap_or(0);
        for outcome in 0..most {
            let public = publish(&vec![Some(outcome); flags.len()]);
            let public_flags = public.get(&path).and_then(Node::as_map);
            for ((name, _), forms) in flags.iter().zip(&mut forms) {
                forms.push(public_flags.and_then(|it| it.find(name).one().cloned()));
            }
        }
        Self { path, forms }
    }

    /// The public values of a visitor who has these `outcomes`, from the `shared` ones.
    pub fn lay_over(&self, shared: &Node, outcomes: &Outcomes) -> Node {
        let mut flags = shared
            .get(&self.path)
            .and_then(Node::as_map)
            .cloned()
            .unwrap_or_default();
        for (forms, outcome) in self.forms.iter().zip(outcomes) {
            if let Some(Some(entry)) = outcome.and_then(|index| forms.get(index)) {
                flags.insert(entry.key.clone(), entry.node.clone());
            }
        }
        if flags.entries().is_empty() {
            return shared.clone();
        }
        Node::with_value_at(
            Some(shared.clone()),
            self.path.as_slice(),
            Node::new(Data::Map(flags)),
        )
    }
}
