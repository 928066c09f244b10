//! Reading a struct, or the content of an enum's variant, field by field.

use super::{At, Read, Reading};
use crate::deserialize::{not_defined, to_object, unknown_member, wrong_type};
use crate::error::ErrorKind;
use crate::path::LazyPath;
use crate::typed::description::{Derived, Field, Role, Style, Type};
use crate::typed::fallback::{Fallback, FieldFallbacks};
use crate::typed::layout::{Layout, PlainPlace};
use crate::typed::members::{Members, Sharing};
use crate::value::{Kind, Map, Node};

/// The value that a struct's fields are read from.
struct Source<'a> {
    node: Option<&'a Node>,
    /// The node as an object. It is empty if there is no node, and for a newtype.
    object: &'a Map,
    members: Members,
}

impl Reading<'_> {
    pub(super) fn read_struct(
        &mut self,
        derived: &'static Derived,
        node: &Node,
        fallback: &mut Fallback<'_>,
        at: At<'_>,
    ) -> Read {
        if derived.has_named_fields() {
            match node.kind {
                Kind::Null | Kind::Removed => return Read::Unset,
                // Serde also takes a struct as the list of its fields' values.
                Kind::List(_) => {
                    return self.read_by_serde(Type::Derived(derived), (derived.plain)(), node, at);
                }
                _ => {}
            }
        }
        self.read_fields(derived, 0, Some(node), fallback, at)
    }

    /// Reads the variant at `variant_index`, which has named fields or is a newtype.
    pub(super) fn read_fields(
        &mut self,
        derived: &'static Derived,
        variant_index: usize,
        node: Option<&Node>,
        fallback: &mut Fallback<'_>,
        mut at: At<'_>,
    ) -> Read {
        let variant = &derived.variants[variant_index];
        let made_object;
        let object = match node.filter(|_| variant.style == Style::Named) {
            Some(Node {
                kind: Kind::Map(object),
                ..
            }) => object,
            Some(other) => {
                let Some(object) = to_object(other) else {
                    self.problems.push(wrong_type(at.path, other, "an object"));
                    return Read::NoValue;
                };
                made_object = object;
                &made_object
            }
            None => &Map::default(),
        };
        let source = Source {
            node,
            object,
            members: Members::new(variant, self.settings),
        };
        let mut fallbacks =
            FieldFallbacks::new(derived, variant_index, at.path, self.settings, fallback);

        if let Some((step, rest)) = at.route.split_first() {
            let field = &variant.fields[step.index];
            let at = At { route: rest, ..at };
            let read = fallbacks.of_field(step.index, |fallback| {
                self.read_field(field, step.index, &source, fallback, at)
            });
            // The struct is there, so it must not be taken for one that is not set.
            return if let Read::Unset = read {
                Read::NoValue
            } else {
                read
            };
        }

        if derived.check.is_some() {
            at.known_valid = None;
        }
        let problems_before = self.problems.len();
        let mut values = Vec::with_capacity(variant.fields.len());
        for (index, field) in variant.fields.iter().enumerate() {
            match fallbacks.of_field(index, |it| self.read_field(field, index, &source, it, at)) {
                Read::Value(value) => values.push(value),
                Read::Unset if field.role == Role::Content => return Read::Unset,
                Read::Unset => {
                    let path = field.path_in(&at.path.to_printable_path());
                    let member = source.object.find(field.name).one();
                    self.problems
                        .push(not_defined(&path, member.map(|it| &it.node)));
                }
                Read::NoValue => {}
            }
        }
        if derived.denies_unknown_fields {
            self.report_unknown_members(&source, at);
        }
        if values.len() < variant.fields.len() || self.problems.len() > problems_before {
            return Read::NoValue;
        }
        let value = (derived.assembly.assemble)(variant_index, values);
        self.checked(value, derived.check, node, at.path)
    }

    fn read_field(
        &mut self,
        field: &Field,
        index: usize,
        source: &Source<'_>,
        fallback: &mut Fallback<'_>,
        mut at: At<'_>,
    ) -> Read {
        if field.check.is_some() {
            at.known_valid = None;
        }
        let ty = (field.ty)();
        let known_object = at.known_valid.and_then(Node::as_map);
        let flattened_part;
        let (node, path) = match field.role {
            Role::Content => (source.node, at.path),
            Role::Skipped => (None, LazyPath::Key(&at.path, field.name)),
            Role::Named => {
                let path = LazyPath::Key(&at.path, field.name);
                match source.members.of_named(source.object, index, path) {
                    Ok(Some(member)) => (Some(&member.node), path),
                    Ok(None) => (source.object.omitted_flag(), path),
                    Err(ambiguous) => {
                        self.problems.push(ambiguous);
                        return Read::NoValue;
                    }
                }
            }
            Role::Flattened => {
                flattened_part = source.part_for(source.object, index);
                (Some(&flattened_part), at.path)
            }
        };
        // A wrong literal is reported even if a value is given, or only the stage that lacks the
        // value would show the mistake.
        if (self.runs_checks || node.is_none())
            && let Some(literal) = field.literal()
            && let Err(problem) = literal.read(path, self.settings)
        {
            self.problems.push(problem);
            return Read::NoValue;
        }
        let known_part;
        let known_valid = match (field.role, known_object) {
            (Role::Content, _) => at.known_valid,
            (Role::Named, Some(known)) => match source.members.of_named(known, index, path) {
                Ok(member) => member.map(|member| &member.node),
                Err(_) => None,
            },
            (Role::Flattened, Some(known)) => {
                known_part = source.part_for(known, index);
                Some(&known_part)
            }
            _ => None,
        };

        let at = at.inner(path, known_valid);
        let read = match node {
            Some(part) if field.role == Role::Flattened && self.is_optional(ty) => {
                self.read_flattened_option(ty, part, fallback, at)
            }
            _ => self.read_or_fall_back(ty, node, fallback, at),
        };
        match read {
            Read::Value(value) => {
                let given = node.filter(|node| !node.is_null() && !node.is_removed());
                self.checked(value, field.check, given, path)
            }
            other => other,
        }
    }

    /// A flattened `Option` is `None` if something is missing. A wrong value is a problem, although
    /// serde would drop the whole section for it in silence.
    fn read_flattened_option(
        &mut self,
        ty: Type,
        part: &Node,
        fallback: &mut Fallback<'_>,
        at: At<'_>,
    ) -> Read {
        // Only all of the section shows whether it is there.
        let whole = At {
            route: &[],
            known_valid: None,
            ..at
        };
        let problems_before = self.problems.len();
        let read = self.read(ty, part, fallback, whole);
        if let Read::Value(value) = read {
            return if at.route.is_empty() {
                Read::Value(value)
            } else {
                self.deliver(value, ty, None, at)
            };
        }
        let mut problems = self.problems[problems_before..].iter();
        let is_untagged = ty
            .unwrapped()
            .as_plain()
            .is_some_and(|plain| PlainPlace::top(plain).layout(self.settings) == Layout::Untagged);
        if part.as_map().is_some_and(Map::is_empty)
            || is_untagged
            || problems.all(|problem| problem.kind() == ErrorKind::Missing)
        {
            self.problems.truncate(problems_before);
            return self.read_absent(ty, at);
        }
        Read::NoValue
    }

    fn report_unknown_members(&mut self, source: &Source<'_>, at: At<'_>) {
        for entry in source.object.entries() {
            if source.members.is_unknown(entry) {
                let path = at.path.to_printable_path();
                let fields = source.members.names();
                self.problems
                    .push(unknown_member(&path, &entry.key, &entry.node, &fields));
            }
        }
    }
}

impl Source<'_> {
    /// The members of `object` that the flattened field at `index` gets. They have no origin as a
    /// whole, so they never count as an untouched default.
    fn part_for(&self, object: &Map, index: usize) -> Node {
        let part = self.members.of_flattened(object, index, Sharing::AsSerde);
        Node::new(Kind::Map(part))
    }
}
