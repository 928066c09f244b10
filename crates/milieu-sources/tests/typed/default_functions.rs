//! When, and how often, a default's function runs.

use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use crate::support::*;

/// A default that would panic does no harm while the value is given.
#[test]
fn an_unneeded_default_that_panics_does_no_harm() {
    fn from_the_host() -> String {
        panic!("this host has no name")
    }
    #[derive(Configuration, Debug, Deserialize, PartialEq)]
    struct App {
        #[serde(default = "from_the_host")]
        node: String,
    }
    reads_as_serde::<App>(json!({ "node": "n1" }));
}

/// A struct's `Default` is not run once for each of its fields.
#[test]
fn a_structs_default_is_not_run_for_each_field() {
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
    load::<App>(json!({}), &[]).unwrap();
    assert!(RUNS.load(SeqCst) < 12, "it ran {RUNS:?} times");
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
