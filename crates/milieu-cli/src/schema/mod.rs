//! Looking up what a JSON Schema says about a path: its spelling, types, default and so on.
//!
//! Several subschemas can apply at one path, through `$ref`, `allOf`, `anyOf`, `then` and more. A
//! [`Place`] gathers them and combines their answers. The `inputs` module asks a place how to spell
//! and convert an environment variable, `example` lists the places, and `validate` checks values.
//!
//! Two names are *twins* if they differ only in case and separators, like `apiUrl` and `API_URL`.

mod bundle;
mod guards;
mod place;
mod subschemas;

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};

use jsonschema::Validator;
use milieu::spelling::fold;
use milieu::{Error, Path, Value};
use percent_encoding::percent_decode_str;
use serde_json::Map;

pub use bundle::bundle;
pub use place::{Place, type_of};

#[derive(Debug, thiserror::Error)]
#[error("{file} is not a usable JSON Schema: {cause}")]
struct UnusableSchema {
    file: String,
    #[source]
    cause: jsonschema::ValidationError<'static>,
}

/// The JSON Schema of `--schema`.
pub struct Schema {
    root: Value,
    /// The same schema in the form that validators get.
    guarded: Value,
    validator: Validator,
    /// The JSON pointer of each subschema that has an anchor or an id, by the `$ref` that names it.
    named: HashMap<String, String>,
    /// For each `properties` that has been searched, by its address: its keys by their [`fold`].
    twins: RefCell<HashMap<usize, HashMap<String, Vec<String>>>>,
}

impl Schema {
    /// Compiles the schema `root`, which was read from `file`.
    pub fn compile(file: String, root: Value) -> Result<Self, Error> {
        let validator = jsonschema::validator_for(&root);
        let validator = validator.map_err(|cause| Error::new(UnusableSchema { file, cause }))?;
        let mut named = HashMap::new();
        add_named(&root, "", &mut named);
        let mut schema = Self {
            guarded: root.clone(),
            root,
            validator,
            named,
            twins: RefCell::default(),
        };
        // A `$ref` that points into a branch no longer finds its target. Such a schema is used as it is.
        let guarded = guards::with_guarded_branches(&schema);
        if let Ok(validator) = jsonschema::validator_for(&guarded) {
            (schema.guarded, schema.validator) = (guarded, validator);
        }
        Ok(schema)
    }

    pub fn validator(&self) -> &Validator {
        &self.validator
    }

    /// A validator that also checks each `format`, which newer drafts take for a mere remark.
    pub fn validator_of_formats(&self) -> Option<Validator> {
        let options = jsonschema::options().should_validate_formats(true);
        options.build(&self.guarded).ok()
    }

    /// The place of the whole configuration.
    pub fn root(&self) -> Place<'_> {
        self.place_of(vec![&self.root])
    }

    /// The place at `path`, or `None` if the schema has no place for that path.
    pub fn at(&self, path: &Path) -> Option<Place<'_>> {
        let mut place = self.root();
        for segment in path.segments() {
            place = place.child(segment)?;
        }
        Some(place)
    }

    /// Whether the last key of `path` is one that the schema lists.
    pub fn names(&self, path: &Path) -> bool {
        let mut segments = path.segments();
        let Some(key) = segments.next_back() else {
            return false;
        };
        let parent = segments.try_fold(self.root(), |place, segment| place.child(segment));
        parent.is_some_and(|it| it.spelling(key).is_some())
    }

    /// The keys of `properties`, which is a part of this schema, that are twins of `name`.
    fn twins_in<'a>(&self, properties: &'a Map<String, Value>, name: &str) -> Vec<&'a str> {
        let mut all = self.twins.borrow_mut();
        let twins = all
            .entry(std::ptr::from_ref(properties).addr())
            .or_insert_with(|| {
                let mut twins: HashMap<_, Vec<_>> = HashMap::new();
                for key in properties.keys() {
                    twins.entry(fold(key)).or_default().push(key.clone());
                }
                twins
            });
        let keys = twins.get(&fold(name)).into_iter().flatten();
        keys.filter_map(|key| Some(properties.get_key_value(key)?.0.as_str()))
            .collect()
    }

    /// The place made of these subschemas, and of all that they refer to or combine.
    fn place_of<'a>(&'a self, subschemas: Vec<&'a Value>) -> Place<'a> {
        Place {
            schema: self,
            unconditional: self.gather(subschemas.clone(), all_of),
            subschemas: self.gather(subschemas, all_branches),
        }
    }

    /// The subschemas at the `start`, and all that their references and their `branches` lead to.
    fn gather<'a>(
        &'a self,
        start: Vec<&'a Value>,
        branches: fn(&Value) -> Vec<&Value>,
    ) -> Vec<&'a Value> {
        let mut pending = VecDeque::from(start);
        let mut found: Vec<&Value> = Vec::new();
        while let Some(subschema) = pending.pop_front() {
            // References can form a cycle.
            if !found.iter().any(|seen| std::ptr::eq(*seen, subschema)) {
                found.push(subschema);
                pending.extend(self.follow_reference(subschema));
                pending.extend(branches(subschema));
            }
        }
        found
    }

    /// The target of a subschema's `$ref`, if that lies in this schema.
    fn follow_reference(&self, subschema: &Value) -> Option<&Value> {
        let reference = subschema["$ref"].as_str()?;
        if let Some(pointer) = self.named.get(reference) {
            return self.root.pointer(pointer);
        }
        let pointer = percent_decode_str(reference.strip_prefix('#')?)
            .decode_utf8()
            .ok()?;
        self.root.pointer(&pointer)
    }
}

/// Adds the subschemas in `value`, which lies at `pointer`, that have an anchor or an id.
fn add_named(value: &Value, pointer: &str, named: &mut HashMap<String, String>) {
    for (keyword, start) in [("$anchor", "#"), ("$dynamicAnchor", "#"), ("$id", "")] {
        if let Some(name) = value[keyword].as_str() {
            named.insert(format!("{start}{name}"), pointer.to_owned());
        }
    }
    for (key, member) in value.as_object().into_iter().flatten() {
        let key = key.replace('~', "~0").replace('/', "~1");
        add_named(member, &format!("{pointer}/{key}"), named);
    }
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        add_named(item, &format!("{pointer}/{index}"), named);
    }
}

fn all_of(subschema: &Value) -> Vec<&Value> {
    subschema["allOf"]
        .as_array()
        .into_iter()
        .flatten()
        .collect()
}

/// The branches that always apply, and then those that may.
fn all_branches(subschema: &Value) -> Vec<&Value> {
    let mut branches = all_of(subschema);
    for keyword in ["anyOf", "oneOf"] {
        branches.extend(subschema[keyword].as_array().into_iter().flatten());
    }
    for keyword in ["then", "else"] {
        branches.extend(subschema.get(keyword));
    }
    // `dependencies` is the name in older drafts, where a member may also be a list of names.
    for keyword in ["dependentSchemas", "dependencies"] {
        if let Some(members) = subschema[keyword].as_object() {
            branches.extend(members.values().filter(|member| member.is_object()));
        }
    }
    branches
}
