//! Keeping a source's last good values for another visit.

use std::sync::Mutex;
use std::time::Duration;

use super::options::RunOptions;
use super::{ConfiguredSource, Feed, IntoSource, Parcel, Source, SourceInfo};
use crate::document::{ROOMY, parse_to};
use crate::spelling::exact_hash;
use crate::threads::{MaybeSend, MaybeSync, Shared, lock};
use crate::tree::Node;
use crate::{Document, Error, ErrorKind, Update};

/// The format of an entry: `{"for": HASH, "savedAt": MILLISECONDS, "values": …, "version": 1}`.
const VERSION: &str = "1";

/// How far ahead an entry may be dated, as it is after the clock has been corrected.
const SKEW: Duration = Duration::from_secs(60);

/// The place of one cache entry.
pub trait Shelf: MaybeSend + MaybeSync + 'static {
    /// Stands in errors and explanations.
    fn name(&self) -> String;

    /// The entry, if there is one.
    fn read(&self) -> Result<Option<String>, Error>;

    /// Replaces or removes the entry.
    fn write(&self, entry: Option<&str>) -> Result<(), Error>;
}

/// `source`, with the entry on `shelf` standing in for it when it fails or, if `at_once`, until it answers.
pub fn cached(
    mut source: ConfiguredSource,
    shelf: impl Shelf,
    max_age: Duration,
    at_once: bool,
) -> ConfiguredSource {
    let inner_path = source.place();
    let mut layer = std::mem::take(&mut source.layer);
    layer.inner_path = inner_path;
    let options = Shared::new(RunOptions::clone(&source.run));
    let keeper = Shared::new(Keeper {
        shelf: Box::new(shelf),
        max_age,
        options,
        held: Mutex::new(None),
    });
    let (saver, rescuer) = (keeper.clone(), keeper.clone());
    let tap = move |feed: &Feed, parcel: Option<Parcel>| {
        // A watcher may change the flag context before the parcel has passed.
        let subject = saver.subject(feed);
        let is_live = parcel
            .clone()
            .map_or(Ok(true), |parcel| feed.pass_on(parcel))?;
        if subject == saver.subject(feed) {
            saver.save(feed, parcel);
        }
        Ok(is_live)
    };
    let source = source.with_run(|run| run.tap = Some(Shared::new(tap)));
    let rescue = move |feed: &Feed, error: Error| rescuer.stand_in(feed, error);
    let outer = Cached {
        source,
        keeper,
        at_once,
    }
    .into_source()
    .with_run(|run| run.recoveries.push(Shared::new(rescue)));
    ConfiguredSource { layer, ..outer }
}

struct Cached {
    source: ConfiguredSource,
    keeper: Shared<Keeper>,
    at_once: bool,
}

impl Source for Cached {
    async fn load(&self, feed: Feed) -> Result<(), Error> {
        let entry = self.keeper.entry(&feed);
        // With an entry to show, no fallback is needed, and a live source keeps trying.
        let is_last_resort = feed.is_last_resort() || entry.is_some();
        if let Some(values) = entry.filter(|_| self.at_once && self.keeper.held(&feed).is_none()) {
            self.keeper.restore(&feed, values);
        }
        self.source.run_under(&feed, is_last_resort).await
    }

    fn info(&self) -> SourceInfo {
        let SourceInfo {
            name,
            timing,
            is_personal,
            one_shot,
            ..
        } = self.source.run.info.clone();
        SourceInfo {
            name,
            timing,
            is_personal,
            one_shot,
            ..SourceInfo::default()
        }
    }
}

struct Keeper {
    shelf: Box<dyn Shelf>,
    max_age: Duration,
    /// Those of the source. An entry holds values as they were sent, and passes the same way.
    options: Shared<RunOptions>,
    held: Mutex<Option<Held>>,
}

/// What the layer holds.
#[derive(Clone)]
struct Held {
    subject: String,
    values: Node,
    is_from_entry: bool,
}

impl Keeper {
    /// Which source and user an entry is for, in a form that names neither.
    fn subject(&self, feed: &Feed) -> String {
        let SourceInfo {
            name, is_personal, ..
        } = &self.options.info;
        let context = is_personal.then(|| feed.environment().flag_context().fingerprint());
        let text = format!(
            "{}\n{}",
            name.as_deref().unwrap_or_default(),
            context.unwrap_or_default()
        );
        [1, 2, 3, 4]
            .map(|seed| format!("{:08x}", exact_hash(&text, seed)))
            .concat()
    }

    fn held(&self, feed: &Feed) -> Option<Held> {
        let subject = self.subject(feed);
        // A change of the flag context may have emptied the layer, even if it has been undone since.
        let is_shown = feed.0.sink.progress().has_loaded;
        let mut held = lock(&self.held);
        held.take_if(|held| held.subject != subject || (held.is_from_entry && !is_shown));
        held.clone()
    }

    /// The values of the entry, if they may be shown. One that is another user's or too old is removed.
    fn entry(&self, feed: &Feed) -> Option<Node> {
        let text = self
            .shelf
            .read()
            .map_err(|error| feed.environment().log(&error))
            .ok()??;
        let entry = (text.len() <= feed.size_limit().bytes())
            .then(|| parse_to(&text, ROOMY).ok()?)
            .flatten();
        let member = |name: &str| Some(&entry.as_ref()?.as_map()?.get(name)?.node);
        let text = |name: &str| member(name)?.as_text();
        let saved_at = text("savedAt")
            .and_then(|millis| millis.parse().ok())
            .map(Duration::from_millis);
        let (Some(VERSION), Some(saved_at), Some(values)) =
            (text("version"), saved_at, member("values"))
        else {
            let message = format!(
                "{} is damaged or of an unknown version, and is not used",
                self.shelf.name()
            );
            feed.environment()
                .log(&Error::of(ErrorKind::Document, message));
            return None;
        };
        let now = feed.now();
        let is_current =
            now.saturating_sub(saved_at) <= self.max_age && saved_at.saturating_sub(now) <= SKEW;
        if is_current && text("for") == Some(&self.subject(feed)) {
            return Some(values.clone());
        }
        _ = self.shelf.write(None);
        None
    }

    /// Returns whether the environment took the values.
    fn restore(&self, feed: &Feed, values: Node) -> bool {
        let (document, subject) = (
            Document::from_node(values.clone()).named(&self.shelf.name()),
            self.subject(feed),
        );
        // As a live source's value does, they count as done while the source goes on.
        let parcel = Parcel {
            live: true,
            ..Parcel::new(Update::snapshot(document))
        };
        let outcome = Feed::new(&feed.0.sink, Some(feed), &self.options, true).pass(parcel);
        match &outcome {
            Ok(_) => {
                *lock(&self.held) = Some(Held {
                    subject,
                    values,
                    is_from_entry: true,
                })
            }
            Err(error) => feed
                .environment()
                .log(&format!("{} is not used: {error}", self.shelf.name()).into()),
        }
        outcome.is_ok()
    }

    fn stand_in(&self, feed: &Feed, error: Error) -> Result<(), Error> {
        if error.kind() == ErrorKind::Skipped {
            _ = self.shelf.write(None);
            return Err(error);
        }
        let stands_in = match self.held(feed) {
            _ if error.is_fatal() => false,
            Some(held) => held.is_from_entry,
            None => self
                .entry(feed)
                .is_some_and(|values| self.restore(feed, values)),
        };
        if !stands_in {
            return Err(error);
        }
        feed.report(error);
        Ok(())
    }

    fn save(&self, feed: &Feed, parcel: Option<Parcel>) {
        let before = self.held(feed).map(|held| held.values);
        let values = match &parcel {
            Some(parcel) if parcel.private || self.options.info.private => None,
            Some(Parcel { update, path, .. }) => update.document.node().ok().map(|node| {
                let node = node.clone().placed_at(path);
                if update.patch.is_some() {
                    Node::patched(before, &node)
                } else {
                    node
                }
            }),
            None => before,
        };
        let Some(values) = values else { return };
        let (subject, json, millis) = (
            self.subject(feed),
            values.to_json(false),
            feed.now().as_millis() as u64,
        );
        let entry = format!(
            r#"{{"for":"{subject}","savedAt":{millis},"values":{json},"version":{VERSION}}}"#
        );
        *lock(&self.held) = Some(Held {
            subject,
            values,
            is_from_entry: false,
        });
        if let Err(error) = self.shelf.write(Some(&entry)) {
            feed.environment().log(&error);
            // An older entry would bring back what has since been changed.
            _ = self.shelf.write(None);
        }
    }
}
