//! Whom a request is from, and which host it is for.

use crate::debug::opaque_debug;
use crate::environment::FlagContext;

/// What chooses a request's tenant, and what its rules look at. By default, nobody on no host.
#[derive(Clone, Default, PartialEq)]
pub struct Visitor {
    host: Option<String>,
    context: FlagContext,
}

opaque_debug!(Visitor);

impl Visitor {
    /// `host` may be in any case, and may have a port. The session of `context` counts where it has no user.
    pub fn new(host: Option<&str>, context: FlagContext) -> Self {
        Self {
            host: host.map(plain_host),
            context,
        }
    }

    pub(super) fn host(&self) -> Option<&str> {
        self.host.as_deref()
    }

    pub(super) fn context(&self) -> &FlagContext {
        &self.context
    }

    /// The context, if it says more than a session cookie does.
    pub(crate) fn named_context(&self) -> Option<&FlagContext> {
        let is_named =
            self.context.user_id().is_some() || self.context.properties().next().is_some();
        is_named.then_some(&self.context)
    }
}

/// `host` in lower case, with no port and no final dot.
pub(super) fn plain_host(host: &str) -> String {
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|it| it.is_ascii_digit()) => name,
        _ => host,
    };
    name.trim_end_matches('.').to_ascii_lowercase()
}
