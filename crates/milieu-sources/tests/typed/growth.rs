//! How the work grows with the input. It is counted in reads of a value, not timed.

use std::cell::Cell;
use std::collections::BTreeMap;

use futures::channel::oneshot;
use futures::executor::LocalPool;
use futures::task::LocalSpawnExt;

use crate::support::*;

thread_local! {
    static READS: Cell<usize> = const { Cell::new(0) };
}

/// A number that counts how often one is read.
#[derive(Debug, PartialEq)]
struct Counted(u32);

impl<'de> Deserialize<'de> for Counted {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        READS.set(READS.get() + 1);
        u32::deserialize(deserializer).map(Self)
    }
}

fn reads_during(work: impl FnOnce()) -> usize {
    let before = READS.get();
    work();
    READS.get() - before
}

#[track_caller]
fn grows_in_step(work: impl Fn(u32)) {
    let small = reads_during(|| work(100));
    let large = reads_during(|| work(1000));
    assert!(
        small >= 100 && large <= 12 * small,
        "{small} reads, then {large}"
    );
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Rule {
    Limit { burst: Counted },
    Group { rules: Vec<Rule> },
    Quotas { by_user: BTreeMap<String, Counted> },
    Deny,
}

#[derive(Configuration, Debug, Deserialize, PartialEq)]
struct Rules {
    rules: Vec<Rule>,
}

fn limits(count: u32, number: fn(u32) -> Value) -> Value {
    (0..count)
        .map(|n| json!({ "kind": "limit", "burst": number(n) }))
        .collect()
}

fn as_text(number: u32) -> Value {
    number.to_string().into()
}

#[test]
fn tagged_items_with_numbers_as_text_take_work_in_step_with_their_count() {
    grows_in_step(|count| {
        let rules = |number| json!({ "rules": limits(count, number) });
        reads_as::<Rules>(rules(as_text), &[], rules(Value::from));
    });
}

#[test]
fn so_do_they_when_they_are_read_by_a_plain_path() {
    grows_in_step(|count| {
        let environment =
            Environment::from_values(json!({ "rules": limits(count, as_text) })).unwrap();
        let rules: Vec<Rule> = environment.require("rules").unwrap();
        assert_eq!(rules, by_serde::<Vec<Rule>>(limits(count, Value::from)));
    });
}

#[test]
fn so_do_they_inside_one_tagged_enum_that_arrives_as_json_text() {
    grows_in_step(|count| {
        let group = |number| json!([{ "kind": "group", "rules": limits(count, number) }]);
        let text = group(as_text).to_string();
        reads_as::<Rules>(
            json!({}),
            &[("APP_RULES", &text)],
            json!({ "rules": group(Value::from) }),
        );
    });
}

#[test]
fn so_do_the_entries_of_a_map_inside_a_tagged_enum() {
    grows_in_step(|count| {
        let quotas = |number: fn(u32) -> Value| {
            let by_user: Value = (0..count)
                .map(|n| (format!("user-{n}"), number(n)))
                .collect();
            json!({ "rules": [{ "kind": "quotas", "by_user": by_user }] })
        };
        reads_as::<Rules>(quotas(as_text), &[], quotas(Value::from));
    });
}

#[test]
fn a_typed_write_does_not_pay_for_the_rest() {
    #[derive(Configuration, Deserialize)]
    struct Product {
        price: Counted,
    }
    #[derive(Configuration, Deserialize)]
    struct App {
        visits: u32,
        products: BTreeMap<String, Product>,
    }
    let products: Value = (0..100)
        .map(|n| (format!("p{n}"), json!({ "price": n })))
        .collect();
    let environment = load::<App>(json!({ "visits": 0, "products": products }), &[]).unwrap();
    assert_eq!(
        reads_during(|| environment.upsert(App::keys().visits(), 1).unwrap()),
        0
    );
    assert_eq!(
        reads_during(|| environment.upsert("products.p7.price", 1).unwrap()),
        1
    );
    assert!(environment.upsert("products.p8.price", "lots").is_err());
}

#[test]
fn the_order_of_arrival_does_not_decide_the_work() {
    #[derive(Configuration, Deserialize)]
    struct App {
        last: Counted,
    }
    let reads_in = |order: Vec<usize>| {
        let mut setup = Setup::new().configuration::<App>();
        let mut senders = Vec::new();
        for _ in &order {
            let (sender, receiver) = oneshot::channel::<Value>();
            setup = setup.source(milieu::from_future(async { receiver.await.unwrap() }).required());
            senders.push(Some(sender));
        }
        let environment = Environment::new();
        let mut pool = LocalPool::new();
        pool.spawner()
            .spawn_local(environment.load(setup).unwrap())
            .unwrap();
        reads_during(|| {
            for index in order {
                senders[index]
                    .take()
                    .unwrap()
                    .send(json!({ "last": index }))
                    .unwrap();
                pool.run_until_stalled();
            }
            assert!(environment.status().is_ready());
        })
    };
    assert_eq!(reads_in((0..120).collect()), 1);
    assert_eq!(reads_in((0..120).rev().collect()), 1);
}
