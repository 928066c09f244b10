//! A password vault whose flat settings a macro declares, with type aliases, underscored names and a `Drop` type.

use std::borrow::Cow;

use crate::support::*;

type Hidden = String;
type Maybe<T> = Option<T>;

macro_rules! declare {
    ($name:ident { $( $(#[doc = $doc:literal])* $field:ident : $kind:ident; )+ } and { $( $(#[$meta:meta])* $other:ident : $ty:ty; )+ }) => {
        #[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
        struct $name {
            $( $(#[doc = $doc])* #[serde(skip_serializing_if = "Option::is_none")] $field: Option<$kind>, )+
            $( $(#[$meta])* $other: $ty, )+
        }
    };
}

declare! {
    Strongbox {
        /// Where the boxes lie.
        box_folder: String;
        /// Opens the keeper's page.
        keeper_word: Hidden;
        _allow_mail: bool;
        allow_mail: bool;
        remember_2nd_step: bool;
        stretch_rounds: i32;
        quota_kb: i64;
        r#type: String;
    } and {
        relay_port: Maybe<u16>;
        relay_user: Option<Hidden>;
        #[serde(default = "sender")]
        sender: Cow<'static, str>;
        #[serde(default)]
        pepper: Pepper;
    }
}

fn sender() -> Cow<'static, str> {
    "Strongbox ${team}".into()
}

#[derive(Configuration, Debug, Deserialize, PartialEq, Serialize)]
struct Pepper {
    #[serde(default = "plain")]
    grains: String,
    turns: u8,
}

fn plain() -> String {
    "plain".into()
}

impl Default for Pepper {
    fn default() -> Self {
        Self {
            grains: plain(),
            turns: 3,
        }
    }
}

impl Drop for Pepper {
    fn drop(&mut self) {
        self.grains.clear()
    }
}

fn document() -> Value {
    json!({ "box_folder": "/srv/boxes", "_allow_mail": true, "stretch_rounds": 600000, "relay_user": "post", "pepper": { "turns": 5 } })
}

#[test]
fn fields_that_a_macro_declares_have_keys() {
    let environment = reads_as_serde::<Strongbox>(document());
    assert_eq!(
        environment.get(Strongbox::keys()._allow_mail()),
        Ok(Some(true))
    );
    assert_eq!(environment.get(Strongbox::keys().allow_mail()), Ok(None));
    assert_eq!(
        environment.get(Strongbox::keys().relay_user()),
        Ok(Some("post".to_owned()))
    );
    assert_eq!(
        environment.require(Strongbox::keys().sender()),
        Ok(sender())
    );
    assert_eq!(
        environment.require(Strongbox::keys().pepper().grains()),
        Ok("plain".to_owned())
    );
}

#[test]
fn variables_set_numbers_and_odd_text() {
    let pairs = [
        ("APP_QUOTA_KB", "-1"),
        ("APP_REMEMBER_2ND_STEP", "false"),
        ("APP_TYPE", "null"),
        ("APP_RELAY_PORT", "587"),
        ("APP_KEEPER_WORD", "$hash$v=19$m=64,t=3$${x}"),
    ];
    let expected = with(
        with(document(), "quota_kb", json!(-1)),
        "remember_2nd_step",
        json!(false),
    );
    let expected = with(
        with(expected, "type", json!("null")),
        "relay_port",
        json!(587),
    );
    reads_as::<Strongbox>(
        document(),
        &pairs,
        with(expected, "keeper_word", json!("$hash$v=19$m=64,t=3$${x}")),
    );
}

#[test]
fn a_variable_sets_a_field_that_starts_with_an_underscore() {
    reads_as::<Strongbox>(
        document(),
        &[("APP__ALLOW_MAIL", "false")],
        with(document(), "_allow_mail", json!(false)),
    );
}

#[test]
fn null_in_a_higher_layer_clears_optional_fields() {
    let upper = json!({ "relay_user": null, "relay_port": null, "box_folder": null });
    let expected = with(
        with(document(), "relay_user", json!(null)),
        "box_folder",
        json!(null),
    );
    let environment = layers_read_as::<Strongbox>(
        &[with(document(), "relay_port", json!(25)), upper],
        &[],
        expected,
    );
    assert_eq!(environment.get(Strongbox::keys().relay_user()), Ok(None));
    assert_eq!(
        environment
            .get(Strongbox::keys().relay_port())
            .map(|port| json!(port)),
        Ok(json!(null))
    );
}
