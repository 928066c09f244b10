//! The cache and private values.

use std::sync::{Arc, Mutex};

use milieu::{
    CacheStorage, ConfiguredSource, Environment, Error, IntoSource, Setup, SourceCache, Value,
    from_fn, json,
};

use crate::support::*;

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

fn load(source: ConfiguredSource) -> Environment {
    let environment = Environment::new();
    Manual::load(&environment, Setup::new().source(source)).step();
    environment
}

#[test]
fn private_values_are_not_saved_wherever_private_is_said() {
    let is_saved = |wrap: fn(SourceCache, Value) -> ConfiguredSource| {
        let storage = Memory::default();
        let environment = load(wrap(
            SourceCache::new(storage.clone()),
            json!({ "voucher": "quince" }),
        ));
        assert_eq!(text(&environment, "voucher").as_deref(), Some("quince"));
        storage.read().unwrap().is_some()
    };
    assert!(is_saved(|cache, values| cache.around(values)));
    assert!(!is_saved(|cache, values| cache.around(values.private())));
    assert!(!is_saved(|cache, values| cache.around(values).private()));
    assert!(!is_saved(
        |cache, values| cache.around(values.private().or(json!({})))
    ));
    assert!(!is_saved(|cache, values| cache
        .around(values)
        .or(json!({}))
        .private()));
}

#[test]
fn an_entry_from_before_the_source_was_private_is_removed_and_not_shown() {
    let storage = Memory::default();
    load(SourceCache::new(storage.clone()).around(json!({ "voucher": "quince" })));
    let down = from_fn(|_| async { Err::<Value, _>(Error::new("down")) });
    let environment = load(SourceCache::new(storage.clone()).around(down).private());
    assert_eq!(
        (text(&environment, "voucher"), storage.read().unwrap()),
        (None, None)
    );
}
