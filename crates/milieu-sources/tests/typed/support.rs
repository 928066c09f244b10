//! Loads a typed configuration from documents and variables, and compares it with what serde reads.

use std::fmt::Debug;

use futures::executor::LocalPool;
use futures::task::LocalSpawnExt;
pub use milieu::{Configuration, Environment, IntoSource, Setup, Value, json};
use milieu_sources::{JsonFile, Variables};
use serde::de::DeserializeOwned;
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub type Pairs<'a> = &'a [(&'a str, &'a str)];

/// These variables and no others, with the prefix `APP`.
pub fn variables(pairs: Pairs) -> Variables {
    Variables::prefixed("APP").supplied(pairs.iter().copied())
}

/// The environment once its load is ready, or the load's error.
pub fn start(setup: Setup) -> Result<Environment, String> {
    let environment = Environment::new();
    let loader = environment
        .load(setup.logger(|_| {}))
        .map_err(|error| error.to_string())?;
    let mut pool = LocalPool::new();
    pool.spawner().spawn_local(loader).unwrap();
    pool.run_until_stalled();
    let status = environment.status();
    if let Some(error) = status.error() {
        return Err(format!("{error}\n{error:?}"));
    }
    assert!(status.is_ready(), "the load is neither ready nor failed");
    Ok(environment)
}

/// Each document is a required source above the one before it, and the variables lie on top.
pub fn load_layers<T: Configuration>(
    documents: &[Value],
    pairs: Pairs,
) -> Result<Environment, String> {
    let setup = Setup::new().configuration::<T>();
    let setup = documents.iter().fold(setup, |setup, document| {
        setup.source(document.clone().required())
    });
    start(setup.source(variables(pairs).required()))
}

pub fn load<T: Configuration>(document: Value, pairs: Pairs) -> Result<Environment, String> {
    load_layers::<T>(&[document], pairs)
}

/// Asserts that the reader behind `load` gives the provider's value or error, and returns whether that
/// is a value.
#[track_caller]
pub fn loads_once_as_the_provider<T: Configuration + Debug + PartialEq>(document: &Value) -> bool {
    let source = document.clone().id("config").required();
    let by_provider = start(Setup::new().configuration::<T>().source(source));
    let file = async { Ok(document.into()) };
    let once = milieu::adapter::load_once::<T>("config", Err("no block".into()), file, |_| {});
    let once = futures::executor::block_on(once).map_err(|error| format!("{error}\n{error:?}"));
    assert_eq!(once, by_provider.map(|it| whole::<T>(&it)), "{document}");
    once.is_ok()
}

/// Loads a file with this text.
pub fn load_file<T: Configuration>(text: &str) -> Result<Environment, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    start(
        Setup::new()
            .configuration::<T>()
            .source(JsonFile::new(file.path()).required()),
    )
}

#[track_caller]
pub fn whole<T: Configuration>(environment: &Environment) -> T {
    environment.require(<T as Configuration>::keys()).unwrap()
}

#[track_caller]
pub fn read<T: Configuration>(document: Value, pairs: Pairs) -> T {
    whole(&load::<T>(document, pairs).unwrap())
}

/// The error of a load that must fail, in lower case.
#[track_caller]
pub fn refusal<T: Configuration>(document: Value, pairs: Pairs) -> String {
    load::<T>(document, pairs)
        .expect_err("the load should have failed")
        .to_lowercase()
}

#[track_caller]
pub fn by_serde<T: DeserializeOwned>(document: Value) -> T {
    serde_json::from_value(document)
        .expect("the case is wrong: serde refuses the equivalent document")
}

/// The documents and variables read as serde reads `equivalent`.
#[track_caller]
pub fn layers_read_as<T>(documents: &[Value], pairs: Pairs, equivalent: Value) -> Environment
where
    T: Configuration + Debug + PartialEq,
{
    let expected: T = by_serde(equivalent);
    let environment = load_layers::<T>(documents, pairs).unwrap();
    assert_eq!(whole::<T>(&environment), expected);
    environment
}

#[track_caller]
pub fn reads_as<T: Configuration + Debug + PartialEq>(
    document: Value,
    pairs: Pairs,
    equivalent: Value,
) -> Environment {
    layers_read_as::<T>(&[document], pairs, equivalent)
}

#[track_caller]
pub fn reads_as_serde<T: Configuration + Debug + PartialEq>(document: Value) -> Environment {
    reads_as::<T>(document.clone(), &[], document)
}

/// The document with one member set, at a dotted path.
pub fn with(mut document: Value, path: &str, value: Value) -> Value {
    let place = path
        .split('.')
        .fold(&mut document, |node, key| match key.parse::<usize>() {
            Ok(index) if node.is_array() => &mut node[index],
            _ => &mut node[key],
        });
    *place = value;
    document
}

/// Whether the schema of `T` admits this document.
pub fn schema_admits<T: Configuration>(document: &Value) -> bool {
    jsonschema::is_valid(&T::schema(), document)
}

/// Each result of a key, from the present one on.
pub fn watched<T>(environment: &Environment, key: milieu::Key<T>) -> Watched<T>
where
    T: Send + 'static,
{
    let (sender, results) = std::sync::mpsc::channel();
    let subscription = milieu::adapter::observe(environment, move |snapshot| {
        _ = sender.send(snapshot.get(&key).unwrap());
    });
    Watched {
        results,
        subscription,
    }
}

pub struct Watched<T> {
    results: std::sync::mpsc::Receiver<Option<T>>,
    subscription: milieu::Subscription,
}

impl<T> Watched<T> {
    /// The results since the last call.
    pub fn take(&self) -> Vec<Option<T>> {
        self.results.try_iter().collect()
    }
}
