//! Converting the text of an environment variable to a number, boolean, list or object.
//!
//! The text stays text unless the map, the schema or the value beneath asks for another type. The
//! last two are the [`Hints`] for a path. Inputs get here through `Context::convert`.

use milieu::{Document, Error, Path, Value, json, spelling};
use milieu_sources::files::KnownKeys;
use serde::de::DeserializeOwned;

use crate::schema::{Place, Schema, type_of};

/// How the JSON parser's errors refer to the text: "… should be JSON (it is not valid JSON …)".
const NAME_IN_ERRORS: &str = "it";
/// How many lists one text may be wrapped in. A schema's list may have itself as its items.
const MAX_LIST_DEPTH: usize = 4;

/// A type that text can be converted to.
#[derive(Clone, Copy)]
pub enum ValueType {
    Text,
    Boolean,
    Integer,
    Number,
    List,
    Object,
    /// Any JSON value. Only a map's `__format` asks for this.
    Json,
}

impl ValueType {
    /// The type for one of JSON Schema's type names.
    fn from_schema_name(name: &str) -> Self {
        match name {
            "boolean" => Self::Boolean,
            "integer" => Self::Integer,
            "number" => Self::Number,
            "array" => Self::List,
            "object" => Self::Object,
            _ => Self::Text,
        }
    }
}

/// Why a conversion failed. The text completes the sentence "The value should be …".
#[derive(Debug, thiserror::Error)]
pub enum Expected {
    #[error("a boolean (true/false, 1/0, yes/no or on/off)")]
    Boolean,
    #[error("a whole number")]
    Integer,
    #[error("a number")]
    Number,
    #[error("a JSON object ({0})")]
    Object(#[source] Error),
    #[error("JSON ({0})")]
    Json(#[source] Error),
    #[error("a list ({0})")]
    JsonList(#[source] Error),
    #[error("a list")]
    List,
    #[error("a list in which item {index} is {expected}")]
    ListItem { index: usize, expected: Box<Self> },
    /// For a list item that counts as not set.
    #[error("set")]
    Set,
    #[error("{}", join_with_or(.0))]
    AnyOf(Vec<Self>),
}

fn join_with_or(alternatives: &[Expected]) -> String {
    let texts: Vec<String> = alternatives.iter().map(Expected::to_string).collect();
    texts.join(" or ")
}

/// The result of a conversion. `Ok(None)` means that the text counts as not set.
type Converted = Result<Option<Document>, Expected>;

/// The merged values of the lower inputs.
pub struct Beneath {
    pub values: Value,
    pub keys: KnownKeys,
}

impl Beneath {
    pub fn of(values: Value) -> Self {
        let keys = KnownKeys::of(&values);
        Self { values, keys }
    }
}

/// The spelling and type that the schema and the lower inputs suggest for one path.
#[derive(Clone)]
pub struct Hints<'a> {
    /// `None` if there is no schema, or the schema has no place for the path.
    pub place: Option<Place<'a>>,
    /// The value that the lower inputs have at the path.
    pub beneath: Option<&'a Value>,
    /// The keys in that value.
    keys_beneath: Option<&'a KnownKeys>,
    /// The schema's default for the path, which may be a part of the default of a map above it.
    pub default: Option<&'a Value>,
    /// How many lists the text that is being converted is an item of.
    list_depth: usize,
}

impl<'a> Hints<'a> {
    /// The hints for `path`.
    pub fn at(path: &Path, schema: Option<&'a Schema>, beneath: Option<&'a Beneath>) -> Self {
        let mut hints = Self {
            place: schema.map(Schema::root),
            beneath: beneath.map(|it| &it.values),
            keys_beneath: beneath.map(|it| &it.keys),
            default: None,
            list_depth: 0,
        };
        for segment in path.segments() {
            hints = hints.child(segment);
        }
        hints
    }

    /// What an empty variable sets with `--keep-empty`: empty text, an empty list or `null`.
    /// `None` if the value can be none of these. `format` is a map's.
    pub fn empty_value(&self, format: Option<ValueType>) -> Option<Document> {
        let mut types = self.place.as_ref().map(Place::types).unwrap_or_default();
        if types.is_empty() {
            types.push(
                self.beneath
                    .filter(|it| !it.is_null())
                    .map_or("string", type_of),
            );
        }
        let value = if format.is_none() && types.contains(&"string") {
            json!("")
        } else if types.contains(&"array") {
            json!([])
        } else if self.place.as_ref().is_some_and(Place::allows_null) {
            Value::Null
        } else {
            return None;
        };
        Some(value.into())
    }

    /// The schema's spelling of a member, or else that of the lower inputs, or of the default.
    pub fn spelling(&self, segment: &str) -> Option<&'a str> {
        self.place
            .as_ref()
            .and_then(|place| place.spelling(segment))
            .or_else(|| self.spelling_beneath(segment))
            .or_else(|| spelling_in(self.default?, segment))
    }

    /// The hints for a member or item of this path.
    pub fn child(&self, segment: &str) -> Self {
        let place = self.place.as_ref().and_then(|place| place.child(segment));
        let part_of_default = self
            .default
            .and_then(|it| it.get(spelling_in(it, segment)?));
        Self {
            default: part_of_default.or_else(|| place.as_ref()?.keyword("default")),
            place,
            beneath: self.child_beneath(segment),
            keys_beneath: self.keys_beneath.and_then(|it| Some(it.member(segment)?.1)),
            list_depth: self.list_depth,
        }
    }

    fn child_beneath(&self, segment: &str) -> Option<&'a Value> {
        match self.beneath? {
            Value::Array(items) => {
                let index: usize = segment.parse().ok()?;
                // An item that is appended gets the type of the last item.
                items.get(index).or(items.last())
            }
            object @ Value::Object(_) => object.get(self.spelling_beneath(segment)?),
            _ => None,
        }
    }

    fn spelling_beneath(&self, segment: &str) -> Option<&'a str> {
        let object = self.beneath.filter(|it| it.is_object())?;
        match self.keys_beneath {
            Some(keys) => Some(keys.member(segment)?.0),
            // An item that is appended has no keys of its own yet.
            None => spelling_in(object, segment),
        }
    }

    /// Converts text to the type that the schema gives, or else to the type of the value beneath.
    pub fn convert(&self, text: &str) -> Converted {
        if let Some(place) = &self.place {
            let mut types = place.types();
            // An enum's variants with data are objects, beside the names of those without.
            let is_variant = !place.choices().is_empty() && text.trim_ascii().starts_with('{');
            if is_variant && types.contains(&"object") {
                return self.convert_to(ValueType::Object, text);
            }
            if types.contains(&"string") {
                let text = spell_as_choice(place, text);
                // Where a number or the word `auto` may be, `20` is the number.
                types.retain(|name| *name != "string");
                if !types.is_empty()
                    && !place.accepts_text(text)
                    && let Ok(Some(other)) = self.convert_to_any_of(types, text)
                {
                    return Ok(Some(other));
                }
                return Ok(Some(scalar_document(text)));
            }
            if !types.is_empty() {
                return self.convert_to_any_of(types, text);
            }
        }
        match self.beneath {
            Some(Value::Number(_)) => to_number_unless_reformatted(text),
            Some(beneath) => self.convert_to(ValueType::from_schema_name(type_of(beneath)), text),
            None => Ok(Some(scalar_document(text))),
        }
    }

    /// Converts text to the first of the schema's types that accepts the text.
    fn convert_to_any_of(&self, mut type_names: Vec<&str>, text: &str) -> Converted {
        // Boolean is tried last, so that `1` is a number wherever a number is allowed.
        type_names.sort_by_key(|name| *name == "boolean");
        let mut alternatives = Vec::new();
        for name in type_names {
            match self.convert_to(ValueType::from_schema_name(name), text) {
                Ok(value) => return Ok(value),
                Err(expected) => alternatives.push(expected),
            }
        }
        Err(Expected::AnyOf(alternatives))
    }

    /// Converts text to the given type. The hints matter only for the items of a list.
    pub fn convert_to(&self, value_type: ValueType, text: &str) -> Converted {
        match value_type {
            ValueType::Text => Ok(Some(scalar_document(text))),
            ValueType::Boolean => to_boolean(text),
            ValueType::Integer => to_integer(text),
            ValueType::Number => to_number(text),
            ValueType::List => self.to_list(text),
            ValueType::Object => Document::parse(NAME_IN_ERRORS, text.as_bytes())
                .map(Some)
                .map_err(Expected::Object),
            ValueType::Json => Document::parse_value(NAME_IN_ERRORS, text)
                .map(Some)
                .map_err(Expected::Json),
        }
    }

    /// Reads a JSON array, or comma-separated items that are each converted by their own hints.
    fn to_list(&self, text: &str) -> Converted {
        let may_be_json = text.trim_ascii().starts_with('[');
        let item_texts = match may_be_json.then(|| Document::parse_value(NAME_IN_ERRORS, text)) {
            Some(Ok(list)) => return Ok(Some(list)),
            _ if self.list_depth >= MAX_LIST_DEPTH => return Err(Expected::List),
            // The app's reader tells broken JSON from items that start with a bracket, as `[::1]` does.
            Some(Err(cause)) => {
                read_text::<Vec<String>>(text).or(Err(Expected::JsonList(cause)))?
            }
            None => read_text::<Vec<String>>(text).or(Err(Expected::List))?,
        };
        let mut items = Vec::new();
        for (index, item_text) in item_texts.unwrap_or_default().iter().enumerate() {
            let item = self
                .to_item(index, item_text)
                .map_err(|expected| Expected::ListItem {
                    index,
                    expected: Box::new(expected),
                })?;
            items.push(item);
        }
        Ok(Some(Document::from(Value::Array(items))))
    }

    fn to_item(&self, index: usize, text: &str) -> Result<Value, Expected> {
        let mut item_hints = self.child(&index.to_string());
        item_hints.list_depth += 1;
        match item_hints.convert(text)? {
            Some(item) => Ok(item.to_value()),
            None => Err(Expected::Set),
        }
    }
}

/// The key of `object` that `segment` is, or else is the only twin of.
fn spelling_in<'a>(object: &'a Value, segment: &str) -> Option<&'a str> {
    let members = object.as_object()?;
    if let Some((key, _)) = members.get_key_value(segment) {
        return Some(key);
    }
    spelling::find(segment, members.keys().map(String::as_str))
}

/// The schema's spelling of an `enum` value, such as `darkBlue` for `DARK_BLUE`, or else `text`.
fn spell_as_choice<'a>(place: &Place<'a>, text: &'a str) -> &'a str {
    let choices = place.choices().into_iter().filter_map(Value::as_str);
    spelling::find(text.trim_ascii(), choices).unwrap_or(text)
}

fn to_boolean(text: &str) -> Converted {
    match read_text::<bool>(text) {
        Ok(boolean) => Ok(boolean.map(scalar_document)),
        Err(_) => Err(Expected::Boolean),
    }
}

fn to_integer(text: &str) -> Converted {
    if let Ok(signed) = read_text::<i64>(text) {
        return Ok(signed.map(scalar_document));
    }
    match read_text::<u64>(text) {
        Ok(unsigned) => Ok(unsigned.map(scalar_document)),
        Err(_) => Err(Expected::Integer),
    }
}

fn to_number(text: &str) -> Converted {
    // An integer is tried first, because an `f64` would round a large one.
    if let Ok(integer) = to_integer(text) {
        return Ok(integer);
    }
    match read_text::<f64>(text) {
        // JSON has no infinity, and an app reads this text as that.
        Ok(Some(float)) if float.is_infinite() => Ok(Some(scalar_document(float.to_string()))),
        Ok(float) => Ok(float.map(scalar_document)),
        Err(_) => Err(Expected::Number),
    }
}

/// A number, unless the number would print differently from `text`. Text such as `007` or `2.10`
/// may be an id or a version, and stays text.
fn to_number_unless_reformatted(text: &str) -> Converted {
    let Some(number) = to_number(text)? else {
        return Ok(None);
    };
    // Helm prints a million and more as `5.24288e+06`.
    if text.contains("e+") && to_integer(text).is_ok() {
        return Ok(Some(number));
    }
    Ok(Document::from_plain_number(text).or_else(|| Some(scalar_document(text))))
}

/// Reads text as an app would, so that the command and the app accept the same spellings.
fn read_text<T: DeserializeOwned>(text: &str) -> Result<Option<T>, Error> {
    scalar_document(text).read()
}

fn scalar_document(scalar: impl Into<Value>) -> Document {
    Document::from(scalar.into())
}
