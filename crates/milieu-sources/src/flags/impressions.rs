//! Telling the app which variant a visitor has been shown, for its A/B tests.

use std::sync::{Arc, Mutex};

use milieu::{FlagContext, FlagRead};

use crate::sync::lock;

/// One read of a flag, for the app's analytics.
///
/// [`Unleash::on_impression`](crate::Unleash::on_impression) and
/// [`Ofrep::on_impression`](crate::Ofrep::on_impression) hand these out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Impression<'a> {
    /// The flag's name in its service.
    pub flag: &'a str,
    /// Whether the flag reads true.
    pub is_on: bool,
    /// The name of the flag's variant, if it has one.
    pub variant: Option<&'a str>,
    /// Whom the flag was evaluated for. It has the session id that the service got.
    pub context: &'a FlagContext,
}

pub(super) type Callback = dyn Fn(&Impression<'_>) + Send + Sync;

/// A flag whose reads are impressions.
pub(super) struct Tracked {
    pub name: String,
    /// The variant, for a service that does not put it in the flag's value.
    pub variant: Option<String>,
}

/// The tracked flags of one answer of a service.
struct Answer {
    context: FlagContext,
    flags: Vec<Tracked>,
}

#[derive(Default)]
pub(super) struct Impressions {
    callback: Mutex<Option<Arc<Callback>>>,
    /// `None` until the service has answered.
    answer: Mutex<Option<Arc<Answer>>>,
}

impl Impressions {
    pub fn set_callback(&self, callback: Arc<Callback>) {
        *lock(&self.callback) = Some(callback);
    }

    /// Call this before the answer's values are sent, since watchers read them at once.
    pub fn track(&self, context: &FlagContext, flags: Vec<Tracked>) {
        let context = context.clone();
        *lock(&self.answer) = Some(Arc::new(Answer { context, flags }));
    }

    pub fn on_read(&self, read: &FlagRead<'_>) {
        // No lock is held while the app's code runs.
        let callback = lock(&self.callback).clone();
        let answer = lock(&self.answer).clone();
        if let (Some(callback), Some(answer)) = (callback, answer)
            && let Some(flag) = answer.flags.iter().find(|flag| flag.name == read.name)
        {
            callback(&Impression {
                flag: read.name,
                is_on: read.is_on,
                variant: flag.variant.as_deref().or(read.variant),
                context: &answer.context,
            });
        }
    }
}
