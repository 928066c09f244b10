//! A tab that follows its back end, also when that serves another build.

use std::collections::BTreeMap;
use std::time::Duration;

use milieu::{
    Configuration, Environment, Error, Feed, IntoSource, Setup, Source, SourceInfo, Value, json,
};
use milieu_sources::{Http, Sse};
use serde::Deserialize;

use crate::support::*;

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Config {
    shop_name: String,
    #[milieu(default = 6)]
    page_size: u32,
    banner: Option<String>,
    #[milieu(default)]
    limits: BTreeMap<String, u8>,
    #[milieu(default)]
    betas: BTreeMap<String, bool>,
    flags: Flags,
}

#[derive(Configuration, Deserialize)]
#[allow(dead_code)]
struct Flags {
    #[milieu(default = true)]
    checkout: bool,
    #[milieu(default = false)]
    labs: bool,
}

struct Page;

impl Source for Page {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        feed.snapshot(json!({
            "shopName": "Fern", "pageSize": 2, "banner": "Sale", "limits": { "cart": 9 },
            "betas": { "search": true }, "flags": { "labs": true },
        }))
    }

    fn info(&self) -> SourceInfo {
        SourceInfo::named("page").reads_inline_block()
    }
}

fn tab(live: impl IntoSource) -> Setup {
    let setup = Setup::new().configuration::<Config>();
    setup.source(Page.required()).source(live.id("live"))
}

/// The new build has renamed `shopName` and `flags.labs`, and retyped `pageSize` and `limits`.
fn of_new_build() -> Value {
    json!({
        "title": "Moss", "page_size": { "wide": 8 }, "banner": null, "limits": { "basket": { "max": 1 } },
        "betas": {}, "flags": { "checkout": false, "lab": false },
    })
}

async fn keeps_its_settings_and_takes_the_rest(environment: &Environment) {
    assert!(soon(|| environment.snapshot().has_new_build()).await);
    let config = environment.require(Config::fields()).unwrap();
    assert_eq!((&*config.shop_name, config.page_size), ("Fern", 2));
    assert_eq!(config.limits, BTreeMap::from([("cart".into(), 9)]));
    assert_eq!((config.banner, config.betas.len()), (None, 0));
    assert_eq!((config.flags.checkout, config.flags.labs), (false, true));
    assert_eq!(error_of(environment, "live"), None);
}

#[tokio::test]
async fn a_stream_of_another_build_keeps_what_is_absent_or_does_not_fit() {
    let host = Mock::start(|_, earlier| {
        let head = "event: snapshot\nreplaces: page\n";
        Reply::events(&match earlier {
            0 | 1 => format!("{head}build: next\ndata: {}\n\n", of_new_build()),
            _ => format!("{head}data: {}\n\n", json!({ "shopName": "Ivy" })),
        })
    })
    .await;
    let environment = start(tab(Sse::new(host.url("/stream"))));
    keeps_its_settings_and_takes_the_rest(&environment).await;
    // The second event is laid over the first, and no longer over the page.
    environment.loader().reload("live").unwrap();
    assert!(soon(|| host.seen("/stream").len() == 2).await);
    environment
        .set_flag_context(Default::default())
        .await
        .unwrap();
    keeps_its_settings_and_takes_the_rest(&environment).await;

    // After a rollback, all is as it was before.
    environment.loader().reload("live").unwrap();
    assert!(soon(|| !environment.snapshot().has_new_build()).await);
    assert_eq!(environment.require(Config::fields().page_size()), Ok(6));
}

#[tokio::test]
async fn so_does_a_followed_file() {
    let host = Mock::start(|_, _| Reply::json(of_new_build()).header("milieu-build", "next")).await;
    let file = Http::new(host.url("/config.json")).follow(Duration::from_secs(30));
    keeps_its_settings_and_takes_the_rest(&start(tab(file))).await;
}

#[tokio::test]
async fn a_key_that_is_removed_from_a_followed_file_goes() {
    let host = Mock::start(|_, earlier| match earlier {
        0 => Reply::json(json!({ "shopName": "Fern", "banner": "New" })),
        _ => Reply::json(json!({ "shopName": "Fern" })),
    })
    .await;
    let file = Http::new(host.url("/config.json")).follow(Duration::from_secs(30));
    let (environment, clock) = start_paused(tab(file.timeout(NEVER)));
    assert!(soon(|| text(&environment, "banner").as_deref() == Some("New")).await);
    assert!(hurry(&clock, || text(&environment, "banner").is_none()).await);
}

#[tokio::test]
async fn a_live_fallback_of_the_inline_block_gets_a_warning() {
    let log = Log::default();
    let chain = Page.or(Http::new("config.json").poll(Duration::from_secs(30)));
    drop(Environment::new().load(log.attach(Setup::new().source(chain))));
    assert!(matches!(&log.take()[..], [only] if only.contains(".follow(interval)")));
}
