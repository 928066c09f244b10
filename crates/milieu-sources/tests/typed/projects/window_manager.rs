//! A window manager with maps keyed by numbers and enums, renamed fields, tuples and untagged colours.

use std::collections::HashMap;

use crate::support::*;

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Tiler {
    #[serde(alias = "focused_frame_px", skip_serializing_if = "Option::is_none")]
    frame_px: Option<i32>,
    #[serde(alias = "focused_frame_tints")]
    frame_tints: Option<Tints>,
    screens: Option<Vec<Screen>>,
    screen_order: Option<HashMap<usize, String>>,
    glide: Option<Glide>,
    popup_shape: Option<Shape>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Tints {
    alone: Option<Tint>,
    piled: Option<Tint>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
enum Tint {
    Parts { red: u8, green: u8, blue: u8 },
    Code(Code),
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Code(String);

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Screen {
    title: String,
    plan_by_count: Option<HashMap<usize, Plan>>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
enum Plan {
    Halves,
    Stripes,
    WideCentre,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Glide {
    millis: PerMotion<u64>,
    curve: Option<(f64, f64, f64, f64)>,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
enum PerMotion<T> {
    Each(HashMap<Motion, T>),
    All(T),
}

#[derive(Configuration, Debug, Deserialize, Eq, Hash, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
enum Motion {
    Slide,
    FadeOut,
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
#[serde(untagged)]
enum Shape {
    Like(Plan),
    Ratio(i32, i32),
}

fn document() -> Value {
    json!({
        "focused_frame_px": 6,
        "focused_frame_tints": { "alone": { "red": 66, "green": 165, "blue": 245 }, "piled": "#00a542" },
        "screens": [{ "title": "I", "plan_by_count": { "1": "Halves", "4": "Stripes" } }],
        "glide": { "millis": 250, "curve": [0.3, 0.0, 0.6, 1.0] },
    })
}

#[test]
fn numbers_in_variable_names_are_map_keys_where_there_is_a_map() {
    let pairs = [
        ("APP_SCREEN_ORDER__0", "1001"),
        ("APP_SCREEN_ORDER__2", "DEL4"),
        ("APP_SCREENS__0__PLAN_BY_COUNT__7", "WideCentre"),
    ];
    let expected = with(
        document(),
        "screen_order",
        json!({ "0": "1001", "2": "DEL4" }),
    );
    let environment = reads_as::<Tiler>(
        document(),
        &pairs,
        with(expected, "screens.0.plan_by_count.7", json!("WideCentre")),
    );
    assert_eq!(
        environment.get(Tiler::keys().screen_order()),
        Ok(whole::<Tiler>(&environment).screen_order)
    );
    assert_eq!(environment.get(Tiler::keys().frame_px()), Ok(Some(6)));
}

#[test]
fn a_variable_under_the_new_name_merges_with_a_section_under_the_old_one() {
    let expected = with(document(), "focused_frame_tints.alone.red", json!(1));
    let environment = reads_as::<Tiler>(
        document(),
        &[("APP_FRAME_TINTS__ALONE__RED", "1")],
        expected,
    );
    let tints = whole::<Tiler>(&environment).frame_tints.unwrap();
    assert_eq!(
        environment.get(Tiler::keys().frame_tints().piled()),
        Ok(tints.piled)
    );
}

#[test]
fn variables_fill_an_untagged_map_with_enum_keys() {
    let pairs = [
        ("APP_GLIDE__MILLIS__SLIDE", "100"),
        ("APP_GLIDE__MILLIS__FADE_OUT", "40"),
    ];
    reads_as::<Tiler>(
        document(),
        &pairs,
        with(
            document(),
            "glide.millis",
            json!({ "slide": 100, "fade_out": 40 }),
        ),
    );
}

#[test]
fn variables_set_tuples() {
    let expected = with(
        with(document(), "glide.curve.1", json!(0.25)),
        "popup_shape",
        json!([16, 9]),
    );
    reads_as::<Tiler>(
        document(),
        &[("APP_GLIDE__CURVE__1", "0.25"), ("APP_POPUP_SHAPE", "16,9")],
        expected,
    );
}
