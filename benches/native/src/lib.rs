//! Times two pieces of code side by side, for the native benchmarks.

pub mod large;

use std::time::{Duration, Instant};

use serde_json::json;

const ROUNDS: usize = 21;
const SHORTEST_ROUND: Duration = Duration::from_millis(30);

/// The seconds that one call of each side took, in each round. The two sides take turns, so that a
/// busy machine slows both alike.
#[derive(Debug)]
pub struct Comparison {
    ours: Vec<f64>,
    theirs: Vec<f64>,
}

impl Comparison {
    /// Times `ours` and `theirs`.
    pub fn of(mut ours: impl FnMut(), mut theirs: impl FnMut()) -> Self {
        let our_calls = calls_per_round(&mut ours);
        let their_calls = calls_per_round(&mut theirs);
        let mut comparison = Self {
            ours: Vec::with_capacity(ROUNDS),
            theirs: Vec::with_capacity(ROUNDS),
        };
        for _ in 0..ROUNDS {
            let our_seconds = seconds_per_call(our_calls, &mut ours);
            let their_seconds = seconds_per_call(their_calls, &mut theirs);
            comparison.ours.push(our_seconds);
            comparison.theirs.push(their_seconds);
        }
        comparison
    }

    /// The comparison with the higher median ratio of our time to theirs.
    #[must_use]
    pub fn worse(self, other: Self) -> Self {
        if self.median_ratio() >= other.median_ratio() {
            self
        } else {
            other
        }
    }

    /// Prints one line of JSON, for the script that makes the table.
    pub fn print(&self, name: &str) {
        let row = json!({ "name": name, "unit": "s", "ours": self.ours, "theirs": self.theirs });
        println!("{row}");
    }

    fn median_ratio(&self) -> f64 {
        let mut ratios: Vec<f64> = self
            .ours
            .iter()
            .zip(&self.theirs)
            .map(|(ours, theirs)| ours / theirs)
            .collect();
        ratios.sort_by(f64::total_cmp);
        ratios[ROUNDS / 2]
    }
}

/// Calls `work` this many times, and returns the mean time of a call.
fn seconds_per_call(calls: u32, work: &mut impl FnMut()) -> f64 {
    let start = Instant::now();
    for _ in 0..calls {
        work();
    }
    start.elapsed().as_secs_f64() / f64::from(calls)
}

/// How many calls of `work` fill a round.
fn calls_per_round(work: &mut impl FnMut()) -> u32 {
    let mut calls = 1;
    while seconds_per_call(calls, work) * f64::from(calls) < SHORTEST_ROUND.as_secs_f64() {
        calls *= 2;
    }
    calls
}
