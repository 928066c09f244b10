//! Rules as Unleash's strategies, for the engine of Unleash's own SDKs.
//!
//! A visitor gets the bucket that an Unleash server would give for a gradual rollout with default
//! stickiness, and with the flag's name as its group.

use std::collections::HashMap;
use std::time::Duration;

use chrono::{DateTime, SecondsFormat, Utc};
use serde_json::{Value, json};
use unleash_yggdrasil::{ClientFeatures, Context, EngineState};

use super::form::{Form, List, Variant};
use crate::environment::FlagContext;
use crate::spelling::{are_twins, fold};

/// Stands around each value in a list and in a context. A property can so have several values, of which
/// one matches. Nor can a final backslash escape the quotation mark that the engine puts after it.
const FENCE: &str = "\u{1f}";

pub(super) struct Engine(EngineState);

/// One visitor at one time.
pub(super) struct Question<'a> {
    engine: &'a EngineState,
    context: Context,
}

impl Engine {
    /// The engine for these rules, each with its flag's name, and the names of those that it refuses.
    pub fn new<'a>(rules: impl Iterator<Item = (&'a str, &'a Form)>) -> (Self, Vec<String>) {
        let mut features = ClientFeatures::default();
        let mut refused = Vec::new();
        for (name, form) in rules {
            match serde_json::from_value(feature(name, form)) {
                Ok(feature) => features.features.push(feature),
                Err(_) => refused.push(name.to_owned()),
            }
        }
        let engine = EngineState::default();
        let warnings = engine.apply_client_features(features).unwrap_or_default();
        refused.extend(warnings.into_iter().map(|it| it.toggle_name));
        (Self(engine), refused)
    }

    /// `now` may be left out if no rule has a date.
    pub fn question(&self, visitor: &FlagContext, now: Option<Duration>) -> Question<'_> {
        let mut properties: HashMap<String, String> = HashMap::new();
        for (name, value) in visitor.properties() {
            let values = value
                .as_array()
                .map_or(std::slice::from_ref(value), Vec::as_slice);
            let texts = values.iter().filter_map(to_text);
            let property = properties.entry(property_name(name)).or_default();
            property.extend(texts.map(|it| fenced(&it)));
        }
        let context = Context {
            user_id: visitor.user_id().map(fenced),
            // Every strategy sticks to this, which is thus never fenced.
            session_id: visitor.user_id().or(visitor.session_id()).map(String::from),
            current_time: now.map(|it| to_rfc_3339(DateTime::UNIX_EPOCH + it)),
            properties: Some(properties),
            ..Context::default()
        };
        Question {
            engine: &self.0,
            context,
        }
    }
}

impl Question<'_> {
    pub fn is_on(&self, flag: &str) -> bool {
        self.engine.is_enabled(flag, &self.context, &None)
    }

    /// `None` if the flag is off. So too for a visitor with no id, whose variant would be random.
    pub fn variant(&self, flag: &str) -> Option<String> {
        self.context.session_id.as_ref()?;
        let variant = self.engine.get_variant(flag, &self.context, &None);
        variant.enabled.then_some(variant.name)
    }
}

/// A flag is on if any of its strategies is, and a strategy needs all of its constraints.
fn feature(name: &str, form: &Form) -> Value {
    let mut bounds = Vec::new();
    bounds.extend(form.from.map(|date| is_before(date, true)));
    bounds.extend(form.until.map(|date| is_before(date, false)));
    bounds.extend(form.never.iter().filter_map(|list| is_in(list, true)));

    let variants = sorted_variants(&form.variants);
    let strategy = |condition: Option<Value>, percent: u8| {
        json!({
            // A rollout needs an id even at 100%.
            "name": if percent == 100 { "default" } else { "flexibleRollout" },
            "parameters": { "rollout": percent.to_string(), "stickiness": "sessionId", "groupId": name },
            "constraints": bounds.iter().cloned().chain(condition).collect::<Vec<_>>(),
            "variants": variants,
        })
    };
    let for_each_list = |lists: &[List], percent: u8| -> Vec<Value> {
        let conditions = lists.iter().filter_map(|list| is_in(list, false));
        conditions.map(|it| strategy(Some(it), percent)).collect()
    };
    let mut strategies = for_each_list(&form.always, 100);
    match &form.only {
        Some(lists) => strategies.extend(for_each_list(lists, form.percent)),
        None => strategies.push(strategy(None, form.percent)),
    }
    // To the engine, a flag with no strategy is on for everybody.
    json!({ "name": name, "enabled": !strategies.is_empty(), "strategies": strategies })
}

fn is_before(date: DateTime<Utc>, is_inverted: bool) -> Value {
    json!({
        "contextName": "currentTime",
        "operator": "DATE_BEFORE",
        "value": to_rfc_3339(date),
        "inverted": is_inverted,
    })
}

/// `None` for an empty list, which nobody is in.
fn is_in(list: &List, is_inverted: bool) -> Option<Value> {
    let (name, operator) = if are_twins(&list.key, "user") {
        ("userId".to_owned(), "IN")
    } else {
        (property_name(&list.key), "STR_CONTAINS")
    };
    let values: Vec<String> = list.values.iter().map(|it| fenced(it)).collect();
    let constraint = json!({ "contextName": name, "operator": operator, "values": values, "inverted": is_inverted });
    (!values.is_empty()).then_some(constraint)
}

/// The engine deals out buckets in the order given, and an Unleash server sorts variants by JavaScript's
/// `localeCompare`: punctuation, digits and letters, and only then lower before upper case.
fn sorted_variants(variants: &[Variant]) -> Vec<Value> {
    let rank = |it: char| {
        (
            "_-.".find(it).unwrap_or(usize::MAX),
            it.to_ascii_lowercase(),
        )
    };
    let mut variants: Vec<&Variant> = variants.iter().collect();
    variants.sort_by_cached_key(|variant| {
        let letters: Vec<_> = variant.name.chars().map(rank).collect();
        let cases: Vec<_> = variant.name.chars().map(char::is_uppercase).collect();
        (letters, cases)
    });
    let to_json =
        |it: &Variant| json!({ "name": it.name, "weight": it.weight, "stickiness": "sessionId" });
    variants.into_iter().map(to_json).collect()
}

/// One name for all spellings, and never one of the engine's own, such as `environment`.
fn property_name(name: &str) -> String {
    format!("property {}", fold(name))
}

fn fenced(value: &str) -> String {
    format!("{FENCE}{}{FENCE}", value.replace(FENCE, "\u{fffd}"))
}

fn to_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

fn to_rfc_3339(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}
