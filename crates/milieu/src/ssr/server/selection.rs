//! Cutting the server's values down to the public ones.

use std::sync::Arc;

use super::PublicValues;
use crate::document::parse_json;
use crate::error::{Error, ErrorKind};
use crate::path::{LazyPath, MAX_DEPTH, Path};
use crate::settings::Settings;
use crate::typed::declared::{Claim, Claims};
use crate::value::{Data, Map, Node};

/// Each message is the rest of a sentence that starts with the path.
#[derive(Debug, thiserror::Error)]
enum Remark<'a> {
    #[error(
        "is not published, since no field of a public struct declares it; if browsers need it, \
         add the field or `.public(\"{0}\")`"
    )]
    Undeclared(&'a Path),
    #[error(
        "is not published, since it looks like a secret: {reason}. If it is none, add \
         `.public(\"{path}\")`"
    )]
    Secret { path: &'a Path, reason: String },
    #[error(
        "is published with all that lies in it, since serde hides the fields of its type; derive \
         `Configuration` on that type and on those around it"
    )]
    HiddenFields,
    #[error(
        "is private on the server{origin}, so pages go on showing its default; declare it public \
         if they should not"
    )]
    ShadowedDefault { origin: String },
}

/// One pass over the server's values.
pub(super) struct Selection<'a> {
    declared: &'a PublicValues,
    settings: &'a Settings,
    /// What an operator may not expect.
    pub remarks: Vec<Error>,
}

/// Where the pass is.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    path: LazyPath<'a>,
    /// The browser's default for the value here.
    default: Option<&'a Node>,
    /// The value here that is public for everybody.
    shared: Option<&'a Node>,
}

/// A declaration for a path below the cursor.
type Ahead<'a> = &'a (Path, Claim);

impl<'a> Selection<'a> {
    pub fn new(declared: &'a PublicValues, settings: &'a Settings) -> Self {
        Self {
            declared,
            settings,
            remarks: Vec::new(),
        }
    }

    /// The public part of `private`. The browser's `defaults` are left out, since they must stay
    /// defaults there.
    ///
    /// For a request's values, `shared` is the public part of the server's own. Whatever the two have
    /// in common is then not looked at again.
    pub fn public_part(&mut self, private: &Node, defaults: &Node, shared: Option<&Node>) -> Node {
        let mut private = private.clone();
        for section in &self.declared.withheld {
            private.remove_at(section.as_slice());
        }
        let root = Path::root();
        let at = Cursor {
            path: LazyPath::Start(&root),
            default: Some(defaults),
            shared,
        };
        let ahead = self.declared.claims.iter().collect();
        self.select(&private, Vec::new(), ahead, at)
            .unwrap_or_else(Node::empty)
    }

    /// For a tab of another build, whose defaults may differ: the public part with the defaults, and
    /// with `null` where a declared value is not set. So only what is no longer declared is absent.
    pub fn complete_part(&mut self, private: &Node, shared: Option<&Node>) -> Node {
        let mut public = self.public_part(private, &Node::empty(), shared);
        let declared = &self.declared;
        for path in declared
            .claims
            .iter()
            .map(|(path, _)| path)
            .chain(&declared.fields)
        {
            let mut ways =
                (1..=path.depth()).map(|depth| Path::from_slice(&path.as_slice()[..depth]));
            let Some(unset) = ways.find(|way| !public.get(way).is_some_and(Node::is_map)) else {
                continue;
            };
            if public.get(&unset).is_none() {
                public = Node::with_value_at(Some(public), unset.as_slice(), Node::new(Data::Null));
            }
        }
        public
    }

    fn select(
        &mut self,
        node: &Node,
        mut claims: Vec<Claim>,
        mut ahead: Vec<Ahead<'_>>,
        mut at: Cursor<'_>,
    ) -> Option<Node> {
        let depth = at.path.depth();
        let arrived = ahead.extract_if(.., |(path, _)| path.depth() == depth);
        claims.extend(arrived.map(|(_, claim)| claim.clone()));

        let merges_with_default = node.is_map() && at.default.is_some_and(Node::is_map);
        if claims.is_empty() {
            if ahead.is_empty() && self.declared.variables.is_empty() {
                return None;
            }
        } else if at.shared == Some(node) {
            return Some(node.clone());
        } else if !merges_with_default && is_the_default(node, at.default.take()) {
            return None;
        }

        let of_node = Claims::on(node, &claims, at.path, self.settings);
        if of_node.has_hidden_fields {
            self.remark(&at.path.to_path(), &Remark::HiddenFields);
        }
        let form = of_node.form();
        if !form.is_map() && form.as_list().is_none() {
            if self.is_from_public_variable(node) {
                return Some(form);
            }
            if of_node.takes_anything
                && let Some(inner) = json_in_text(&form)
            {
                return self.select_in_text(form, &inner, ahead, at);
            }
            let is_named = claims.iter().any(|claim| claim.is_named);
            let is_public = is_named || (!claims.is_empty() && !self.holds_back(&form, at.path));
            return is_public.then_some(form);
        }

        let parts = self.select_parts(&form, &of_node, &ahead, at);
        // An empty list or section is a value of its own, unless it only merges with a default.
        if parts.is_empty() && (claims.is_empty() || merges_with_default) {
            return None;
        }
        Some(with_parts(form, parts, !claims.is_empty()))
    }

    /// The public part of each member or item of `form`, under its key or index.
    fn select_parts(
        &mut self,
        form: &Node,
        claims: &Claims<'_>,
        ahead: &[Ahead<'_>],
        at: Cursor<'_>,
    ) -> Vec<(String, Node)> {
        // A path declares the member that a read of it would get, and none of that member's twins.
        let target_of = |path: &Path| form.child(&path.as_slice()[at.path.depth()]).one();
        let mut selected = Vec::new();
        for (key, part) in form.children().unwrap_or_default() {
            let mut ahead_of_part = ahead.to_vec();
            ahead_of_part
                .retain(|(path, _)| target_of(path).is_some_and(|it| std::ptr::eq(it, part)));
            let is_declared = !claims.on_part(&key).is_empty() || !ahead_of_part.is_empty();
            let at = Cursor {
                path: LazyPath::Key(&at.path, &key),
                default: at.default.and_then(|it| it.child(&key).one()),
                shared: at.shared.and_then(|it| it.child(&key).one()),
            };
            match self.select(part, claims.on_part(&key).to_vec(), ahead_of_part, at) {
                Some(public) => selected.push((key, public)),
                None if !is_declared => self.note_undeclared(&at.path.to_path()),
                None => {}
            }
        }
        selected
    }

    /// For `text` that is taken as it is, and holds the JSON `inner`. The result is text again.
    fn select_in_text(
        &mut self,
        text: Node,
        inner: &Node,
        ahead: Vec<Ahead<'_>>,
        mut at: Cursor<'_>,
    ) -> Option<Node> {
        (at.default, at.shared) = (None, None);
        let public = self.select(inner, vec![Claim::ALL], ahead, at)?;
        if public == *inner {
            return Some(text);
        }
        Some(text.with_data(Data::Text(public.to_json().into())))
    }

    fn is_from_public_variable(&self, node: &Node) -> bool {
        let mut variables = self.declared.variables.iter();
        node.source_name()
            .is_some_and(|name| variables.any(|variable| **variable == **name))
    }

    fn holds_back(&mut self, value: &Node, path: LazyPath<'_>) -> bool {
        let path = &path.to_path();
        let find_secret = self.declared.find_secret;
        let Some(reason) = find_secret.and_then(|find| find(path, &value.to_value())) else {
            return false;
        };
        self.remark(path, &Remark::Secret { path, reason });
        true
    }

    /// Private keys beside a struct's own fields are usual. One inside a field may be a surprise.
    fn note_undeclared(&mut self, path: &Path) {
        let mut fields = self.declared.fields.iter();
        if fields.any(|field| path.depth() > field.depth() && path.starts_with(field)) {
            self.remark(path, &Remark::Undeclared(path));
        }
    }

    /// Remarks on each of the browser's defaults that a private value hides on the server.
    pub fn find_shadowed_defaults(
        &mut self,
        default: &Node,
        private: &Node,
        public: Option<&Node>,
        path: &Path,
    ) {
        if let Some(defaults) = default.as_map()
            && private.is_map()
        {
            for entry in defaults.sorted_entries() {
                if let Some(member) = private.child(&entry.key).one() {
                    let public = public.and_then(|it| it.child(&entry.key).one());
                    self.find_shadowed_defaults(
                        &entry.node,
                        member,
                        public,
                        &path.child(&entry.key),
                    );
                }
            }
        } else if public.is_none() && !is_the_default(private, Some(default)) {
            let origin = private.describe_origin();
            self.remark(path, &Remark::ShadowedDefault { origin });
        }
    }

    fn remark(&mut self, path: &Path, remark: &Remark<'_>) {
        self.remarks
            .push(Error::at_path(ErrorKind::Setup, path, remark));
    }
}

/// Whether the server's value is a default, and the same one that the browser has.
fn is_the_default(node: &Node, browser_default: Option<&Node>) -> bool {
    node.is_default() && browser_default.is_some_and(|it| it.to_json() == node.to_json())
}

/// The object or list that a text holds as JSON.
fn json_in_text(node: &Node) -> Option<Node> {
    let text = node.as_text()?.trim_start();
    if !text.starts_with(['{', '[']) {
        return None;
    }
    parse_json(text, MAX_DEPTH).ok()?
}

/// The object or list `whole`, with only these parts. If those are all, it stays shared with `whole`.
///
/// Single items of a list that is not itself declared keep their indexes, as keys of an object.
fn with_parts(whole: Node, parts: Vec<(String, Node)>, is_declared: bool) -> Node {
    let before = whole.children().unwrap_or_default();
    let after = parts.iter().map(|(_, part)| part);
    if is_declared && before.iter().map(|(_, part)| *part).eq(after) {
        return whole;
    }
    if is_declared && whole.as_list().is_some() {
        let items = parts.into_iter().map(|(_, item)| item).collect();
        return Node::new(Data::List(Arc::new(items)));
    }
    let mut object = Map::default();
    for (key, member) in parts {
        object.insert(key.into(), member);
    }
    Node::new(Data::Map(object))
}
