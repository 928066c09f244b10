//! An environment on a virtual clock, and sources that follow a script.

#![allow(dead_code, reason = "each test binary uses its own part")]

use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures::executor::LocalPool;
use futures::task::SpawnExt;
use milieu::testing::ManualClock;
use milieu::{Clock, Environment, Error, Feed, Setup, Source, SourceState, Value};

pub fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// A list that closures can add to.
pub struct Record<T>(Arc<Mutex<Vec<T>>>);

impl<T> Clone for Record<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Record<T> {
    pub fn new() -> Self {
        Self(Arc::default())
    }

    pub fn push(&self, item: T) {
        self.0.lock().unwrap().push(item);
    }

    pub fn take(&self) -> Vec<T> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    pub fn len(&self) -> usize {
        self.0.lock().unwrap().len()
    }
}

pub struct Rig {
    pub env: Environment,
    pub clock: ManualClock,
    pub log: Record<String>,
    pub pool: LocalPool,
}

impl Rig {
    pub fn new() -> Self {
        Self {
            env: Environment::new(),
            clock: ManualClock::new(),
            log: Record::new(),
            pool: LocalPool::new(),
        }
    }

    pub fn with(setup: impl FnOnce(&Rig) -> Setup) -> Self {
        let mut rig = Self::new();
        let setup = setup(&rig);
        rig.load_into(&rig.env.clone(), setup);
        rig
    }

    pub fn load_into(&mut self, env: &Environment, setup: Setup) {
        let log = self.log.clone();
        let setup = setup
            .clock(self.clock.clone())
            .logger(move |error| log.push(error.to_string()));
        self.spawn(env.load(setup).unwrap());
    }

    pub fn spawn(&mut self, future: impl Future<Output = ()> + Send + 'static) {
        self.pool.spawner().spawn(future).unwrap();
        self.pool.run_until_stalled();
    }

    /// Lets this much time pass, stopping at each timer on the way.
    pub fn pass(&mut self, millis: u64) {
        let end = self.clock.now() + ms(millis);
        self.pool.run_until_stalled();
        while self.clock.now() < end {
            let left = end - self.clock.now();
            self.clock
                .advance(self.clock.next_timer().map_or(left, |next| next.min(left)));
            self.pool.run_until_stalled();
        }
    }

    /// A source whose n-th attempt follows the n-th list of steps; the last list repeats.
    pub fn script(&self, attempts: Vec<Vec<Step>>) -> Script {
        Script {
            clock: self.clock.clone(),
            attempts: Arc::new(attempts),
            starts: Record::new(),
        }
    }

    pub fn after(&self, millis: u64, values: Value) -> Script {
        self.script(vec![vec![Step::Wait(millis), Step::Snapshot(values)]])
    }

    pub fn failing(&self, millis: u64, cause: &'static str) -> Script {
        self.script(vec![vec![Step::Wait(millis), Step::Fail(cause)]])
    }

    pub fn state(&self, id: &str) -> SourceState {
        self.env.snapshot().source(id).unwrap().state()
    }

    pub fn failure(&self) -> String {
        self.env
            .status()
            .error()
            .expect("the load should have failed")
            .to_string()
    }
}

pub enum Step {
    Wait(u64),
    Snapshot(Value),
    Patch(Value),
    Fail(&'static str),
    Hang,
}

#[derive(Clone)]
pub struct Script {
    clock: ManualClock,
    attempts: Arc<Vec<Vec<Step>>>,
    /// The time of each attempt, in milliseconds.
    pub starts: Record<u128>,
}

impl Source for Script {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let steps = &self.attempts[self.starts.len().min(self.attempts.len() - 1)];
        self.starts.push(self.clock.now().as_millis());
        for step in steps {
            match step {
                Step::Wait(millis) => self.clock.sleep(ms(*millis)).await,
                Step::Snapshot(values) => feed.snapshot(values)?,
                Step::Patch(values) => feed.patch(values)?,
                Step::Fail(cause) => return Err(Error::new(cause)),
                Step::Hang => std::future::pending().await,
            }
        }
        Ok(())
    }
}

/// A source that hands its feed out, so that a test can send at any moment.
#[derive(Clone, Default)]
pub struct Remote(Arc<Mutex<Option<Feed>>>);

impl Remote {
    pub fn feed(&self) -> Feed {
        self.0
            .lock()
            .unwrap()
            .clone()
            .expect("the source should have started")
    }
}

impl Source for Remote {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        *self.0.lock().unwrap() = Some(feed);
        std::future::pending().await
    }
}

/// Seeded, so that every run tries the same cases.
pub fn property_config(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(0x6d69_6c69),
        failure_persistence: None,
        ..Default::default()
    }
}
