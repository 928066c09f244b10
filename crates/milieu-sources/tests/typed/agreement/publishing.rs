//! A server publishes all that a type declares, and no marker that lies beside a field.

use milieu::ssr::{PublicValues, Publisher};
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::form::{Content, Form, Sample, optional, word};
use super::{Shape, split};
use crate::support::*;

const DOCUMENTS: usize = 20;
const MARKER: &str = "MARKER";
const TAGS: [&str; 3] = ["cache_kind", "via", "version"];

/// What a shape leaves open.
#[derive(Clone, Copy, PartialEq)]
pub enum Takes {
    OnlyItsFields,
    /// It has a plain type whose fields serde hides. That passes a marker, with a warning.
    HiddenFields,
    /// It takes any key at the root, so a server refuses it.
    AnyKey,
}

pub fn publishes_only_what_is_declared<T: Shape>(takes: Takes) {
    let mut public = PublicValues::new();
    let declaration = public.add_configuration::<T>();
    assert_eq!(declaration.is_err(), takes == Takes::AnyKey);
    if declaration.is_err() {
        return;
    }
    let random = &mut TestRng::from_seed(RngAlgorithm::ChaCha, &[9; 32]);
    for _ in 0..DOCUMENTS {
        let mut sample = T::form().sample(random, 0);
        let expected: T = by_serde(sample.to_value());
        plant_markers(&mut sample, false);
        let split = split::split(&sample, random);

        let (sender, logged) = std::sync::mpsc::channel();
        let mut server = Setup::new().logger(move |it| _ = sender.send(it.clone()));
        for layer in &split.layers {
            server = server.source(layer.clone().required());
        }
        let variables =
            milieu_sources::Variables::prefixed("APP").supplied(split.variables.clone());
        let server = server.source(variables.required());
        let browser = Setup::new().configuration::<T>();
        let (publisher, _loader) = Publisher::start(server, browser, public.clone()).unwrap();
        let status = publisher.private().status();
        assert!(status.is_ready(), "{status:?}\n{split:?}");
        assert_eq!(whole::<T>(publisher.private()), expected, "{split:?}");

        // A page and the JSON have the first two, and an event has the third.
        let shared = publisher.request().unwrap();
        let personal = publisher.request_with(Setup::new().source(json!({ "own": MARKER })));
        let personal = futures::executor::block_on(personal).unwrap();
        let event = publisher.renewed_inline_json(&personal).unwrap();
        assert_eq!([personal.inline_json(), &event], [shared.inline_json(); 2]);
        assert_eq!(whole::<T>(shared.public()), expected, "{event}\n{split:?}");

        let mut published = shared.public().snapshot().get_all();
        for warning in logged.try_iter() {
            if takes == Takes::HiddenFields && warning.to_string().contains("serde hides") {
                let pointer: String = warning
                    .path()
                    .unwrap()
                    .segments()
                    .map(|it| format!("/{it}"))
                    .collect();
                published.pointer_mut(&pointer).map(Value::take);
            }
        }
        let checked = match takes {
            Takes::HiddenFields => published.to_string(),
            _ => event.to_string(),
        };
        assert!(!checked.contains(MARKER), "{event}\n{split:?}");
    }
}

/// Adds a marker to each struct, apart from the one member of an externally tagged variant.
fn plant_markers(sample: &mut Sample, is_variant: bool) {
    match (&sample.form, &mut sample.content) {
        (Form::Hidden(_), _) | (_, Content::Value(_)) => {}
        (form, Content::Variant(_, inner)) => plant_markers(inner, matches!(form, Form::Tagged(_))),
        (_, Content::Items(items)) => items.iter_mut().for_each(|it| plant_markers(it, false)),
        (form, Content::Members(members)) => {
            for (_, member) in members.iter_mut() {
                plant_markers(member, false);
            }
            let is_external = is_variant && !TAGS.contains(&members[0].0.names[0]);
            if matches!(form, Form::Struct(_)) && !is_external {
                let marker = Sample {
                    form: word(),
                    content: Content::Value(MARKER.into()),
                };
                members.push((optional("pepper", word()), marker));
            }
        }
    }
}
