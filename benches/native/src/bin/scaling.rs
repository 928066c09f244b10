//! Time and memory for 8 MiB ÷ 1 MiB, which should be about 8.

use std::alloc::System;
use std::time::Instant;

use milieu::{Document, Environment, Error, Interpolation, Lookup, Setup, json};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Makes layers that have this many bytes.
type Texts<'a> = &'a dyn Fn(usize) -> Vec<String>;

const MIB: usize = 1 << 20;

fn main() -> Result<(), Error> {
    let flat = |bytes: usize| vec![document(bytes, &|index| format!("key{index}"))];
    // Each key of the upper layer overrides its twin below.
    let respelt = |bytes: usize| {
        vec![
            document(bytes, &|index| format!("apiUrl{index}")),
            document(bytes, &|index| format!("API_URL{index}")),
        ]
    };
    // All keys are twins of each other, in two layers.
    let twin = |index: usize| {
        (0..20)
            .map(|bit| if index >> bit & 1 == 1 { 'A' } else { 'a' })
            .collect::<String>()
    };
    let twins = |bytes: usize| {
        vec![
            document(bytes / 2, &|index| twin(2 * index)),
            document(bytes / 2, &|index| twin(2 * index + 1)),
        ]
    };
    let layers = |count: usize, bytes: usize| {
        (0..count)
            .map(|layer| document(bytes / count, &|index| format!("key{layer}x{index}")))
            .collect()
    };
    let larger_layers = |bytes: usize| layers(64, bytes);
    let more_layers = |bytes: usize| layers(bytes / (32 << 10), bytes);
    let placeholders = |bytes: usize| {
        vec![json!({ "a": "b", "text": "{{ a }} {{".repeat(bytes / 11) }).to_string()]
    };
    let cases: [(&str, Texts<'_>); 6] = [
        ("keys", &flat),
        ("respelt keys", &respelt),
        ("twins", &twins),
        ("larger layers", &larger_layers),
        ("more layers", &more_layers),
        ("placeholders", &placeholders),
    ];
    for (name, texts) in cases {
        let (large, small) = (texts(8 * MIB), texts(MIB));
        let runs = (0..5)
            .map(|_| {
                // The allocator tidies up after a large run during the next one, which must not be counted.
                let large = measure(&large)?;
                measure(&small)?;
                Ok([large, measure(&small)?])
            })
            .collect::<Result<Vec<[[f64; 2]; 2]>, Error>>()?;
        for (what, (label, unit)) in [("time", "s"), ("memory", "B")].into_iter().enumerate() {
            let [ours, theirs] =
                [0, 1].map(|size| runs.iter().map(|run| run[size][what]).collect::<Vec<f64>>());
            println!(
                "{}",
                json!({ "name": format!("{name}: {label}"), "unit": unit, "ours": ours, "theirs": theirs })
            );
        }
    }
    Ok(())
}

fn document(bytes: usize, key: &dyn Fn(usize) -> String) -> String {
    let (mut text, mut index) = (String::from("{"), 0);
    while text.len() + 64 < bytes {
        text.push_str(&format!(r#""{}":{index},"#, key(index)));
        index += 1;
    }
    text + "}"
}

/// The seconds that it takes to load and read these layers, and the bytes that they then hold.
fn measure(texts: &[String]) -> Result<[f64; 2], Error> {
    let (region, start) = (Region::new(ALLOCATOR), Instant::now());
    let (environment, mut setup) = (Environment::new(), Setup::new());
    for text in texts {
        setup = setup.source(Document::parse("layer", text.as_bytes())?);
    }
    drop(environment.load(setup)?);
    let _filled = environment.get(
        Lookup::new("text").interpolate(Interpolation::new(json!({})).use_environment(true)),
    )?;
    let (seconds, change) = (start.elapsed().as_secs_f64(), region.change());
    Ok([
        seconds,
        (change.bytes_allocated - change.bytes_deallocated) as f64,
    ])
}
