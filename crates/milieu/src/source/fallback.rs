//! Trying one source after another.

use super::{ConfiguredSource, Feed, IntoSource, Source, SourceInfo, Timing};
use crate::{Error, ErrorKind, Path, Strategy};

struct Fallback {
    first: ConfiguredSource,
    second: ConfiguredSource,
}

pub(super) fn chain(mut first: ConfiguredSource, mut second: ConfiguredSource) -> ConfiguredSource {
    let inner_path = Some(first.place())
        .filter(|path| *path == second.place())
        .unwrap_or(Path::root());
    let (mut layer, other) = (std::mem::take(&mut first.layer), &mut *second.layer);
    layer.required |= other.required;
    layer.ordered |= other.ordered;
    layer.ignore_error |= other.ignore_error;
    layer.is_override |= other.is_override;
    if layer.strategy == Strategy::default() {
        layer.strategy = other.strategy;
    }
    if layer.id.is_none() {
        std::mem::swap(&mut layer.id, &mut other.id);
    }
    if layer.mistake.is_none() {
        std::mem::swap(&mut layer.mistake, &mut other.mistake);
    }
    layer.inner_path = inner_path;
    ConfiguredSource {
        layer,
        ..Fallback { first, second }.into_source()
    }
}

impl Source for Fallback {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let first = match self.first.run_under(&feed, false).await {
            Err(error) if !error.is_fatal() => error,
            outcome => return outcome,
        };
        self.second
            .run_under(&feed, feed.is_last_resort())
            .await
            .map_err(|second| both_failed(first, second))
    }

    fn info(&self) -> SourceInfo {
        let (first, second) = (&self.first.run.info, &self.second.run.info);
        let timing = match (&first.timing, &second.timing) {
            (Timing::AtOnce, timing)
            | (timing @ Timing::Surely, _)
            | (timing, Timing::AtOnce | Timing::Surely) => timing.clone(),
            _ => Timing::Later,
        };
        SourceInfo {
            name: first
                .name
                .as_ref()
                .zip(second.name.as_ref())
                .map(|(first, second)| format!("{first} or {second}")),
            timing,
            is_personal: first.is_personal || second.is_personal,
            ..SourceInfo::default()
        }
    }
}

fn both_failed(first: Error, second: Error) -> Error {
    const HEADING: &str = "every alternative failed:";
    let skipped = first.kind() == ErrorKind::Skipped && second.kind() == ErrorKind::Skipped;
    let (fatal, permanent) = (
        second.is_fatal(),
        first.is_permanent() && second.is_permanent(),
    );
    let mut causes = Vec::new();
    for error in [first, second] {
        match error.message().starts_with(HEADING) {
            true => causes.extend_from_slice(error.problems()),
            false => causes.push(error),
        }
    }
    let error = Error::list(
        if skipped {
            ErrorKind::Skipped
        } else {
            ErrorKind::Source
        },
        HEADING,
        causes,
    );
    match (fatal, permanent) {
        (true, _) => error.fatal(),
        (_, true) => error.permanent(),
        _ => error,
    }
}
