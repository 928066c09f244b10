//! A request's task: the future that a server's layer awaits for the response's head.
//!
//! Requests take turns on a thread, so whatever a request keeps in thread-local state must be put
//! back at the start of each turn.

use std::cell::RefCell;
use std::future::poll_fn;
use std::pin::pin;

use milieu::Environment;

use crate::current;

type Restore = Box<dyn Fn() + Send>;

tokio::task_local! {
    static RESTORE: RefCell<Option<Restore>>;
}

/// For an adapter whose framework keeps a render's state in the thread: has the
/// [layer](crate::ServerEnvironment::layer) call `restore` each time before the current request goes
/// on after an `await`, until the response's head is ready.
///
/// The first call in a request counts. Outside the task of a request, it does nothing.
pub fn on_request_resume(restore: impl Fn() + Send + 'static) {
    _ = RESTORE.try_with(|slot| {
        if let Ok(mut slot) = slot.try_borrow_mut() {
            slot.get_or_insert_with(|| Box::new(restore));
        }
    });
}

/// Awaits the handler of the request that has these public values.
pub(crate) async fn run_request<F: Future>(public: &Environment, handler: F) -> F::Output {
    let mut handler = pin!(current::as_request(public, handler));
    let task = poll_fn(|context| {
        RESTORE.with(|slot| {
            if let Some(restore) = &*slot.borrow() {
                restore();
            }
        });
        handler.as_mut().poll(context)
    });
    RESTORE.scope(RefCell::new(None), task).await
}
