//! Values that a typed configuration has refused, and their way back into force.

use milieu::{Configuration, IntoSource, Setup, json};
use serde::Deserialize;

use crate::support::{Remote, Rig};

#[derive(Configuration, Deserialize)]
#[milieu(check = is_in_order)]
struct Range {
    low: u32,
    high: u32,
    #[serde(default)]
    paused: bool,
}

fn is_in_order(range: &Range) -> Result<(), &'static str> {
    if range.low <= range.high || range.paused {
        return Ok(());
    }
    Err("low is above high")
}

/// A ready range from 1 to 5, with the live sources `a` and `b` above it.
fn rig() -> (Rig, Remote, Remote) {
    let (a, b) = (Remote::default(), Remote::default());
    let rig = Rig::with(|_| {
        Setup::new()
            .configuration::<Range>()
            .defaults(json!({ "low": 1, "high": 5 }))
            .source(a.clone().live().id("a"))
            .source(b.clone().live().id("b"))
    });
    assert!(rig.env.status().is_ready());
    (rig, a, b)
}

fn has_error(rig: &Rig, id: &str) -> bool {
    rig.env.snapshot().source(id).unwrap().error().is_some()
}

#[test]
fn refused_values_come_into_force_once_another_layer_makes_room() {
    let (rig, a, b) = rig();
    a.feed().snapshot(json!({ "low": 7 })).unwrap_err();
    assert_eq!(rig.env.get("low"), Ok(Some(1)));
    assert!(has_error(&rig, "a"));

    b.feed().snapshot(json!({ "high": 9 })).unwrap();
    assert_eq!(rig.env.get("low"), Ok(Some(7)));
    assert!(!has_error(&rig, "a"));
}

#[test]
fn newer_values_replace_refused_ones() {
    let (rig, a, b) = rig();
    a.feed().snapshot(json!({ "low": 7 })).unwrap_err();
    a.feed().snapshot(json!({ "low": 2 })).unwrap();
    b.feed().snapshot(json!({ "high": 9 })).unwrap();
    assert_eq!(rig.env.get("low"), Ok(Some(2)));
}

#[test]
fn a_sound_patch_gets_through_while_earlier_values_stay_refused() {
    let (rig, a, _) = rig();
    a.feed().patch(json!({ "low": "many" })).unwrap_err();
    a.feed().patch(json!({ "paused": true })).unwrap();
    assert_eq!(rig.env.get("paused"), Ok(Some(true)));
    assert_eq!(rig.env.get("low"), Ok(Some(1)));
    assert!(has_error(&rig, "a"));
}

#[test]
fn a_refused_write_is_not_tried_again() {
    let (rig, a, _) = rig();
    rig.env.upsert("low", 7).unwrap_err();
    a.feed().snapshot(json!({ "high": 9 })).unwrap();
    assert_eq!(rig.env.get("low"), Ok(Some(1)));
}
