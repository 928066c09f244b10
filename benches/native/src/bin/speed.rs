//! The benchmarks `read_key` (beside `config`), and `update` and `load` (beside Figment).

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bench_native::Comparison;
use bench_native::large::{Large, SECTIONS, all_fields, all_values};
use figment::Figment;
use figment::providers::{Format, Json, Serialized};
use futures::FutureExt;
use milieu::adapter::FieldReader;
use milieu::{
    Document, Environment, Field, IntoSource, Setup, Subscription, Update, Value, from_stream, json,
};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A prime, so that reads and patches jump around among the keys.
const STRIDE: usize = 7919;

fn main() -> Outcome<()> {
    read_key()?.print("read_key");
    update()?.print("update");
    load()?.print("load");
    Ok(())
}

/// Reads another of 1,000 fields each time. Like `use_config`, it makes each reader once, and then
/// runs that on the present snapshot.
fn read_key() -> Outcome<Comparison> {
    let ours = Environment::new();
    let setup = Setup::new().configuration::<Large>().source(all_values(7));
    let _loader = ours.load(setup)?;
    let file = config::File::from_str(&all_values(7).to_string(), config::FileFormat::Json);
    let theirs = config::Config::builder().add_source(file).build()?;

    let fields = all_fields();
    let paths: Vec<String> = fields.iter().map(Field::to_string).collect();
    let readers: Vec<_> = fields.into_iter().map(FieldReader::new).collect();
    let mut our_indexes = (0..).map(|count| count * STRIDE % paths.len());
    let mut their_indexes = our_indexes.clone();
    let read_ours = || {
        let reader = &readers[our_indexes.next().unwrap_or_default()];
        assert_eq!(reader.read(&ours.snapshot()), 7);
    };
    let read_theirs = || {
        let path = &paths[their_indexes.next().unwrap_or_default()];
        assert_eq!(theirs.get::<u32>(path).ok(), Some(7));
    };
    Ok(Comparison::of(read_ours, read_theirs))
}

/// Changes one of 1,000 values, and validates the result.
fn update() -> Outcome<Comparison> {
    let base = Figment::from(Serialized::defaults(all_values(0)));
    let mut count = 0;
    let theirs = || {
        count += 1;
        let merged = base.clone().merge(Serialized::defaults(patch(count)));
        assert!(black_box(merged.extract::<Large>()).is_ok());
    };
    Ok(Comparison::of(patcher()?, theirs))
}

/// Sets one of the watched keys to `count`.
fn patch(count: usize) -> Value {
    let watched = count * STRIDE % 100;
    let section = format!("section{}", watched % SECTIONS);
    json!({ section: { format!("key{}", watched / SECTIONS * 10): count } })
}

/// Returns a function that sends another patch at each call. Every tenth field has a watcher.
fn patcher() -> Outcome<impl FnMut()> {
    let environment = Environment::new();
    let (sender, receiver) = futures::channel::mpsc::unbounded();
    sender.unbounded_send(Update::snapshot(all_values(0)))?;
    let setup = Setup::new()
        .configuration::<Large>()
        .source(from_stream(receiver).live().required());
    let mut loader = environment.load(setup)?;

    let wake_count = Arc::new(AtomicU64::new(0));
    let watched = all_fields().into_iter().step_by(10);
    let watchers: Vec<Subscription> = watched
        .map(|field| count_changes(&environment, field, wake_count.clone()))
        .collect();

    let mut count = 0;
    Ok(move || {
        count += 1;
        // A reader holds the old state throughout, so the update cannot change that state in place.
        let _held = (environment.snapshot(), &watchers);
        let wakes_before = wake_count.load(Relaxed);
        _ = sender.unbounded_send(Update::patch(patch(count)));
        // One poll of the loader applies the patch.
        (&mut loader).now_or_never();
        assert_eq!(wake_count.load(Relaxed), wakes_before + 1);
    })
}

/// Adds 1 to `count` whenever the field changes.
fn count_changes(
    environment: &Environment,
    field: Field<u32>,
    count: Arc<AtomicU64>,
) -> Subscription {
    environment.watch(
        move |snapshot| snapshot.get_or_log(&field),
        move |_| {
            count.fetch_add(1, Relaxed);
        },
    )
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

/// An object with `size` members, whose keys are `name` followed by an index.
fn object(size: usize, name: &str, value: impl Fn(usize) -> Value) -> Value {
    (0..size)
        .map(|index| (format!("{name}{index}"), value(index)))
        .collect()
}
