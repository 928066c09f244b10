//! The forms of random documents. They are written by hand for each type, apart from the derive.

use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use crate::support::*;

#[derive(Clone)]
pub enum Form {
    /// One of these values, which may also arrive as text.
    Scalar(Vec<Value>),
    /// One of these values, whose text would mean something else.
    Literal(Vec<Value>),
    Nullable(Box<Form>),
    List(Box<Form>),
    Tuple(Vec<Form>),
    /// A map with some of these keys.
    Map(&'static [&'static str], Box<Form>),
    Struct(Vec<Member>),
    /// An enum. Each variant is a scalar, or a struct whose first member names the variant.
    Tagged(Vec<Form>),
    Untagged(Vec<Form>),
    /// A value inside which serde hides the types. No layer overrides another variant there.
    Hidden(Box<Form>),
    Recursive(fn() -> Form),
}

#[derive(Clone)]
pub struct Member {
    /// The name, and then the aliases.
    pub names: Vec<&'static str>,
    pub is_required: bool,
    pub form: Form,
}

pub fn required(name: &'static str, form: Form) -> Member {
    Member {
        names: vec![name],
        is_required: true,
        form,
    }
}

pub fn optional(name: &'static str, form: Form) -> Member {
    Member {
        is_required: false,
        ..required(name, form)
    }
}

impl Member {
    pub fn or(mut self, alias: &'static str) -> Self {
        self.names.push(alias);
        self
    }
}

pub fn one_of(values: Value) -> Form {
    Form::Scalar(values.as_array().unwrap().clone())
}

pub fn literal(values: Value) -> Form {
    Form::Literal(values.as_array().unwrap().clone())
}

pub fn number() -> Form {
    one_of(json!([1, 7, 80, 255]))
}

pub fn float() -> Form {
    one_of(json!([0.25, -1.5, 3, 1e-7]))
}

pub fn boolean() -> Form {
    one_of(json!([true, false]))
}

/// Many of these look like a value of another type.
pub fn text() -> Form {
    one_of(json!([
        "fern", "80", "007", "true", "a,b", "[1]", "{}", " é ", "null"
    ]))
}

pub fn word() -> Form {
    one_of(json!(["fern", "moss", "sloe"]))
}

pub fn nullable(form: Form) -> Form {
    Form::Nullable(Box::new(form))
}

pub fn list(form: Form) -> Form {
    Form::List(Box::new(form))
}

/// A map whose keys are near misses of each other.
pub fn map(form: Form) -> Form {
    Form::Map(&["anna", "ann-a", "ANNA", "bob", "x.y"], Box::new(form))
}

pub fn object(members: impl IntoIterator<Item = Member>) -> Form {
    Form::Struct(members.into_iter().collect())
}

pub fn hidden(form: Form) -> Form {
    Form::Hidden(Box::new(form))
}

/// An externally tagged variant.
pub fn under(name: &'static str, form: Form) -> Form {
    object([required(name, form)])
}

/// An internally or adjacently tagged variant.
pub fn tagged(tag: &'static str, name: &str, rest: Form) -> Form {
    object([required(tag, one_of(json!([name])))]).and(rest)
}

impl Form {
    /// This struct with the members of a flattened one.
    pub fn and(self, other: Form) -> Form {
        match (self, other) {
            (Form::Struct(ours), Form::Struct(theirs)) => Form::Struct([ours, theirs].concat()),
            (ours, Form::Tagged(variants)) => {
                // The member that names the variant stays the first.
                Form::Tagged(
                    variants
                        .into_iter()
                        .map(|it| it.and(ours.clone()))
                        .collect(),
                )
            }
            _ => panic!("only structs and tagged enums are flattened"),
        }
    }

    pub fn sample(&self, random: &mut TestRng, depth: usize) -> Sample {
        let count = if depth > 4 {
            0
        } else {
            random.random_range(0..3)
        };
        let inner = |form: &Form, random: &mut TestRng| form.sample(random, depth + 1);
        let content = match self {
            Form::Scalar(values) | Form::Literal(values) => {
                Content::Value(pick(values, random).clone())
            }
            Form::Nullable(_) if random.random_ratio(1, 4) => Content::Value(Value::Null),
            Form::Nullable(form) => return form.sample(random, depth),
            Form::Recursive(form) => return form().sample(random, depth),
            Form::List(form) => Content::Items((0..count).map(|_| inner(form, random)).collect()),
            Form::Tuple(forms) => {
                Content::Items(forms.iter().map(|it| inner(it, random)).collect())
            }
            Form::Map(keys, form) => {
                let mut entries = Vec::new();
                for key in *keys {
                    if depth <= 4 && random.random_ratio(2, 5) {
                        entries.push((required(key, Form::clone(form)), inner(form, random)));
                    }
                }
                Content::Members(entries)
            }
            Form::Struct(members) => {
                let mut given = Vec::new();
                for member in members {
                    if member.is_required || (depth <= 4 && random.random_bool(0.6)) {
                        given.push((member.clone(), inner(&member.form, random)));
                    }
                }
                Content::Members(given)
            }
            Form::Tagged(variants) | Form::Untagged(variants) => {
                let index = random.random_range(0..variants.len());
                Content::Variant(index, Box::new(variants[index].sample(random, depth)))
            }
            Form::Hidden(form) => Content::Variant(0, Box::new(form.sample(random, depth))),
        };
        Sample {
            form: self.clone(),
            content,
        }
    }
}

pub fn pick<'a, T>(items: &'a [T], random: &mut TestRng) -> &'a T {
    &items[random.random_range(0..items.len())]
}

/// A document, with the form of each of its values.
#[derive(Clone)]
pub struct Sample {
    pub form: Form,
    pub content: Content,
}

#[derive(Clone)]
pub enum Content {
    Value(Value),
    Items(Vec<Sample>),
    Members(Vec<(Member, Sample)>),
    Variant(usize, Box<Sample>),
}

impl Sample {
    pub fn to_value(&self) -> Value {
        match &self.content {
            Content::Value(value) => value.clone(),
            Content::Items(items) => items.iter().map(Sample::to_value).collect(),
            Content::Members(members) => Value::Object(
                members
                    .iter()
                    .map(|(member, it)| (member.names[0].into(), it.to_value()))
                    .collect(),
            ),
            Content::Variant(_, inner) => inner.to_value(),
        }
    }

    /// Makes one random value wrong, in a way that no conversion of text mends.
    pub fn spoil(&mut self, random: &mut TestRng, may_remove: bool) {
        let goes_deeper = random.random_ratio(7, 8);
        match &mut self.content {
            // A default may complete a variant that lacks a member, so none is taken out.
            Content::Variant(_, inner) => inner.spoil(random, false),
            Content::Items(items) if goes_deeper && !items.is_empty() => {
                let index = random.random_range(0..items.len());
                items[index].spoil(random, may_remove);
            }
            Content::Members(members) if goes_deeper && !members.is_empty() => {
                let index = random.random_range(0..members.len());
                if may_remove
                    && matches!(members[index].1.content, Content::Value(_))
                    && random.random_ratio(1, 3)
                {
                    members.remove(index);
                } else {
                    members[index].1.spoil(random, may_remove);
                }
            }
            Content::Value(Value::Number(_)) if goes_deeper => {
                self.content = Content::Value(
                    pick(
                        &[json!(-1), json!(0), json!(1.5), json!(1_u64 << 40)],
                        random,
                    )
                    .clone(),
                );
            }
            Content::Value(_) => {
                self.content = Content::Value(json!([{ "?": [] }, 1, 2, 3, 4, 5, 6, 7]))
            }
            _ => self.content = Content::Value(json!(true)),
        }
    }
}
