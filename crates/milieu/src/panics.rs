//! Keeping a panic in the app's own code from ending a load.
//!
//! A source, a check or a watcher runs inside the loader's task. If its panic ended that task, the
//! status would say "loading" or "loaded" for ever. In a browser a panic aborts, so nothing is caught.

use crate::error::Error;

pub(crate) use target::{Panic, catch};

/// The message of the panic may quote a private value, so it is left to the panic hook to print.
#[derive(Debug, thiserror::Error)]
#[error("{0} has panicked; standard error or the panic hook's log says why")]
struct Panicked<'a>(&'a str);

impl Panic {
    /// `what` names the code that has panicked. To run it again would not help.
    pub fn to_error(&self, what: &str) -> Error {
        Error::new(Panicked(what)).permanent()
    }
}

/// Runs code that can fail, and makes a panic one more way to fail.
pub(crate) fn fail_on_panic<T>(
    what: &str,
    run: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    catch(run).unwrap_or_else(|panic| Err(panic.to_error(what)))
}

#[cfg(panic = "unwind")]
mod target {
    use std::any::Any;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    pub(crate) struct Panic(Box<dyn Any + Send>);

    impl Panic {
        /// Goes on with the panic, where there is a caller to take it.
        pub fn resume(self) -> ! {
            resume_unwind(self.0)
        }
    }

    /// A change shows only once its commit has finished, so no panic leaves a state half-changed.
    pub(crate) fn catch<T>(run: impl FnOnce() -> T) -> Result<T, Panic> {
        catch_unwind(AssertUnwindSafe(run)).map_err(Panic)
    }
}

#[cfg(not(panic = "unwind"))]
mod target {
    pub(crate) enum Panic {}

    impl Panic {
        pub fn resume(self) -> ! {
            match self {}
        }
    }

    pub(crate) fn catch<T>(run: impl FnOnce() -> T) -> Result<T, Panic> {
        Ok(run())
    }
}
