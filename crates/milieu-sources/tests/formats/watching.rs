//! Watched files and folders, on a virtual clock.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::time::{Duration, Instant};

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

    /// Waits for a real event. Only the short pause after one ends, never the one for the next poll.
    #[track_caller]
    fn gets_by_event(&mut self, values: milieu::Value) {
        let start = Instant::now();
        while self.environment.get_all() != values {
            assert!(
                start.elapsed() < Duration::from_secs(60),
                "no event has come"
            );
            self.pool.run_until_stalled();
            match self.clock.next_timer() {
                Some(pause) if pause.as_secs() == 0 => self.clock.advance(pause),
                _ => std::thread::sleep(Duration::from_millis(1)),
            }
        }
    }

    /// Has the source read at once.
    fn reload(&mut self) {
        self.environment.loader().reload_all();
        self.pool.run_until_stalled();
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

#[test]
fn an_emptied_file_is_waited_for_after_a_failure_and_a_reload() {
    let before: [fn(&Path); 3] = [
        |_| {},
        |file| fs::write(file, "on = = false").unwrap(),
        |file| fs::remove_file(file).unwrap(),
    ];
    for edit in before {
        let folder = folder_of(&[("a.toml", b"on = false")]);
        let file = folder.path().join("a.toml");
        let mut harness = Harness::load(Setup::new().source(TomlFile::new(&file).watch()));
        edit(&file);
        harness.advance(NEXT_POLL);
        fs::write(&file, "\n").unwrap();
        harness.reload();
        harness.advance(Duration::from_millis(1900));
        assert_eq!(harness.environment.get_all(), json!({ "on": false }));
        harness.advance(Duration::from_millis(300));
        assert_eq!(harness.environment.get_all(), json!({}));
    }
}

#[test]
fn an_emptied_file_that_is_filled_line_by_line_counts_once_the_writer_rests() {
    let folder = folder_of(&[("a.toml", b"on = false")]);
    let file = folder.path().join("a.toml");
    let mut harness = Harness::load(Setup::new().source(TomlFile::new(&file).watch()));
    fs::write(&file, "").unwrap();
    harness.reload();
    for text in ["a = 1", "a = 1\nb = 2", "a = 1\nb = 2\non = false"] {
        fs::write(&file, text).unwrap();
        harness.clock.advance(Duration::from_millis(50));
        harness.pool.run_until_stalled();
        assert_eq!(harness.environment.get_all(), json!({ "on": false }));
    }
    harness.advance(Duration::from_millis(200));
    assert_eq!(
        harness.environment.get_all(),
        json!({ "a": 1, "b": 2, "on": false })
    );
}

#[test]
fn a_key_that_is_emptied_or_removed_is_waited_for_beside_an_empty_one() {
    let edits: [fn(&Path); 2] = [
        |it| fs::write(it, "").unwrap(),
        |it| fs::remove_file(it).unwrap(),
    ];
    for edit in edits {
        let folder = folder_of(&[("on", b"false"), ("banner", b"")]);
        let mut harness = Harness::load(Setup::new().source(KeyFolder::new(folder.path()).watch()));
        edit(&folder.path().join("on"));
        harness.reload();
        harness.advance(Duration::from_millis(1900));
        assert_eq!(harness.environment.get_all(), json!({ "on": "false" }));
        harness.advance(Duration::from_millis(300));
        assert_eq!(harness.environment.get_all(), json!({}));
    }
}

/// Writes one version of a volume in the kubelet's order: new folder, swap of `..data`, old folder removed.
fn kubelet_writes(volume: &Path, version: u32, keys: &[(&str, &str)]) {
    let name = format!("..{version}");
    fs::create_dir_all(volume.join(&name)).unwrap();
    for (key, text) in keys {
        fs::write(volume.join(&name).join(key), text).unwrap();
    }
    let old = fs::read_link(volume.join("..data"));
    symlink(name, volume.join("..data_tmp")).unwrap();
    fs::rename(volume.join("..data_tmp"), volume.join("..data")).unwrap();
    for (key, _) in keys {
        _ = symlink(format!("..data/{key}"), volume.join(key));
    }
    if let Ok(old) = old {
        fs::remove_dir_all(volume.join(old)).unwrap();
    }
}

#[test]
fn a_config_map_with_an_emptied_key_arrives_at_once() {
    let volume = folder_of(&[]);
    kubelet_writes(volume.path(), 1, &[("version", "1"), ("banner", "Sale")]);
    let mut harness = Harness::load(Setup::new().source(KeyFolder::new(volume.path()).watch()));
    kubelet_writes(volume.path(), 2, &[("version", "2"), ("banner", "")]);
    harness.reload();
    assert_eq!(harness.environment.get_all(), json!({ "version": "2" }));
}

/// This is a race, which a sound reader passes every time.
#[test]
fn a_config_map_is_never_read_half_removed_also_when_it_is_mounted_inside_another() {
    let outer = folder_of(&[]);
    kubelet_writes(outer.path(), 0, &[("name", "Fern")]);
    let inner = outer.path().join("flags");
    let keys = [("a", "1"), ("b", "1"), ("c", "1"), ("d", "1")];
    kubelet_writes(&inner, 0, &keys);
    let whole = json!({ "name": "Fern", "flags": { "a": "1", "b": "1", "c": "1", "d": "1" } });
    let read = || crate::load(KeyFolder::new(outer.path())).map(|it| it.get_all());
    assert_eq!(read().unwrap(), whole);

    let kubelet =
        std::thread::spawn(move || (1..3000).for_each(|it| kubelet_writes(&inner, it, &keys)));
    while !kubelet.is_finished() {
        match read() {
            Ok(values) => assert_eq!(values, whole),
            Err(error) => assert!(error.contains("replaced during each read"), "{error}"),
        }
    }
    kubelet.join().unwrap();
}

#[test]
fn events_come_from_a_folder_that_has_replaced_the_files_own() {
    let root = folder_of(&[("conf/a.toml", b"n = 1"), ("new/a.toml", b"n = 2")]);
    let at = |name: &str| root.path().join(name);
    let mut harness = Harness::load(Setup::new().source(TomlFile::new(at("conf/a.toml")).watch()));
    fs::rename(at("conf"), at("old")).unwrap();
    harness.reload();
    fs::rename(at("new"), at("conf")).unwrap();
    harness.gets_by_event(json!({ "n": 2 }));
    fs::write(at("conf/a.toml"), "n = 3").unwrap();
    harness.gets_by_event(json!({ "n": 3 }));
}

#[test]
fn events_come_from_a_subfolder_and_from_a_new_one() {
    let root = folder_of(&[("keys/api/url", b"a")]);
    let keys = root.path().join("keys");
    let mut harness = Harness::load(Setup::new().source(KeyFolder::new(&keys).watch()));
    fs::write(keys.join("api/url"), "b").unwrap();
    harness.gets_by_event(json!({ "api": { "url": "b" } }));
    fs::create_dir(keys.join("db")).unwrap();
    for host in ["c", "d"] {
        fs::write(keys.join("db/host"), host).unwrap();
        harness.gets_by_event(json!({ "api": { "url": "b" }, "db": { "host": host } }));
    }
}
