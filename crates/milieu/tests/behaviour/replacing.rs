//! A server's later values, which take the place of those that came with its page.

use futures::channel::mpsc::{UnboundedSender, unbounded};
use milieu::{
    Configuration, Document, Error, Feed, IntoSource, Setup, Source, SourceInfo, Update,
    from_stream, json, ssr,
};
use serde::Deserialize;

use crate::support::Rig;

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Config {
    name: String,
    #[milieu(default = false)]
    labs: bool,
}

struct Page;

impl Source for Page {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(json!({ "name": "old", "labs": true, "extra": 1 }))
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named("page").reads_inline_block()
    }
}

fn start(path: Option<&str>) -> (Rig, UnboundedSender<Update>) {
    let (sender, updates) = unbounded();
    let mut stream = from_stream(updates).into_source();
    if let Some(path) = path {
        stream = stream.at(path);
    }
    let setup = Setup::new()
        .configuration::<Config>()
        .source(json!({ "own": 1 }))
        .source(Page.required())
        .source(stream);
    (Rig::with(|_| setup), sender)
}

#[test]
fn a_deleted_key_falls_back_to_its_default_also_after_a_patch() {
    let (mut rig, sender) = start(None);
    sender
        .unbounded_send(Update::replacing_page(json!({ "name": "new" })))
        .unwrap();
    sender
        .unbounded_send(Update::patch(json!({ "name": "newer" })))
        .unwrap();
    rig.pass(0);
    assert_eq!(
        rig.env.get_all(),
        json!({ "name": "newer", "labs": false, "own": 1 })
    );
}

#[test]
fn values_that_do_not_fit_without_the_page_are_refused() {
    let (mut rig, sender) = start(None);
    sender
        .unbounded_send(Update::replacing_page(json!({ "labs": false })))
        .unwrap();
    rig.pass(0);
    let config = rig.env.require(Config::fields()).unwrap();
    assert_eq!((&*config.name, config.labs), ("old", true));
}

#[test]
fn a_source_with_a_path_replaces_nothing() {
    let (mut rig, sender) = start(Some("more"));
    sender
        .unbounded_send(Update::replacing_page(json!({ "a": 1 })))
        .unwrap();
    rig.pass(0);
    assert!(rig.env.contains_all(["extra", "more.a"]));
}

#[test]
fn a_rendered_page_is_replaced_too_but_still_hydrates_from_its_own_values() {
    let update = Update::replacing_page(json!({ "name": "new" }));
    let setup = Setup::new().source(from_stream(futures::stream::iter([update])));
    let page = Document::from(json!({ "name": "old", "labs": true }));
    let (environment, setup) = ssr::environment_from_page(page, setup);
    let _loader = environment.load(setup).unwrap();
    ssr::begin_hydration(&environment);
    assert_eq!(
        environment.get_all(),
        json!({ "name": "old", "labs": true })
    );
    ssr::finish_hydration(&environment);
    assert_eq!(environment.get_all(), json!({ "name": "new" }));
}
