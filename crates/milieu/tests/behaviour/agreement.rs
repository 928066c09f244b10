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

/// What a value is to a reader of whole numbers.
#[derive(Clone, Copy, Debug)]
enum Meaning {
    Number(i64),
    Unset,
    NoNumber,
}

fn value_and_meaning() -> impl Strategy<Value = (Value, Meaning)> {
    prop::sample::select(vec![
        (json!(7), Meaning::Number(7)),
        (json!(-7), Meaning::Number(-7)),
        (json!(7.0), Meaning::Number(7)),
        (json!("7"), Meaning::Number(7)),
        (json!(1_u64 << 40), Meaning::Number(1 << 40)),
        (json!(""), Meaning::Unset),
        (json!(null), Meaning::Unset),
        (json!(true), Meaning::NoNumber),
        (json!([7]), Meaning::NoNumber),
    ])
}

proptest! {
    #![proptest_config(property_config(40))]

    #[test]
    fn a_read_by_path_gives_what_the_document_has_there(
        sections in prop::collection::btree_map(KEY, prop::collection::btree_map(KEY, value_and_meaning(), 0..30), 0..30),
    ) {
        let mut document = json!({});
        let mut meanings = Vec::new();
        for (section, members) in sections {
            // No key has a `z`.
            meanings.push((format!("{section}.z"), Meaning::Unset));
            for (key, (value, meaning)) in members {
                meanings.push((format!("{section}.{key}"), meaning));
                document[&section][key] = value;
            }
        }
        let env = Environment::from_values(document).unwrap();
        for (path, meaning) in meanings {
            macro_rules! agree {
                ($($type:ty),+) => {$(
                    let expected = match meaning {
                        Meaning::Number(number) => <$type>::try_from(number).map(Some).map_err(drop),
                        Meaning::Unset => Ok(None),
                        Meaning::NoNumber => Err(()),
                    };
                    prop_assert_eq!(env.get::<$type>(&path).map_err(drop), expected, "{}", path);
                )+};
            }
            agree!(u16, u32, u64, i32, isize);
            if let Meaning::Number(number) = meaning {
                prop_assert_eq!(env.get(&path), Ok(Some(Lenient(number.try_into().ok()))), "{}", path);
            }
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
