//! What a JSON Schema says about each path, and whether values fit it.

use std::path::Path as FilePath;

use jsonschema::error::ValidationErrorKind;
use jsonschema::{ValidationError, Validator};
use milieu::__private::are_twins;
use milieu::{Document, Error, Path, Snapshot, Value};

use crate::inputs::read_document;

pub struct Schema {
    root: Value,
    validator: Validator,
}

/// The schemas that may apply at one path, with references and combinators spread out.
#[derive(Clone)]
pub struct Place<'a> {
    schema: &'a Schema,
    parts: Vec<&'a Value>,
}

impl Schema {
    pub fn read(path: &FilePath) -> Result<Self, Error> {
        let root = read_document(path)?.to_value();
        let validator = jsonschema::validator_for(&root).map_err(|cause| {
            Error::new(format!(
                "{} is not a usable JSON Schema: {cause}",
                path.display()
            ))
        })?;
        Ok(Self { root, validator })
    }

    pub fn root(&self) -> Place<'_> {
        self.place([&self.root])
    }

    /// `None` if the schema has no place for this path.
    pub fn at(&self, path: &Path) -> Option<Place<'_>> {
        path.segments()
            .try_fold(self.root(), |place, segment| place.child(segment))
    }

    fn place<'a>(&'a self, starts: impl IntoIterator<Item = &'a Value>) -> Place<'a> {
        let (mut parts, mut left): (Vec<&Value>, Vec<&Value>) =
            (Vec::new(), starts.into_iter().collect());
        while let Some(part) = left.pop() {
            if parts.iter().any(|seen| std::ptr::eq(*seen, part)) {
                continue;
            }
            parts.push(part);
            left.extend(
                part["$ref"]
                    .as_str()
                    .and_then(|reference| self.root.pointer(reference.strip_prefix('#')?)),
            );
            left.extend(
                ["allOf", "anyOf", "oneOf"]
                    .iter()
                    .filter_map(|keyword| part[keyword].as_array())
                    .flatten(),
            );
        }
        Place {
            schema: self,
            parts,
        }
    }

    /// Every way in which the environment does not fit, by path and by the name of what set the value.
    pub fn problems(&self, snapshot: &Snapshot) -> Vec<(Path, Error)> {
        let (mut values, mut problems) = (snapshot.get_all(), Vec::new());
        complete(&mut values, &self.root(), &Path::root(), &mut problems);
        for error in self.validator.iter_errors(&values) {
            let pointer = error.instance_path().as_str().split('/').skip(1);
            let path = pointer.fold(Path::root(), |path, segment| {
                path.child(&segment.replace("~1", "/").replace("~0", "~"))
            });
            problems.push(describe(&error, path, snapshot));
        }
        problems
    }
}

/// Makes of the values what the app will see: an object of indexes changes the items of the default
/// list, and a required section that is absent is empty, so that each missing value in it is named.
fn complete(value: &mut Value, place: &Place<'_>, path: &Path, problems: &mut Vec<(Path, Error)>) {
    let is_indexed = value.as_object().is_some_and(|members| {
        !members.is_empty() && members.keys().all(|key| key.parse::<usize>().is_ok())
    });
    if is_indexed && place.has_type("array") && !place.has_type("object") {
        let default = place
            .keyword("default")
            .filter(|default| default.is_array())
            .cloned()
            .unwrap_or(Value::Array(Vec::new()));
        match Document::from(default.clone())
            .placed_at(path)
            .merge(Document::from(&*value).placed_at(path))
        {
            Ok(merged) => {
                *value = path
                    .segments()
                    .fold(merged.to_value(), |mut parent, segment| {
                        parent[segment].take()
                    })
            }
            Err(gap) => {
                problems.push((path.clone(), gap));
                *value = default;
            }
        }
    }
    match value {
        Value::Object(members) => {
            for (name, inner) in place.properties() {
                if place.requires(name)
                    && inner
                        .keyword("required")
                        .is_some_and(|names| names[0].is_string())
                {
                    members
                        .entry(name)
                        .or_insert_with(|| Value::Object(Default::default()));
                }
            }
            for (key, member) in members {
                // A schema that requires itself without end can be met by no value.
                if let Some(inner) = place.child(key).filter(|_| path.segments().len() < 64) {
                    complete(member, &inner, &path.child(key), problems);
                }
            }
        }
        Value::Array(items) => {
            for (index, item) in items
                .iter_mut()
                .enumerate()
                .map(|(index, item)| (index.to_string(), item))
            {
                if let Some(inner) = place.child(&index) {
                    complete(item, &inner, &path.child(&index), problems);
                }
            }
        }
        _ => {}
    }
}

fn describe(error: &ValidationError<'_>, path: Path, snapshot: &Snapshot) -> (Path, Error) {
    if let ValidationErrorKind::Required {
        property: Value::String(name),
    } = error.kind()
    {
        let path = path.child(name);
        return (
            path.clone(),
            Error::new(format!(
                "the environment property \"{path}\" is not defined"
            )),
        );
    }
    let explanations = snapshot.explain(&path).unwrap_or_default();
    let mut names: Vec<&str> = explanations
        .iter()
        .map(|each| each.shown().name().unwrap_or(each.shown().source_id()))
        .collect();
    names.sort_unstable();
    names.dedup();
    let origin = if names.is_empty() {
        String::new()
    } else {
        format!(" (set by {})", names.join(", "))
    };
    let is_short = error.instance().to_string().len() <= 80;
    let reason = if is_short {
        error.to_string()
    } else {
        error.masked_with("the value").to_string()
    };
    let subject = if path.is_root() {
        "the environment".to_owned()
    } else {
        format!("the environment property \"{path}\"")
    };
    (
        path,
        Error::new(format!(
            "{subject} does not fit the schema: {reason}{origin}"
        )),
    )
}

impl<'a> Place<'a> {
    pub fn keyword(&self, keyword: &str) -> Option<&'a Value> {
        self.parts.iter().find_map(|part| part.get(keyword))
    }

    /// The members that the schema names.
    pub fn properties(&self) -> Vec<(&'a str, Place<'a>)> {
        let mut names: Vec<&str> = self
            .members("properties")
            .map(|(name, _)| &**name)
            .collect();
        names.sort_unstable();
        names.dedup();
        names
            .into_iter()
            .map(|name| (name, self.property(name)))
            .collect()
    }

    /// Only what always applies counts, not one branch of `anyOf`.
    pub fn requires(&self, name: &str) -> bool {
        let has_branches = self.keyword("anyOf").or(self.keyword("oneOf")).is_some();
        let parts = self
            .parts
            .iter()
            .take(if has_branches { 1 } else { usize::MAX });
        parts
            .filter_map(|part| part["required"].as_array())
            .flatten()
            .any(|required| required == name)
    }

    /// The schema's spelling of a member: the very name, else its only twin.
    pub fn spelling(&self, name: &str) -> Option<&'a str> {
        only_twin(self.members("properties").map(|(name, _)| &**name), name)
    }

    /// `None` if the schema has no place for such a member or item.
    pub fn child(&self, segment: &str) -> Option<Place<'a>> {
        if let Some(name) = self.spelling(segment) {
            return Some(self.property(name));
        }
        let mut parts: Vec<&Value> = self
            .parts
            .iter()
            .filter_map(|part| part.get("additionalProperties"))
            .collect();
        parts.extend(self.members("patternProperties").map(|(_, schema)| schema));
        if let Ok(index) = segment.parse::<usize>() {
            let item = |part: &'a Value| {
                part["prefixItems"]
                    .get(index)
                    .or(part["items"].get(index))
                    .or(part.get("items"))
            };
            parts.extend(self.parts.iter().filter_map(|part| item(part)));
        }
        parts.retain(|part| part.is_object() || **part == true);
        let says_nothing = ["properties", "additionalProperties", "items"]
            .iter()
            .all(|keyword| self.keyword(keyword).is_none());
        let is_open = says_nothing
            && (self.types().is_empty()
                || self.has_type("object")
                || (self.has_type("array") && segment.parse::<usize>().is_ok()));
        (is_open || !parts.is_empty()).then(|| self.schema.place(parts))
    }

    /// The values of `enum` and `const`.
    pub fn choices(&self) -> impl Iterator<Item = &'a Value> {
        self.parts.iter().flat_map(|part| {
            part["enum"]
                .as_array()
                .into_iter()
                .flatten()
                .chain(part.get("const"))
        })
    }

    /// The types that are allowed, other than `null`. Empty if the schema does not say.
    pub fn types(&self) -> Vec<&'a str> {
        let declared = self.parts.iter().filter_map(|part| part.get("type"));
        let declared = declared.flat_map(|types| {
            types
                .as_array()
                .map_or(std::slice::from_ref(types), Vec::as_slice)
        });
        let mut types: Vec<&str> = declared
            .filter_map(Value::as_str)
            .chain(self.choices().map(|choice| -> &str { type_of(choice) }))
            .collect();
        types.retain(|name| *name != "null");
        types.sort_unstable();
        types.dedup();
        types
    }

    pub fn has_type(&self, name: &str) -> bool {
        self.types().contains(&name)
    }

    fn members(&self, keyword: &str) -> impl Iterator<Item = (&'a String, &'a Value)> {
        self.parts
            .iter()
            .filter_map(move |part| part[keyword].as_object())
            .flatten()
    }

    fn property(&self, name: &str) -> Place<'a> {
        self.schema.place(
            self.parts
                .iter()
                .filter_map(|part| part["properties"].get(name)),
        )
    }
}

/// The name that JSON Schema has for a value's type.
pub fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

/// `name` itself if it is among `names`, else its only twin there.
pub fn only_twin<'a>(names: impl Iterator<Item = &'a str>, name: &str) -> Option<&'a str> {
    let twins: Vec<&str> = names.filter(|other| are_twins(other, name)).collect();
    let first = twins
        .first()
        .filter(|first| twins.iter().all(|twin| twin == *first));
    twins.iter().find(|twin| **twin == name).or(first).copied()
}
