//! A flag service's hold on its path, and the flag context.

use std::sync::Arc;

use futures::FutureExt;
use milieu::{
    Clock, Configuration, Error, Feed, Flag, FlagContext, FlagRead, FlagService, FlagState,
    IntoSource, Setup, Source, SourceInfo, Value, json,
};
use serde::Deserialize;

use crate::support::{Record, Rig, ms};

/// Answers after 100 ms with what it has for the user, or for "" if there is none.
#[derive(Clone)]
pub struct Flags {
    answers: Value,
    omits_off: bool,
    clock: milieu::testing::ManualClock,
    counts: Record<String>,
}

impl Flags {
    pub fn new(rig: &Rig, omits_off: bool, answers: Value) -> Self {
        Self {
            answers,
            omits_off,
            clock: rig.clock.clone(),
            counts: Record::new(),
        }
    }
}

impl FlagService for Flags {
    fn omits_off_flags(&self) -> bool {
        self.omits_off
    }

    fn on_read(&self, read: &FlagRead<'_>) {
        let FlagRead {
            name,
            is_on,
            variant,
            ..
        } = *read;
        self.counts
            .push(format!("{name} {is_on} {}", variant.unwrap_or("-")));
    }
}

impl Source for Flags {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let context = feed.flag_context()?;
        self.clock.sleep(ms(100)).await;
        feed.snapshot(
            self.answers
                .get(context.user_id().unwrap_or_default())
                .ok_or("down")?,
        )?;
        std::future::pending().await
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named("service").flag_service(Arc::new(self.clone()))
    }
}

fn yes() -> bool {
    true
}

#[test]
fn once_it_has_answered_only_defaults_show_below_it() {
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .defaults(json!({ "flags": { "default": true } }))
            .source(json!({ "name": "Fern", "FLAGS": { "default": false, "file": true } }))
            .source(Flags::new(rig, false, json!({ "": { "own": true } })).at("flags"))
            .source(json!({ "flags": { "above": true } }))
    });
    assert_eq!(
        rig.env.get_all()["flags"],
        json!({ "default": false, "file": true, "above": true })
    );
    rig.pass(100);
    assert_eq!(
        rig.env.get_all(),
        json!({ "name": "Fern", "flags": { "default": true, "own": true, "above": true } })
    );
    assert_eq!(rig.env.get::<bool>("flags.file").unwrap(), None);
}

#[test]
fn a_flag_that_is_left_out_reads_false_in_every_read() {
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    #[milieu(at = "flags")]
    struct Typed {
        #[serde(default = "yes")]
        kill: bool,
        optional: Option<bool>,
        needed: bool,
        name: Option<String>,
    }
    #[derive(Deserialize)]
    struct Plain {
        #[serde(default = "yes")]
        unknown: bool,
        #[serde(default)]
        size: u8,
    }
    let mut rig = Rig::with(|rig| {
        let defaults = json!({ "flags": { "word": "on", "layout": "classic", "columns": 1, "beta": { "search": true } } });
        let service = Flags::new(rig, true, json!({ "": { "beta.search": true } }));
        Setup::new()
            .configuration::<Typed>()
            .defaults(defaults)
            .source(service.at("flags").required())
    });
    let seen = Record::new();
    let record = seen.clone();
    let _watcher = rig.env.watch(
        |values| values.get_or_log::<bool>("flags.unknown"),
        move |value| record.push(*value),
    );
    rig.pass(100);
    let env = &rig.env;
    assert_eq!(seen.take(), [None, Some(false)]);
    assert_eq!(
        env.require(Typed::keys()).unwrap(),
        Typed {
            kill: false,
            optional: Some(false),
            needed: false,
            name: None
        }
    );
    assert!(
        !env.require(Typed::keys().kill()).unwrap() && !env.require::<bool>("flags.word").unwrap()
    );
    assert!(matches!(
        env.require("flags").unwrap(),
        Plain {
            unknown: false,
            size: 0
        }
    ));
    assert_eq!(env.require::<Value>("flags.unknown").unwrap(), json!(false));
    assert_eq!(env.require::<String>("flags.layout").unwrap(), "classic");
    assert_eq!(
        (env.require("flags.columns"), env.require("flags.word")),
        (Ok(1), Ok("off".to_owned()))
    );
    assert_eq!(env.flag("flags.beta.search"), FlagState::On);
    assert_eq!(
        env.explain("flags.kill").unwrap()[0].to_string(),
        "flags.kill = false from service\n  hides true from defaults"
    );

    // Neither a write beside it nor a scope's default brings one back.
    env.upsert("flags.mine", true).unwrap();
    let scope = env.scope();
    rig.load_into(
        &scope,
        Setup::new().defaults(json!({ "flags": { "scoped": true } })),
    );
    assert_eq!(
        ["scoped", "unknown", "mine"].map(|name| scope.require::<bool>(["flags", name]).unwrap()),
        [false, false, true]
    );
    assert_eq!(rig.log.take(), [""; 0]);
}

#[test]
fn a_flag_with_a_variant_reads_as_true_and_as_its_name_and_reads_are_counted() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Color {
        Blue,
    }
    let mut rig = Rig::new();
    let service = Flags::new(
        &rig,
        true,
        json!({ "": { "button": { "enabled": true, "variant": "blue", "payload": "3" } } }),
    );
    rig.load_into(
        &rig.env.clone(),
        Setup::new().source(service.clone().at("flags")),
    );
    rig.pass(100);
    assert!(
        rig.env
            .flag(Flag::new("flags.button").and(Flag::variant("flags.button", "blue")))
            .is_on()
    );
    assert_eq!(
        rig.env.require::<Color>("flags.button").unwrap(),
        Color::Blue
    );
    assert_eq!(rig.env.require::<u8>("flags.button.payload").unwrap(), 3);
    assert_eq!(service.counts.take(), ["button true blue"; 4]);
    assert!(
        rig.env
            .flag(Flag::any(["flags.beta.search", "other"]))
            .is_off()
    );
    assert_eq!(service.counts.take(), ["beta.search false -"]);
}

#[test]
fn a_new_context_drops_the_running_request_and_can_be_awaited() {
    let mut rig = Rig::with(|rig| {
        Setup::new().source(
            Flags::new(
                rig,
                false,
                json!({ "": { "who": "nobody" }, "ann": { "who": "ann" } }),
            )
            .at("flags"),
        )
    });
    rig.pass(50);
    let mut refetch = rig.env.set_flag_context(FlagContext::user("ann"));
    rig.pass(99);
    assert_eq!(
        ((&mut refetch).now_or_never(), rig.env.get_all()),
        (None, json!({}))
    );
    rig.pass(1);
    assert_eq!(
        (refetch.now_or_never(), rig.env.get_all()),
        (Some(Ok(())), json!({ "flags": { "who": "ann" } }))
    );

    // The same user keeps her flags meanwhile, and the same context causes nothing.
    let context = FlagContext::user("ann").property("plan", "pro");
    rig.env.set_flag_context(context.clone());
    assert_eq!(
        (
            rig.env.flag("flags.other"),
            rig.env.contains_all(["flags.who"])
        ),
        (FlagState::Pending, true)
    );
    rig.pass(100);
    assert_eq!(
        rig.env.set_flag_context(context).now_or_never(),
        Some(Ok(()))
    );
}

#[test]
fn signing_out_takes_the_flags_away_at_once_even_against_validation_and_in_scopes() {
    #[derive(Configuration, Deserialize)]
    #[milieu(at = "flags")]
    #[allow(dead_code)]
    struct Needs {
        admin: bool,
    }
    let mut rig = Rig::with(|rig| {
        Setup::new()
            .configuration::<Needs>()
            .flag_context(FlagContext::user("ann"))
            .source(json!({ "flags": { "admin": true } }))
            .source(Flags::new(rig, false, json!({ "ann": { "admin": true } })).at("flags"))
    });
    let scope = rig.env.scope();
    rig.load_into(&scope, Setup::new());
    rig.pass(100);
    let refetch = scope.set_flag_context(FlagContext::anonymous());
    assert_eq!(
        [&rig.env, &scope].map(|env| env.flag("flags.admin")),
        [FlagState::Pending; 2]
    );
    rig.pass(100);
    assert!(
        refetch
            .now_or_never()
            .unwrap()
            .unwrap_err()
            .to_string()
            .ends_with("down")
    );
    assert_eq!(
        [&rig.env, &scope].map(|env| env.flag("flags.admin")),
        [FlagState::Off; 2]
    );

    // A read of the declared type cannot say "not set", and so gives the last value that fitted.
    for env in [&rig.env, &scope] {
        assert_eq!(env.get(Needs::fields().admin()), Ok(None));
        assert!(milieu::adapter::read_field(
            &env.snapshot(),
            &Needs::fields().admin()
        ));
    }
}

#[test]
fn a_service_without_a_path_is_refused() {
    let rig = Rig::with(|rig| Setup::new().source(Flags::new(rig, false, json!({})).required()));
    assert!(rig.failure().ends_with("add `.at(\"flags\")`"));
}

#[test]
fn a_fallback_does_not_uncover_the_flags_of_a_user_who_has_left() {
    let mut rig = Rig::with(|rig| {
        let service = Flags::new(rig, false, json!({ "ann": { "admin": true } }));
        let rendered = json!({ "flags": { "admin": true } });
        Setup::new()
            .flag_context(FlagContext::user("ann"))
            .source(rendered)
            .source(service.or(json!({ "basic": true })).at("flags"))
    });
    rig.pass(100);
    rig.env.set_flag_context(FlagContext::anonymous());
    rig.pass(100);
    assert_eq!(rig.env.get_all(), json!({ "flags": { "basic": true } }));
}

#[test]
fn a_plain_struct_of_flags_may_have_an_alias_where_the_service_omits_those_that_are_off() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Switches {
        #[serde(alias = "beta", alias = "preview")]
        labs: bool,
        sale: bool,
    }
    for (answer, labs) in [
        (json!({}), false),
        (json!({ "labs": true }), true),
        (json!({ "preview": true }), true),
    ] {
        let service = |rig: &Rig| Flags::new(rig, true, json!({ "": answer })).at("flags");
        let mut rig = Rig::with(|rig| Setup::new().source(service(rig)));
        rig.pass(100);
        assert_eq!(rig.env.require("flags"), Ok(Switches { labs, sale: false }));
    }
}
