//! What a server hands out, and how a browser takes over.

use futures::FutureExt;
use milieu::adapter::load_shared;
use milieu::ssr::{
    PublicValues, Publisher, begin_hydration, environment_from_page, finish_hydration,
    parse_inline_json, server_view,
};
use milieu::{
    Configuration, Document, Environment, Error, Feed, FlagContext, FlagState, IntoSource,
    LoadStatus, Setup, Source, SourceInfo, json,
};
use serde::Deserialize;

use crate::support::{Record, Remote, Rig};

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Shop {
    size: u8,
}

fn publish(
    server: Setup,
    browser: Setup,
    paths: &[&str],
    variables: &[&str],
) -> (Publisher, milieu::Loader) {
    let mut public = PublicValues::new();
    for path in paths {
        public.add_path(path.parse().unwrap());
    }
    for variable in variables {
        public.add_variable(*variable);
    }
    Publisher::start(server, browser, public).unwrap()
}

fn public(server: Setup, browser: Setup, paths: &[&str], variables: &[&str]) -> String {
    publish(server, browser, paths, variables)
        .0
        .request()
        .unwrap()
        .inline_json()
        .to_string()
}

#[test]
fn only_what_is_declared_leaves_the_server() {
    let values = json!({ "API": { "url": "</script>", "key": 1 }, "hosts": ["a", "b"], "twin": 1, "TWIN": 2, "a_b": 1, "aB": 2, "other": 1 });
    assert_eq!(
        public(
            Setup::new().source(values),
            Setup::new(),
            &[
                "api.url",
                "hosts.0",
                "twin",
                "ab",
                "missing.deep",
                "other.deep"
            ],
            &[]
        ),
        r#"{"API":{"url":"\u003c/script>"},"hosts":{"0":"a"},"twin":1}"#,
    );
}

#[test]
fn a_public_variable_makes_public_only_what_it_sets() {
    let named = |name, values| Document::from(values).named(name);
    let server = Setup::new()
        .source(named(
            "file",
            json!({ "db": { "host": "file", "password": 1 }, "banner": "file" }),
        ))
        .source(named(
            "APP_DB__HOST",
            json!({ "db": { "host": "variable" } }),
        ))
        .source(named("APP_TITLE", json!({ "title": "variable" })))
        .source(named("vault", json!({ "title": "vault" })));
    assert_eq!(
        public(
            server,
            Setup::new(),
            &[],
            &["APP_DB__HOST", "APP_BANNER", "APP_TITLE"]
        ),
        r#"{"db":{"host":"variable"}}"#
    );
}

#[test]
fn the_browsers_defaults_stay_defaults_and_one_that_a_private_value_hides_is_named() {
    let log = Record::new();
    let record = log.clone();
    let browser = Setup::new()
        .defaults(json!({ "same": 1, "changed": 1, "deep": { "hidden": 1, "kept": 1 } }));
    let server = Setup::new()
        .defaults(json!({ "changed": 2 }))
        .source(json!({ "deep": { "hidden": "SECRET" } }).id("file"))
        .logger(move |error| record.push(error.to_string()));
    let (publisher, _loader) = publish(server, browser, &["same", "changed"], &[]);
    publisher.warn_about_shadowed_defaults();
    publisher.check_public_values().unwrap();
    let views = publisher.request().unwrap();
    assert_eq!(
        (
            &**views.inline_json(),
            views.public().require::<u8>("deep.hidden").unwrap()
        ),
        (r#"{"changed":2}"#, 1)
    );
    let warning = r#"the setting "deep.hidden" is private on the server (set by "file"), so pages go on showing its default; declare it public if they should not"#;
    assert_eq!(log.take(), [warning]);
}

#[test]
fn a_value_that_the_browser_needs_and_cannot_get_stops_the_server() {
    let review = |browser: Setup, paths| {
        publish(
            Setup::new().source(json!({ "size": 1 })),
            browser.configuration::<Shop>(),
            paths,
            &[],
        )
        .0
        .check_public_values()
    };
    assert!(
        review(Setup::new(), &[])
            .unwrap_err()
            .to_string()
            .contains("declared public?\n- the setting \"size\" is not defined")
    );
    assert_eq!(review(Setup::new(), &["size"]), Ok(()));
    assert_eq!(
        review(Setup::new().source(Remote::default().required()), &[]),
        Ok(())
    );
}

#[test]
fn nothing_that_a_request_adds_or_writes_reaches_another_and_no_update_reaches_it() {
    let remote = Remote::default();
    let (publisher, _loader) = publish(
        Setup::new().source(remote.clone()),
        Setup::new(),
        &["n", "tenant"],
        &[],
    );
    remote.feed().snapshot(json!({ "n": 1 })).unwrap();
    let own = Setup::new().source(json!({ "tenant": "moss", "key": "SECRET" }));
    let first = publisher.request_with(own).now_or_never().unwrap().unwrap();
    let second = publisher.request().unwrap();
    for request in [&first, &second] {
        let public = request.public();
        let private = request.private();
        public.upsert("written", 1).unwrap();
        private.upsert("written", "SECRET").unwrap();
        private.set_flag_context(FlagContext::user("ann"));
        private.loader().destroy();
        load_shared(
            public,
            "feature",
            Setup::new().defaults(json!({ "shared": 1 })),
        );
    }
    remote.feed().snapshot(json!({ "n": 2 })).unwrap();
    assert_eq!(
        first.public().get_all(),
        json!({ "n": 1, "tenant": "moss", "written": 1, "shared": 1 })
    );
    assert!(!format!("{:?}", first.private().explain(milieu::Path::root())).contains("SECRET"));
    let third = publisher.request().unwrap();
    assert_eq!(
        [third.public(), third.private()].map(Environment::get_all),
        [json!({ "n": 2 }), json!({ "n": 2 })]
    );
    assert_eq!(
        [third.private(), publisher.private()].map(|env| env.flag_context().user_id().is_some()),
        [false; 2]
    );
}

struct Declared(SourceInfo);

impl Source for Declared {
    async fn load(&self, _: Feed) -> Result<(), Error> {
        panic!("a server must not start the browser's sources")
    }

    fn info(&self) -> SourceInfo {
        self.0.clone()
    }
}

#[test]
fn on_the_server_only_a_source_that_takes_time_makes_anything_pending() {
    let (later, at_once) = (
        || Declared(SourceInfo::default()),
        || Declared(SourceInfo::default().at_once()),
    );
    let needs =
        |path: &str| Declared(SourceInfo::default().needs(path.parse().unwrap())).into_source();
    let cases = || {
        [
            (later().into_source(), true),
            (at_once().into_source(), false),
            (needs("url"), true),
            (needs("blank"), false),
            (needs("private"), false),
            (at_once().or(later()), true),
            (at_once().or(json!({})), false),
            (json!({}).or(later()), false),
            (needs("private").or(json!({})), false),
        ]
    };
    for ((source, is_pending), (scoped, _)) in cases().into_iter().zip(cases()) {
        let server =
            Setup::new().source(json!({ "url": "/flags", "blank": " ", "private": "/flags" }));
        let browser = Setup::new()
            .source(source.at("flags").required())
            .on_event(|_, _| panic!("nor call its hooks"));
        let public = publish(server, browser, &["url", "blank"], &[])
            .0
            .request()
            .unwrap()
            .public()
            .clone();
        assert_eq!(
            (public.status(), public.flag("flags.labs").is_pending()),
            (LoadStatus::Ready, is_pending)
        );
        let scope = public.scope();
        assert_eq!(
            scope
                .load(Setup::new().source(scoped.required()))
                .unwrap()
                .now_or_never(),
            Some(())
        );
        assert_eq!(scope.status().is_ready(), !is_pending);
    }
}

#[test]
fn while_hydrating_the_app_sees_the_servers_view_while_the_load_goes_on() {
    let mut rig = Rig::new();
    let setup = Setup::new()
        .source(rig.failing(10, "down").required())
        .source(rig.after(20, json!({ "n": 2, "on": true })));
    let (env, setup) = environment_from_page(parse_inline_json(r#"{"n": 1}"#).unwrap(), setup);
    rig.load_into(&env, setup);
    rig.pass(10);
    begin_hydration(&env);
    let (scope, seen) = (env.scope(), Record::new());
    rig.load_into(
        &scope,
        Setup::new().source(rig.after(5, json!({})).required()),
    );
    let record = seen.clone();
    let _watcher = scope.watch(
        |values| (values.get_or_log::<u8>("n"), values.status().is_ready()),
        move |seen| record.push(*seen),
    );
    rig.pass(10);
    env.upsert("written", 1).unwrap();
    assert_eq!(
        (env.get_all(), env.status(), env.flag("on")),
        (
            json!({ "n": 1, "written": 1 }),
            LoadStatus::Ready,
            FlagState::Pending
        )
    );
    finish_hydration(&env);
    assert_eq!(seen.take(), [(Some(1), false), (Some(2), true)]);
    assert!(env.status().error().is_some() && env.flag("on").is_on());
}

#[test]
fn a_page_whose_load_has_failed_still_refuses_values_that_would_break_it() {
    let mut rig = Rig::new();
    let setup = Setup::new()
        .configuration::<Shop>()
        .source(rig.failing(0, "down").required())
        .source(json!({ "size": "lots" }));
    let (env, setup) = environment_from_page(json!({ "size": 1 }).into(), setup);
    rig.load_into(&env, setup);
    assert_eq!(
        (env.status().error().is_some(), env.get::<u8>("size")),
        (true, Ok(Some(1)))
    );
}

#[test]
fn what_only_the_browser_writes_shows_after_hydration() {
    let mut rig = Rig::new();
    let setup = Setup::new().initializer(async |env| env.upsert("initialized", true));
    let (env, setup) = environment_from_page(Document::default(), setup);
    rig.load_into(&env, setup);
    begin_hydration(&env);
    env.upsert("rendered", true).unwrap();
    rig.load_into(&env.scope(), Setup::new());
    assert_eq!(env.get_all(), json!({ "rendered": true }));
    finish_hydration(&env);
    env.delete("rendered").unwrap();
    assert_eq!(env.get_all(), json!({ "initialized": true }));
    assert_eq!(
        server_view(&env.snapshot()).get_all(),
        json!({ "rendered": true })
    );
    env.reset().unwrap();
    assert_eq!(env.get_all(), json!({}));
}

#[test]
fn a_page_has_the_flag_context_that_its_browser_will_have() {
    let browser = Setup::new().flag_context_with(|values| {
        FlagContext::user(values.get_or_log::<String>("user").unwrap_or_default())
    });
    let (publisher, _loader) = publish(Setup::new(), browser, &["user"], &[]);
    for user in ["ann", "bob"] {
        let views = publisher
            .request_with(Setup::new().source(json!({ "user": user })))
            .now_or_never()
            .unwrap()
            .unwrap();
        assert_eq!(views.public().flag_context().user_id(), Some(user));
    }
}

#[test]
fn a_document_of_64_levels_is_served_at_its_path() {
    let deep = (0..64).fold(json!(1), |inner, _| json!({ "a": inner }));
    assert_eq!(
        public(
            Setup::new().source(deep.at("b.c")),
            Setup::new(),
            &["b"],
            &[]
        )
        .matches('{')
        .count(),
        66
    );
}

#[test]
fn declarations_and_a_requests_values_can_cross_catch_unwind() {
    fn is_unwind_safe<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    is_unwind_safe::<PublicValues>();
    is_unwind_safe::<milieu::ssr::RequestValues>();
}
