//! A panic in the app's own code must not end a load in silence.

use crate::support::*;
use futures::channel::mpsc::unbounded;
use milieu::{Configuration, Environment, IntoSource, Setup, Value, from_fn, from_stream, json};
use serde::Deserialize;

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Grid {
    #[milieu(check = divides_the_page)]
    columns: u32,
}

fn divides_the_page(columns: &u32) -> Result<(), &'static str> {
    if 12 % *columns == 0 {
        Ok(())
    } else {
        Err("it does not divide the page")
    }
}

/// A required source that panics fails the load, so that nobody waits for ever.
#[tokio::test]
async fn a_required_source_that_panics_fails_the_load() {
    let broken = from_fn(|_| async {
        rest(20).await;
        "no JSON".parse::<Value>().expect("a bug in the source")
    });
    let environment = start(Setup::new().source(broken.required()));
    assert!(
        soon(|| environment.status().error().is_some()).await,
        "{:?}",
        environment.status()
    );
}

/// After a check has panicked, later updates arrive or the status holds an error.
#[tokio::test]
async fn a_check_that_panics_is_not_silent() {
    let (sender, updates) = unbounded();
    let setup = Setup::new()
        .configuration::<Grid>()
        .defaults(json!({ "columns": 2 }));
    let environment = start(setup.source(from_stream(updates).live()));
    for columns in [3, 0, 4] {
        _ = sender.unbounded_send(json!({ "columns": columns }));
        rest(50).await;
    }
    let is_sound = || environment.get("columns") == Ok(Some(4)) || shows_trouble(&environment);
    assert!(
        soon(is_sound).await,
        "{:?}",
        environment.snapshot().sources()
    );
}

/// After a watcher has panicked, later updates arrive or the status holds an error.
#[tokio::test]
async fn a_watcher_that_panics_is_not_silent() {
    let (sender, updates) = unbounded();
    let environment = start(Setup::new().source(from_stream(updates).live()));
    let _watcher = environment.watch(
        |values| values.get_or_log::<String>("theme"),
        |theme| assert_ne!(theme.as_deref(), Some("sepia"), "a bug in the watcher"),
    );
    for theme in ["light", "sepia", "dark"] {
        _ = sender.unbounded_send(json!({ "theme": theme }));
        rest(50).await;
    }
    let has_arrived = || text(&environment, "theme").as_deref() == Some("dark");
    let is_sound = || has_arrived() || shows_trouble(&environment);
    assert!(
        soon(is_sound).await,
        "{:?}",
        environment.snapshot().sources()
    );
}

fn bug<T>() -> T {
    panic!("a bug that quotes quince")
}

/// Each of the app's functions fails its own source, and the source beside it loads.
#[test]
fn a_panic_is_its_sources_error_and_the_others_go_on() {
    let values = || json!({ "columns": 3 });
    let with = |source: milieu::ConfiguredSource| Setup::new().source(source.id("broken"));
    let failing = || from_fn(|_| async { Err::<Value, _>(milieu::Error::new("down")) });
    for (what, setup) in [
        (
            "its code",
            with(from_fn(|_| bug::<std::future::Ready<Value>>()).into_source()),
        ),
        ("its `map`", with(values().map(|_| bug()))),
        (
            "its `on_error`",
            with(failing().on_error(|_| bug::<Result<Value, milieu::Error>>())),
        ),
        (
            "a middleware",
            with(values().into_source())
                .middleware(|id, values| if id == "broken" { bug() } else { Ok(values) }),
        ),
        (
            "the check",
            with(json!({ "columns": 0 }).into_source()).configuration::<Grid>(),
        ),
    ] {
        let environment = Environment::new();
        let setup = setup
            .defaults(json!({ "columns": 2 }))
            .source(json!({ "sound": true }).required());
        Manual::load(&environment, setup).step();
        let error = error_of(&environment, "broken").unwrap_or_default();
        assert!(
            error.contains(&format!("{what} has panicked")) && !error.contains("quince"),
            "{what}: {error}"
        );
        assert!(
            environment.status().is_ready() && environment.flag("sound").is_on(),
            "{what}"
        );
    }
}

#[test]
fn a_source_that_panics_gives_way_to_its_fallback() {
    let broken = from_fn(|_| async { bug::<Value>() });
    let environment = Environment::new();
    Manual::load(
        &environment,
        Setup::new().source(broken.or(json!({ "a": 1 })).required()),
    )
    .step();
    assert_eq!(
        (environment.status().is_ready(), environment.get("a")),
        (true, Ok(Some(1)))
    );
}

#[test]
fn a_panic_in_a_default_or_an_initializer_fails_the_load_and_one_in_a_hook_does_not() {
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Node {
        #[serde(default = "bug")]
        name: String,
    }
    let status_of = |setup| {
        let environment = Environment::new();
        Manual::load(&environment, setup).step();
        environment.status()
    };
    assert!(
        status_of(Setup::new().configuration::<Node>())
            .error()
            .is_some()
    );
    assert!(
        status_of(Setup::new().initializer(|_| async { bug() }))
            .error()
            .is_some()
    );
    assert!(
        status_of(
            Setup::new()
                .source(json!({}).required())
                .on_event(|_, _| bug())
        )
        .is_ready()
    );
}

#[test]
fn a_watchers_panic_shows_on_the_source_or_reaches_the_writer_and_other_watchers_are_called() {
    let (environment, tap) = (Environment::new(), Tap::default());
    let _load = Manual::load(
        &environment,
        Setup::new().source(tap.clone().live().id("live")),
    );
    let theme = |values: &milieu::Snapshot| values.get_or_log::<String>("theme");
    let _broken = environment.watch(theme, |theme| assert_ne!(theme.as_deref(), Some("sepia")));
    let (sender, seen) = std::sync::mpsc::channel();
    let _sound = environment.watch(theme, move |theme| sender.send(theme.clone()).unwrap());

    tap.snapshot(json!({ "theme": "sepia" }));
    assert!(
        error_of(&environment, "live")
            .unwrap()
            .contains("a watcher has panicked")
    );
    tap.snapshot(json!({ "theme": "dark" }));
    assert_eq!(error_of(&environment, "live"), None);
    assert!(std::panic::catch_unwind(|| environment.upsert("theme", "sepia")).is_err());
    assert_eq!(
        seen.try_iter().flatten().collect::<Vec<_>>(),
        ["sepia", "dark", "sepia"]
    );
}
