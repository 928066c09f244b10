//! Timers on `setTimeout`.

use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use js_sys::{Date, Function, Math, Promise};
use milieu::{Clock, Sleep};
use send_wrapper::SendWrapper;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

// The globals, not `window`'s methods, so that they work in a worker too.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = setTimeout)]
    fn set_timeout(callback: &Function, millis: i32) -> JsValue;

    #[wasm_bindgen(js_name = clearTimeout)]
    fn clear_timeout(id: &JsValue);
}

pub(crate) struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        Duration::from_millis(Date::now() as u64)
    }

    fn sleep(&self, duration: Duration) -> Sleep {
        // A longer delay would overflow, and fire at once.
        let millis = i32::try_from(duration.as_millis()).unwrap_or(i32::MAX);
        let mut timeout = None;
        let promise = Promise::new(&mut |resolve, _reject| {
            let id = set_timeout(&resolve, millis);
            timeout = Some(Timeout { id, resolve });
        });
        Box::pin(SendWrapper::new(Timer {
            _timeout: timeout,
            fired: promise.into(),
        }))
    }

    fn jitter(&self) -> u16 {
        (Math::random() * 65536.0) as u16
    }
}

struct Timer {
    _timeout: Option<Timeout>,
    fired: JsFuture,
}

impl Future for Timer {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        Pin::new(&mut self.fired).poll(context).map(|_| ())
    }
}

/// A running `setTimeout`, which is cleared when it is dropped.
struct Timeout {
    id: JsValue,
    /// Settles the promise that the timeout would have settled.
    resolve: Function,
}

impl Drop for Timeout {
    fn drop(&mut self) {
        clear_timeout(&self.id);
        // A promise that never settles would keep the closures of its `JsFuture` for good.
        _ = self.resolve.call0(&JsValue::UNDEFINED);
    }
}
