//! The incremental store against a model that merges all layers again after every step.

#![allow(clippy::unwrap_used)]

mod support;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use milieu::{Environment, IntoSource, Path, Setup, Value, json};
use proptest::prelude::*;
use support::{Record, Remote, Rig, property_config};

/// A value of the model, with the id of its source.
#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Leaf(Value, String),
    List(Vec<Tree>, String),
    Object(BTreeMap<String, Tree>, String),
}

fn tree(value: &Value, source: &str) -> Tree {
    match value {
        Value::Array(items) => Tree::List(
            items.iter().map(|item| tree(item, source)).collect(),
            source.into(),
        ),
        Value::Object(members) => Tree::Object(
            members
                .iter()
                .map(|(key, value)| (key.clone(), tree(value, source)))
                .collect(),
            source.into(),
        ),
        _ => Tree::Leaf(value.clone(), source.into()),
    }
}

impl Tree {
    fn value(&self) -> Value {
        match self {
            Tree::Leaf(value, _) => value.clone(),
            Tree::List(items, _) => items.iter().map(Tree::value).collect(),
            Tree::Object(members, _) => members
                .iter()
                .map(|(key, tree)| (key.clone(), tree.value()))
                .collect(),
        }
    }

    /// `Err` where a name is ambiguous.
    fn find(&self, path: &[String]) -> Result<Option<&Tree>, ()> {
        let Some((first, rest)) = path.split_first() else {
            return Ok(Some(self));
        };
        let child = match self {
            Tree::Leaf(..) => None,
            Tree::List(items, _) => first.parse().ok().and_then(|index: usize| items.get(index)),
            Tree::Object(members, _) => match (members.get(first), &twins(members, first)[..]) {
                (Some(exact), _) => Some(exact),
                (None, []) => None,
                (None, [only]) => members.get(only),
                _ => return Err(()),
            },
        };
        child.map_or(Ok(None), |child| child.find(rest))
    }

    /// The source of each scalar, by its exact path.
    fn sources(&self, path: Path, out: &mut Vec<(Path, String)>) {
        match self {
            Tree::Leaf(_, source) => out.push((path, source.clone())),
            Tree::List(items, _) => {
                items
                    .iter()
                    .enumerate()
                    .for_each(|(index, item)| item.sources(path.child(&index.to_string()), out));
            }
            Tree::Object(members, _) => members
                .iter()
                .for_each(|(key, tree)| tree.sources(path.child(key), out)),
        }
    }
}

/// Enough of the twin rule for the names that are generated here.
fn twins<T>(members: &BTreeMap<String, T>, name: &str) -> Vec<String> {
    let fold = |name: &str| name.replace(['_', '-'], "").to_lowercase();
    members
        .keys()
        .filter(|key| fold(key) == fold(name))
        .cloned()
        .collect()
}

fn merge(lower: Option<&Tree>, upper: &Tree, strategy: milieu::Strategy, depth: usize) -> Tree {
    use milieu::Strategy::{Append, Fill, FillShallow, Replace};
    let Some(lower) = lower else {
        return upper.clone();
    };
    let winner = if matches!(strategy, Fill | FillShallow) {
        lower
    } else {
        upper
    };
    let (Tree::Leaf(_, source) | Tree::List(_, source) | Tree::Object(_, source)) = winner;
    match (lower, upper) {
        _ if depth > 0 && matches!(strategy, Replace | FillShallow) => winner.clone(),
        (Tree::Object(below, _), Tree::Object(above, _)) => {
            let mut merged = below.clone();
            for (key, value) in above {
                let target = match (&twins(below, key)[..], twins(above, key).len()) {
                    ([only], 1) => only.clone(),
                    _ => key.clone(),
                };
                merged.insert(
                    target.clone(),
                    merge(below.get(&target), value, strategy, depth + 1),
                );
            }
            Tree::Object(merged, source.clone())
        }
        (Tree::List(items, _), Tree::Object(changes, _))
            if !changes.is_empty() && changes.keys().all(|key| key.parse::<usize>().is_ok()) =>
        {
            let mut items = items.clone();
            for (index, change) in changes
                .iter()
                .map(|(key, change)| (key.parse::<usize>().unwrap(), change))
            {
                match index.cmp(&items.len()) {
                    std::cmp::Ordering::Less => {
                        items[index] = merge(Some(&items[index]), change, strategy, depth + 1)
                    }
                    std::cmp::Ordering::Equal => items.push(change.clone()),
                    std::cmp::Ordering::Greater => return lower.clone(),
                }
            }
            Tree::List(items, source.clone())
        }
        (Tree::List(first, _), Tree::List(second, _)) if strategy == Append => {
            Tree::List([&first[..], second].concat(), source.clone())
        }
        _ => winner.clone(),
    }
}

fn patch(target: &mut Value, changes: &Value) {
    let Value::Object(changes) = changes else {
        return *target = changes.clone();
    };
    if !target.is_object() {
        *target = json!({});
    }
    for (key, change) in changes {
        match change {
            Value::Null => _ = target.as_object_mut().unwrap().remove(key),
            _ => patch(&mut target[key], change),
        }
    }
}

#[derive(Clone, Debug)]
enum Step {
    Snapshot(usize, Value),
    Patch(usize, Value),
    Upsert(Vec<String>, Value),
    Delete(Vec<String>),
    Reset,
}

/// The writes since the last reset, replayed in order over the merged sources. `None` deletes.
fn write(tree: &mut Tree, path: &[String], value: Option<&Value>) {
    let (first, rest) = path.split_first().unwrap();
    if value.is_some() && !matches!(tree, Tree::Object(..)) {
        *tree = Tree::Object(BTreeMap::new(), "app".into());
    }
    let Tree::Object(members, _) = tree else {
        return;
    };
    let key = twins(members, first).pop().unwrap_or(first.clone());
    match (value, rest) {
        (None, []) => _ = members.remove(&key),
        (None, _) => members
            .get_mut(&key)
            .into_iter()
            .for_each(|child| write(child, rest, None)),
        (Some(value), []) => _ = members.insert(key, self::tree(value, "app")),
        (Some(_), _) => write(
            members
                .entry(key)
                .or_insert(Tree::Leaf(Value::Null, String::new())),
            rest,
            value,
        ),
    }
}

const TWINS: &[&str] = &["apiUrl", "API_URL", "api-url", "b", "B", "c", "0", "1", "2"];
const ONE_SPELLING: &[&str] = &["a", "b", "c"];

fn name(names: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::sample::select(names).prop_map(String::from)
}

fn value(names: &'static [&'static str]) -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        (0..3).prop_map(Value::from),
        "[xy]".prop_map(Value::from)
    ];
    leaf.prop_recursive(3, 16, 4, move |inner| {
        prop_oneof![
            1 => prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
            3 => prop::collection::vec((name(names), inner), 0..4).prop_map(Value::from_iter),
        ]
    })
}

fn object(names: &'static [&'static str]) -> impl Strategy<Value = Value> {
    // Now and then wide, so that the trie has several levels.
    let filler = prop_oneof![4 => Just(0..0), 1 => (0..60_usize, 60..120_usize).prop_map(|(from, to)| from..to)];
    (
        prop::collection::vec((name(names), value(names)), 0..5),
        filler,
    )
        .prop_map(|(members, filler)| {
            filler
                .map(|index| (format!("k{index}"), json!(index % 3)))
                .chain(members)
                .collect()
        })
}

fn path(names: &'static [&'static str]) -> impl Strategy<Value = Vec<String>> {
    prop::collection::vec(name(names), 1..4)
}

fn strategy() -> impl Strategy<Value = milieu::Strategy> {
    use milieu::Strategy::{Append, Fill, FillShallow, Merge, Replace};
    prop::sample::select(vec![
        Merge,
        Merge,
        Merge,
        Merge,
        Replace,
        Fill,
        FillShallow,
        Append,
    ])
}

fn update(names: &'static [&'static str]) -> impl Strategy<Value = Step> {
    prop_oneof![
        (0..3_usize, object(names)).prop_map(|(source, values)| Step::Snapshot(source, values)),
        (0..3_usize, object(names)).prop_map(|(source, values)| Step::Patch(source, values)),
    ]
}

fn any_step(names: &'static [&'static str]) -> impl Strategy<Value = Step> {
    prop_oneof![
        5 => update(names),
        4 => (path(names), value(names)).prop_map(|(path, value)| Step::Upsert(path, value)),
        3 => path(names).prop_map(Step::Delete),
        1 => Just(Step::Reset),
    ]
}

type Seen = Result<Option<Value>, ()>;

fn read(model: &Tree, path: &[String]) -> Seen {
    model.find(path).map(|found| found.map(Tree::value))
}

fn compare(
    defaults: Value,
    strategies: [milieu::Strategy; 3],
    steps: Vec<Step>,
    watched: Vec<Vec<String>>,
) {
    let remotes: [Remote; 3] = Default::default();
    let sources = remotes.iter().zip(strategies).enumerate();
    let rig = Rig::with(|_| {
        sources.fold(
            Setup::new().defaults(&defaults),
            |setup, (index, (remote, strategy))| {
                setup.source(remote.clone().id(index.to_string()).strategy(strategy))
            },
        )
    });
    let (env, scope) = (&rig.env, rig.env.scope());
    let woken = Record::<(usize, Seen)>::new();
    let _subscriptions: Vec<_> = (watched.iter().cloned().enumerate())
        .map(|(index, path)| {
            let woken = woken.clone();
            env.watch(
                move |snapshot| snapshot.get(&path[..]).map_err(drop),
                move |seen| woken.push((index, seen.clone())),
            )
        })
        .collect();
    woken.take();

    let mut layers = [json!({}), json!({}), json!({})];
    let mut writes: Vec<(Vec<String>, Option<Value>)> = Vec::new();
    let mut model = tree(&defaults, "defaults");
    for step in steps {
        let held = (env.snapshot(), env.get_all());
        match step {
            Step::Snapshot(source, values) => {
                remotes[source].feed().snapshot(&values).unwrap();
                layers[source] = values;
            }
            Step::Patch(source, values) => {
                remotes[source].feed().patch(&values).unwrap();
                patch(&mut layers[source], &values);
            }
            Step::Upsert(path, value) => {
                env.upsert(&path[..], &value).unwrap();
                writes.push((path, Some(value)));
            }
            Step::Delete(path) => {
                let exists = read(&model, &path) != Ok(None);
                assert_eq!(env.delete(&path[..]).is_ok(), exists);
                writes.extend(exists.then_some((path, None)));
            }
            Step::Reset => {
                env.reset().unwrap();
                writes.clear();
            }
        }
        let before = std::mem::replace(&mut model, tree(&defaults, "defaults"));
        for (index, layer) in layers.iter().enumerate() {
            model = merge(
                Some(&model),
                &tree(layer, &index.to_string()),
                strategies[index],
                0,
            );
        }
        writes
            .iter()
            .for_each(|(path, value)| write(&mut model, path, value.as_ref()));

        assert_eq!(env.get_all(), model.value());
        assert_eq!(scope.get_all(), model.value());
        assert_eq!(held.0.get_all(), held.1, "a snapshot changed");

        let mut sources = Vec::new();
        model.sources(Path::root(), &mut sources);
        for (path, source) in sources {
            assert_eq!(
                env.explain(&path).unwrap()[0].shown().source_id(),
                source,
                "at {path}"
            );
        }

        let changed = watched
            .iter()
            .enumerate()
            .filter(|(_, path)| read(&before, path) != read(&model, path));
        let mut actual = woken.take();
        actual.sort_by_key(|(index, _)| *index);
        assert_eq!(
            actual,
            changed
                .map(|(index, path)| (index, read(&model, path)))
                .collect::<Vec<_>>()
        );
    }
}

proptest! {
    #![proptest_config(property_config(300))]

    #[test]
    fn sources_with_twins_and_strategies_match_the_model_in_any_order_of_arrival(
        defaults in object(TWINS),
        strategies in [strategy(), strategy(), strategy()],
        steps in prop::collection::vec(update(TWINS), 1..12),
        watched in prop::collection::vec(path(TWINS), 30),
    ) {
        compare(defaults, strategies, steps, watched);
    }

    #[test]
    fn writes_among_updates_match_the_model(
        defaults in object(ONE_SPELLING),
        steps in prop::collection::vec(any_step(ONE_SPELLING), 1..16),
        watched in prop::collection::vec(path(ONE_SPELLING), 20),
    ) {
        compare(defaults, [milieu::Strategy::Merge; 3], steps, watched);
    }

    /// Which spelling shows depends on the layers, so here the model is what a read must give.
    #[test]
    fn a_write_in_any_spelling_shows_at_once_and_outlasts_updates(
        before in object(TWINS),
        writes in prop::collection::vec((path(&TWINS[..6]), 10..20), 1..5),
        after in object(&["api_url", "b", "c"]),
    ) {
        let remote = Remote::default();
        let rig = Rig::with(|_| Setup::new().source(remote.clone()));
        remote.feed().snapshot(before).unwrap();
        for (path, value) in &writes {
            let was_ambiguous = rig.env.get::<Value>(&path[..]).is_err();
            prop_assert_eq!(rig.env.upsert(&path[..], value).is_err(), was_ambiguous);
            if !was_ambiguous {
                prop_assert_eq!(rig.env.get::<Value>(&path[..]), Ok(Some(json!(value))));
            }
        }
        rig.env.reset().unwrap();
        remote.feed().snapshot(json!({})).unwrap();
        for (path, value) in &writes {
            rig.env.upsert(&path[..], value).unwrap();
            remote.feed().snapshot(&after).unwrap();
            prop_assert_eq!(rig.env.get::<Value>(&path[..]), Ok(Some(json!(value))));
        }
    }
}

#[test]
fn a_change_reads_again_only_for_the_watchers_of_its_path() {
    let env = Environment::from_values(
        (0..1000)
            .map(|index| (format!("k{index}"), json!({ "v": 0 })))
            .collect(),
    )
    .unwrap();
    let reads = Arc::new(AtomicUsize::new(0));
    let _subscriptions: Vec<_> = (0..1000)
        .map(|index| {
            let reads = reads.clone();
            let select = move |snapshot: &milieu::Snapshot| {
                reads.fetch_add(1, Ordering::Relaxed);
                snapshot.get::<u8>(format!("k{index}.v"))
            };
            env.watch(select, |_| {})
        })
        .collect();
    env.upsert("k7.v", 1).unwrap();
    assert_eq!(reads.load(Ordering::Relaxed), 1001);
}

#[test]
fn keys_whose_hashes_collide_stay_apart() {
    // Among this many keys, a 32-bit hash collides several times.
    let keys = || {
        (0..200_000_u32).map(|index| (format!("{:x}", index.wrapping_mul(2_654_435_761)), index))
    };
    let env = Environment::from_values(keys().collect()).unwrap();
    assert!(keys().all(|(key, index)| env.get::<u32>(&key) == Ok(Some(index))));
}
