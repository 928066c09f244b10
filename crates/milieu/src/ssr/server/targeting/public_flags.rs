//! The public form of each value that a rule can give.
//!
//! It is worked out once for each version of the values, so that a request only puts its visitor's flags
//! into the inline JSON that all share.

use super::Outcomes;
use crate::document::Document;
use crate::path::Path;
use crate::value::{Data, Entry, Map, Node};

pub(super) struct PublicFlags {
    /// The public members of the flags' section, as they are with no rule.
    shared: Map,
    /// For each rule, and each of its outcomes. `None` for a flag that is not public.
    forms: Vec<Vec<Option<Entry>>>,
    /// The inline JSON before the flags' section, and after it.
    before: String,
    after: String,
}

impl PublicFlags {
    /// `flags` lie at `path` in the `shared` public values, and each has so many outcomes. `publish` gives
    /// the public values of a visitor.
    pub fn new(
        shared: &Node,
        path: &Path,
        flags: &[(&str, usize)],
        publish: impl Fn(&Outcomes) -> Node,
    ) -> Self {
        let section_of = |public: &Node| {
            public
                .get(path)
                .and_then(Node::as_map)
                .cloned()
                .unwrap_or_default()
        };
        let mut forms = vec![Vec::new(); flags.len()];
        let most = flags.iter().map(|(_, count)| *count).max().unwrap_or(0);
        for outcome in 0..most {
            let section = section_of(&publish(&vec![Some(outcome); flags.len()]));
            for ((name, _), forms) in flags.iter().zip(&mut forms) {
                forms.push(section.find(name).one().cloned());
            }
        }
        let (before, after) = json_around(shared, path);
        Self {
            shared: section_of(shared),
            forms,
            before,
            after,
        }
    }

    /// The inline JSON of a visitor who has these `outcomes`. `None` if they add nothing to the shared one.
    pub fn inline_json(&self, outcomes: &Outcomes) -> Option<String> {
        let mut entries = self
            .forms
            .iter()
            .zip(outcomes)
            .filter_map(|(forms, outcome)| forms.get((*outcome)?)?.as_ref())
            .peekable();
        entries.peek()?;
        let mut section = self.shared.clone();
        for entry in entries {
            section.insert(entry.key.clone(), entry.node.clone());
        }
        let section = Document::from_node(Node::new(Data::Map(section))).to_inline_json();
        Some([&*self.before, &section, &self.after].concat())
    }
}

/// The inline JSON of `tree` before the value at `path`, and after it. It is ASCII.
fn json_around(tree: &Node, path: &Path) -> (String, String) {
    let json_with = |value: Data| {
        let tree = Node::with_value_at(Some(tree.clone()), path.as_slice(), Node::new(value));
        Document::from_node(tree).to_inline_json()
    };
    // The two first differ where the value starts.
    let (with_null, with_true) = (json_with(Data::Null), json_with(Data::Bool(true)));
    let pairs = with_null.bytes().zip(with_true.bytes());
    let start = pairs.take_while(|(one, other)| one == other).count();
    let (before, rest) = with_null.split_at(start);
    (before.into(), rest.trim_start_matches("null").into())
}
