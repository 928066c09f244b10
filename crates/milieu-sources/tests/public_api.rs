//! Compiles `Unleash`, `Ofrep` and `Cache` outside their crate, where only public items are in
//! reach. So an outsider can build whatever they do.

#![allow(
    unused,
    unreachable_pub,
    reason = "most of the copy is never called"
)]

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

use milieu::{Environment, FlagState, Setup};

#[test]
fn the_copied_flag_services_are_sources() {
    let setup = Setup::new()
        .source(flags::Unleash::new("/unleash").token("token"))
        .source(flags::Ofrep::new("/ofrep"));
    let environment = Environment::new();
    let _loader = environment.load(setup).unwrap();
    assert_eq!(environment.snapshot().sources().len(), 2);
    assert_eq!(environment.flag("flags.search"), FlagState::Pending);
}
