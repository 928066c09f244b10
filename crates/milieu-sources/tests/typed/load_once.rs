//! The reader behind `load` has no layer of defaults beneath it, and gives what the provider gives.
//! `agreement` compares the two on random documents; here are the defaults that merge.

use std::cell::RefCell;
use std::collections::BTreeMap;

use futures::executor::block_on;
use milieu::adapter::load_once;
use milieu::{Error, ErrorKind};
use milieu_sources::ConfigurationExt;

use crate::support::*;

#[derive(Clone, Configuration, Debug, Deserialize, PartialEq)]
#[serde(tag = "kind")]
enum Cache {
    Memory { size: u8, ttl: u8 },
    Disk { folder: String },
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Plain {
    a: u8,
    b: u8,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Section {
    #[milieu(default = 1)]
    own: u8,
    other: u8,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct App {
    #[milieu(default = 12, check = is_even)]
    page_size: u32,
    #[milieu(default = ["a", "b"])]
    hosts: Vec<String>,
    #[milieu(default = BTreeMap::from([("EUR".to_owned(), 1)]))]
    rates: BTreeMap<String, u8>,
    #[milieu(default = Cache::Memory { size: 1, ttl: 2 })]
    cache: Cache,
    #[milieu(default = Plain { a: 1, b: 2 })]
    plain: Plain,
    #[milieu(default = Section { own: 5, other: 6 })]
    section: Section,
    optional: Option<Section>,
}

fn is_even(size: &u32) -> Result<(), &'static str> {
    if size.is_multiple_of(2) {
        Ok(())
    } else {
        Err("it is odd")
    }
}

#[test]
fn each_kind_of_default_is_completed_or_refused_as_by_the_provider() {
    let documents = json!([
        {},
        { "PAGE_SIZE": "2" }, { "pageSize": null }, { "pageSize": "" }, { "pageSize": 3 }, { "pageSize": {} },
        { "hosts": "x,y" }, { "hosts": { "1": "x" } }, { "hosts": { "2": "x" } }, { "hosts": { "4": "x" } },
        { "rates": { "CHF": 2 } }, { "rates": { "eur": 2 } }, { "rates": { "EUR": null } }, { "rates": "{\"X\": 1}" },
        { "cache": { "ttl": 9 } }, { "cache": { "kind": "Disk" } }, { "cache": { "kind": "Disk", "folder": "/" } },
        { "plain": { "b": 9 } }, { "plain": { "b": "x" } }, { "plain": 1 },
        { "section": { "other": 9 } }, { "section": null }, { "section": [7, 8] }, { "section": "x" },
        { "optional": {} }, { "optional": { "other": 1 } }, { "pagSize": 2, "optional": { "othre": 1 } },
    ]);
    let documents = documents.as_array().unwrap();
    let accepted = documents
        .iter()
        .filter(|it| loads_once_as_the_provider::<App>(it));
    assert_eq!(accepted.count(), 18);
}

#[test]
fn the_keys_of_the_block_find_those_of_a_default_and_the_keys_of_a_file_do_not() {
    let values = || Ok(json!({ "rates": { "eur": 2 } }).into());
    let no_block = Err(Error::new("no block"));
    let from_block: App = block_on(load_once(
        "config",
        values(),
        async { unreachable!() },
        |_| {},
    ))
    .unwrap();
    assert_eq!(from_block.rates, BTreeMap::from([("EUR".to_owned(), 2)]));

    thread_local!(static LOG: RefCell<String> = const { RefCell::new(String::new()) });
    let log = |warning: &Error| LOG.with_borrow_mut(|log| *log += &warning.to_string());
    let from_file: App = block_on(load_once("config", no_block, async { values() }, log)).unwrap();
    assert_eq!(from_file.rates.len(), 2);
    assert!(LOG.take().contains("has two entries"));
}

#[test]
fn a_failure_of_both_documents_lists_the_file_first() {
    let (block, file) = (Err(Error::new("no block")), async {
        Err(Error::new("no file"))
    });
    let error = block_on(load_once::<App>("config", block, file, |_| {})).unwrap_err();
    assert_eq!(
        (error.kind(), error.source_id()),
        (ErrorKind::Source, Some("config"))
    );
    assert_eq!(
        milieu::adapter::list_problems(&error),
        ["no file", "no block"]
    );
}

#[test]
fn outside_a_browser_it_names_from_env() {
    let error = block_on(App::load()).unwrap_err();
    assert!(error.to_string().contains("`from_env`"), "{error}");
}
