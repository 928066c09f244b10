//! Random sources, scopes, writes and reloads on the virtual clock, held to four promises:
//!
//! 1. A load settles once its sources have.
//! 2. An environment that is ready always fits its struct.
//! 3. An optional source never fails a load.
//! 4. A source's status is free of errors only if its latest values are in force.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use futures::StreamExt;
use futures::channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures::lock::Mutex;
use milieu::{
    Configuration, Environment, Error, Feed, IntoSource, LoadStatus, Setup, Snapshot, Source,
    SourceState, Value, json,
};
use proptest::prelude::*;
use serde::Deserialize;

use crate::support::{Record, Rig, property_config};

/// Panics with no message, so that the test's output stays readable.
fn bug() -> ! {
    std::panic::resume_unwind(Box::new(()))
}

#[derive(Configuration, Deserialize)]
#[milieu(check = Self::is_in_order)]
struct Shop {
    #[allow(dead_code)]
    name: String,
    #[serde(default)]
    least: u8,
    #[serde(default = "ten")]
    most: u8,
}

fn ten() -> u8 {
    10
}

impl Shop {
    fn is_in_order(&self) -> Result<(), &'static str> {
        if self.most == 13 {
            bug();
        }
        if self.least <= self.most {
            Ok(())
        } else {
            Err("upside down")
        }
    }
}

/// The configuration of a scope, which asks more of `extra` than the app does.
#[derive(Configuration, Deserialize)]
struct Feature {
    #[allow(dead_code)]
    extra: Option<u8>,
}

/// Values that fit the app's struct together, whichever win.
fn sound_values() -> Vec<Value> {
    vec![
        json!({}),
        json!({ "least": 2 }),
        json!({ "most": 7 }),
        json!({ "extra": 1 }),
        json!({ "extra": "text" }),
    ]
}

fn any_values() -> impl Strategy<Value = Value> {
    let unsound = [
        json!({ "least": 9 }),
        json!({ "most": 1 }),
        json!({ "least": "few" }),
        json!({ "name": null }),
        json!({ "most": 13 }),
        json!({ "breaks_map": true }),
    ];
    prop::sample::select([&sound_values()[..], &unsound].concat())
}

/// What a source does next.
#[derive(Clone, Debug)]
enum Move {
    Snapshot(Value),
    Patch(Value),
    Unchanged,
    End,
    Fail,
    Panic,
}

#[derive(Clone, Debug)]
struct Options {
    is_required: bool,
    is_live: bool,
    /// Whether the source goes on after its values were refused.
    reports_refusal: bool,
    is_in_scope: bool,
}

#[derive(Clone, Debug)]
enum Action {
    Source(usize, Move),
    Reload(usize),
    Retry,
    Write { is_in_scope: bool, values: Value },
    Reset,
    OpenScope,
    Pass(u64),
}

/// A source that makes the moves that it is sent. Each of its messages has a serial number.
struct Puppet {
    index: usize,
    options: Options,
    moves: Mutex<UnboundedReceiver<Move>>,
    /// The serial number of the latest message that has reached the store.
    latest: Arc<AtomicU32>,
}

impl Source for Puppet {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let mut moves = self.moves.lock().await;
        while let Some(next) = moves.next().await {
            let is_patch = matches!(next, Move::Patch(_));
            let mut values = match next {
                Move::Snapshot(values) | Move::Patch(values) => values,
                Move::Unchanged if self.options.is_live => {
                    feed.unchanged();
                    continue;
                }
                Move::Unchanged | Move::End => break,
                Move::Fail => return Err(Error::new("down")),
                Move::Panic => bug(),
            };
            if values.get("breaks_map").is_none() {
                values[format!("serial{}", self.index)] =
                    (self.latest.fetch_add(1, Relaxed) + 1).into();
            }
            match if is_patch {
                feed.patch(values)
            } else {
                feed.snapshot(values)
            } {
                Err(refusal) if self.options.reports_refusal => feed.report(refusal),
                outcome => outcome?,
            }
        }
        Ok(())
    }
}

struct Strings {
    options: Options,
    moves: UnboundedSender<Move>,
    latest: Arc<AtomicU32>,
}

struct World {
    rig: Rig,
    scope: Option<Environment>,
    scope_setup: Option<Setup>,
    sources: Vec<Strings>,
    /// Whether a required source or a write has done something that may fail the app's load.
    may_fail: bool,
    /// Every snapshot that a watcher has seen, with whether it is the scope's.
    seen: Record<(bool, Snapshot)>,
    watchers: Vec<milieu::Subscription>,
}

impl World {
    fn new(all_options: &[Options]) -> Self {
        let mut app = Setup::new()
            .configuration::<Shop>()
            .source(json!({ "name": "Fern" }).id("base").required());
        let mut scope = Setup::new().configuration::<Feature>();
        let mut sources = Vec::new();
        for (index, options) in all_options.iter().enumerate() {
            let (moves, receiver) = unbounded();
            let latest = Arc::<AtomicU32>::default();
            let puppet = Puppet {
                index,
                options: options.clone(),
                moves: Mutex::new(receiver),
                latest: latest.clone(),
            };
            let map = |values: Value| {
                if values.get("breaks_map").is_some() {
                    bug()
                } else {
                    values
                }
            };
            let mut source = puppet.map(map).id(index.to_string());
            if options.is_live {
                source = source.live();
            }
            if options.is_required {
                source = source.required();
            }
            if options.is_in_scope {
                scope = scope.source(source);
            } else {
                app = app.source(source);
            }
            sources.push(Strings {
                options: options.clone(),
                moves,
                latest,
            });
        }
        let mut world = Self {
            rig: Rig::new(),
            scope: None,
            scope_setup: Some(scope),
            sources,
            may_fail: false,
            seen: Record::new(),
            watchers: Vec::new(),
        };
        world.load(world.rig.env.clone(), app, false);
        world
    }

    fn load(&mut self, environment: Environment, setup: Setup, is_scope: bool) {
        let seen = self.seen.clone();
        self.watchers
            .push(milieu::adapter::observe(&environment, move |snapshot| {
                _ = (snapshot.get_all(), snapshot.status());
                seen.push((is_scope, snapshot.clone()));
            }));
        self.rig.load_into(&environment, setup);
    }

    fn environment(&self, is_in_scope: bool) -> Option<Environment> {
        if is_in_scope {
            self.scope.clone()
        } else {
            Some(self.rig.env.clone())
        }
    }

    fn act(&mut self, action: Action) {
        let is_sound = |values: &Value| sound_values().contains(values);
        let count = self.sources.len();
        match action {
            Action::Source(index, next) => {
                let source = &self.sources[index % count];
                let is_harmless = match &next {
                    Move::Snapshot(values) | Move::Patch(values) => is_sound(values),
                    Move::Unchanged | Move::End => true,
                    Move::Fail | Move::Panic => false,
                };
                self.may_fail |=
                    source.options.is_required && !source.options.is_in_scope && !is_harmless;
                source.moves.unbounded_send(next).unwrap();
            }
            Action::Reload(index) => {
                if let Some(environment) =
                    self.environment(self.sources[index % count].options.is_in_scope)
                {
                    environment
                        .loader()
                        .reload(&(index % count).to_string())
                        .unwrap();
                }
            }
            Action::Retry => self.rig.env.loader().retry(),
            Action::Write {
                is_in_scope,
                values,
            } => {
                self.may_fail |= !is_in_scope && !is_sound(&values);
                if let Some(environment) = self.environment(is_in_scope) {
                    _ = environment.merge(values);
                }
            }
            Action::Reset => _ = self.rig.env.reset(),
            Action::OpenScope => {
                if let Some(setup) = self.scope_setup.take() {
                    let scope = self.scope.insert(self.rig.env.scope()).clone();
                    self.load(scope, setup, true);
                }
            }
            Action::Pass(millis) => {
                // A live source that stays silent times out.
                let is_at_risk = |it: &Strings| {
                    it.options.is_required && it.options.is_live && !it.options.is_in_scope
                };
                self.may_fail |= self.sources.iter().any(is_at_risk);
                self.rig.pass(millis);
            }
        }
        self.rig.pass(0);
    }

    fn check_promises(&self) -> Result<(), TestCaseError> {
        for (is_scope, snapshot) in self.seen.take() {
            if snapshot.status().is_ready() && is_scope {
                prop_assert!(
                    snapshot.require(Feature::keys()).is_ok(),
                    "the scope is ready with {}",
                    snapshot.get_all()
                );
            } else if snapshot.status().is_ready() {
                let fits = snapshot
                    .require(Shop::keys())
                    .is_ok_and(|it| it.least <= it.most && it.most != 13);
                prop_assert!(fits, "the app is ready with {}", snapshot.get_all());
            }
            if !is_scope && !self.may_fail {
                prop_assert_eq!(
                    snapshot.status().error().cloned(),
                    None,
                    "only optional sources have misbehaved"
                );
            }
        }
        for environment in [Some(&self.rig.env), self.scope.as_ref()]
            .into_iter()
            .flatten()
        {
            let snapshot = environment.snapshot();
            if snapshot.sources().iter().all(|source| source.is_done()) {
                prop_assert_ne!(
                    snapshot.status(),
                    LoadStatus::Loading,
                    "{:?}",
                    snapshot.sources()
                );
            }
            for (index, source) in self.sources.iter().enumerate() {
                let latest = source.latest.load(Relaxed);
                if let Some(status) = snapshot.source(&index.to_string())
                    && status.state() == SourceState::Loaded
                    && status.error().is_none()
                {
                    let in_force = snapshot.get(format!("serial{index}")).unwrap().unwrap_or(0);
                    prop_assert_eq!(latest, in_force, "source {} looks healthy", index);
                }
            }
        }
        Ok(())
    }
}

fn any_options() -> impl Strategy<Value = Options> {
    let is_rare = || prop::bool::weighted(0.3);
    (is_rare(), any::<bool>(), any::<bool>(), is_rare()).prop_map(
        |(is_required, is_live, reports_refusal, is_in_scope)| Options {
            is_required,
            is_live,
            reports_refusal,
            is_in_scope,
        },
    )
}

fn any_action() -> impl Strategy<Value = Action> {
    let any_move = prop_oneof![
        6 => any_values().prop_map(Move::Snapshot),
        3 => any_values().prop_map(Move::Patch),
        1 => Just(Move::Unchanged),
        3 => Just(Move::End),
        1 => Just(Move::Fail),
        1 => Just(Move::Panic),
    ];
    prop_oneof![
        14 => (0..12_usize, any_move).prop_map(|(index, next)| Action::Source(index, next)),
        2 => (0..12_usize).prop_map(Action::Reload),
        1 => Just(Action::Retry),
        2 => (any::<bool>(), any_values()).prop_map(|(is_in_scope, values)| Action::Write { is_in_scope, values }),
        1 => Just(Action::Reset),
        2 => Just(Action::OpenScope),
        1 => prop::sample::select(vec![600, 11_000]).prop_map(Action::Pass),
    ]
}

proptest! {
    #![proptest_config(property_config(400))]

    #[test]
    fn a_load_keeps_its_promises(
        options in prop::collection::vec(any_options(), 1..5),
        actions in prop::collection::vec(any_action(), 0..40),
    ) {
        let mut world = World::new(&options);
        for action in actions {
            world.act(action);
            world.check_promises()?;
        }
        // Each source ends once it has made its moves, so everything must settle.
        world.act(Action::OpenScope);
        for source in &world.sources {
            source.moves.close_channel();
        }
        world.act(Action::Pass(600_000));
        world.check_promises()?;
        for environment in [&world.rig.env, world.scope.as_ref().unwrap()] {
            prop_assert_ne!(environment.status(), LoadStatus::Loading);
        }
    }
}
