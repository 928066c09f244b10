//! Flags: conditions that are on, off or not known yet.

use std::ops::Not;
use std::sync::Arc;

use crate::error::opaque_debug;
use crate::path::resolve_all;
use crate::{Absolute, AsPath, Path, Readable, Snapshot};

/// What is known about a [`Flag`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlagState {
    /// It reads true.
    On,
    /// It does not, and no source that is still loading could change that.
    Off,
    /// It does not, but a source that is still loading could change that.
    Pending,
}

impl FlagState {
    /// Whether this is [`FlagState::On`].
    pub fn is_on(self) -> bool {
        self == Self::On
    }

    /// Whether this is [`FlagState::Off`].
    pub fn is_off(self) -> bool {
        self == Self::Off
    }

    /// Whether this is [`FlagState::Pending`].
    pub fn is_pending(self) -> bool {
        self == Self::Pending
    }
}

impl Not for FlagState {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::On => Self::Off,
            Self::Off => Self::On,
            Self::Pending => Self::Pending,
        }
    }
}

/// A condition on the environment. A path or typed key converts into one, and `!` turns one round.
///
/// ```
/// # use milieu::{Environment, Flag, json};
/// let environment = Environment::from_values(json!({
///     "flags": { "beta.search": true, "maintenance": "off", "checkout": "oneStep" },
/// }))?;
/// assert!(environment.flag("flags.beta.search").is_on());
/// assert!(environment.flag(Flag::variant("flags.checkout", "oneStep").and(!Flag::new("flags.maintenance"))).is_on());
/// assert!(environment.flag(Flag::any(["flags.labs", "flags.maintenance"])).is_off());
/// # Ok::<(), milieu::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Flag(Arc<dyn Fn(&Snapshot) -> FlagState + Send + Sync>);

opaque_debug!(Flag);

impl Flag {
    /// On while the value at `path` reads true. A name that holds dots is found as it is written.
    pub fn new(path: impl Readable<bool> + Send + Sync + 'static) -> Self {
        Self(Arc::new(move |snapshot| {
            snapshot.flag_at(&path, &|dotted| match dotted {
                Some(dotted) => snapshot.get_or_log(Absolute(dotted)),
                None => snapshot.or_log(path.read_from(snapshot))?,
            })
        }))
    }

    /// On while the value at `path`, read as text, is `name`.
    pub fn variant(path: impl AsPath + Send + Sync + 'static, name: impl Into<String>) -> Self {
        let name = name.into();
        Self(Arc::new(move |snapshot| {
            snapshot.flag_at(&path, &|dotted| {
                let path = dotted
                    .cloned()
                    .or_else(|| path.resolve_path(&snapshot.prefix).ok())?;
                Some(snapshot.get_or_log::<String>(Absolute(path))? == name)
            })
        }))
    }

    /// On while each of these paths has a value other than `null`, and pending otherwise.
    ///
    /// It is never off, since a write can supply a value at any time. Give a route guard a due time.
    pub fn present<P: AsPath + Clone + Send + Sync + 'static>(
        paths: impl IntoIterator<Item = P>,
    ) -> Self {
        let paths: Vec<P> = paths.into_iter().collect();
        Self(Arc::new(move |snapshot| {
            let is_present = |path: &Path| {
                snapshot
                    .or_log(snapshot.find(path))
                    .flatten()
                    .is_some_and(|node| !node.is_null())
            };
            match snapshot.or_log(resolve_all(paths.iter().cloned(), &snapshot.prefix)) {
                Some(paths) if paths.iter().all(is_present) => FlagState::On,
                Some(_) => FlagState::Pending,
                None => FlagState::Off,
            }
        }))
    }

    /// Off if any of these is off; otherwise pending if any is pending; otherwise on.
    pub fn all(flags: impl IntoIterator<Item: Into<Flag>>) -> Self {
        Self::combine(flags.into_iter().map(Into::into).collect(), FlagState::Off)
    }

    /// On if any of these is on; otherwise pending if any is pending; otherwise off.
    pub fn any(flags: impl IntoIterator<Item: Into<Flag>>) -> Self {
        Self::combine(flags.into_iter().map(Into::into).collect(), FlagState::On)
    }

    /// [`Flag::all`] of this flag and another.
    pub fn and(self, other: impl Into<Flag>) -> Self {
        Self::all([self, other.into()])
    }

    /// [`Flag::any`] of this flag and another.
    pub fn or(self, other: impl Into<Flag>) -> Self {
        Self::any([self, other.into()])
    }

    fn combine(flags: Vec<Flag>, decisive: FlagState) -> Self {
        Self(Arc::new(move |snapshot| {
            let mut result = !decisive;
            for flag in &flags {
                match snapshot.flag(flag) {
                    state if state == decisive => return decisive,
                    FlagState::Pending => result = FlagState::Pending,
                    _ => {}
                }
            }
            result
        }))
    }
}

impl Not for Flag {
    type Output = Self;

    /// Pending stays pending.
    fn not(self) -> Self {
        Self(Arc::new(move |snapshot| !snapshot.flag(&self)))
    }
}

impl<P: Readable<bool> + Send + Sync + 'static> From<P> for Flag {
    fn from(path: P) -> Self {
        Self::new(path)
    }
}

impl Snapshot {
    /// Whether a flag is on, off or still pending. A value of the wrong type is logged, and is not on.
    pub fn flag(&self, flag: &Flag) -> FlagState {
        (flag.0)(self)
    }

    /// `read` is given another path if the flag turns out to have dots in its name.
    fn flag_at(
        &self,
        path: &dyn AsPath,
        read: &dyn Fn(Option<&Path>) -> Option<bool>,
    ) -> FlagState {
        let Some(path) = self.or_log(path.resolve_path(&self.prefix)) else {
            return FlagState::Off;
        };
        // Within one layer, a service's own name for a flag counts.
        let height = |path: &Path| {
            let node = self.find(path).ok()??;
            Some((self.state.position(node.layer()?), node.has_exact_key()))
        };
        let (mut best, mut dotted) = (height(&path), None);
        let parts = path.parts();
        for start in 0..parts.len().saturating_sub(1) {
            let ((parent, rest), mut name) = (parts.split_at(start), String::new());
            for part in rest {
                name.push_str(if name.is_empty() { "" } else { "." });
                name.push_str(part);
            }
            let candidate = Path::from_parts(parent).child(&name);
            let height = height(&candidate);
            if height > best {
                (best, dotted) = (height, Some(candidate));
            }
        }
        if read(dotted.as_ref()) == Some(true) {
            return FlagState::On;
        }
        let node = self.find(dotted.as_ref().unwrap_or(&path)).ok().flatten();
        if self.could_still_set(&path, node) {
            FlagState::Pending
        } else {
            FlagState::Off
        }
    }
}
