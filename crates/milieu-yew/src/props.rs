//! Flags and paths as props, which Yew compares and converts by traits of its own.

use milieu::{AsPath, Error, Flag, Key, Path};
use yew::AttrValue;
use yew::html::{ImplicitClone, IntoPropValue};

/// A prop that takes dotted text, a [`Path`], a typed key or a [`Flag`].
#[derive(Clone, Debug)]
pub struct FlagProp {
    pub(crate) flag: Flag,
    /// What it was made of, if that can be compared.
    path: Option<PathProp>,
}

/// A [`Flag`] equals nothing, so a component that is given one renders whenever its parent does.
impl PartialEq for FlagProp {
    fn eq(&self, other: &Self) -> bool {
        self.path.is_some() && self.path == other.path
    }
}

impl ImplicitClone for FlagProp {}

impl IntoPropValue<FlagProp> for Flag {
    fn into_prop_value(self) -> FlagProp {
        FlagProp {
            flag: self,
            path: None,
        }
    }
}

/// A prop that takes dotted text, a [`Path`] or a typed key.
#[derive(Clone, Debug, PartialEq)]
pub struct PathProp {
    path: Result<Path, Error>,
    is_absolute: bool,
}

impl ImplicitClone for PathProp {}

impl PathProp {
    fn of(path: &dyn AsPath, is_absolute: bool) -> Self {
        Self {
            path: path.resolve_path(&Path::root()),
            is_absolute,
        }
    }
}

impl AsPath for PathProp {
    fn resolve_path(&self, prefix: &Path) -> Result<Path, Error> {
        self.path.clone().map(|path| {
            if self.is_absolute {
                path
            } else {
                prefix.join(&path)
            }
        })
    }
}

macro_rules! props {
    ($([$($generics:tt)*] $path:ty, $flag:ty, $is_absolute:literal, $convert:expr;)+) => {$(
        impl<$($generics)*> IntoPropValue<PathProp> for $path {
            fn into_prop_value(self) -> PathProp {
                PathProp::of(&$convert(self), $is_absolute)
            }
        }

        impl IntoPropValue<FlagProp> for $flag {
            fn into_prop_value(self) -> FlagProp {
                let path = $convert(self);
                FlagProp { path: Some(PathProp::of(&path, $is_absolute)), flag: Flag::new(path) }
            }
        }
    )+};
}

props! {
    [] &'static str, &'static str, false, std::convert::identity;
    [] String, String, false, std::convert::identity;
    [] AttrValue, AttrValue, false, |text: AttrValue| text.to_string();
    [] Path, Path, false, std::convert::identity;
    [T] Key<T>, Key<bool>, true, std::convert::identity;
}
