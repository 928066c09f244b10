//! When, and how often, a default's function runs.

use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use crate::support::*;

/// The runs are counted, since a native build would catch a panic that stops a browser.
#[test]
fn the_default_of_a_given_value_is_not_made() {
    static RUNS: AtomicU32 = AtomicU32::new(0);
    fn from_the_host() -> String {
        RUNS.fetch_add(1, SeqCst);
        "host".to_owned()
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "from_the_host")]
        node: String,
    }
    reads_as_serde::<App>(json!({ "node": "n1" }));
    assert_eq!(RUNS.load(SeqCst), 0);
}

#[test]
fn a_structs_default_runs_once_in_an_environment() {
    static RUNS: AtomicU32 = AtomicU32::new(0);
    #[derive(Configuration, Deserialize)]
    #[serde(default)]
    #[allow(dead_code)]
    #[rustfmt::skip]
    struct App { a: u8, b: u8, c: u8, d: u8, e: u8, f: u8, g: u8, h: u8, i: u8, j: u8, k: u8, l: u8 }
    impl Default for App {
        fn default() -> Self {
            RUNS.fetch_add(1, SeqCst);
            Self {
                a: 1,
                b: 1,
                c: 1,
                d: 1,
                e: 1,
                f: 1,
                g: 1,
                h: 1,
                i: 1,
                j: 1,
                k: 1,
                l: 1,
            }
        }
    }
    let environment = load::<App>(json!({}), &[]).unwrap();
    environment.upsert("a", 2).unwrap();
    assert_eq!(whole::<App>(&environment).a, 2);
    assert_eq!(environment.require(App::keys().b()), Ok(1));
    assert_eq!(environment.require("c"), Ok(1));
    assert_eq!(RUNS.load(SeqCst), 1);
}

/// Two fields that one call of `Default` generates together still belong together.
#[test]
fn a_generated_pair_comes_from_one_call() {
    #[derive(Configuration, Deserialize)]
    #[serde(default)]
    struct Pair {
        lock: u32,
        opener: u32,
    }
    impl Default for Pair {
        fn default() -> Self {
            static NEXT: AtomicU32 = AtomicU32::new(0);
            let serial = NEXT.fetch_add(1, SeqCst);
            Self {
                lock: serial,
                opener: serial,
            }
        }
    }
    let pair = read::<Pair>(json!({}), &[]);
    assert_eq!(pair.lock, pair.opener);
}

fn fresh() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    NEXT.fetch_add(1, SeqCst)
}

#[derive(Configuration, Deserialize)]
struct Cookies {
    #[serde(default = "fresh")]
    salt: u32,
}

/// A default that differs on each call has one value in an environment, however it is read.
#[test]
fn a_generated_default_is_the_same_in_every_read() {
    let environment = load::<Cookies>(json!({}), &[]).unwrap();
    assert_eq!(
        environment.require(Cookies::keys().salt()),
        Ok(whole::<Cookies>(&environment).salt)
    );
    assert_eq!(
        whole::<Cookies>(&environment).salt,
        whole::<Cookies>(&environment).salt
    );
}

/// A generated default has one value inside an optional section too.
#[test]
fn a_generated_default_in_an_optional_section_is_the_same_in_every_read() {
    #[derive(Configuration, Deserialize)]
    struct App {
        cookies: Option<Cookies>,
    }
    let environment = load::<App>(json!({ "cookies": {} }), &[]).unwrap();
    let salt = || whole::<App>(&environment).cookies.unwrap().salt;
    assert_eq!(
        environment.require(App::keys().cookies().salt()),
        Ok(salt())
    );
    assert_eq!(salt(), salt());
}

#[test]
fn each_item_of_a_list_has_a_generated_default_of_its_own_that_stays() {
    #[derive(Configuration, Deserialize)]
    struct App {
        jars: Vec<Cookies>,
    }
    let environment = load::<App>(json!({ "jars": [{}, {}] }), &[]).unwrap();
    let salts = || -> Vec<u32> {
        whole::<App>(&environment)
            .jars
            .iter()
            .map(|it| it.salt)
            .collect()
    };
    assert_ne!(salts()[0], salts()[1]);
    assert_eq!(salts(), salts());
}

#[test]
fn a_generated_default_is_the_same_by_path_in_a_scope_and_after_a_change() {
    let environment = load::<Cookies>(json!({}), &[]).unwrap();
    let salt = whole::<Cookies>(&environment).salt;
    environment.upsert("other", 1).unwrap();
    assert_eq!(environment.require("salt"), Ok(salt));
    assert_eq!(
        environment.scope().require(Cookies::keys().salt()),
        Ok(salt)
    );
    assert_ne!(
        read::<Cookies>(json!({}), &[]).salt,
        salt,
        "another environment has its own"
    );
}

#[test]
fn a_generated_default_without_clone_stays_if_it_can_be_read_back() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Serial(u32);
    fn serial() -> Serial {
        Serial(fresh())
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        #[serde(default = "serial")]
        serial: Serial,
    }
    let environment = load::<App>(json!({}), &[]).unwrap();
    assert_eq!(
        whole::<App>(&environment).serial,
        whole::<App>(&environment).serial
    );
}

#[test]
fn the_default_of_a_section_or_enum_that_is_given_in_full_is_not_made() {
    static RUNS: AtomicU32 = AtomicU32::new(0);
    fn never<T>() -> T {
        RUNS.fetch_add(1, SeqCst);
        panic!("this default is not needed")
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct Db {
        host: String,
        port: u16,
    }
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(tag = "kind")]
    enum Cache {
        Redis { port: u16 },
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "never")]
        db: Db,
        #[serde(default = "never")]
        replica: Option<Db>,
        #[serde(default = "never")]
        cache: Cache,
        #[serde(default = "never")]
        hosts: Vec<String>,
    }
    let db = json!({ "host": "db.test", "port": 1 });
    reads_as::<App>(
        json!({ "db": { "host": "db.test" }, "replica": db.to_string(), "cache": { "kind": "Redis" } }),
        &[
            ("APP_DB__PORT", "1"),
            ("APP_CACHE__PORT", "2"),
            ("APP_HOSTS", "a"),
        ],
        json!({ "db": db, "replica": db, "cache": { "kind": "Redis", "port": 2 }, "hosts": ["a"] }),
    );
    assert_eq!(RUNS.load(SeqCst), 0);
}
