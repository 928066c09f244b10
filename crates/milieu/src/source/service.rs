//! What sets a flag service apart: it owns its path.

use std::sync::{Arc, Mutex};

use super::SourceInfo;
use crate::Path;
use crate::read::read_node;
use crate::settings::Settings;
use crate::store::{Layer, State};
use crate::threads::lock;
use crate::tree::{Kind, Mode, Node, Origin};

/// What the core needs to know of a flag service.
pub trait Service: Send + Sync + 'static {
    /// Whether a flag that it leaves out is off, not unknown.
    fn omits_off_flags(&self) -> bool {
        false
    }

    /// The app has read this flag.
    fn count(&self, _name: &str, _is_on: bool, _variant: Option<&str>) {}
}

/// A service's hold on its path.
#[derive(Clone)]
pub(crate) struct Claim {
    pub path: Path,
    pub owner: Arc<dyn Owner>,
}

/// The rules of a claim, behind a pointer so that an app with no flag service has none of their code.
pub(crate) trait Owner: Send + Sync {
    /// `lower`, with only defaults left at `place`.
    fn clear(
        &self,
        layer: &Layer,
        place: &Path,
        lower: Node,
        defaults: &Node,
        settings: &Settings,
    ) -> Node;

    /// What a read of `path` gets, given that it found `node`.
    fn read<'a>(
        &self,
        state: &State,
        place: &Path,
        path: &Path,
        node: Option<&'a Node>,
    ) -> Option<&'a Node>;
}

struct Rules {
    service: Arc<dyn Service>,
    /// The last `lower` and `defaults` and their result, so that merging can see that nothing changed.
    last: Mutex<Option<[Node; 3]>>,
}

impl Owner for Rules {
    fn clear(
        &self,
        layer: &Layer,
        place: &Path,
        lower: Node,
        defaults: &Node,
        settings: &Settings,
    ) -> Node {
        if let Some([old_lower, old_defaults, cleared]) = &*lock(&self.last)
            && old_lower.is_same(&lower)
            && old_defaults.is_same(defaults)
        {
            return cleared.clone();
        }
        let origin = Arc::new(layer.info.origin());
        let kept = defaults
            .find(place)
            .ok()
            .flatten()
            .filter(|node| node.as_map().is_some());
        let mut kept = kept.cloned().unwrap_or(Node {
            origin: Some(origin.clone()),
            ..Node::empty()
        });
        if self.service.omits_off_flags() {
            switch_off(&mut kept, &origin, settings);
            if let Kind::Map(map) = &mut kept.kind {
                map.mode = Mode::Closed;
            }
        }
        let cleared = Node::with_member(Some(&lower), place.parts(), kept);
        *lock(&self.last) = Some([lower, defaults.clone(), cleared.clone()]);
        cleared
    }

    fn read<'a>(
        &self,
        state: &State,
        place: &Path,
        path: &Path,
        node: Option<&'a Node>,
    ) -> Option<&'a Node> {
        let flags = state
            .merged
            .find(place)
            .ok()
            .flatten()
            .and_then(Node::as_map);
        let below = path
            .parts()
            .get(place.parts().len()..)
            .filter(|_| path.starts_with(place));
        let (Some(flags), Some(below @ [first, ..])) = (flags, below) else {
            return node;
        };
        match flags.resolve(first).ok().flatten() {
            Some(flag) => {
                let part = |name: &str| flag.node.child(name).ok().flatten();
                let is_on = is_true(part("enabled").unwrap_or(&flag.node), &state.settings);
                self.service
                    .count(&flag.key, is_on, part("variant").and_then(Node::as_text));
            }
            None if below
                .iter()
                .skip(1)
                .any(|part| matches!(&**part, "enabled" | "variant" | "payload")) =>
            {
                self.service.count(first, false, None)
            }
            None => self.service.count(&below.join("."), false, None),
        }
        node.or(flags.left_out().filter(|_| below.len() == 1))
    }
}

fn is_true(node: &Node, settings: &Settings) -> bool {
    let read = read_node(node, &Path::root(), settings, |reader| {
        serde::Deserialize::deserialize(reader)
    });
    matches!(read, Ok(Some(true)))
}

/// Turns each default that is `true`, or a word for it, into its opposite. Any other stays: it
/// may be a variant's name, and 1 may be a number.
fn switch_off(node: &mut Node, origin: &Arc<Origin>, settings: &Settings) {
    let kind = match &mut node.kind {
        Kind::Map(map) => return map.for_each_mut(&mut |node| switch_off(node, origin, settings)),
        Kind::Bool(true) => Kind::Bool(false),
        Kind::Text(text) if !text.contains(|digit: char| digit.is_ascii_digit()) => {
            let Some(index) = settings
                .true_words
                .iter()
                .position(|word| word.eq_ignore_ascii_case(text.trim_ascii()))
            else {
                return;
            };
            settings
                .false_words
                .get(index)
                .map_or(Kind::Bool(false), |&word| Kind::Text(word.into()))
        }
        _ => return,
    };
    *node = Node {
        kind,
        origin: Some(origin.clone()),
    };
}

impl SourceInfo {
    /// Marks a flag service. It is live, and its keys are exact.
    #[doc(hidden)]
    pub fn service(self, service: Arc<dyn Service>) -> Self {
        Self {
            owner: Some(Arc::new(Rules {
                service,
                last: Mutex::new(None),
            })),
            is_personal: true,
            ..self.live().exact_keys()
        }
    }
}
