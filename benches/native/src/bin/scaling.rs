//! Measures how time and memory grow with the size of the input.
//!
//! Each case loads 8 MiB and 1 MiB of JSON. Linear growth gives a ratio of about 8.

use std::alloc::System;
use std::time::Instant;

use milieu::{Document, Environment, Error, Interpolation, Lookup, Setup, json};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
const RUNS: usize = 5;

/// Makes the JSON text of each layer of a case, in proportion to a number of bytes.
type MakeLayers = fn(usize) -> Vec<String>;

fn main() -> Result<(), Error> {
    run_case("keys", distinct_keys)?;
    run_case("respelt keys", respelt_keys)?;
    run_case("twins", all_twins)?;
    run_case("larger layers", |bytes| equal_layers(64, bytes))?;
    run_case("more layers", |bytes| {
        equal_layers(bytes / (32 * KIB), bytes)
    })?;
    run_case("placeholders", placeholders)
}

/// Measures a case at both sizes, and prints one row for time and one for memory.
fn run_case(name: &str, make_layers: MakeLayers) -> Result<(), Error> {
    let large_layers = make_layers(8 * MIB);
    let small_layers = make_layers(MIB);
    let mut large = Samples::default();
    let mut small = Samples::default();
    for _ in 0..RUNS {
        large.push(measure(&large_layers)?);
        // The allocator tidies up after a large run during the next run, so that one is discarded.
        measure(&small_layers)?;
        small.push(measure(&small_layers)?);
    }
    print_row(
        &format!("{name}: time"),
        "s",
        &large.seconds,
        &small.seconds,
    );
    print_row(&format!("{name}: memory"), "B", &large.bytes, &small.bytes);
    Ok(())
}

/// Prints one line of JSON, for the script that makes the table.
fn print_row(name: &str, unit: &str, large: &[f64], small: &[f64]) {
    let row = json!({ "name": name, "unit": unit, "ours": large, "theirs": small });
    println!("{row}");
}

fn distinct_keys(bytes: usize) -> Vec<String> {
    vec![document(bytes, |index| format!("key{index}"))]
}

/// Two layers. Each key of the upper layer overrides its twin below.
fn respelt_keys(bytes: usize) -> Vec<String> {
    vec![
        document(bytes, |index| format!("apiUrl{index}")),
        document(bytes, |index| format!("API_URL{index}")),
    ]
}

/// Two layers, in which all keys are twins of each other.
fn all_twins(bytes: usize) -> Vec<String> {
    vec![
        document(bytes / 2, |index| twin(2 * index)),
        document(bytes / 2, |index| twin(2 * index + 1)),
    ]
}

/// Twenty times the letter `a`, in upper case where `index` has a bit set.
fn twin(index: usize) -> String {
    (0..20)
        .map(|bit| if (index >> bit) & 1 == 1 { 'A' } else { 'a' })
        .collect()
}

/// Divides `bytes` among `count` layers that have no key in common.
fn equal_layers(count: usize, bytes: usize) -> Vec<String> {
    (0..count)
        .map(|layer| document(bytes / count, |index| format!("key{layer}x{index}")))
        .collect()
}

/// One long text, in which whole and unclosed placeholders alternate.
fn placeholders(bytes: usize) -> Vec<String> {
    let text = "{{ a }} {{".repeat(bytes / 11);
    vec![json!({ "a": "b", "text": text }).to_string()]
}

/// A flat JSON object of about this many bytes. `key` names each member.
fn document(bytes: usize, key: impl Fn(usize) -> String) -> String {
    let mut text = String::from("{");
    let mut index = 0;
    while text.len() + 64 < bytes {
        text.push_str(&format!(r#""{}":{index},"#, key(index)));
        index += 1;
    }
    text + "}"
}

/// The cost of one run.
struct Cost {
    /// The time that it took to load and read the layers.
    seconds: f64,
    /// The memory that was still held afterwards.
    bytes: f64,
}

/// The costs of all runs at one size.
#[derive(Default)]
struct Samples {
    seconds: Vec<f64>,
    bytes: Vec<f64>,
}

impl Samples {
    fn push(&mut self, cost: Cost) {
        self.seconds.push(cost.seconds);
        self.bytes.push(cost.bytes);
    }
}

/// Loads the layers, and reads the value `text` with its placeholders filled.
fn measure(layers: &[String]) -> Result<Cost, Error> {
    let region = Region::new(ALLOCATOR);
    let start = Instant::now();

    let environment = Environment::new();
    let mut setup = Setup::new();
    for text in layers {
        setup = setup.source(Document::parse("layer", text.as_bytes())?);
    }
    drop(environment.load(setup)?);
    let variables = Interpolation::new(json!({})).use_environment(true);
    let _filled = environment.get(Lookup::new("text").interpolate(variables))?;

    let seconds = start.elapsed().as_secs_f64();
    let change = region.change();
    Ok(Cost {
        seconds,
        bytes: (change.bytes_allocated - change.bytes_deallocated) as f64,
    })
}
