//! Impressions of flags that come from no service, such as those that a back end's rules set.

use std::sync::Arc;

use super::FlagRead;
use crate::as_path::AsPath;
use crate::deserialize::read_boolean;
use crate::load::Setup;
use crate::path::Path;
use crate::settings::Settings;
use crate::store::{Content, FlagServicePath, FlagServiceRules, Side};
use crate::value::{Data, LayerId, Node};

impl Setup {
    /// Calls `callback` each time that the app reads a single flag in `flags`, so that an A/B test learns
    /// which variant a visitor was shown. It runs inside the read, so it must be quick.
    ///
    /// A flag that has its default is no impression, since that visitor is in no test. A server's render
    /// has none either: the browser reports those reads as it hydrates.
    ///
    /// ```
    /// # use milieu::{Setup, json};
    /// let setup = Setup::new().on_impression("flags", |read| {
    ///     println!("{} is {:?}", read.name, read.variant);
    /// });
    /// ```
    pub fn on_impression(
        mut self,
        flags: impl AsPath,
        callback: impl Fn(&FlagRead<'_>) + Send + Sync + 'static,
    ) -> Self {
        let (path, listener) = (Path::resolve(flags), Arc::new(Listener(callback)));
        // Among the defaults, the listener is there before any source, and while a page hydrates.
        self.defaults.push(Arc::new(move |_, state| {
            let listener = FlagServicePath {
                path: path.clone()?,
                rules: listener.clone(),
            };
            Ok(Content {
                flag_service: (state.side() == Side::Standalone).then_some(listener),
                ..Content::of(Node::empty())
            })
        }));
        self
    }
}

/// Hears of reads as a flag service does, but has no values and hides none.
struct Listener<F>(F);

impl<F: Fn(&FlagRead<'_>) + Send + Sync> FlagServiceRules for Listener<F> {
    fn hide_lower_flags(&self, _: &LayerId, _: &Path, lower: Node, _: &Node, _: &Settings) -> Node {
        lower
    }

    fn note_read(&self, flags: &Path, path: &Path, merged: &Node, settings: &Settings) {
        let name = path
            .segments()
            .nth(flags.depth())
            .filter(|_| path.starts_with(flags));
        let flag = name.and_then(|name| merged.get(flags)?.as_map()?.find(name).one());
        let Some(flag) = flag.filter(|it| !it.node.is_default() && !it.node.is_map()) else {
            return;
        };
        let switch = read_boolean(&flag.node, settings);
        let is_text = matches!(flag.node.data, Data::Text(_));
        let variant = flag.node.as_text().filter(|_| is_text);
        self.0(&FlagRead {
            name: &flag.key,
            is_on: switch.unwrap_or(variant.is_some()),
            variant,
        });
    }
}
