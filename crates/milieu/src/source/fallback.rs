//! Trying one source after another. `a.or(b).or(c)` is a chain inside a chain.

use super::options::LayerOptions;
use super::{ConfiguredSource, Feed, IntoSource, Source, SourceInfo};
use crate::error::Error;
use crate::merge::Strategy;
use crate::path::Path;
use crate::spelling::LOOKS_FOR_TYPOS;
use crate::store::Timing;

const NEVER_STARTS: &str = "a live source that is the fallback of the inline block never starts on \
    a page that has one; add it with `.source(…)`, and for a file use `Http::new(url).follow(interval)`";

struct Fallback {
    first: ConfiguredSource,
    second: ConfiguredSource,
}

/// One source that runs `first`, and `second` if that fails.
pub(super) fn chain(mut first: ConfiguredSource, mut second: ConfiguredSource) -> ConfiguredSource {
    let mut common_path = first.full_path();
    if common_path != second.full_path() {
        common_path = Path::root();
    }
    let mut layer = std::mem::take(&mut first.layer);
    take_over_options(&mut layer, &mut second.layer);
    layer.inner_path = common_path;

    let mut chain = Fallback { first, second }.into_source();
    chain.layer = layer;
    chain
}

/// The chain has one layer, so a layer option of either alternative holds for the chain. Where
/// both have one, that of the first wins.
fn take_over_options(chain: &mut LayerOptions, second: &mut LayerOptions) {
    chain.is_required |= second.is_required;
    chain.is_ordered |= second.is_ordered;
    chain.ignores_error |= second.ignores_error;
    chain.accept_part = chain.accept_part.or(second.accept_part);
    if chain.strategy == Strategy::default() {
        chain.strategy = second.strategy;
    }
    if chain.id.is_none() {
        chain.id = second.id.take();
    }
    if chain.mistake.is_none() {
        chain.mistake = second.mistake.take();
    }
}

impl Source for Fallback {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        if LOOKS_FOR_TYPOS
            && self.first.info().timing == Timing::FromPage
            && self.second.info().is_live
        {
            feed.environment().log(&NEVER_STARTS.into());
        }
        let first_error = match self.first.run_inside(&feed, false).await {
            Err(error) if !error.is_fatal() => error,
            outcome => return outcome,
        };
        let second = self.second.run_inside(&feed, feed.attempt.is_last_resort);
        second
            .await
            .map_err(|second_error| Error::both_failed(first_error, second_error))
    }

    fn info(&self) -> SourceInfo {
        let first = self.first.info();
        let second = self.second.info();
        let name = match (&first.name, &second.name) {
            (Some(first), Some(second)) => Some(format!("{first} or {second}")),
            _ => None,
        };
        SourceInfo {
            name,
            timing: timing_of_chain(&first.timing, &second.timing),
            is_personal: first.is_personal || second.is_personal,
            ..SourceInfo::default()
        }
    }
}

fn timing_of_chain(first: &Timing, second: &Timing) -> Timing {
    match (first, second) {
        // The second is never tried.
        (Timing::AlwaysAtOnce | Timing::FromPage, _) => first.clone(),
        // Where only one of the two can take time, that one decides.
        (Timing::AtOnce, Timing::FromPage) => Timing::AlwaysAtOnce,
        (Timing::AtOnce, _) => second.clone(),
        (_, Timing::AtOnce | Timing::AlwaysAtOnce | Timing::FromPage) => first.clone(),
        _ => Timing::Later,
    }
}
