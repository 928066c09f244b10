//! A terminal with lenient hand-written readers, a flattened enum, a generic pair and fields for one platform.

use crate::support::*;

#[derive(Configuration, Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
struct Console {
    margin: Pair<u8>,
    ink: Ink,
    chords: Chords,
    spotters: Vec<Spotter>,
    #[cfg(unix)]
    control_pipe: bool,
    #[cfg(windows)]
    legacy_host: NotOnThisPlatform,
    #[serde(flatten)]
    session: Session,
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
struct Pair<T: Default> {
    across: T,
    down: T,
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
struct Session {
    launch: Option<Launch>,
    kept_rows: u32,
    caption: String,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Launch {
    Bare(String),
    Full {
        binary: String,
        #[serde(default)]
        words: Vec<String>,
    },
}

#[derive(Debug, Deserialize, PartialEq)]
struct Spotter {
    pattern: String,
    #[serde(flatten)]
    effect: Effect,
    #[serde(default)]
    trim: bool,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Effect {
    Builtin(String),
    Spawn(Launch),
}

#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(try_from = "String")]
struct Ink(u32);

impl TryFrom<String> for Ink {
    type Error = &'static str;
    fn try_from(text: String) -> Result<Self, Self::Error> {
        u32::from_str_radix(text.trim_start_matches('#'), 16)
            .map(Ink)
            .map_err(|_| "not six hex digits")
    }
}

#[derive(Debug, Deserialize, PartialEq)]
struct Chord {
    press: char,
    repeat: u8,
}

/// The readable chords that were given, then the built-in one.
#[derive(Debug, PartialEq)]
struct Chords(Vec<Chord>);

impl Default for Chords {
    fn default() -> Self {
        Self(vec![Chord {
            press: 'q',
            repeat: 1,
        }])
    }
}

impl<'de> Deserialize<'de> for Chords {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let given = Vec::<Value>::deserialize(from)?
            .into_iter()
            .filter_map(|item| Chord::deserialize(item).ok());
        Ok(Self(given.chain(Self::default().0).collect()))
    }
}

fn document() -> Value {
    json!({
        "margin": { "across": 4 }, "ink": "#1d1f21", "launch": "zsh", "kept_rows": 5000,
        "chords": [{ "press": "n", "repeat": 2 }, { "press": "too long" }],
        "spotters": [{ "pattern": "https://.+", "builtin": "copy" }],
    })
}

#[test]
fn variables_that_look_like_numbers_stay_text_where_text_is_wanted() {
    let pairs = [
        ("APP_INK", "001100"),
        ("APP_CAPTION", "2024"),
        ("APP_KEPT_ROWS", "90"),
        ("APP_MARGIN__DOWN", "2"),
    ];
    let expected = with(
        with(document(), "ink", json!("001100")),
        "caption",
        json!("2024"),
    );
    let expected = with(
        with(expected, "kept_rows", json!(90)),
        "margin.down",
        json!(2),
    );
    let environment = reads_as::<Console>(document(), &pairs, expected);
    let console = whole::<Console>(&environment);
    assert_eq!(environment.require(Console::keys().ink()), Ok(console.ink));
    assert_eq!(
        environment.require(Console::keys().chords()),
        Ok(console.chords)
    );
    assert_eq!(
        environment.require(Console::keys().session()),
        Ok(console.session)
    );
}

#[test]
fn a_variable_changes_the_flattened_variant_of_a_list_item() {
    let pairs = [
        ("APP_SPOTTERS__0__SPAWN__BINARY", "open"),
        ("APP_SPOTTERS__0__TRIM", "true"),
    ];
    let spotter = json!({ "pattern": "https://.+", "spawn": { "binary": "open" }, "trim": true });
    reads_as::<Console>(document(), &pairs, with(document(), "spotters.0", spotter));
}

#[test]
fn variables_turn_a_bare_command_into_one_with_arguments() {
    let pairs = [
        ("APP_LAUNCH__BINARY", "fish"),
        ("APP_LAUNCH__WORDS", "-d,3"),
    ];
    reads_as::<Console>(
        document(),
        &pairs,
        with(
            document(),
            "launch",
            json!({ "binary": "fish", "words": ["-d", "3"] }),
        ),
    );
}

/// A `Value` gets a variable's text as it is, so a number for one must come inside JSON text.
#[test]
fn json_text_gives_a_lenient_reader_its_numbers() {
    let chords = json!([{ "press": "n", "repeat": 3 }]);
    let text = chords.to_string();
    reads_as::<Console>(
        document(),
        &[("APP_CHORDS", &text)],
        with(document(), "chords", chords),
    );
}
