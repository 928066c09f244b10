//! Costs that must stay in proportion. They are counted, not timed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use milieu::{Configuration, Environment, IntoSource, Setup, from_fn, json};
use serde::Deserialize;

use crate::support::*;

/// An update that lost a race to each small write would be validated again and again.
#[test]
fn an_update_beside_a_stream_of_writes_is_validated_once() {
    static VALIDATIONS: AtomicUsize = AtomicUsize::new(0);
    fn count_new_prices(prices: &Prices) -> Result<(), &'static str> {
        if prices.0.contains(&2) {
            VALIDATIONS.fetch_add(1, Relaxed);
        }
        Ok(())
    }
    #[derive(Configuration, Deserialize)]
    #[milieu(check = count_new_prices)]
    struct Prices(Vec<u32>);
    #[derive(Configuration, Deserialize)]
    #[allow(dead_code)]
    struct Shop {
        prices: Prices,
    }
    let (environment, tap) = (Environment::new(), Tap::default());
    let setup = Setup::new()
        .configuration::<Shop>()
        .defaults(json!({ "prices": [1] }));
    let _load = Manual::load(&environment, setup.source(tap.clone().live()));
    let is_done = AtomicBool::new(false);
    std::thread::scope(|threads| {
        threads.spawn(|| {
            for beat in (0..100_000).take_while(|_| !is_done.load(Relaxed)) {
                environment.upsert("beat", beat).unwrap();
            }
        });
        while environment.get::<u32>("beat") == Ok(None) {
            std::thread::yield_now();
        }
        tap.snapshot(json!({ "prices": vec![2; 20_000] }));
        is_done.store(true, Relaxed);
    });
    assert_eq!(
        (environment.get("prices.7"), VALIDATIONS.load(Relaxed)),
        (Ok(Some(2)), 1)
    );
}

#[test]
fn any_number_of_reload_calls_in_a_row_cause_one_fetch() {
    let fetches = Arc::new(AtomicUsize::new(0));
    let counter = fetches.clone();
    let source =
        from_fn(move |_| std::future::ready(json!({ "n": counter.fetch_add(1, Relaxed) })));
    let environment = Environment::new();
    let mut load = Manual::load(&environment, Setup::new().source(source.id("it")));
    for _ in 0..100_000 {
        environment.loader().reload("it").unwrap();
    }
    load.step();
    assert_eq!(fetches.load(Relaxed), 2);
}
