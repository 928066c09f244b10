//! Milieu agrees with `serde_json::from_value` on random documents of many shapes.
//!
//! Each document is split into layers and environment variables. The whole struct must then equal
//! serde's, and each key its field. A spoilt document must get the same verdict from serde, the load
//! and the schema. The reader behind `load` must give what the provider gives for each document.
//! The defaults here are such that the deep merge with them changes nothing.

mod form;
mod publishing;
mod shapes;
mod split;

use std::fmt::Debug;

use milieu::Key;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::*;
use form::Form;

const DOCUMENTS: usize = 80;

trait Shape: Configuration + Debug + PartialEq {
    /// Whether the type has a flattened `Option`.
    const DROPS_WRONG_VALUES: bool = false;

    fn form() -> Form;

    /// Compares the key of each field, at any depth, with that field of `whole`.
    fn compare_keys(key: &Key<Self>, whole: Option<&Self>, environment: &Environment);
}

/// How much the schema knows of a type.
#[derive(PartialEq)]
enum Schema {
    Exact,
    /// It admits some documents that a plain type or a conversion refuses.
    Wider,
}

/// Types are compared by their `Debug` form, since the key of an `Option` is that of its inside.
#[track_caller]
fn compare_key<T: Debug>(key: &Key<T>, field: Option<&dyn Debug>, environment: &Environment) {
    let read = format!("{:?}", environment.get(key).unwrap());
    let as_it_is = format!("{field:?}");
    let as_option = field.map(|field| format!("{field:?}"));
    assert!(
        read == as_it_is || Some(&read) == as_option.as_ref(),
        "{key} is {read}, not {as_it_is}"
    );
}

fn agrees_with_serde<T: Shape>(schema_is: Schema) {
    let random = &mut TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let schema = jsonschema::validator_for(&T::schema()).unwrap();
    let mut refused = 0;
    for _ in 0..DOCUMENTS {
        let mut sample = T::form().sample(random, 0);
        let document = sample.to_value();
        let expected: T = serde_json::from_value(document.clone())
            .unwrap_or_else(|error| panic!("{error}: {document}"));
        assert!(schema.is_valid(&document), "the schema refuses {document}");

        let split = split::split(&sample, random);
        let variables: Vec<(&str, &str)> = split
            .variables
            .iter()
            .map(|(name, text)| (&**name, &**text))
            .collect();
        let context = format!(
            "{document}\nfrom {}\nand {variables:?}",
            Value::from(split.layers.clone())
        );
        let environment = load_layers::<T>(&split.layers, &variables)
            .unwrap_or_else(|error| panic!("{error}\n{context}"));
        assert_eq!(whole::<T>(&environment), expected, "{context}");
        T::compare_keys(&<T as Configuration>::keys(), Some(&expected), &environment);

        loads_once_as_the_provider::<T>(&document);
        for layer in split.layers.iter().filter(|layer| layer.is_object()) {
            loads_once_as_the_provider::<T>(layer);
        }

        // Keys also read an environment that was not loaded with the configuration.
        let environment = Environment::from_values(document.clone()).unwrap();
        assert_eq!(whole::<T>(&environment), expected, "{document}");
        T::compare_keys(&<T as Configuration>::keys(), Some(&expected), &environment);

        sample.spoil(random, true);
        let document = sample.to_value();
        if !document.is_object() {
            continue;
        }
        loads_once_as_the_provider::<T>(&document);
        let loaded = load::<T>(document.clone(), &[]).map(|environment| whole::<T>(&environment));
        match (serde_json::from_value::<T>(document.clone()), &loaded) {
            (Ok(expected), Ok(loaded)) => assert_eq!(*loaded, expected, "{document}"),
            (Err(_), Err(_)) => refused += 1,
            // Serde drops a flattened `Option` for a wrong value, which is an error here.
            (Ok(_), Err(_)) if T::DROPS_WRONG_VALUES => {}
            (expected, loaded) => {
                panic!("serde gives {expected:?}, the load {loaded:?}: {document}")
            }
        }
        if loaded.is_ok() || schema_is == Schema::Exact {
            assert_eq!(
                schema.is_valid(&document),
                loaded.is_ok(),
                "the schema's verdict on {document}"
            );
        }
    }
    assert!(refused > 0, "no spoilt document was refused");
}
