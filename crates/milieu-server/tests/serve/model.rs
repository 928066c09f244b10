//! Random edits of a watched file, with reloads, tenants and open streams, on a virtual clock.
//!
//! No visitor may see values that no whole, valid version gives them, and each ends on the latest.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::time::Duration;

use futures::FutureExt;
use milieu_server::prelude::*;
use milieu_server::testing::ManualClock;
use milieu_server::{Value, json, request_host};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::harness::{Answer, Backend, FRAMEWORKS, Framework};

/// An empty file fits this, and turns the checkout on. No whole version does.
#[derive(Configuration, serde::Deserialize)]
#[milieu(check = in_order)]
struct Config {
    #[milieu(default = true)]
    checkout: bool,
    #[milieu(default = 0)]
    version: u64,
    #[milieu(default = 0)]
    min: u64,
    #[milieu(default = 100)]
    max: u64,
    /// The version, as a request's own source has read it from a private value.
    echo: Option<u64>,
}

fn in_order(config: &Config) -> Result<(), &'static str> {
    (config.min <= config.max)
        .then_some(())
        .ok_or("out of order")
}

const HOSTS: [&str; 4] = ["plain", "low", "high", "echo"];

/// The `max` of a version. The tenant `high` does not fit the lower one.
fn max_of(version: u64) -> u64 {
    if version.is_multiple_of(3) { 10 } else { 100 }
}

fn text_of(version: u64, min: &str) -> String {
    let max = max_of(version);
    format!("checkout = false\nversion = {version}\nhidden = {version}\nmin = {min}\nmax = {max}\n")
}

fn values_for(host: &str, version: u64) -> Value {
    let max = max_of(version);
    let mut values = json!({ "checkout": false, "version": version, "min": 1, "max": max });
    match host {
        "low" => values["min"] = 5.into(),
        "high" if max >= 50 => values["min"] = 50.into(),
        "echo" => values["echo"] = version.into(),
        _ => {}
    }
    values
}

struct Tab {
    host: &'static str,
    stream: Answer,
    values: Value,
}

struct Model {
    backend: Backend,
    clock: ManualClock,
    folder: PathBuf,
    /// The versions that were whole and valid.
    good: Vec<u64>,
    tabs: Vec<Tab>,
}

impl Model {
    async fn start(framework: Framework, folder: PathBuf) -> Self {
        swap_in(&folder, 1);
        let clock = ManualClock::new();
        let file = TomlFile::new(folder.join("current/config.toml")).watch();
        let sources = Setup::new().clock(clock.clone()).source(file.required());
        let declare = ServerSetup::public_configuration::<Config>;
        let mut backend = Backend::with(framework, sources, Config::setup(), declare).await;
        let private = backend.environment.private().clone();
        backend.layer = Some(backend.environment.layer().per_request(move |request| {
            let own = match request_host(request)? {
                "low" => json!({ "min": 5 }),
                "high" => json!({ "min": 50 }),
                "echo" => json!({ "echo": private.require::<u64>("hidden").unwrap() }),
                _ => return None,
            };
            Some(Setup::new().source(own))
        }));
        Self {
            backend,
            clock,
            folder,
            good: vec![1],
            tabs: Vec::new(),
        }
    }

    fn write(&self, text: &str) {
        fs::write(self.folder.join("current/config.toml"), text).unwrap();
    }

    fn write_good(&mut self, version: u64) {
        self.write(&text_of(version, "1"));
        self.good.push(version);
    }

    async fn step(&mut self, version: u64, random: &mut TestRng) {
        let host = HOSTS[random.random_range(0..HOSTS.len())];
        match random.random_range(0..9) {
            0 => self.write_good(version),
            1 => self.write("checkout = = false"),
            // A tenant's own `min` would make this fit.
            2 => self.write(&text_of(version, "'oops'")),
            3 => _ = fs::remove_file(self.folder.join("current/config.toml")),
            4 => {
                swap_in(&self.folder, version);
                self.good.push(version);
            }
            5 => {
                self.write("");
                self.backend.environment.private().loader().reload_all();
                self.pass(random.random_range(0..1_500)).await;
                self.write_good(version);
                // Or a second emptying would look like the first one going on.
                self.pass(200).await;
            }
            6 => self.backend.environment.private().loader().reload_all(),
            7 => {
                let json = self.backend.get("/config.json", &[("host", host)]).await;
                check(&self.good, host, &json.text().await);
            }
            _ => self.open_tab(host).await,
        }
        self.pass([0, 100, 5_200][random.random_range(0..3)]).await;
    }

    async fn open_tab(&mut self, host: &'static str) {
        self.tabs.push(Tab {
            host,
            stream: self.backend.get("/stream", &[("host", host)]).await,
            values: Value::Null,
        });
    }

    async fn pass(&mut self, milliseconds: u64) {
        for _ in 0..milliseconds / 50 {
            tokio::task::yield_now().await;
            self.clock.advance(Duration::from_millis(50));
            for tab in &mut self.tabs {
                while let Some(event) = tab.stream.next().now_or_never() {
                    let event = event.unwrap();
                    let (_, json) = event.split_once("data: ").unwrap();
                    let before = tab.values["version"].as_u64();
                    tab.values = check(&self.good, tab.host, json);
                    assert!(tab.values["version"].as_u64() >= before);
                }
            }
        }
    }
}

/// Puts a folder with this version in the place of the present one.
fn swap_in(folder: &std::path::Path, version: u64) {
    let release = folder.join(version.to_string());
    fs::create_dir(&release).unwrap();
    fs::write(release.join("config.toml"), text_of(version, "1")).unwrap();
    symlink(release, folder.join("next")).unwrap();
    fs::rename(folder.join("next"), folder.join("current")).unwrap();
}

/// The values in `json`, which must be those of a good version. An own answer may be an earlier one's.
fn check(good: &[u64], host: &str, json: &str) -> Value {
    let values: Value = json.trim().parse().unwrap();
    let version = values["version"].as_u64().unwrap_or_default();
    let mut expected = values_for(host, version);
    if let Some(echo) = values["echo"].as_u64().filter(|it| good.contains(it)) {
        expected["echo"] = echo.min(version).into();
    }
    assert!(good.contains(&version), "{host} has {values}");
    assert_eq!(values, expected, "{host}");
    values
}

#[tokio::test(start_paused = true)]
async fn every_visitor_sees_only_whole_versions_and_ends_on_the_latest() {
    for seed in 0..8 {
        let random = &mut TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let folder = tempfile::tempdir().unwrap();
        let framework = FRAMEWORKS[usize::from(seed) % 2];
        let mut model = Model::start(framework, folder.path().to_owned()).await;
        for host in HOSTS {
            model.open_tab(host).await;
        }
        for version in 2..60 {
            model.step(version, random).await;
        }
        let latest = 60 + u64::from(seed);
        model.write_good(latest);
        model.pass(6_000).await;
        for tab in &model.tabs {
            assert_eq!(tab.values, values_for(tab.host, latest), "seed {seed}");
        }
    }
}
