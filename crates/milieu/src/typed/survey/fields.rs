//! Listing the fields of the typed configurations.

use super::expected::{Expected, Inside, Member};
use crate::panics::catch;
use crate::path::Path;
use crate::settings::Settings;
use crate::typed::outline::Declaration;
use crate::value::Node;

/// A field that holds a value, and not further fields. An inspector shows it beside that value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FieldDescription {
    /// Where the value lies, or would lie if it were set.
    pub path: Path,
    /// The field's doc comment. A browser build has it only with the `inspector` feature.
    pub doc: &'static str,
    /// For an enum, the words that it takes.
    pub choices: Vec<&'static str>,
    /// Whether the field is a `bool`, or an `Option` of one.
    pub is_boolean: bool,
    /// Whether the field is read from text, as a `String` or a URL is.
    pub is_text: bool,
}

/// Every field that holds a value, set or not, and those in each item of a list or map.
pub(crate) fn describe_fields(
    configurations: &[&Declaration],
    tree: &Node,
    settings: &Settings,
) -> Vec<FieldDescription> {
    let mut descriptions = Vec::new();
    let mut describe = |path: &Path, member: &Member, is_section: bool| {
        if is_section {
            return;
        }
        descriptions.push(FieldDescription {
            path: path.clone(),
            doc: member.doc,
            choices: member.expected.choices(settings),
            is_boolean: member.expected.is_boolean(settings),
            is_text: member.expected.is_text(settings),
        });
    };
    for configuration in configurations {
        let path = configuration.path();
        let node = tree.get(&path);
        // Validation meets the same panic in a `Deserialize`, and reports it.
        _ = catch(|| {
            for_each_field(
                &Expected::of(configuration.outline()),
                node,
                &path,
                settings,
                &mut describe,
            )
        });
    }
    descriptions
}

/// Gets a field's path, the field, and whether the field is a section with fields of its own.
type Visit<'a> = &'a mut dyn FnMut(&Path, &Member, bool);

/// Visits each field at any depth below a type that has the value `node`, and lies at `path`.
pub(super) fn for_each_field(
    expected: &Expected,
    node: Option<&Node>,
    path: &Path,
    settings: &Settings,
    visit: Visit<'_>,
) {
    let mut walk = Walk {
        settings,
        visit,
        open: Vec::new(),
    };
    walk.below(expected.inside(node, settings), node, path);
}

struct Walk<'a> {
    settings: &'a Settings,
    visit: Visit<'a>,
    /// The names of the fields of each struct on the way, by which a recursive one is known.
    open: Vec<Vec<&'static str>>,
}

impl Walk<'_> {
    fn below(&mut self, inside: Inside, node: Option<&Node>, path: &Path) {
        match inside {
            Inside::Fields(fields) => self.members(&fields.members, node, path),
            Inside::Items(expected) => {
                for (key, item) in node.and_then(Node::children).unwrap_or_default() {
                    if item.is_map() {
                        let inside = expected.inside(Some(item), self.settings);
                        self.below(inside, Some(item), &path.child(&key));
                    }
                }
            }
            Inside::Nothing => {}
        }
    }

    fn members(&mut self, members: &[Member], node: Option<&Node>, path: &Path) {
        let names: Vec<&str> = members.iter().map(|member| member.name).collect();
        // A struct that holds itself is followed only as far as there are values.
        if node.is_none() && self.open.contains(&names) {
            return;
        }
        self.open.push(names);
        for member in members {
            let path = path.child(member.name);
            let node = node.and_then(|node| node.child(member.name).one());
            let inside = member.expected.inside(node, self.settings);
            (self.visit)(&path, member, matches!(inside, Inside::Fields(_)));
            self.below(inside, node, &path);
        }
        self.open.pop();
    }
}
