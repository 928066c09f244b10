//! The rows `read`, `load` and `update_growth`.

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bench_native::Comparison;
use figment::Figment;
use figment::providers::{Format, Json};
use futures::FutureExt;
use milieu::{Document, Environment, IntoSource, Setup, Update, Value, from_stream, json};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome<()> {
    read("key", Some(7))?
        .worse(read("absent", None)?)
        .print("read");
    load()?.print("load");
    update_growth(false)?
        .worse(update_growth(true)?)
        .print("update_growth");
    Ok(())
}

fn object(size: usize, name: &str, value: impl Fn(usize) -> Value) -> Value {
    (0..size)
        .map(|index| (format!("{name}{index}"), value(index)))
        .collect()
}

/// A `u32` among 100 sections of 100 keys, by a different path each time.
fn read(key: &str, expected: Option<u32>) -> Outcome<Comparison> {
    let values = object(100, "section", |_| object(100, "key", |_| json!(7)));
    let ours = Environment::from_values(values.clone())?;
    let theirs = config::Config::builder()
        .add_source(config::File::from_str(
            &values.to_string(),
            config::FileFormat::Json,
        ))
        .build()?;
    let paths: Vec<String> = (0..1000)
        .map(|index| format!("section{}.{key}{}", index * 37 % 100, index / 10))
        .collect();
    let (mut first, mut second) = (
        paths.iter().cycle().map(String::as_str),
        paths.iter().cycle().map(String::as_str),
    );
    Ok(Comparison::of(
        || {
            assert_eq!(
                ours.get::<u32>(first.next().unwrap_or_default())
                    .ok()
                    .flatten(),
                expected
            )
        },
        || {
            assert_eq!(
                theirs.get::<u32>(second.next().unwrap_or_default()).ok(),
                expected
            )
        },
    ))
}

/// Four texts of 10 sections of 100 keys. Each overrides half of the one before.
fn load() -> Outcome<Comparison> {
    let value = |index: usize| {
        [
            json!(index),
            json!(format!("https://shop.test/{index}")),
            json!(true),
        ][index % 3]
            .clone()
    };
    let section = |layer: usize| {
        (layer * 50..layer * 50 + 100)
            .map(|index| (format!("key{index}"), value(index + layer)))
            .collect::<Value>()
    };
    let texts: Vec<String> = (0..4)
        .map(|layer| object(10, "section", |_| section(layer)).to_string())
        .collect();
    let ours = || -> Outcome<Environment> {
        let (environment, mut setup) = (Environment::new(), Setup::new());
        for text in &texts {
            let parsed = Document::parse("layer", text.as_bytes())?;
            setup = setup.source(milieu::from_future(std::future::ready(parsed)));
        }
        drop(environment.load(setup)?);
        Ok(environment)
    };
    let theirs = || {
        texts.iter().fold(Figment::new(), |figment, text| {
            figment.merge(Json::string(text))
        })
    };
    assert_eq!(ours()?.get_all(), theirs().extract::<Value>()?);
    Ok(Comparison::of(
        || drop(black_box(ours())),
        || drop(black_box(theirs())),
    ))
}

fn update_growth(is_nested: bool) -> Outcome<Comparison> {
    Ok(Comparison::of(
        patcher(100_000, is_nested)?,
        patcher(1000, is_nested)?,
    ))
}

/// Patches one watched key after another, above defaults for all keys, with a watcher for each tenth one.
fn patcher(keys: usize, is_nested: bool) -> Outcome<impl FnMut()> {
    let place = move |index: usize, value: Value| match is_nested {
        true => (
            format!("a{}.b{}", index / 100, index % 100),
            json!({ format!("a{}", index / 100): { format!("b{}", index % 100): value } }),
        ),
        false => (format!("a{index}"), json!({ format!("a{index}"): value })),
    };
    let all = match is_nested {
        true => object(keys / 100, "a", |_| object(100, "b", |_| json!(0))),
        false => object(keys, "a", |_| json!(0)),
    };
    let (environment, (sender, receiver)) =
        (Environment::new(), futures::channel::mpsc::unbounded());
    sender.unbounded_send(Update::snapshot(&all))?;
    let mut loader = environment.load(
        Setup::new()
            .defaults(all)
            .source(from_stream(receiver).live()),
    )?;
    let woken = Arc::new(AtomicU64::new(0));
    let watch = |index: usize| {
        let (path, woken) = (place(index, Value::Null).0, woken.clone());
        environment.watch(
            move |snapshot| snapshot.get_or_log::<u64>(&path),
            move |_| _ = woken.fetch_add(1, Relaxed),
        )
    };
    let watchers: Vec<milieu::Subscription> = (0..keys).step_by(10).map(watch).collect();
    let mut count = 0;
    Ok(move || {
        count += 1;
        let (_held, before) = (environment.snapshot(), woken.load(Relaxed));
        _ = sender.unbounded_send(Update::patch(
            place(count * 7919 % watchers.len() * 10, json!(count)).1,
        ));
        (&mut loader).now_or_never();
        assert_eq!(woken.load(Relaxed), before + 1);
    })
}
