//! The signals that ask a server to stop.

use std::future::pending;
use std::pin::pin;

use futures_util::future::select;

/// Ends at Ctrl-C or at `SIGTERM`, which Docker and Kubernetes send. Pass it to
/// [`ServeStream::close_after`](crate::ServeStream::close_after).
///
/// Once it has been polled, those signals no longer end the process by themselves.
pub async fn shutdown_signal() {
    select(pin!(interrupt()), pin!(terminate())).await;
}

async fn interrupt() {
    // Without a handler, the signal ends the process as it did before.
    if tokio::signal::ctrl_c().await.is_err() {
        pending().await
    }
}

async fn terminate() {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};

        if let Ok(mut signals) = signal(SignalKind::terminate()) {
            signals.recv().await;
            return;
        }
    }
    pending().await
}
