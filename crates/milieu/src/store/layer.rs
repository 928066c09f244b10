//! One layer: the values of a source, of the defaults, or of the app's own writes.

use std::sync::Arc;

use super::partial::{AcceptPart, accept_part};
use super::shape::Shape;
use crate::error::Error;
use crate::merge::Strategy;
use crate::path::Path;
use crate::settings::Settings;
use crate::value::{LayerId, Map, Node};

/// The bands of the stack of layers, lowest first. Within a band, the order of declaration counts.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Rank {
    Defaults,
    Source,
    /// A source above all others, such as the inspector's overrides.
    Override,
    Writes,
}

/// When a layer gets its values, as far as a server can tell without starting the source.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Timing {
    /// After a wait.
    #[default]
    Later,
    /// After a wait if this path is set, and otherwise never.
    LaterIfSet(Path),
    /// At once, unless the source fails and a fallback takes over.
    AtOnce,
    /// At once, and no fallback will take over.
    AlwaysAtOnce,
    /// At once, from the inline block. On a server's page, that holds the server's own values.
    FromPage,
    /// The layer is nothing of the browser's own: the server renders with the same values.
    SameOnServer,
}

/// Gives the name of the environment variable that sets a path.
pub(crate) type VariableNames = Arc<dyn Fn(&Path) -> Option<String> + Send + Sync>;

/// The facts about a layer that never change.
pub(crate) struct LayerInfo {
    pub id: LayerId,
    pub rank: Rank,
    /// All of the layer's values lie at or below this path.
    pub path: Path,
    pub strategy: Strategy,
    pub is_required: bool,
    /// Whether the failure of a required source counts as completion.
    pub ignores_error: bool,
    pub timing: Timing,
    /// Set if the source reads environment variables. It takes paths below the layer's own.
    pub variable_names: Option<VariableNames>,
    /// Set if each of the source's values that fits is taken, whether or not the others do.
    pub accept_part: Option<AcceptPart>,
    /// How many scopes lie between the root environment and the one that owns the layer.
    pub scope_depth: usize,
}

impl LayerInfo {
    /// For the defaults, the server's public values and the app's writes, which have no options.
    pub fn without_options(id: LayerId, rank: Rank, scope_depth: usize) -> Self {
        Self {
            id,
            rank,
            path: Path::root(),
            strategy: Strategy::Merge,
            is_required: false,
            ignores_error: false,
            timing: Timing::SameOnServer,
            variable_names: None,
            accept_part: None,
            scope_depth,
        }
    }

    /// The environment variable with which this layer's source would set the value at `path`.
    pub fn variable_for(&self, path: &Path) -> Option<String> {
        if !path.starts_with(&self.path) {
            return None;
        }
        let below_layer = Path::from_slice(&path.as_slice()[self.path.depth()..]);
        self.variable_names.as_ref()?(&below_layer)
    }

    /// Whether the app sees this layer as a source, with an id and a status.
    pub fn is_source(&self) -> bool {
        matches!(self.rank, Rank::Source | Rank::Override)
    }

    /// Whether a loader runs a source to fill this layer.
    pub fn has_running_source(&self) -> bool {
        self.is_source() && self.timing != Timing::SameOnServer
    }

    /// Whether this layer's values came with the page, or from a fallback in their place.
    pub fn came_with_page(&self) -> bool {
        self.timing == Timing::FromPage || self.holds_server_values()
    }

    /// Whether this layer holds a server's public values.
    pub fn holds_server_values(&self) -> bool {
        self.is_source() && self.timing == Timing::SameOnServer
    }
}

/// The path that a flag service owns, once the service has answered.
#[derive(Clone)]
pub(crate) struct FlagServicePath {
    pub path: Path,
    pub rules: Arc<dyn FlagServiceRules>,
}

/// What merging and reading ask of a flag service that owns a path.
pub(crate) trait FlagServiceRules: Send + Sync {
    /// The tree that the service's `layer` is laid over: `lower`, with only defaults left at
    /// `owned_path`.
    fn hide_lower_flags(
        &self,
        layer: &LayerId,
        owned_path: &Path,
        lower: Node,
        defaults: &Node,
        settings: &Settings,
    ) -> Node;

    /// The app is reading `path` in `merged`. The path may or may not be one of the service's.
    fn note_read(&self, owned_path: &Path, path: &Path, merged: &Node, settings: &Settings);
}

/// The values that a layer holds, or is proposed to hold.
#[derive(Clone)]
pub(crate) struct Content {
    pub tree: Node,
    /// Set in the layer of a typed configuration's defaults. It then makes the tree at each merge.
    pub shape: Option<Arc<dyn Shape>>,
    pub flag_service: Option<FlagServicePath>,
    /// Whether validation cannot refuse this content. The flags of a user who has signed out must
    /// go, whatever the typed configuration needs.
    pub is_forced: bool,
    /// Whether these are a server's later values, which take the place of those in the page.
    pub replaces_page: bool,
}

impl Content {
    pub fn of(tree: Node) -> Self {
        Self {
            tree,
            shape: None,
            flag_service: None,
            is_forced: false,
            replaces_page: false,
        }
    }

    pub fn is_same(&self, other: &Content) -> bool {
        self.is_forced == other.is_forced
            && self.replaces_page == other.replaces_page
            && self.flag_service.is_some() == other.flag_service.is_some()
            && self.shape.is_some() == other.shape.is_some()
            && self.tree == other.tree
    }

    pub fn is_empty(&self) -> bool {
        self.shape.is_none()
            && self.flag_service.is_none()
            && self.tree.as_map().is_none_or(Map::is_empty)
    }
}

/// A layer's latest values, while they are not in force.
#[derive(Clone)]
pub(crate) struct Proposal {
    pub content: Content,
    /// For a patch that follows refused values: the values in force, with only that patch applied.
    /// This is second best, but lets a kill switch through.
    pub patch_alone: Option<Content>,
    /// Set if as much of the content is taken as fits: of overrides, and of what a scope has from its parent.
    pub accept_part: Option<AcceptPart>,
    /// Why validation has refused the content. `None` until it has looked.
    pub refusal: Option<Error>,
}

#[derive(Clone)]
pub(crate) struct Layer {
    pub info: Arc<LayerInfo>,
    /// The values in force.
    pub(super) content: Content,
    /// Between commits, only refused values stay here. They are tried again with each change.
    pub(super) proposal: Option<Arc<Proposal>>,
    /// In a scope or a request: why the environment that it has the layer from has refused the latest
    /// values, which so never came here.
    pub(super) refusal_in_parent: Option<Error>,
}

impl Layer {
    pub(super) fn empty(info: Arc<LayerInfo>) -> Self {
        Self {
            info,
            content: Content::of(Node::empty()),
            proposal: None,
            refusal_in_parent: None,
        }
    }

    pub fn id(&self) -> &LayerId {
        &self.info.id
    }

    /// Whether this layer came with the page, and another of `layers` has taken its place.
    pub fn is_replaced_in(&self, layers: &[Layer]) -> bool {
        self.info.came_with_page()
            && !self.content.replaces_page
            && layers.iter().any(|other| other.content.replaces_page)
    }

    /// The values in force.
    pub fn tree(&self) -> &Node {
        &self.content.tree
    }

    /// Set in the layer of a typed configuration's defaults.
    pub fn shape(&self) -> Option<&dyn Shape> {
        self.content.shape.as_deref()
    }

    pub fn flag_service(&self) -> Option<&FlagServicePath> {
        self.content.flag_service.as_ref()
    }

    /// Why the layer's latest values are not in force, if they are not.
    pub fn refusal(&self) -> Option<&Error> {
        self.proposal.as_ref()?.refusal.as_ref()
    }

    /// [`Layer::refusal`], here or in an environment that this scope has the layer from.
    pub fn any_refusal(&self) -> Option<&Error> {
        self.refusal_in_parent.as_ref().or(self.refusal())
    }

    /// The latest values, whether or not they are in force.
    pub(super) fn latest(&self) -> &Content {
        match &self.proposal {
            Some(proposal) => &proposal.content,
            None => &self.content,
        }
    }

    /// Replaces the latest values. Validation then decides whether they come into force.
    pub(super) fn propose(&mut self, content: Content) {
        let is_forced = content.is_forced;
        self.proposal = Some(Arc::new(Proposal {
            content,
            patch_alone: None,
            accept_part: self.info.accept_part,
            refusal: None,
        }));
        if is_forced {
            self.accept_proposal();
        }
    }

    /// [`Layer::propose`] for values that a scope has from its parent.
    pub(super) fn propose_inherited(&mut self, content: Content) {
        self.propose(content);
        if let Some(proposal) = self.proposal.as_mut().and_then(Arc::get_mut) {
            proposal.accept_part = Some(accept_part);
        }
    }

    /// Proposes the latest values with a JSON merge patch applied.
    pub(super) fn propose_patch(&mut self, patch: &Node, flag_service: Option<FlagServicePath>) {
        let patched = |content: &Content| Content {
            flag_service: flag_service.clone(),
            replaces_page: content.replaces_page,
            ..Content::of(Node::patched(Some(content.tree.clone()), patch))
        };
        let mut proposal = Proposal {
            content: patched(self.latest()),
            patch_alone: None,
            accept_part: None,
            refusal: None,
        };
        if self.proposal.is_some() {
            proposal.patch_alone = Some(patched(&self.content));
        }
        self.proposal = Some(Arc::new(proposal));
    }

    /// Takes the layer's values out of force and proposes them, as if they had only now arrived.
    pub(super) fn propose_afresh(&mut self) {
        let latest = self.latest().clone();
        self.content = Content::of(Node::empty());
        self.propose(latest);
    }

    pub(super) fn drop_proposal(&mut self) {
        self.proposal = None;
    }

    pub(super) fn accept_proposal(&mut self) {
        if let Some(proposal) = self.proposal.take() {
            self.content = proposal.content.clone();
        }
    }
}
