//! The network's sources and the server's environment, outside a browser.

#![allow(clippy::unwrap_used)]

mod network;
mod public;
mod setup;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use milieu::testing::ManualClock;
use milieu::{Environment, IntoSource, Setup, Snapshot, Value};
use milieu_sources::start_environment;

/// Serves on loopback until the test ends, and gives the origin.
async fn serve(router: Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, router).into_future());
    format!("http://{address}")
}

/// An environment with one source, whose id is `it`, on a virtual clock.
struct Rig {
    env: Environment,
    clock: ManualClock,
}

impl Rig {
    fn new(source: impl IntoSource) -> Self {
        let clock = ManualClock::new();
        let setup = Setup::new()
            .source(source.id("it"))
            .clock(clock.clone())
            .size_limit(200)
            .logger(|_| {});
        Self {
            env: start_environment(setup),
            clock,
        }
    }

    /// Fails the test in place of hanging it.
    async fn until(&self, holds: impl Fn(&Snapshot) -> bool + Send + 'static) {
        let wait = self
            .env
            .wait_for(move |snapshot| holds(snapshot).then_some(()));
        let outcome = tokio::time::timeout(Duration::from_secs(60), wait).await;
        assert!(
            outcome.is_ok(),
            "{} {:?}",
            self.env.get_all(),
            self.env.snapshot().sources()
        );
    }

    async fn has(&self, values: Value) {
        self.until(move |snapshot| snapshot.get_all() == values)
            .await;
    }

    async fn reports(&self, cause: &str) -> String {
        let (error, cause) = (
            |snapshot: &Snapshot| Some(snapshot.source("it")?.error()?.to_string()),
            Arc::<str>::from(cause),
        );
        self.until(move |snapshot| error(snapshot).is_some_and(|error| error.contains(&*cause)))
            .await;
        error(&self.env.snapshot()).unwrap()
    }

    /// Waits until the next timer is one that is not a request's timeout, and lets it fire.
    async fn skip_pause(&self) -> Duration {
        loop {
            match self.clock.next_timer() {
                Some(pause) if pause != Duration::from_secs(10) => {
                    self.clock.advance(pause);
                    return pause;
                }
                _ => tokio::task::yield_now().await,
            }
        }
    }
}
