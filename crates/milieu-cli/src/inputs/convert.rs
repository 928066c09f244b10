//! The type of a variable's value. It stays text unless the map, the schema or the value beneath says otherwise.

use milieu::__private::read_text;
use milieu::{Document, Error, Path, Value};

use super::Context;
use crate::schema::{Place, only_twin, type_of};

/// What the schema and the lower inputs say about one path.
#[derive(Clone)]
pub struct Hints<'a> {
    pub place: Option<Place<'a>>,
    pub beneath: Option<&'a Value>,
}

/// `Ok(None)` if the text counts as not set. An error is what was expected instead.
type Converted = Result<Option<Document>, String>;

impl<'a> Hints<'a> {
    /// The schema's or else the lower inputs' spelling of a member, if either has it.
    pub fn spelling(&self, segment: &str) -> Option<&'a str> {
        self.place
            .as_ref()
            .and_then(|place| place.spelling(segment))
            .or_else(|| self.spelling_beneath(segment))
    }

    pub fn child(&self, segment: &str) -> Self {
        let beneath = match self.beneath {
            // A new item is like the ones before it.
            Some(Value::Array(items)) => segment
                .parse()
                .ok()
                .and_then(|index: usize| items.get(index).or(items.last())),
            other => other.and_then(|value| value.get(self.spelling_beneath(segment)?)),
        };
        Self {
            place: self.place.as_ref().and_then(|place| place.child(segment)),
            beneath,
        }
    }

    fn spelling_beneath(&self, segment: &str) -> Option<&'a str> {
        let members = self.beneath?.as_object()?;
        members
            .get_key_value(segment)
            .map(|(key, _)| &**key)
            .or_else(|| only_twin(members.keys().map(String::as_str), segment))
    }

    fn convert(&self, text: &str) -> Converted {
        let types = self.place.as_ref().map(Place::types).unwrap_or_default();
        match (&self.place, self.beneath) {
            (Some(place), _) if types.contains(&"string") => {
                let choice =
                    only_twin(place.choices().filter_map(Value::as_str), text.trim_ascii());
                Ok(Some(Value::from(choice.unwrap_or(text)).into()))
            }
            _ if !types.is_empty() => {
                // Booleans last, since `1` is one too.
                let (booleans, others): (Vec<&str>, Vec<&str>) =
                    types.iter().partition(|name| **name == "boolean");
                let mut attempts = others
                    .iter()
                    .chain(&booleans)
                    .map(|name| self.to_type(name, text));
                let first = attempts.next().unwrap_or(Ok(None));
                attempts.fold(first, |earlier, later| {
                    earlier.or_else(|first| later.map_err(|second| format!("{first} or {second}")))
                })
            }
            (_, Some(Value::Number(_))) => {
                let number = self.to_type("number", text)?;
                let stays_text = number
                    .as_ref()
                    .is_some_and(|number| number.to_json() != text);
                Ok(if stays_text {
                    Some(Value::from(text).into())
                } else {
                    number
                })
            }
            (_, beneath) => self.to_type(beneath.map_or("string", type_of), text),
        }
    }

    /// `name` is one of JSON Schema's types, or the map's `json`.
    fn to_type(&self, name: &str, text: &str) -> Converted {
        let integer = || {
            let signed = read_text::<i64>(text).map(|number| number.map(Value::from));
            signed.or_else(|_| read_text::<u64>(text).map(|number| number.map(Value::from)))
        };
        let json = || Document::parse_value("it", text);
        let (value, expected) = match name {
            "boolean" => (
                read_text::<bool>(text).map(|value| value.map(Value::from)),
                "a boolean (true/false, 1/0, yes/no or on/off)",
            ),
            "integer" => (integer(), "a whole number"),
            "number" => (
                integer().or_else(|_| read_text::<f64>(text).map(|number| number.map(Value::from))),
                "a number",
            ),
            "array" => return self.to_list(text),
            "object" => {
                return Document::parse("it", text.as_bytes())
                    .map(Some)
                    .map_err(|cause| format!("a JSON object ({cause})"));
            }
            "json" => return json().map(Some).map_err(|cause| format!("JSON ({cause})")),
            _ => (Ok(Some(text.into())), ""),
        };
        value
            .map(|value| value.map(Document::from))
            .map_err(|_| expected.to_owned())
    }

    fn to_list(&self, text: &str) -> Converted {
        let trimmed = text.trim_ascii();
        if trimmed.starts_with('[') && trimmed.ends_with(']') {
            return Document::parse_value("it", text)
                .map(Some)
                .map_err(|cause| format!("a list ({cause})"));
        }
        let texts = read_text::<Vec<String>>(text)
            .map_err(|_| "a list")?
            .unwrap_or_default();
        let item = |(index, text): (usize, &String)| {
            let item = self
                .child(&index.to_string())
                .convert(text)
                .and_then(|item| item.ok_or_else(|| "set".into()));
            item.map(|item| item.to_value())
                .map_err(|expected| format!("a list in which item {index} is {expected}"))
        };
        texts
            .iter()
            .enumerate()
            .map(item)
            .collect::<Result<Value, String>>()
            .map(|list| Some(list.into()))
    }
}

impl Context<'_> {
    pub fn hints(&self, path: &Path) -> Hints<'_> {
        let root = Hints {
            place: self.schema.map(|schema| schema.root()),
            beneath: Some(&self.beneath),
        };
        path.segments()
            .fold(root, |hints, segment| hints.child(segment))
    }

    /// The value of a variable at `path`, as the map's `format` or else the hints say. `None` if it
    /// counts as not set, or is a problem, which is then recorded.
    pub fn value(
        &mut self,
        variable: &str,
        path: &Path,
        text: &str,
        format: Option<&str>,
    ) -> Option<Document> {
        let hints = self.hints(path);
        match format.map_or_else(|| hints.convert(text), |format| hints.to_type(format, text)) {
            Ok(value) => {
                self.set_by_variables
                    .extend(value.is_some().then(|| (path.clone(), variable.to_owned())));
                value.map(|value| value.named(variable))
            }
            Err(expected) => {
                // The text is not shown: it has not been published, and may be here by mistake.
                self.refuse(path, Error::new(format!("the environment property \"{path}\" should be {expected}, which the value of {variable} is not")));
                None
            }
        }
    }

    pub fn refuse(&mut self, path: &Path, problem: Error) {
        self.problems.push(problem);
        self.refused.push(path.clone());
    }

    /// The value of a variable that is set and not empty.
    pub fn variable(&mut self, name: &str, path: &Path) -> Option<String> {
        let value = self
            .variables
            .get(name)
            .map_err(|problem| self.refuse(path, problem))
            .ok()??;
        Some(value.to_owned()).filter(|value| !value.is_empty())
    }
}
