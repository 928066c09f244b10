//! The benchmarks `read` (beside `config`), `load` (beside Figment) and `update_growth`.

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bench_native::Comparison;
use figment::Figment;
use figment::providers::{Format, Json};
use futures::FutureExt;
use milieu::{
    Document, Environment, IntoSource, Setup, Subscription, Update, Value, from_stream, json,
};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome<()> {
    let present = read("key", Some(7))?;
    let absent = read("absent", None)?;
    present.worse(absent).print("read");

    load()?.print("load");

    let flat = update_growth(Shape::Flat)?;
    let nested = update_growth(Shape::Nested)?;
    flat.worse(nested).print("update_growth");
    Ok(())
}

/// An object with `size` members, whose keys are `name` followed by an index.
fn object(size: usize, name: &str, value: impl Fn(usize) -> Value) -> Value {
    (0..size)
        .map(|index| (format!("{name}{index}"), value(index)))
        .collect()
}

/// Reads a `u32` among 100 sections of 100 keys, by a different path each time.
fn read(key: &str, expected: Option<u32>) -> Outcome<Comparison> {
    let values = object(100, "section", |_| object(100, "key", |_| json!(7)));
    let ours = Environment::from_values(values.clone())?;
    let file = config::File::from_str(&values.to_string(), config::FileFormat::Json);
    let theirs = config::Config::builder().add_source(file).build()?;

    let paths: Vec<String> = (0..1000)
        .map(|index| format!("section{}.{key}{}", index * 37 % 100, index / 10))
        .collect();
    let mut our_paths = paths.iter().cycle().map(String::as_str);
    let mut their_paths = our_paths.clone();
    let read_ours = || {
        let path = our_paths.next().unwrap_or_default();
        assert_eq!(ours.get::<u32>(path).ok().flatten(), expected);
    };
    let read_theirs = || {
        let path = their_paths.next().unwrap_or_default();
        assert_eq!(theirs.get::<u32>(path).ok(), expected);
    };
    Ok(Comparison::of(read_ours, read_theirs))
}

/// Parses and merges four layers.
fn load() -> Outcome<Comparison> {
    let texts: Vec<String> = (0..4).map(layer_text).collect();
    assert_eq!(
        load_ours(&texts)?.get_all(),
        load_theirs(&texts).extract::<Value>()?
    );
    Ok(Comparison::of(
        || drop(black_box(load_ours(&texts))),
        || drop(black_box(load_theirs(&texts))),
    ))
}

/// The JSON of 10 sections of 100 keys. Each layer overrides half the keys of the layer before.
fn layer_text(layer: usize) -> String {
    let first_key = layer * 50;
    let section: Value = (first_key..first_key + 100)
        .map(|index| (format!("key{index}"), sample_value(index + layer)))
        .collect();
    object(10, "section", |_| section.clone()).to_string()
}

/// A number, a text and a boolean in turn.
fn sample_value(index: usize) -> Value {
    match index % 3 {
        0 => json!(index),
        1 => json!(format!("https://shop.test/{index}")),
        _ => json!(true),
    }
}

fn load_ours(texts: &[String]) -> Outcome<Environment> {
    let environment = Environment::new();
    let mut setup = Setup::new();
    for text in texts {
        let parsed = Document::parse("layer", text.as_bytes())?;
        setup = setup.source(milieu::from_future(std::future::ready(parsed)));
    }
    drop(environment.load(setup)?);
    Ok(environment)
}

fn load_theirs(texts: &[String]) -> Figment {
    let mut figment = Figment::new();
    for text in texts {
        figment = figment.merge(Json::string(text));
    }
    figment
}

/// Compares the time of one update among 100,000 keys with the time among 1,000.
fn update_growth(shape: Shape) -> Outcome<Comparison> {
    let large = patcher(100_000, shape)?;
    let small = patcher(1000, shape)?;
    Ok(Comparison::of(large, small))
}

/// How the keys of `update_growth` are arranged.
#[derive(Clone, Copy)]
enum Shape {
    /// All keys are at the top level.
    Flat,
    /// The keys are in sections of 100.
    Nested,
}

impl Shape {
    /// This many keys, each set to 0.
    fn all_values(self, keys: usize) -> Value {
        match self {
            Self::Flat => object(keys, "a", |_| json!(0)),
            Self::Nested => object(keys / 100, "a", |_| object(100, "b", |_| json!(0))),
        }
    }

    /// The path of the key with this index.
    fn path(self, index: usize) -> String {
        match self {
            Self::Flat => format!("a{index}"),
            Self::Nested => format!("a{}.b{}", index / 100, index % 100),
        }
    }

    /// A patch that sets the key with this index.
    fn patch(self, index: usize, value: usize) -> Value {
        match self {
            Self::Flat => json!({ format!("a{index}"): value }),
            Self::Nested => {
                json!({ format!("a{}", index / 100): { format!("b{}", index % 100): value } })
            }
        }
    }
}

/// Returns a function that patches another watched key at each call. Every key has a default below
/// the patched source, and every tenth key has a watcher.
fn patcher(keys: usize, shape: Shape) -> Outcome<impl FnMut()> {
    /// A prime, so that the patches jump around among all the watched keys.
    const STRIDE: usize = 7919;

    let values = shape.all_values(keys);
    let environment = Environment::new();
    let (sender, receiver) = futures::channel::mpsc::unbounded();
    sender.unbounded_send(Update::snapshot(&values))?;
    let setup = Setup::new()
        .defaults(values)
        .source(from_stream(receiver).live());
    let mut loader = environment.load(setup)?;

    let wake_count = Arc::new(AtomicU64::new(0));
    let watchers: Vec<Subscription> = (0..keys)
        .step_by(10)
        .map(|index| count_changes(&environment, shape.path(index), wake_count.clone()))
        .collect();

    let mut patch_count = 0;
    Ok(move || {
        patch_count += 1;
        // A reader holds the old state throughout, so the update cannot change that state in place.
        let _held = environment.snapshot();
        let wakes_before = wake_count.load(Relaxed);
        let index = (patch_count * STRIDE % watchers.len()) * 10;
        _ = sender.unbounded_send(Update::patch(shape.patch(index, patch_count)));
        // One poll of the loader applies the patch.
        (&mut loader).now_or_never();
        assert_eq!(wake_count.load(Relaxed), wakes_before + 1);
    })
}

/// Adds 1 to `count` whenever the value at `path` changes.
fn count_changes(environment: &Environment, path: String, count: Arc<AtomicU64>) -> Subscription {
    environment.watch(
        move |snapshot| snapshot.get_or_log::<u64>(&path),
        move |_| {
            count.fetch_add(1, Relaxed);
        },
    )
}
