//! Two ways to the same values give the same result.

use milieu::{Document, Environment, Setup, Value, json};
use proptest::prelude::*;
use serde::{Deserialize, Deserializer};

use crate::support::property_config;

const KEY: &str = "[aAb1_é\\x00-]{1,3}";

/// Never fails, whatever the value is.
#[derive(Debug, PartialEq)]
struct Lenient(Option<u32>);

impl<'de> Deserialize<'de> for Lenient {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(u32::deserialize(deserializer).ok()))
    }
}

fn scalar() -> impl Strategy<Value = Value> {
    prop::sample::select(vec![
        json!(7),
        json!(-7),
        json!(7.0),
        json!("7"),
        json!(""),
        json!(true),
        json!(null),
        json!(1_u64 << 40),
        json!([7]),
    ])
}

proptest! {
    #![proptest_config(property_config(40))]

    #[test]
    fn a_read_by_the_handle_is_that_of_a_snapshot(
        values in prop::collection::btree_map(KEY, prop::collection::btree_map(KEY, scalar(), 0..30), 0..30),
        extra in prop::collection::vec("[aAb01_.-]{0,6}", 20),
    ) {
        let env = Environment::from_values(json!(values)).unwrap();
        let paths = values.iter().flat_map(|(outer, inner)| inner.keys().map(move |key| format!("{outer}.{key}")));
        for path in paths.chain(extra) {
            macro_rules! agree {
                ($($type:ty),+) => {$(prop_assert_eq!(env.get::<$type>(&path), env.snapshot().get::<$type>(&path), "{}", path);)+};
            }
            agree!(u16, u32, u64, i32, i64, bool, String, Lenient);
        }
    }

    #[test]
    fn large_objects_are_parsed_and_merged_as_they_are_key_by_key(
        layers in prop::collection::vec(prop::collection::vec(("[a-e]{1,4}|[A-B]{1,2}", 0..9_u8), 0..300), 2..4),
    ) {
        let (whole, stepwise) = (Environment::new(), Environment::new());
        let remotes: Vec<_> = layers.iter().map(|_| crate::support::Remote::default()).collect();
        let _loader = stepwise.load(remotes.iter().cloned().fold(Setup::new(), Setup::source)).unwrap();
        let mut setup = Setup::new();
        for (members, remote) in layers.iter().zip(&remotes) {
            let text: String = members.iter().map(|(key, value)| format!(r#""{key}":{value},"#)).collect();
            setup = setup.source(Document::parse("layer", format!("{{{text}}}").as_bytes()).unwrap());
            members.iter().for_each(|(key, value)| remote.feed().patch(json!({ key: value })).unwrap());
        }
        drop(whole.load(setup).unwrap());
        prop_assert_eq!(whole.get_all(), stepwise.get_all());
        for (key, _) in layers.iter().flatten() {
            prop_assert_eq!(whole.get::<u8>(key), stepwise.get::<u8>(key));
        }
    }
}
