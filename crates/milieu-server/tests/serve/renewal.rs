//! An open stream follows what a new request of its visitor would get.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use futures::future::join_all;
use milieu_server::prelude::*;
use milieu_server::{Error, from_fn, json};
use tokio::time::{Instant, sleep};

use crate::harness::{Answer, Backend, FRAMEWORKS, Framework, event};

const OFF: &str = r#"{"labs":false,"name":"Fern"}"#;
const ON: &str = r#"{"labs":true,"name":"Fern"}"#;

/// A flag service that takes a second, and goes by the server's private value `rollout`.
#[derive(Default)]
struct Service {
    is_down: AtomicBool,
    at_work: AtomicUsize,
    most_at_work: AtomicUsize,
}

async fn with_service(framework: Framework, is_required: bool) -> (Backend, Arc<Service>) {
    let mut backend = Backend::start(framework).await;
    backend.change(json!({ "rollout": true }));
    let service = Arc::new(Service::default());
    let shared = service.clone();
    backend.layer = Some(backend.environment.layer().per_request(move |_| {
        let service = shared.clone();
        let source = from_fn(move |environment| {
            let service = service.clone();
            async move {
                let at_work = service.at_work.fetch_add(1, SeqCst) + 1;
                service.most_at_work.fetch_max(at_work, SeqCst);
                sleep(Duration::from_secs(1)).await;
                service.at_work.fetch_sub(1, SeqCst);
                if service.is_down.load(SeqCst) {
                    return Err(Error::new("the service is down"));
                }
                Ok(json!({ "labs": environment.require::<bool>("rollout")? }))
            }
        });
        let source = source.id("service");
        Some(Setup::new().source(if is_required {
            source.required()
        } else {
            source
        }))
    }));
    (backend, service)
}

async fn open(backend: &Backend, first: &str) -> Answer {
    let mut answer = backend.get("/stream", &[]).await;
    assert_eq!(answer.next().await, event(first));
    answer
}

#[tokio::test(start_paused = true)]
async fn a_change_comes_at_once_and_the_sources_new_answers_follow() {
    for framework in FRAMEWORKS {
        let (backend, _) = with_service(framework, false).await;
        let mut answer = open(&backend, ON).await;
        let start = Instant::now();
        backend.change(json!({ "rollout": false, "name": "Ivy" }));
        assert_eq!(answer.next().await, event(r#"{"labs":true,"name":"Ivy"}"#));
        assert_eq!(start.elapsed(), Duration::ZERO);
        assert_eq!(answer.next().await, event(r#"{"labs":false,"name":"Ivy"}"#));
    }
}

#[tokio::test(start_paused = true)]
async fn a_change_while_the_request_loads_is_not_missed() {
    let (backend, _) = with_service(Framework::Axum, false).await;
    let change = async {
        sleep(Duration::from_millis(500)).await;
        backend.change(json!({ "rollout": false }));
    };
    let (mut answer, ()) = tokio::join!(open(&backend, ON), change);
    assert_eq!(answer.next().await, event(OFF));
}

#[tokio::test(start_paused = true)]
async fn a_source_that_fails_keeps_its_answer_and_is_asked_again_later() {
    for is_required in [false, true] {
        let (backend, service) = with_service(Framework::Axum, is_required).await;
        let mut answer = open(&backend, ON).await;
        service.is_down.store(true, SeqCst);
        backend.change(json!({ "rollout": false }));
        assert_eq!(answer.next().await.unwrap(), ":\n\n");
        assert!(backend.take_log().concat().contains("the service is down"));
        service.is_down.store(false, SeqCst);
        assert_eq!(answer.next().await, event(OFF));
    }
}

#[tokio::test(start_paused = true)]
async fn only_a_few_dozen_streams_ask_at_a_time_and_one_that_is_not_read_holds_none_up() {
    let (backend, service) = with_service(Framework::Axum, false).await;
    let mut answers = join_all((0..100).map(|_| open(&backend, ON))).await;
    service.most_at_work.store(0, SeqCst);
    backend.change(json!({ "rollout": false }));
    let (stalled, read) = answers.split_at_mut(40);
    assert!(stalled.iter_mut().all(Answer::has_nothing_yet));
    for next in join_all(read.iter_mut().map(Answer::next)).await {
        assert_eq!(next, event(OFF));
    }
    assert_eq!(service.most_at_work.load(SeqCst), 32);
}

#[tokio::test(start_paused = true)]
async fn the_sources_are_chosen_again_also_from_actixs_own_request() {
    for framework in FRAMEWORKS {
        let mut backend = Backend::start(framework).await;
        let private = backend.environment.private().clone();
        let choose = move |query: &str| {
            let is_tester = private.get::<String>("tester").unwrap()? == query;
            is_tester.then(|| Setup::new().source(json!({ "labs": true })))
        };
        let layer = backend.environment.layer();
        backend.layer = Some(match framework {
            Framework::Axum => layer.per_request(move |it| choose(it.uri.query()?)),
            Framework::Actix => layer.per_actix_request(move |it| choose(it.query_string())),
        });
        let mut answer = backend.get("/stream?ann", &[]).await;
        assert_eq!(answer.next().await, event(r#"{"name":"Fern"}"#));
        backend.change(json!({ "tester": "ann" }));
        assert_eq!(answer.next().await, event(ON));
        backend.change(json!({ "tester": "bob" }));
        assert_eq!(answer.next().await, event(r#"{"name":"Fern"}"#));
    }
}

#[tokio::test(start_paused = true)]
async fn what_an_initializer_wrote_stays_above_the_servers_later_writes() {
    let mut backend = Backend::start(Framework::Axum).await;
    backend.change(json!({ "name": "Fern" }));
    let own = || Setup::new().initializer(async |it| it.upsert("labs", true));
    backend.layer = Some(
        backend
            .environment
            .layer()
            .per_request(move |_| Some(own())),
    );
    let mut answer = open(&backend, ON).await;
    let request = backend.environment.request_with(own()).await.unwrap();

    backend.change(json!({ "name": "Ivy", "labs": false }));
    let renewed = backend.environment.renewed_inline_json(&request).unwrap();
    assert_eq!(&*renewed, r#"{"labs":true,"name":"Ivy"}"#);
    assert_eq!(answer.next().await, event(&renewed));
}

#[test]
fn a_personal_stream_holds_no_copy_of_the_servers_values() {
    const STREAMS: i64 = 20;
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_time().build().unwrap();
    let mut backend = runtime.block_on(Backend::start(Framework::Axum));
    backend.change(json!({ "name": "n".repeat(100_000) }));
    let own = |_: &_| Some(Setup::new().source(json!({ "labs": true })));
    backend.layer = Some(backend.environment.layer().per_request(own));

    let mut answers = Vec::new();
    let mut open_one = || {
        let mut answer = runtime.block_on(backend.get("/stream", &[]));
        assert!(runtime.block_on(answer.next()).unwrap().len() > 100_000);
        answers.push(answer);
    };
    // The first pays for what all share.
    open_one();
    let held = allocation_counter::measure(|| (0..STREAMS).for_each(|_| open_one()));
    assert!(held.bytes_current / STREAMS < 10_000, "{held:?}");
}
