//! Compiles `Unleash`, `Ofrep` and `Cache` outside their crate, where only public items are in
//! reach. So an outsider can build whatever they do.

#![allow(unused, unreachable_pub, reason = "most of the copy is never called")]

// The copied files name these as `crate::client` and `super::WebStorage`.
use milieu_sources::{WebStorage, client};

#[path = "../src/page/cache.rs"]
mod cache;
#[path = "../src/flags/mod.rs"]
mod flags;
#[path = "../src/request_options.rs"]
mod request_options;
#[path = "../src/sync.rs"]
mod sync;

use milieu::{Environment, IntoSource, Setup};

#[test]
fn the_copies_are_flag_services_and_so_need_a_path() {
    let setup = Setup::new()
        .source(flags::Unleash::new("/unleash").id("unleash"))
        .source(flags::Ofrep::new("/ofrep").id("ofrep"));
    let environment = Environment::new();
    let _loader = environment.load(setup).unwrap();
    for id in ["unleash", "ofrep"] {
        let status = environment.loader().source(id).unwrap();
        let error = status.error().unwrap().to_string();
        assert!(error.contains("flag service"), "{error}");
    }
}
