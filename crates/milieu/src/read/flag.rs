//! Flags: conditions that are on, off or not known yet.

use std::ops::Not;
use std::sync::Arc;

use super::{Readable, Snapshot};
use crate::as_path::{Absolute, AsPath};
use crate::debug::opaque_debug;
use crate::path::Path;
use crate::value::Node;

/// What is known about a [`Flag`]. Show a placeholder while a flag is pending, so that the page
/// does not flip when the flag's source answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlagState {
    /// The flag reads true.
    On,
    /// The flag does not read true, and no source that is still loading could change that.
    Off,
    /// The flag does not read true, but a source that is still loading could change that.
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

/// A condition on the environment, for `Feature`, `use_flag` and route guards.
///
/// A path or typed key converts into one, so name this type only to combine flags, to negate one
/// with `!`, or to ask for a variant.
///
/// ```
/// # use milieu::{Environment, Flag, json};
/// let environment = Environment::from_values(json!({
///     "flags": { "beta.search": true, "maintenance": "off", "checkout": "oneStep" },
/// }))?;
/// assert!(environment.flag("flags.beta.search").is_on());
///
/// let one_step = Flag::variant("flags.checkout", "oneStep");
/// assert!(environment.flag(one_step.and(!Flag::new("flags.maintenance"))).is_on());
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
            evaluate(snapshot, &path, &|location| {
                let value = if location.has_dotted_name {
                    snapshot.get(Absolute(&location.path))
                } else {
                    // A key or a lookup brings its own default and options.
                    path.read_from(snapshot)
                };
                snapshot.ok_or_log(value) == Some(Some(true))
            })
        }))
    }

    /// On while the value at `path`, read as text, is `name`. A flag that is switched off has no
    /// variant.
    pub fn variant(path: impl AsPath + Send + Sync + 'static, name: impl Into<String>) -> Self {
        let name = name.into();
        Self(Arc::new(move |snapshot| {
            evaluate(snapshot, &path, &|location| {
                let variant = snapshot.get_or_log::<String>(Absolute(&location.path));
                variant.as_ref() == Some(&name) && !is_switched_off(snapshot, &location.path)
            })
        }))
    }

    /// On while `field` has this variant of its enum. Unlike [`Flag::variant`], a typo does not compile.
    ///
    /// ```
    /// # use milieu::{Configuration, Environment, Flag, json};
    /// #[derive(Configuration, serde::Deserialize, PartialEq)]
    /// enum Pricing {
    ///     Control,
    ///     AnnualFirst,
    /// }
    ///
    /// #[derive(Configuration, serde::Deserialize)]
    /// struct Flags {
    ///     pricing: Pricing,
    ///     labs: bool,
    /// }
    ///
    /// let environment = Environment::from_values(json!({ "pricing": "AnnualFirst", "labs": false }))?;
    /// assert!(environment.flag(Flag::is(Flags::fields().pricing(), Pricing::AnnualFirst)).is_on());
    /// assert!(environment.flag(!Flags::fields().labs()).is_on());
    /// # Ok::<(), milieu::Error>(())
    /// ```
    pub fn is<T: PartialEq + Send + Sync + 'static>(
        field: impl Readable<T> + Send + Sync + 'static,
        variant: T,
    ) -> Self {
        Self(Arc::new(move |snapshot| {
            evaluate(snapshot, &field, &|location| {
                let value = snapshot.ok_or_log(field.read_from(snapshot)).flatten();
                value.as_ref() == Some(&variant) && !is_switched_off(snapshot, &location.path)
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
            let paths = snapshot.resolve_all(paths.iter().cloned());
            let Some(paths) = snapshot.ok_or_log(paths) else {
                return FlagState::Off;
            };
            if snapshot.hiding_null().has_all(&paths) {
                FlagState::On
            } else {
                FlagState::Pending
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

    /// One flag in the `decisive` state decides the whole. Otherwise any pending flag might yet.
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

/// Conditions cannot be compared, so two flags are equal only if one is a clone of the other. That
/// lets a flag be a component's prop.
impl PartialEq for Flag {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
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
}

/// Whether the value is an object whose member `enabled` does not read true.
fn is_switched_off(snapshot: &Snapshot, path: &Path) -> bool {
    // The read of the variant has been counted already.
    let snapshot = snapshot.without_counting();
    let has_switch = snapshot.node_at(path).is_some_and(Node::is_map);
    has_switch && snapshot.get_or_log(Absolute(path)) != Some(true)
}

/// Where a flag's value lies.
struct Location {
    path: Path,
    /// Whether the last segments of the path that was asked for turned out to be one key.
    has_dotted_name: bool,
}

fn evaluate(
    snapshot: &Snapshot,
    path: &dyn AsPath,
    is_on: &dyn Fn(&Location) -> bool,
) -> FlagState {
    let Some(path) = snapshot.ok_or_log(snapshot.resolve(path)) else {
        return FlagState::Off;
    };
    let location = locate(snapshot, &path);
    if is_on(&location) {
        FlagState::On
    } else if snapshot.could_still_set(&path, snapshot.node_at(&location.path)) {
        FlagState::Pending
    } else {
        FlagState::Off
    }
}

/// Flag services allow dots in a name, so `flags.beta.search` may mean the key `beta.search` in
/// `flags`. Of the paths that could be meant, the one whose value has the highest layer wins.
fn locate(snapshot: &Snapshot, path: &Path) -> Location {
    // Within one layer, a key that is spelt by a service comes first.
    let priority = |path: &Path| {
        let node = snapshot.node_at(path)?;
        Some((snapshot.state().position_of(node)?, node.has_exact_key()))
    };
    let mut best_priority = priority(path);
    let mut best = Location {
        path: path.clone(),
        has_dotted_name: false,
    };
    for name_start in 0..path.depth().saturating_sub(1) {
        let candidate = join_segments_from(path, name_start);
        let candidate_priority = priority(&candidate);
        if candidate_priority > best_priority {
            best_priority = candidate_priority;
            best = Location {
                path: candidate,
                has_dotted_name: true,
            };
        }
    }
    best
}

/// `path`, with the segments from `start` on joined by dots into one key.
fn join_segments_from(path: &Path, start: usize) -> Path {
    let (parent, name_segments) = path.as_slice().split_at(start);
    let mut name = String::new();
    for segment in name_segments {
        if !name.is_empty() {
            name.push('.');
        }
        name.push_str(segment);
    }
    Path::from_slice(parent).child(&name)
}
