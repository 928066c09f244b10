//! Running the app's initializers, one after another.

use std::task::{Context, Poll, ready};

use crate::environment::Environment;
use crate::error::{Error, ErrorKind};
use crate::panics::catch;
use crate::sync::{BoxFuture, MaybeSend, sendable};

pub(super) type Initializer =
    Box<sendable!(Fn(Environment) -> BoxFuture<'static, Result<(), Error>>)>;

/// A load's initializers. It is a trait, so that an app with none does not link their code.
pub(super) trait Initializers: MaybeSend {
    fn add(&mut self, initializer: Initializer);

    /// Ready once all have finished, or one has failed. The next poll starts that one again.
    fn poll(
        &mut self,
        environment: &Environment,
        context: &mut Context<'_>,
    ) -> Poll<Result<(), Error>>;

    /// Drops the initializer that is running. The next poll starts it again.
    fn interrupt(&mut self);
}

#[derive(Default)]
pub(super) struct InOrder {
    all: Vec<Initializer>,
    finished: usize,
    running: Option<BoxFuture<'static, Result<(), Error>>>,
}

impl Initializers for InOrder {
    fn add(&mut self, initializer: Initializer) {
        self.all.push(initializer);
    }

    fn poll(
        &mut self,
        environment: &Environment,
        context: &mut Context<'_>,
    ) -> Poll<Result<(), Error>> {
        while let Some(start) = self.all.get(self.finished) {
            let polled = catch(|| {
                let running = self
                    .running
                    .get_or_insert_with(|| start(environment.clone()));
                running.as_mut().poll(context)
            });
            let outcome = match polled {
                Ok(polled) => ready!(polled),
                Err(panic) => Err(panic.to_error("its code")),
            };
            self.running = None;
            if let Err(cause) = outcome {
                let context = "an initializer of the environment failed";
                return Poll::Ready(Err(Error::wrapping(ErrorKind::Other, &context, cause)));
            }
            self.finished += 1;
        }
        Poll::Ready(Ok(()))
    }

    fn interrupt(&mut self) {
        self.running = None;
    }
}
