//! Changes are found here by polling, on a virtual clock. The browser tests rely on real events.

use std::fs;
use std::os::unix::fs::symlink;
use std::time::Duration;

use futures::executor::LocalPool;
use futures::task::LocalSpawnExt;
use milieu::testing::ManualClock;
use milieu::{Environment, IntoSource, Setup, json};
use milieu_sources::{KeyFolder, TomlFile, YamlFile};

use crate::folder::folder_of;

const NEXT_POLL: Duration = Duration::from_millis(5200);

struct Harness {
    environment: Environment,
    clock: ManualClock,
    pool: LocalPool,
}

impl Harness {
    fn load(setup: Setup) -> Self {
        let (environment, clock, pool) = (Environment::new(), ManualClock::new(), LocalPool::new());
        let loader = environment.load(setup.clock(clock.clone())).unwrap();
        pool.spawner().spawn_local(loader).unwrap();
        Self {
            environment,
            clock,
            pool,
        }
    }

    fn advance(&mut self, duration: Duration) {
        for _ in 0..duration.as_millis() / 50 {
            self.pool.run_until_stalled();
            self.clock.advance(Duration::from_millis(50));
        }
    }
}

#[test]
fn a_file_is_followed_and_a_broken_one_keeps_the_last_values() {
    let folder = folder_of(&[("a.toml", b"a = 1"), ("b.yaml", b"b: 1")]);
    let (toml, yaml) = (folder.path().join("a.toml"), folder.path().join("b.yaml"));
    let setup = Setup::new()
        .source(TomlFile::new(&toml).watch().required())
        .source(YamlFile::new(&yaml).watch().required());
    let mut harness = Harness::load(setup);
    fs::write(&toml, "a = 2").unwrap();
    fs::write(&yaml, "b: [").unwrap();
    harness.advance(NEXT_POLL);
    assert_eq!(harness.environment.get_all(), json!({ "a": 2, "b": 1 }));
}

#[test]
fn an_empty_file_counts_only_if_it_stays_empty() {
    let folder = folder_of(&[("a.toml", b"labs = true")]);
    let file = folder.path().join("a.toml");
    let mut harness = Harness::load(Setup::new().source(TomlFile::new(&file).watch()));
    fs::write(&file, "").unwrap();
    harness.advance(Duration::from_secs(1));
    assert_eq!(harness.environment.get_all(), json!({ "labs": true }));
    harness.advance(NEXT_POLL + Duration::from_secs(2));
    assert_eq!(harness.environment.get_all(), json!({}));
}

#[test]
fn the_keys_of_a_config_map_change_as_one() {
    let folder = folder_of(&[
        ("..1/a", b"1"),
        ("..1/gone", b"1"),
        ("..2/a", b"2"),
        ("..2/new", b"2"),
    ]);
    let at = |name: &str| folder.path().join(name);
    symlink("..1", at("..data")).unwrap();
    symlink("..data/a", at("a")).unwrap();
    symlink("..data/gone", at("gone")).unwrap();
    let mut harness = Harness::load(Setup::new().source(KeyFolder::new(folder.path()).watch()));
    assert_eq!(
        harness.environment.get_all(),
        json!({ "a": "1", "gone": "1" })
    );

    // Kubernetes mends the keys' own links only after the swap.
    symlink("..2", at("..data_tmp")).unwrap();
    fs::rename(at("..data_tmp"), at("..data")).unwrap();
    harness.advance(NEXT_POLL);
    assert_eq!(
        harness.environment.get_all(),
        json!({ "a": "2", "new": "2" })
    );
}
