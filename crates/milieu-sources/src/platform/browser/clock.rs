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
        let mut started = None;
        let promise = Promise::new(&mut |resolve, _| {
            started = Some((set_timeout(&resolve, millis), resolve))
        });
        Box::pin(SendWrapper::new(Timer {
            started,
            fired: promise.into(),
        }))
    }

    fn jitter(&self) -> u16 {
        (Math::random() * 65536.0) as u16
    }
}

struct Timer {
    started: Option<(JsValue, Function)>,
    fired: JsFuture,
}

impl Future for Timer {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        Pin::new(&mut self.fired).poll(context).map(drop)
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        if let Some((id, resolve)) = &self.started {
            clear_timeout(id);
            // A promise that never settles would keep the closures of its `JsFuture` for good.
            _ = resolve.call0(&JsValue::UNDEFINED);
        }
    }
}
