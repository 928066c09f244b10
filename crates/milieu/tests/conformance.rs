//! Runs the cases in `data/cases.jsonl`, or in the file that `MILIEU_CASES` names.

#![allow(clippy::unwrap_used)]

mod support;

use futures::{FutureExt, Stream, StreamExt};
use milieu::{
    Clock, Environment, ErrorKind, Interpolation, IntoSource, LoadStatus, Lookup, Setup, Value,
    json,
};
use serde::{Deserialize, Deserializer};
use support::{Remote, Rig, Step};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
enum Case {
    Get {
        state: Value,
        path: String,
        #[serde(default, deserialize_with = "given")]
        default: Option<Value>,
    },
    Interpolate {
        state: Value,
        path: String,
        vars: Value,
        use_environment: bool,
        delimiters: (String, String),
    },
    Watch {
        states: Vec<Value>,
        op: WatchOp,
        paths: Vec<String>,
    },
    Write {
        state: Value,
        steps: Vec<WriteStep>,
    },
    Load {
        sources: Vec<SourceCase>,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum WatchOp {
    Get,
    ContainsAll,
    ContainsSome,
}

#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "snake_case", deny_unknown_fields)]
enum WriteStep {
    Create { path: String, value: Value },
    Update { path: String, value: Value },
    Upsert { path: String, value: Value },
    Delete { path: String },
    Add { path: Option<String>, value: Value },
    AddPreserving { path: Option<String>, value: Value },
    Merge { path: Option<String>, value: Value },
    MergePreserving { path: Option<String>, value: Value },
    Reset {},
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SourceCase {
    id: String,
    required: bool,
    ordered: bool,
    ignore_error: bool,
    path: Option<String>,
    emits: Vec<Emit>,
    end: End,
    recover: Option<Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Emit {
    after: u64,
    value: Value,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct End {
    after: u64,
    how: How,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum How {
    Complete,
    Error,
    Never,
}

/// Tells a default of `null` from no default.
fn given<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Value>, D::Error> {
    Value::deserialize(deserializer).map(Some)
}

type Outcome = Result<Value, Box<dyn std::error::Error>>;

fn result(value: Option<impl Into<Value>>) -> Value {
    value.map_or(
        json!({ "missing": true }),
        |value| json!({ "value": value.into() }),
    )
}

fn run(case: Case) -> Outcome {
    match case {
        Case::Get {
            state,
            path,
            default,
        } => {
            let read = Lookup::<Value>::new(path);
            let read = match default {
                Some(default) => read.or(default),
                None => read,
            };
            Ok(result(Environment::from_values(state)?.get(read)?))
        }
        Case::Interpolate {
            state,
            path,
            vars,
            use_environment,
            delimiters: (open, close),
        } => {
            let env = Environment::from_values(state)?;
            let options = Interpolation::new(vars)
                .use_environment(use_environment)
                .delimiters(open, close);
            match env.get::<Value>(&path)? {
                Some(Value::String(_)) => {
                    Ok(result(env.get(Lookup::new(path).interpolate(options))?))
                }
                not_text => Ok(result(not_text)),
            }
        }
        Case::Watch { states, op, paths } => watch(states, op, paths),
        Case::Write { state, steps } => write(state, steps),
        Case::Load { sources } => load(sources),
    }
}

fn watch(states: Vec<Value>, op: WatchOp, paths: Vec<String>) -> Outcome {
    let remote = Remote::default();
    let rig = Rig::with(|_| Setup::new().source(remote.clone()));
    let (first, later) = states.split_first().ok_or("no states")?;
    remote.feed().snapshot(first)?;
    let mut results: Box<dyn Stream<Item = Outcome> + Unpin> = match (op, &paths[..]) {
        (WatchOp::Get, [path]) => Box::new(
            rig.env
                .get_stream::<Value>(path.clone())
                .map(|value| Ok(result(value?))),
        ),
        (WatchOp::Get, _) => return Err("`get` takes one path".into()),
        (WatchOp::ContainsAll, _) => Box::new(
            rig.env
                .contains_all_stream(&paths)
                .map(|found| Ok(result(Some(found)))),
        ),
        (WatchOp::ContainsSome, _) => Box::new(
            rig.env
                .contains_some_stream(&paths)
                .map(|found| Ok(result(Some(found)))),
        ),
    };
    for state in later {
        remote.feed().snapshot(state)?;
    }
    std::iter::from_fn(|| results.next().now_or_never().flatten()).collect()
}

fn write(state: Value, steps: Vec<WriteStep>) -> Outcome {
    let rig = Rig::with(|_| Setup::new().defaults(state));
    let env = &rig.env;
    let at = |path: Option<String>| path.map_or(Ok(env.clone()), |path| env.with_prefix(path));
    let mut results = Vec::new();
    for step in steps {
        let outcome = match step {
            WriteStep::Create { path, value } => env.create(path, value),
            WriteStep::Update { path, value } => env.update(path, value),
            WriteStep::Upsert { path, value } => env.upsert(path, value),
            WriteStep::Delete { path } => env.delete(path),
            WriteStep::Add { path, value } => at(path)?.add(value),
            WriteStep::AddPreserving { path, value } => at(path)?.add_preserving(value),
            WriteStep::Merge { path, value } => at(path)?.merge(value),
            WriteStep::MergePreserving { path, value } => at(path)?.merge_preserving(value),
            WriteStep::Reset {} => env.reset(),
        };
        results.push(match outcome {
            Ok(()) => "ok",
            Err(error) if error.kind() == ErrorKind::Exists => "exists",
            Err(error) if error.kind() == ErrorKind::Missing => "missing",
            Err(error) => return Err(error.into()),
        });
    }
    Ok(json!({ "results": results, "state": env.get_all() }))
}

fn load(sources: Vec<SourceCase>) -> Outcome {
    let mut rig = Rig::with(|rig| {
        sources
            .into_iter()
            .fold(Setup::new(), |setup, case| setup.source(source(rig, case)))
    });
    let (mut outcome, mut timeline, mut last) =
        (json!({ "outcome": "pending" }), Vec::new(), json!({}));
    for _ in 0..=500 {
        let (at, state) = (rig.clock.now().as_millis(), rig.env.get_all());
        if state != last {
            timeline.push(json!({ "at": at, "state": state }));
            last = state;
        }
        match rig.env.status() {
            _ if outcome["outcome"] != "pending" => {}
            LoadStatus::Ready => outcome = json!({ "outcome": "ready", "at": at }),
            LoadStatus::Failed(error) => {
                outcome = json!({ "outcome": "failed", "at": at, "source": error.source_id() })
            }
            _ => {}
        }
        rig.pass(1);
    }
    outcome["timeline"] = timeline.into();
    Ok(outcome)
}

fn source(rig: &Rig, case: SourceCase) -> impl IntoSource + use<> {
    let mut steps: Vec<Step> = case
        .emits
        .into_iter()
        .flat_map(|emit| [Step::Wait(emit.after), Step::Patch(emit.value)])
        .collect();
    steps.push(Step::Wait(case.end.after));
    steps.extend(match case.end.how {
        How::Complete => None,
        How::Error => Some(Step::Fail("as scripted")),
        How::Never => Some(Step::Hang),
    });
    let mut source = rig.script(vec![steps]).id(case.id);
    if case.required {
        source = source.required();
    }
    if case.ordered {
        source = source.ordered();
    }
    if case.ignore_error {
        source = source.ignore_error();
    }
    if let Some(path) = case.path {
        source = source.at(path);
    }
    if let Some(values) = case.recover {
        source = source.on_error(move |_| Ok(values.clone()));
    }
    source
}

/// What is wrong with one line, if anything, starting with its id.
fn failure(line: &str) -> Option<String> {
    let mut case: serde_json::Map<String, Value> = match serde_json::from_str(line) {
        Ok(case) => case,
        Err(error) => return Some(format!("{line:.40}: {error}")),
    };
    let (Some(id), Some(expected)) = (case.remove("id"), case.remove("expect")) else {
        return Some(format!("{line:.40}: a case needs `id` and `expect`"));
    };
    match serde_json::from_value(case.into())
        .map_err(Into::into)
        .and_then(run)
    {
        Ok(actual) if actual == expected => None,
        Ok(actual) => Some(format!("{id}:\n  expected {expected}\n  got      {actual}")),
        Err(error) => Some(format!("{id}: {error}")),
    }
}

#[test]
fn every_case_gives_the_recorded_result() {
    let bundled = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/cases.jsonl");
    let path = std::env::var_os("MILIEU_CASES").unwrap_or(bundled.into());
    let text = std::fs::read_to_string(&path)
        .unwrap_or_else(|error| panic!("cannot read {path:?}: {error}"));
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .collect();
    assert!(!lines.is_empty(), "{path:?} holds no cases");
    let failures: Vec<String> = lines.iter().filter_map(|line| failure(line)).collect();
    assert!(
        failures.is_empty(),
        "{} of {} cases fail:\n{}",
        failures.len(),
        lines.len(),
        failures.join("\n")
    );
}

#[test]
fn the_runner_refuses_wrong_results_unknown_kinds_and_unknown_fields() {
    let case = |rest: &str| {
        failure(&format!(
            r#"{{"id":"x","state":{{"a":1}},"path":"a",{rest}}}"#
        ))
    };
    assert_eq!(case(r#""kind":"get","expect":{"value":1}"#), None);
    assert!(
        case(r#""kind":"get","expect":{"value":2}"#)
            .unwrap()
            .contains("expected")
    );
    assert!(
        case(r#""kind":"fetch","expect":{"value":1}"#)
            .unwrap()
            .contains("unknown variant")
    );
    assert!(
        case(r#""kind":"get","extra":1,"expect":{"value":1}"#)
            .unwrap()
            .contains("unknown field")
    );
}
