//! What a schema says about one path.

use std::collections::HashSet;

use milieu::{Value, spelling};

use super::Schema;

/// The subschemas that may apply at one path, with references and combinators followed.
#[derive(Clone)]
pub struct Place<'a> {
    pub(super) schema: &'a Schema,
    /// Each comes before those that it refers to or combines.
    pub(super) subschemas: Vec<&'a Value>,
    /// Those of them that lie in no branch.
    pub(super) unconditional: Vec<&'a Value>,
}

impl<'a> Place<'a> {
    /// The value of a keyword such as `default`, from the first subschema that has the keyword.
    pub fn keyword(&self, keyword: &str) -> Option<&'a Value> {
        self.subschemas
            .iter()
            .find_map(|subschema| subschema.get(keyword))
    }

    /// The name and place of each member in `properties`, in the order of their names.
    pub fn properties(&self) -> Vec<(&'a str, Place<'a>)> {
        let mut names = self.property_names();
        names.sort_unstable();
        names.dedup();
        names
            .into_iter()
            .map(|name| (name, self.property(name)))
            .collect()
    }

    /// Whether both places describe the same members.
    pub fn has_same_properties(&self, other: &Place<'a>) -> bool {
        self.all_values_of("properties")
            .eq(other.all_values_of("properties"))
    }

    /// The members that are always required, not just in a branch such as `then`.
    pub fn required(&self) -> HashSet<&'a str> {
        self.unconditional
            .iter()
            .filter_map(|subschema| subschema["required"].as_array())
            .flatten()
            .filter_map(Value::as_str)
            .collect()
    }

    /// The schema's spelling of a member: `name` itself, or else its only twin. For an alias, this
    /// is the name of its field.
    pub fn spelling(&self, name: &str) -> Option<&'a str> {
        let properties = self
            .all_values_of("properties")
            .filter_map(Value::as_object);
        let twins = properties.flat_map(|it| self.schema.twins_in(it, name));
        let spelling = spelling::find(name, twins)?;
        Some(self.property(spelling).alias_of().unwrap_or(spelling))
    }

    /// The name of the field that this place is an alias of. Milieu's own schemas say so.
    pub fn alias_of(&self) -> Option<&'a str> {
        self.keyword("x-aliasOf")?.as_str()
    }

    /// Whether `key` is that of a map's entry here, and so is data that keeps its spelling.
    pub fn is_map_key(&self, key: &str) -> bool {
        self.spelling(key).is_none()
            && self
                .all_values_of("additionalProperties")
                .any(Value::is_object)
    }

    /// The place of an object's member or a list's item, or `None` if the schema has none.
    pub fn child(&self, segment: &str) -> Option<Place<'a>> {
        if let Some(name) = self.spelling(segment) {
            return Some(self.property(name));
        }
        let subschemas = self.subschemas_of_unlisted_child(segment);
        if subschemas.is_empty() && !self.allows_undescribed_child(segment) {
            return None;
        }
        Some(self.schema.place_of(subschemas))
    }

    /// The values of `enum` and `const`.
    pub fn choices(&self) -> Vec<&'a Value> {
        let mut choices = Vec::new();
        for subschema in &self.subschemas {
            if let Some(values) = subschema["enum"].as_array() {
                choices.extend(values);
            }
            if let Some(value) = subschema.get("const") {
                choices.push(value);
            }
        }
        choices
    }

    /// The first of the `examples`, if that is text.
    pub fn example(&self) -> Option<&'a str> {
        self.keyword("examples")?[0].as_str()
    }

    /// The names of the allowed types other than `null`, sorted. Empty if the schema does not say.
    pub fn types(&self) -> Vec<&'a str> {
        let mut types = self.types_with_null();
        types.retain(|name| *name != "null");
        types
    }

    pub fn allows_null(&self) -> bool {
        self.types_with_null().contains(&"null")
    }

    /// Whether a subschema that is for text takes this text. One that cannot be checked apart from
    /// the rest of the schema is taken to.
    pub fn accepts_text(&self, text: &str) -> bool {
        let text = Value::from(text);
        let is_for_text = |subschema: &Value| match &subschema["type"] {
            Value::Array(names) => names.contains(&"string".into()),
            name => name == "string",
        };
        let accepts = |subschema: &Value| match jsonschema::validator_for(subschema) {
            Ok(validator) => validator.is_valid(&text),
            Err(_) => true,
        };
        self.choices().contains(&&text)
            || self
                .subschemas
                .iter()
                .any(|it| is_for_text(it) && accepts(it))
    }

    fn types_with_null(&self) -> Vec<&'a str> {
        let mut types: Vec<&str> = Vec::new();
        for declared in self.all_values_of("type") {
            match declared {
                Value::String(name) => types.push(name),
                Value::Array(names) => types.extend(names.iter().filter_map(Value::as_str)),
                _ => {}
            }
        }
        for choice in self.choices() {
            types.push(type_of(choice));
        }
        types.sort_unstable();
        types.dedup();
        types
    }

    pub fn has_type(&self, name: &str) -> bool {
        self.types().contains(&name)
    }

    fn has_keyword(&self, keyword: &str) -> bool {
        self.keyword(keyword).is_some()
    }

    /// The value of a keyword in each subschema that has the keyword.
    fn all_values_of(&self, keyword: &str) -> impl Iterator<Item = &'a Value> {
        self.subschemas
            .iter()
            .filter_map(move |subschema| subschema.get(keyword))
    }

    /// The keys of `properties`. A key that several subschemas have is repeated.
    fn property_names(&self) -> Vec<&'a str> {
        self.all_values_of("properties")
            .filter_map(Value::as_object)
            .flat_map(|properties| properties.keys())
            .map(String::as_str)
            .collect()
    }

    /// The place of the member that `properties` spells exactly as `name`.
    fn property(&self, name: &str) -> Place<'a> {
        let subschemas = self
            .all_values_of("properties")
            .filter_map(|properties| properties.get(name))
            .collect();
        self.schema.place_of(subschemas)
    }

    /// The subschemas that may apply to a child that is not in `properties`.
    fn subschemas_of_unlisted_child(&self, segment: &str) -> Vec<&'a Value> {
        let mut found: Vec<&Value> = self.all_values_of("additionalProperties").collect();
        // Every pattern counts here, whether or not it matches. Validation applies the patterns.
        for patterns in self.all_values_of("patternProperties") {
            if let Some(patterns) = patterns.as_object() {
                found.extend(patterns.values());
            }
        }
        if let Ok(index) = segment.parse::<usize>() {
            for subschema in &self.subschemas {
                if let Some(item) = item_subschema(subschema, index) {
                    found.push(item);
                }
            }
        }
        // The subschema `true` allows any value, and `false` allows none.
        found.retain(|subschema| matches!(subschema, Value::Object(_) | Value::Bool(true)));
        found
    }

    /// Whether the schema describes no children here, and its types allow a child at `segment`.
    fn allows_undescribed_child(&self, segment: &str) -> bool {
        let describes_children = self.has_keyword("properties")
            || self.has_keyword("additionalProperties")
            || self.has_keyword("items");
        if describes_children {
            return false;
        }
        let is_index = segment.parse::<usize>().is_ok();
        self.types().is_empty() || self.has_type("object") || (self.has_type("array") && is_index)
    }
}

/// The subschema for one item of a list. It is that of a tuple's item, which older drafts write as
/// an array in `items`, or else the one for all items.
fn item_subschema(list: &Value, index: usize) -> Option<&Value> {
    list["prefixItems"]
        .get(index)
        .or_else(|| list["items"].get(index))
        .or_else(|| list.get("items"))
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
