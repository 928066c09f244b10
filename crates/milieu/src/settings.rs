//! The choices that hold for a whole environment.

use std::any::Any;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::read::Syntax;
use crate::spelling::exact_hash;
use crate::threads::lock;
use crate::{Clock, Error, ErrorKind, SizeLimit, Sleep};

pub(crate) type Logger = Arc<dyn Fn(&Error) + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Settings {
    pub true_words: &'static [&'static str],
    pub false_words: &'static [&'static str],
    pub interpolation: Syntax,
    pub size_limit: SizeLimit,
    pub clock: Option<Arc<dyn Clock>>,
    pub logger: Option<Logger>,
    /// The flag context and its services. Untyped, so that an app with no flag service has none of their code.
    pub audience: Arc<Mutex<Option<Arc<dyn Any + Send + Sync>>>>,
    /// Hashes of the latest messages that were logged.
    logged: Arc<Mutex<Vec<u32>>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            true_words: &["true", "1", "yes", "on"],
            false_words: &["false", "0", "no", "off"],
            interpolation: Syntax::default(),
            size_limit: SizeLimit::default(),
            clock: None,
            logger: None,
            audience: Arc::default(),
            logged: Arc::default(),
        }
    }
}

impl Settings {
    pub fn log(&self, error: &Error) {
        if let Some(logger) = &self.logger {
            logger(error);
        }
    }

    /// Logs an error unless it has been logged lately, as it has when many hooks read one bad value.
    pub fn log_once(&self, error: &Error) {
        const REMEMBERED: usize = 1024;
        let hash = exact_hash(error.message(), 0);
        {
            let mut logged = lock(&self.logged);
            if logged.contains(&hash) {
                return;
            }
            if logged.len() == REMEMBERED {
                logged.clear();
            }
            logged.push(hash);
        }
        self.log(error);
    }

    pub fn clock(&self) -> Result<&dyn Clock, Error> {
        self.clock.as_deref().ok_or_else(|| {
            let message = "a timer is needed, but the environment has no clock; give it one with `Setup::clock`";
            Error::of(ErrorKind::Setup, message.into()).permanent()
        })
    }

    pub fn sleep(&self, duration: Duration) -> Result<Sleep, Error> {
        Ok(self.clock()?.sleep(duration))
    }
}
