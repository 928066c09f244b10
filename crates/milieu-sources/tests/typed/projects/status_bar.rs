//! A status bar that flattens shared values beside `deny_unknown_fields`, and two parts into each list item.

use std::collections::HashMap;
use std::sync::Arc;

use crate::support::*;

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
struct Ribbon {
    #[serde(flatten)]
    look: Look,
    #[serde(default)]
    tap_gap_ms: u64,
    #[serde(default, rename = "tile")]
    tiles: Vec<Tile>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Look {
    #[serde(default, deserialize_with = "resolved_palette")]
    palette: Arc<Palette>,
    #[serde(default)]
    glyphs: Arc<HashMap<String, Glyph>>,
    #[serde(default = "glyph_frame")]
    glyph_frame: Arc<String>,
}

fn glyph_frame() -> Arc<String> {
    Arc::new("{glyph}".into())
}

#[derive(Debug, Default, PartialEq)]
struct Palette {
    shades: Vec<u8>,
}

fn resolved_palette<'de, D: Deserializer<'de>>(from: D) -> Result<Arc<Palette>, D::Error> {
    #[derive(Deserialize)]
    struct Choice {
        preset: String,
        #[serde(default)]
        brighten_by: u8,
    }
    let choice = Choice::deserialize(from)?;
    Ok(Arc::new(Palette {
        shades: vec![choice.preset.len() as u8, choice.brighten_by],
    }))
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Glyph {
    One(String),
    Steps(Vec<String>),
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Tile {
    #[serde(flatten)]
    usual: Usual,
    #[serde(flatten)]
    gauge: Gauge,
}

#[derive(Configuration, Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
struct Usual {
    wake_code: Option<i32>,
    join_next: bool,
    only_if: Option<String>,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(tag = "tile", rename_all = "snake_case", deny_unknown_fields)]
enum Gauge {
    Clock {
        zone: Option<String>,
    },
    Charge {
        cell: String,
        warn_below: f64,
        every: Every,
    },
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Every {
    Seconds(u32),
    Word(String),
}

fn document() -> Value {
    json!({
        "palette": { "preset": "dusk" }, "glyphs": { "cell_low": "!", "cellFull": ["a", "b"] },
        "tile": [{ "tile": "clock", "join_next": true }, { "tile": "charge", "cell": "BAT0", "warn_below": 15, "every": "once" }],
    })
}

#[test]
fn variables_reach_flattened_values_behind_a_reader_function() {
    let expected = with(
        with(document(), "palette.brighten_by", json!(9)),
        "tap_gap_ms",
        json!(200),
    );
    let environment = reads_as::<Ribbon>(
        document(),
        &[("APP_PALETTE__BRIGHTEN_BY", "9"), ("APP_TAP_GAP_MS", "200")],
        expected,
    );
    let ribbon = whole::<Ribbon>(&environment);
    assert_eq!(
        environment.require(Ribbon::keys().look().palette()),
        Ok(ribbon.look.palette.clone())
    );
    assert_eq!(
        environment.require(Ribbon::keys().look().glyph_frame()),
        Ok(glyph_frame())
    );
    assert_eq!(environment.require(Ribbon::keys().look()), Ok(ribbon.look));
}

#[test]
fn variables_reach_both_flattened_parts_of_an_item() {
    let pairs = [
        ("APP_TILE__1__WAKE_CODE", "-4"),
        ("APP_TILE__1__ONLY_IF", "true"),
        ("APP_TILE__1__CELL", "0"),
        ("APP_TILE__1__WARN_BELOW", "7.5"),
    ];
    let tile = json!({ "tile": "charge", "cell": "0", "warn_below": 7.5, "every": "once", "wake_code": -4, "only_if": "true" });
    reads_as::<Ribbon>(document(), &pairs, with(document(), "tile.1", tile));
}

#[test]
fn a_number_in_a_variable_takes_the_numeric_variant_that_comes_first() {
    reads_as::<Ribbon>(
        document(),
        &[("APP_TILE__1__EVERY", "30")],
        with(document(), "tile.1.every", json!(30)),
    );
}

#[test]
fn a_wrong_value_in_a_flattened_variant_is_refused_with_its_variable() {
    let error = refusal::<Ribbon>(
        document(),
        &[
            ("APP_TILE__1__WARN_BELOW", "low"),
            ("APP_TILE__1__WAKE_CODE", "4"),
        ],
    );
    assert!(error.contains("app_tile__1__warn_below"), "{error}");
}
