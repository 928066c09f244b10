//! The light way in: a plain struct from the inline block or `config.json`, with no environment.

use std::pin::pin;

use futures_util::FutureExt;
use futures_util::future::{Either, select};
use milieu::{Clock, Configuration, Document, Error, SizeLimit};

use crate::client::Request;
use crate::http::TIMEOUT;
use crate::page::read_inline_block;
use crate::platform::{self, SystemClock};

/// The file that an app reads where its page has no inline block.
pub(crate) const FILE: &str = "config.json";
/// The id of the source that is the inline block, or else [`FILE`].
pub(crate) const SOURCE_ID: &str = "config";

#[derive(Debug, thiserror::Error)]
#[error(
    "`load` reads a page, so it works only in a browser; on a server, read the environment \
     variables with `from_env`"
)]
struct NeedsBrowser;

pub(crate) async fn load<T: Configuration>() -> Result<T, Error> {
    if !platform::IS_BROWSER {
        return Err(Error::new(NeedsBrowser).permanent());
    }
    let block = read_inline_block(SizeLimit::default());
    milieu::adapter::load_once(SOURCE_ID, block, fetch_file(), platform::log).await
}

async fn fetch_file() -> Result<Document, Error> {
    let request = Request::new(FILE);
    let fetch = pin!(request.fetch_document(SizeLimit::default()));
    match select(fetch, SystemClock.sleep(TIMEOUT)).await {
        Either::Left((outcome, _)) => outcome,
        Either::Right(_) => Err(Error::timed_out(FILE, TIMEOUT)),
    }
}

pub(crate) fn load_then<T: Configuration>(start_app: impl FnOnce(T) + 'static) {
    let mut task = Box::pin(async move {
        loop {
            match load().await {
                Ok(configuration) => return start_app(configuration),
                Err(error) => platform::show_until_retry(&error).await,
            }
        }
    });
    // With an inline block this starts the app, before the browser does anything else.
    if task.as_mut().now_or_never().is_none() {
        platform::spawn_on_page(task);
    }
}
