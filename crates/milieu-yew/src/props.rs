//! The types of the props that take a flag or a path.
//!
//! Yew compares props with `PartialEq`, and converts the values in `html!` with `IntoPropValue`.
//! These types implement both traits for Milieu's flags and paths.

use milieu::{AsPath, Error, Field, Flag, Key, Path};
use yew::AttrValue;
use yew::html::{ImplicitClone, IntoPropValue};

/// A prop that takes text such as `"flags.labs"`, a [`Path`], a typed key or a [`Flag`].
///
/// `html!` does the conversion. Name this type only in the props of your own component, to pass a
/// flag on to a component such as [`Feature`](crate::Feature).
#[derive(Clone, Debug)]
pub struct FlagProp {
    pub(crate) flag: Flag,
    /// The path that the flag was made from, for comparisons. `None` if the prop was a [`Flag`].
    path: Option<PathProp>,
}

/// A [`Flag`] can hold closures, which cannot be compared. So a prop made from one is never equal
/// to any prop, and its component renders whenever the parent does.
impl PartialEq for FlagProp {
    fn eq(&self, other: &Self) -> bool {
        self.path.is_some() && self.path == other.path
    }
}

impl ImplicitClone for FlagProp {}

/// A prop that takes text such as `"api.url"`, a [`Path`] or a typed key.
///
/// `html!` does the conversion. Name this type only in the props of your own component, to pass a
/// path on to [`EnvironmentPrefix`](crate::EnvironmentPrefix).
#[derive(Clone, Debug, PartialEq)]
pub struct PathProp {
    /// The parsed path. The error of a malformed one is reported when the prop is used.
    path: Result<Path, Error>,
    /// Whether the path ignores prefixes, as a typed key does.
    is_absolute: bool,
}

impl ImplicitClone for PathProp {}

impl PathProp {
    /// Only parses the path. The prefix is put in front of it when the prop is used.
    fn relative(path: &dyn AsPath) -> Self {
        Self {
            path: path.resolve_path(&Path::root()),
            is_absolute: false,
        }
    }

    fn absolute(path: &dyn AsPath) -> Self {
        Self {
            path: path.resolve_path(&Path::root()),
            is_absolute: true,
        }
    }
}

impl AsPath for PathProp {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        let path = self.path.clone()?;
        if self.is_absolute {
            Ok(path)
        } else {
            Ok(prefix.join(&path))
        }
    }
}

/// Lets both props take a type that names a path below the current prefix.
macro_rules! accept_relative_path {
    ($path:ty) => {
        impl IntoPropValue<PathProp> for $path {
            fn into_prop_value(self) -> PathProp {
                PathProp::relative(&self)
            }
        }

        impl IntoPropValue<FlagProp> for $path {
            fn into_prop_value(self) -> FlagProp {
                FlagProp {
                    path: Some(PathProp::relative(&self)),
                    flag: Flag::new(self),
                }
            }
        }
    };
}

accept_relative_path!(&'static str);
accept_relative_path!(String);
accept_relative_path!(Path);

impl IntoPropValue<PathProp> for AttrValue {
    fn into_prop_value(self) -> PathProp {
        self.to_string().into_prop_value()
    }
}

impl IntoPropValue<FlagProp> for AttrValue {
    fn into_prop_value(self) -> FlagProp {
        self.to_string().into_prop_value()
    }
}

impl<T> IntoPropValue<PathProp> for Key<T> {
    fn into_prop_value(self) -> PathProp {
        PathProp::absolute(&self)
    }
}

impl IntoPropValue<FlagProp> for Key<bool> {
    fn into_prop_value(self) -> FlagProp {
        FlagProp {
            path: Some(PathProp::absolute(&self)),
            flag: Flag::new(self),
        }
    }
}

impl<T, P> IntoPropValue<PathProp> for Field<T, P> {
    fn into_prop_value(self) -> PathProp {
        PathProp::absolute(&self)
    }
}

impl<P> IntoPropValue<FlagProp> for Field<bool, P> {
    fn into_prop_value(self) -> FlagProp {
        Key::from(self).into_prop_value()
    }
}

impl IntoPropValue<FlagProp> for Flag {
    fn into_prop_value(self) -> FlagProp {
        FlagProp {
            flag: self,
            path: None,
        }
    }
}
