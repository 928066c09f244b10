//! The rules of a cache entry, on a storage in memory.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures::FutureExt;
use milieu::{
    CacheStorage, ConfiguredSource, Error, FlagContext, IntoSource, Setup, SourceCache,
    SourceState, json,
};

use crate::services::Flags;
use crate::support::{Rig, Step};

#[derive(Clone, Default)]
struct Memory(Arc<Mutex<Option<String>>>);

impl CacheStorage for Memory {
    fn name(&self) -> String {
        "memory".into()
    }

    fn read(&self) -> Result<Option<String>, Error> {
        Ok(self.0.lock().unwrap().clone())
    }

    fn write(&self, entry: Option<&str>) -> Result<(), Error> {
        *self.0.lock().unwrap() = entry.map(String::from);
        Ok(())
    }
}

impl Memory {
    fn around(&self, source: impl IntoSource) -> ConfiguredSource {
        SourceCache::new(self.clone())
            .max_age(Duration::from_secs(60))
            .around(source)
            .id("source")
    }

    fn filled() -> Self {
        let storage = Self::default();
        let steps = vec![
            Step::Snapshot(json!({ "a": 1, "b": 1 })),
            Step::Patch(json!({ "b": null, "c": 1 })),
        ];
        Rig::with(|rig| Setup::new().source(storage.around(rig.script(vec![steps]))));
        storage
    }
}

#[test]
fn the_entry_holds_the_patched_values_and_comes_before_a_fallback() {
    let storage = Memory::filled();
    let doubled = |values| json!({ "all": values });
    let mut rig = Rig::with(|rig| {
        Setup::new().source(
            storage
                .around(rig.failing(10, "down").map(doubled).at("here"))
                .or(json!({ "fallback": 1 }))
                .required(),
        )
    });
    rig.pass(10);
    assert_eq!(
        rig.env.get_all(),
        json!({ "here": { "all": { "a": 1, "c": 1 } } })
    );
    assert!(
        rig.env.status().is_ready()
            && rig
                .env
                .snapshot()
                .source("source")
                .unwrap()
                .error()
                .is_some()
    );
}

#[test]
fn using_an_entry_does_not_make_it_younger() {
    let storage = Memory::filled();
    for (age, is_used) in [(60_000, true), (60_001, false)] {
        let mut rig = Rig::with(|rig| {
            Setup::new().source(storage.around(rig.failing(age, "down")).required())
        });
        rig.pass(age);
        assert_eq!(
            (
                rig.env.status().is_ready(),
                storage.read().unwrap().is_some()
            ),
            (is_used, is_used)
        );
    }
}

#[test]
fn a_live_source_keeps_trying_behind_its_entry() {
    let storage = Memory::filled();
    let attempts = vec![
        vec![Step::Fail("down")],
        vec![Step::Fail("down")],
        vec![Step::Snapshot(json!({ "a": 2 })), Step::Hang],
    ];
    let mut rig = Rig::with(|rig| {
        Setup::new().source(
            storage
                .around(rig.script(attempts).live())
                .or(json!({}))
                .required(),
        )
    });
    assert_eq!(
        (rig.env.status().is_ready(), rig.env.get_all()),
        (true, json!({ "a": 1, "c": 1 }))
    );
    rig.pass(1500);
    assert_eq!(
        (rig.state("source"), rig.env.get_all()),
        (SourceState::Loaded, json!({ "a": 2 }))
    );
}

#[test]
fn private_values_are_not_saved() {
    let storage = Memory::default();
    let rig = Rig::with(|_| Setup::new().source(storage.around(json!({ "a": 1 }).private())));
    assert_eq!(
        (rig.env.get_all(), storage.read().unwrap()),
        (json!({ "a": 1 }), None)
    );
}

/// The entry is one that a release has written. Later ones must go on opening it.
#[test]
fn an_entry_of_version_1_opens_for_its_user_alone() {
    let entry = include_str!("../data/stored/cache-v1.json").trim_end();
    let visit = |storage: &Memory, user: &str, answers| {
        let context = FlagContext::user(user)
            .session("visit")
            .property("plan", "pro");
        let mut rig = Rig::with(|rig| {
            Setup::new()
                .flag_context(context)
                .source(storage.around(Flags::new(rig, false, answers)).at("flags"))
        });
        rig.pass(100);
        rig.env.flag("flags.beta.search").is_on()
    };
    let storage = Memory::default();
    assert!(visit(
        &storage,
        "ann",
        json!({ "ann": { "beta.search": true } })
    ));
    assert_eq!(storage.read().unwrap().unwrap(), entry);
    assert!(visit(&storage, "ann", json!({})) && !visit(&storage, "bob", json!({})));
}

#[test]
fn signing_in_and_out_behind_an_entry_ends_while_the_service_is_down() {
    for time_signed_in in [0, 100] {
        let storage = Memory::default();
        let visit = |answers| {
            let mut rig = Rig::with(|rig| {
                Setup::new().source(storage.around(Flags::new(rig, false, answers)).at("flags"))
            });
            rig.pass(100);
            rig
        };
        visit(json!({ "": { "a": true } }));
        let mut rig = visit(json!({}));
        rig.env.set_flag_context(FlagContext::user("ann"));
        if time_signed_in > 0 {
            rig.pass(time_signed_in);
        }
        let refetch = rig.env.set_flag_context(FlagContext::anonymous());
        rig.pass(100);
        assert!(refetch.now_or_never().is_some() && rig.env.flag("flags.other").is_off());
    }
}

#[test]
fn an_answer_that_signs_its_user_out_is_not_saved_for_the_next() {
    let storage = Memory::default();
    let mut rig = Rig::with(|rig| {
        let service = Flags::new(rig, false, json!({ "ann": { "signOut": true } }));
        Setup::new()
            .flag_context(FlagContext::user("ann"))
            .source(storage.around(service).at("flags"))
    });
    let env = rig.env.clone();
    let sign_out =
        move |asked: &bool| _ = asked.then(|| env.set_flag_context(FlagContext::anonymous()));
    let _watcher = rig
        .env
        .watch(|values| values.contains_all(["flags.signOut"]), sign_out);
    rig.pass(200);
    assert_eq!(
        (rig.env.get_all(), storage.read().unwrap()),
        (json!({ "flags": {} }), None)
    );
}
