//! Splitting a document at random into layers and environment variables that mean the same.

use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use super::form::{Content, Form, Sample, pick};
use crate::support::*;

const LAYERS: usize = 3;
/// The level of the environment variables, above the layers.
const VARIABLES: usize = LAYERS;

#[derive(Debug)]
pub struct Split {
    pub layers: Vec<Value>,
    pub variables: Vec<(String, String)>,
}

/// Where a value lies, and how it may be given.
#[derive(Clone)]
struct Place {
    /// The path in each layer. Layers may use different aliases.
    paths: Vec<Vec<String>>,
    /// The environment variable's name, if one can name the place.
    variable: Option<String>,
    /// No part of the value may lie below this level.
    lowest: usize,
    is_hidden: bool,
    is_untagged: bool,
}

pub fn split(sample: &Sample, random: &mut TestRng) -> Split {
    let split = Split {
        layers: vec![json!({}); LAYERS],
        variables: Vec::new(),
    };
    let mut splitter = Splitter { split, random };
    let root = Place {
        paths: vec![Vec::new(); LAYERS],
        variable: Some("APP".into()),
        lowest: 0,
        is_hidden: false,
        is_untagged: false,
    };
    splitter.spread(sample, &root);
    splitter.split
}

struct Splitter<'a> {
    split: Split,
    random: &'a mut TestRng,
}

impl Splitter<'_> {
    fn spread(&mut self, sample: &Sample, place: &Place) {
        let is_root = place.paths[0].is_empty();
        match (&sample.form, &sample.content) {
            (Form::Hidden(_), Content::Variant(_, inner)) => {
                self.spread(
                    inner,
                    &Place {
                        is_hidden: true,
                        ..place.clone()
                    },
                );
            }
            (Form::Tagged(variants) | Form::Untagged(variants), Content::Variant(index, inner)) => {
                self.spread_variant(sample, variants, *index, inner, place);
            }
            (_, Content::Members(_)) if is_root || self.random.random_ratio(4, 5) => {
                self.spread_members(sample, place, 0);
            }
            (_, Content::Items(items)) if !items.is_empty() && self.random.random_ratio(1, 3) => {
                self.spread_items(sample, items, place);
            }
            _ => {
                let level = self.level(place);
                if !matches!(sample.content, Content::Members(_))
                    && level > place.lowest
                    && !sample.to_value().is_null()
                {
                    // A value that this one overrides.
                    let other = sample.form.sample(self.random, 3).to_value();
                    self.put(place, place.lowest, other);
                }
                self.give(sample, place, level);
            }
        }
    }

    fn spread_variant(
        &mut self,
        sample: &Sample,
        variants: &[Form],
        index: usize,
        inner: &Sample,
        place: &Place,
    ) {
        let is_untagged = matches!(sample.form, Form::Untagged(_));
        let mut place = Place {
            is_untagged: place.is_untagged || is_untagged,
            ..place.clone()
        };
        let other = self.random.random_range(0..variants.len());
        // A struct around a flattened enum has members of its own, which another variant would share.
        let is_flattened = place.paths[0].is_empty() || shares_members(variants);
        if other != index
            && !place.is_hidden
            && !is_flattened
            && place.lowest + 1 < LAYERS
            && self.random.random_bool(0.5)
        {
            let overridden = variants[other].sample(self.random, 3).to_value();
            self.put(&place, place.lowest, overridden);
            place.lowest += 1;
            // The layer that changes the variant must name the new one.
            match &inner.content {
                Content::Members(members)
                    if !is_untagged && matches!(members[0].1.content, Content::Value(_)) =>
                {
                    let (name, tag) = &members[0];
                    self.put(
                        &place,
                        place.lowest,
                        json!({ name.names[0]: tag.to_value() }),
                    );
                    return self.spread_members(inner, &place, 1);
                }
                _ if is_untagged => return self.put(&place, place.lowest, inner.to_value()),
                _ => {}
            }
        }
        // A lower layer may hold only a part of an untagged value, and so look like another variant.
        if is_untagged && matches!(inner.content, Content::Members(_)) {
            let level = self.random.random_range(place.lowest..LAYERS);
            return self.put(&place, level, self.with_texts(inner));
        }
        self.spread(inner, &place);
    }

    /// Spreads the members of a struct or map, apart from the first `skipped`.
    fn spread_members(&mut self, sample: &Sample, place: &Place, skipped: usize) {
        let Content::Members(members) = &sample.content else {
            unreachable!()
        };
        let is_map = matches!(sample.form, Form::Map(..));
        if members.is_empty() || (is_map && place.is_hidden) {
            let level = self.random.random_range(place.lowest..LAYERS);
            return self.put(place, level, self.with_texts(sample));
        }
        for (member, value) in &members[skipped..] {
            let mut inner = place.clone();
            let name = *pick(&member.names, self.random);
            for path in &mut inner.paths {
                let name = if place.is_hidden {
                    name
                } else {
                    pick(&member.names, self.random)
                };
                path.push(name.into());
            }
            // A variable cannot spell a map's new key, unless that is one word in lower case.
            // Nor may two variables be twins, as `USERNAME` and `USER_NAME` are.
            let can_be_named = if is_map {
                name == "bob"
            } else {
                name != "username"
            };
            inner.variable = place
                .variable
                .as_ref()
                .filter(|_| can_be_named)
                .map(|it| variable_name(it, name));
            self.spread(value, &inner);
        }
    }

    /// Gives the list, in which one item is then overridden by its index.
    fn spread_items(&mut self, sample: &Sample, items: &[Sample], place: &Place) {
        let index = self.random.random_range(0..items.len());
        let mut list = sample.to_value();
        let Some(variable) = &place.variable else {
            return self.put(place, place.lowest, list);
        };
        let mut name = variable_name(variable, &index.to_string());
        let mut target = (&mut list[index], &items[index]);
        if let (Form::Struct(_), Content::Members(members)) = (&target.1.form, &target.1.content)
            && !members.is_empty()
        {
            let (member, value) = pick(members, self.random);
            name = variable_name(&name, member.names[0]);
            target = (&mut target.0[member.names[0]], value);
        }
        if let (Form::Scalar(others), Some(text)) = (&target.1.form, as_text(target.1)) {
            *target.0 = pick(others, self.random).clone();
            self.split.variables.push((name, text));
        }
        let level = self.random.random_range(place.lowest..LAYERS);
        self.put(place, level, list);
    }

    fn level(&mut self, place: &Place) -> usize {
        let end = if place.variable.is_some() {
            VARIABLES + 2
        } else {
            LAYERS
        };
        self.random.random_range(place.lowest..end).min(VARIABLES)
    }

    /// Gives a whole value at one level, as text if it is a variable's.
    fn give(&mut self, sample: &Sample, place: &Place, level: usize) {
        // The text of a list or object may be what an untagged enum wants.
        let text = as_text(sample)
            .filter(|_| !place.is_untagged || matches!(sample.content, Content::Value(_)));
        match (text, &place.variable) {
            (Some(text), Some(name)) if level == VARIABLES => {
                self.split.variables.push((name.clone(), text))
            }
            (Some(text), _) if self.random.random_ratio(1, 4) => {
                self.put(place, level.min(LAYERS - 1), text.into())
            }
            _ => self.put(place, level.min(LAYERS - 1), sample.to_value()),
        }
    }

    /// The value, with each number or boolean that is a direct member as text.
    fn with_texts(&self, sample: &Sample) -> Value {
        let mut value = sample.to_value();
        if let Content::Members(members) = &sample.content {
            for (member, inner) in members {
                if let (Form::Scalar(_), Some(text)) = (&inner.form, as_text(inner)) {
                    value[member.names[0]] = text.into();
                }
            }
        }
        value
    }

    fn put(&mut self, place: &Place, level: usize, value: Value) {
        let mut target = &mut self.split.layers[level];
        for key in &place.paths[level] {
            target = &mut target[key];
        }
        *target = value;
    }
}

fn variable_name(parent: &str, key: &str) -> String {
    let separator = if parent == "APP" { "_" } else { "__" };
    let mut name = String::new();
    for character in key.chars() {
        if character.is_ascii_uppercase()
            && name.ends_with(|it: char| it.is_ascii_alphabetic())
            && key.contains(char::is_lowercase)
        {
            name.push('_');
        }
        name.push(if character == '-' {
            '_'
        } else {
            character.to_ascii_uppercase()
        });
    }
    format!("{parent}{separator}{name}")
}

/// The text that stands for a value, if one does.
fn as_text(sample: &Sample) -> Option<String> {
    let value = sample.to_value();
    match (&sample.form, &value) {
        (Form::Literal(_), _) | (_, Value::Null) => None,
        (_, Value::String(text)) => Some(text.clone()),
        // An untagged enum that takes text would take each item as text.
        (Form::List(item), Value::Array(items))
            if matches!(**item, Form::Scalar(_))
                && items.len() > 1
                && items.iter().all(Value::is_number) =>
        {
            Some(value.to_string().replace(['[', ']'], "").replace(',', ", "))
        }
        _ => Some(value.to_string()),
    }
}

/// Whether all variants end in the same member, as they do when the enum is flattened.
fn shares_members(variants: &[Form]) -> bool {
    let last_name = |form: &Form| match form {
        Form::Struct(members) if members.len() > 1 => Some(members[members.len() - 1].names[0]),
        _ => None,
    };
    variants.iter().all(|it| last_name(it) == Some("own_name"))
}
