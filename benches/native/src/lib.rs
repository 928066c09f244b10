//! Timing two things side by side.

use std::time::{Duration, Instant};

use serde_json::json;

const ROUNDS: usize = 21;
const ROUND: Duration = Duration::from_millis(30);

/// The seconds that a call of each takes, in rounds that alternate, so that a busy machine slows both alike.
#[derive(Debug)]
pub struct Comparison([Vec<f64>; 2]);

impl Comparison {
    /// Times `ours` and `theirs`.
    pub fn of(mut ours: impl FnMut(), mut theirs: impl FnMut()) -> Self {
        let counts = (calls_a_round(&mut ours), calls_a_round(&mut theirs));
        let (ours, theirs) = (0..ROUNDS)
            .map(|_| (time(counts.0, &mut ours), time(counts.1, &mut theirs)))
            .unzip();
        Self([ours, theirs])
    }

    /// The one with the higher median ratio.
    #[must_use]
    pub fn worse(self, other: Self) -> Self {
        if self.median() >= other.median() {
            self
        } else {
            other
        }
    }

    /// One line of JSON, for the script that makes the table.
    pub fn print(&self, name: &str) {
        println!(
            "{}",
            json!({ "name": name, "unit": "s", "ours": self.0[0], "theirs": self.0[1] })
        );
    }

    fn median(&self) -> f64 {
        let mut ratios: Vec<f64> = self.0[0]
            .iter()
            .zip(&self.0[1])
            .map(|(ours, theirs)| ours / theirs)
            .collect();
        ratios.sort_by(f64::total_cmp);
        ratios[ROUNDS / 2]
    }
}

fn time(count: u32, work: &mut impl FnMut()) -> f64 {
    let start = Instant::now();
    (0..count).for_each(|_| work());
    start.elapsed().as_secs_f64() / f64::from(count)
}

fn calls_a_round(work: &mut impl FnMut()) -> u32 {
    let mut count = 1;
    while time(count, work) * f64::from(count) < ROUND.as_secs_f64() {
        count *= 2;
    }
    count
}
